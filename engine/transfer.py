"""Label new takes with the behaviours of takes that already have labels."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from engine.fit import Fit
from engine.model.steps import UNPINNED
from engine.pins import pinned_steps
from engine.recipes import recipe_for
from engine.runner import Runner
from engine.segmentation import MISSING, Segmentation
from engine.segmenting import run_to_end
from engine.settings import Settings
from engine.summary.grouping import CUT, join_variants
from engine.summary.hamming import overlaps
from engine.summary.likeness import distances
from engine.summary.motion import motion_of
from mocap_io.recording import Recording

FARTHEST_EXAMPLE = 1.1 * CUT  # beyond this from every example, motion is a new behaviour
MOST_EXAMPLES = 8  # takes for each label, so that the cost does not grow with the project


def label_new_takes(
    old: Sequence[Recording], labels: pd.DataFrame, new: Sequence[Recording], fit: Fit
) -> Segmentation:
    """Segment the new takes, and name each variant after the nearest example in the old ones.

    An example is all of one label in one take, so a person's corrections count. The segmenting is
    `refined` whatever the fit's recipe, on the fit's channels. Unnamed variants are new.
    """
    transform = fit.transform
    settings = Settings(seed=fit.settings.seed, typical_duration=fit.settings.typical_duration)
    series = [transform.apply(take) for take in new]
    runner = Runner.on_series(
        series, recipe_for(settings), settings.seed, transform=transform, live=False
    )
    found = run_to_end(runner).segmentation

    rows = _longest_examples(labels)
    known = [transform.apply(take) for take in old if take.name in set(rows["recording"])]
    pins, known_names = pinned_steps(rows, known)
    if not known_names:
        return found
    motion = motion_of([*series, *known], transform)
    variants = np.concatenate([take.variants for take in found.takes])
    steps = np.append(variants, pins)[motion.known]
    count, is_old = found.variant_count, motion.takes >= len(series)
    steps[is_old] += (count + motion.takes * len(known_names))[is_old]
    used = np.append(variants != MISSING, pins != UNPINNED)[motion.known]
    kinds, steps = np.unique(steps[used], return_inverse=True)
    motion = motion.only(used)

    apart = distances(motion, steps)
    example_names = [known_names[(kind - count) % len(known_names)] for kind in kinds[count:]]
    names = tuple(
        example_names[row.argmin()] if row.min() <= FARTHEST_EXAMPLE else None
        for row in apart[:count, count:]
    )
    usage = overlaps(steps, motion.takes)[:count]
    merges, heights = join_variants(apart[:count, :count], usage, names)
    behaviors = count - int((heights <= CUT).sum())
    grouped = replace(found, names=names, merges=merges, heights=heights, behavior_count=behaviors)
    groups = grouped.grouping().tolist()
    group_names = {group: name for group, name in zip(groups, names, strict=True) if name}
    return replace(grouped, names=tuple(group_names.get(group) for group in groups))


def _longest_examples(labels: pd.DataFrame) -> pd.DataFrame:
    rows = labels[labels["label"] != ""]
    keys = ["label", "recording"]
    frames = (rows["end_frame"] - rows["start_frame"]).groupby([rows[key] for key in keys]).sum()
    chosen = frames.sort_values(ascending=False, kind="stable").groupby("label").head(MOST_EXAMPLES)
    return rows[pd.MultiIndex.from_frame(rows[keys]).isin(chosen.index)]
