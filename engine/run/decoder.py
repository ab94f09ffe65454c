"""Label a take with behaviours that were learnt from others, without those being in memory."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from engine.description.describe import describe
from engine.description.viterbi import cheapest_path
from engine.inference.constraints import pinned_steps
from engine.labeling.classifier import class_scores
from engine.model.design_matrix import UNPINNED
from engine.settings import Settings
from engine.utils.blas import one_blas_thread
from mocap_io.errors import InputError
from mocap_io.labels import label_table
from mocap_io.preprocess.transform import Transform
from mocap_io.recording import Recording
from mocap_io.utils.arrays import Floats, Ints
from mocap_io.utils.run_length import run_starts

MAX_EXAMPLES = 200  # steps of each label
SWITCH_COST = 0.1  # in typical durations of a step's score of one
MIN_SCORE = 0.25  # motion that no label scores above is left unlabelled


@dataclass(frozen=True, eq=False)
class Decoder:
    """Examples of each label in the description of motion. Its size does not grow with the data.

    Attributes:
        scales: by which the transform's embedding is multiplied to give points.
        points: (examples, dimensions).
        classes: each example's index among the `labels`.
        penalty: the cost of a change of label.
    """

    transform: Transform
    scales: Floats
    points: Floats
    classes: Ints
    labels: tuple[str, ...]
    penalty: float

    @one_blas_thread()
    def segments(self, recording: Recording) -> pd.DataFrame:
        """The label table of `recording`. Gaps, and motion unlike every example, have no label.

        Raises:
            InputError: if the take lacks the channels of the examples.
        """
        series = self.transform.apply(recording)
        assert series.embedded is not None
        examples, count = np.arange(len(self.points)), len(self.labels)
        points = np.concatenate([self.points, series.embedded * self.scales], dtype=np.float32)
        scores = class_scores(points, examples, self.classes, np.ones(len(examples)), count)
        costs = -np.pad(scores[len(examples) :], ((0, 0), (0, 1)), constant_values=MIN_SCORE)
        in_gap = np.isnan(series.values[:, 0])
        breaks = np.diff(in_gap, prepend=~in_gap[0])
        steps = np.where(in_gap, count, cheapest_path(costs, breaks, self.penalty))
        first = run_starts(steps)
        edges = series.edges[[*first, len(steps)]]
        labels = np.array([*self.labels, ""], object)[steps[first]]
        return label_table(recording.name, edges[:-1], edges[1:], recording.fps, labels)


def learn_decoder(
    recordings: Sequence[Recording], segments: pd.DataFrame, settings: Settings
) -> Decoder:
    """Learn a decoder from takes and their label table, on the channels and rate of `settings`."""
    description = describe(recordings, settings.channels, settings.rate, settings.typical_duration)
    classes, labels = pinned_steps(segments, description.series)
    if not labels:
        raise InputError("No motion has a label yet, so there is nothing to label others from.")
    owned = (np.flatnonzero(classes == each) for each in np.unique(classes[classes != UNPINNED]))
    kept = np.concatenate([steps[:: -(-len(steps) // MAX_EXAMPLES)] for steps in owned])

    points = description.embedding[kept]
    embedded = np.concatenate([take.embedded for take in description.series])[kept]
    scales = np.abs(points).sum(axis=0) / np.abs(embedded).sum(axis=0).clip(1e-30)
    penalty = SWITCH_COST * description.typical_steps
    return Decoder(description.transform, scales, points, classes[kept], labels, penalty)
