"""Step 5: three generated performers, each doing every exercise in a style of their own."""

import holoviews as hv
import numpy as np

import engine
from app.learn.charts import dot, line, line_chart
from app.learn.lesson import Answer, Colors, Lesson, one_of, rounded, within
from app.views.motion import body_figure
from engine.evaluation.matching import overlaps
from engine.experiments.data.labeled_recordings import LabeledTakes
from mocap_io.demo import demo_session
from mocap_io.demo.session import PERFORMERS
from mocap_io.preprocess.transform import fit_transform

SECONDS, FPS, CLIP_SECONDS = 70.0, 30.0, 4.0  # long enough for each exercise to come round
RECIPES = ("split-merge", "refined")
CHAINS, ITERATIONS = 3, 80


class MotionLesson(Lesson):
    """The demo with personal styles of size `flair`, fitted with one recipe at a time."""

    uses_sampler = True

    def __init__(self, seed: int, flair: float) -> None:
        flair = within("The style", flair, 0, 1)
        recordings, table = demo_session(len(PERFORMERS), SECONDS, seed, FPS, flair)
        done_by_all = table.groupby("label")["recording"].transform("nunique") == len(recordings)
        self._seed, self._takes = seed, LabeledTakes.of(recordings, table)
        self._fits: dict[str, Answer] = {}
        self._bouts = table[done_by_all].drop_duplicates(["recording", "label"])
        self._exercises = sorted(set(self._bouts["label"]))
        self._angles = fit_transform(recordings, "joints12", FPS, scale=False)
        self.opening = {
            "performers": [performer.name for performer in PERFORMERS],
            "figures": [body_figure(take) for take in recordings],
            "exercises": self._exercises,
            "fps": FPS,
        }

    def advance(self, recipe: str | None = None, exercise: str | None = None) -> Answer:
        """Fit the takes with a recipe, or else give a clip of each performer at one exercise."""
        if recipe is None:
            return self._clips(one_of("The exercise", exercise, self._exercises))
        self._fits[recipe] = self._fit(one_of("The recipe", recipe, RECIPES))
        return self._fits[recipe]

    def chart(self, colors: Colors, recipe: str, joins: int) -> hv.Overlay | None:
        """The errors of `recipe` as its variants are grouped, with a dot after so many `joins`."""
        if not (fit := self._fits.get(recipe)):
            return None
        counts = [cut["count"] for cut in fit["cuts"]]
        errors = [100 * cut["distance"] for cut in fit["cuts"]]
        at = min(joins, len(counts) - 1)
        parts = [
            line([fit["chosen"]] * 2, [0, 100], colors["neutral"], dashed=True),
            line(counts, errors, colors["accent"]),
            dot(counts[at], errors[at], colors["ink"]),
        ]
        # Grouping runs from left to right, as the slider does.
        label = "behaviours after grouping"
        return line_chart(parts, label, counts[0], 100, yformatter="%d%%", leftwards=True)

    def _fit(self, recipe: str) -> Answer:
        takes = self._takes
        size: Answer = {"chains": CHAINS, "iterations": ITERATIONS, "seed": self._seed}
        result = engine.segment(takes.recordings, recipe, **size).segmentation
        variants = [np.repeat(take.variants, np.diff(take.edges)) for take in result.takes]
        rows = [takes.names.index(name) for name in self._exercises]
        commonest = [
            overlaps(truth, found)[rows].argmax(axis=1).tolist()
            for truth, found in zip(takes.by_take(takes.truth), variants, strict=True)
        ]
        cuts = []
        for count in range(result.variant_count, result.fewest_behaviors - 1, -1):
            groups = result.grouping(count)
            distance = takes.distance(groups[np.concatenate(variants)])
            cuts.append({"count": count, "groups": groups.tolist(), "distance": rounded(distance)})
        return {"variants": commonest, "cuts": cuts, "chosen": result.behavior_count}

    def _clips(self, exercise: str) -> Answer:
        """The middle of each bout, with the angle whose swing differs most between performers."""
        bouts = self._bouts[self._bouts["label"] == exercise]
        length = int(min(CLIP_SECONDS * FPS, (bouts["end_frame"] - bouts["start_frame"]).min()))
        starts = (bouts["start_frame"] + bouts["end_frame"] - length) // 2
        clips = list(
            zip(self._takes.recordings, (slice(s, s + length) for s in starts), strict=True)
        )
        angles = np.array([self._angles.apply(take).features[frames] for take, frames in clips])
        swings = angles.std(axis=1)
        channel = int(np.argmax(np.ptp(swings, axis=0) / (swings.mean(axis=0) + 3)))
        return {
            "poses": [rounded(take.points[frames].reshape(length, -1)) for take, frames in clips],
            "channel": self._angles.feature_names[channel],
            "angles": rounded(
                angles[..., channel] - angles[..., channel].mean(1, keepdims=True), 1
            ),
        }
