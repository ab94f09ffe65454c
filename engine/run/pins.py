"""Spread pinned names over the takes, as propagation would."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from engine.description.describe import describe
from engine.description.description import Description
from engine.labeling.committee import learn_committee
from engine.labeling.labeler import learn_quickly, opinion_of
from engine.labeling.lesson import lesson_from
from engine.model.design_matrix import UNPINNED
from engine.settings import Settings
from mocap_io.recording import Recording
from mocap_io.utils.arrays import Ints


def spread_pins(
    recordings: Sequence[Recording],
    pins: pd.DataFrame,
    names: Sequence[str],
    description: Description,
    settings: Settings,
) -> Ints:
    """For each step of the description, the index among `names` of its name, or UNPINNED."""
    lesson, own = lesson_from(recordings, pins, names), description
    if (choices := lesson.choices(settings))[1] > settings.rate:
        own = describe(recordings, *choices)
    committee = learn_committee(lesson, own)
    if not (labeler := learn_quickly(lesson, own, committee)):
        return np.full(len(description.known), UNPINNED)
    opinion = committee and opinion_of(committee, lesson, own)
    guesses = labeler.label_described(own, opinion, lesson.in_steps(own))
    pairs = zip(guesses, description.edges, strict=True)
    labels = np.concatenate([guess.frames[(at[:-1] + at[1:]) // 2] for guess, at in pairs])
    return np.where(labels > 0, labels - 1, UNPINNED)
