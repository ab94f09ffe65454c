"""Noticing a rare behaviour that has spread over most of the motion, for want of other examples."""

import numpy as np

from engine.frames import GAP, IGNORED
from engine.project.state.resolved_labels import Labeling

MOST = 0.5  # of all motion
MAX_BEHAVIORS = 2  # with examples; more of them keep one another in bounds


def overspread_warning(labeling: Labeling) -> str:
    """A sentence on such a behaviour, or "" if there is none."""
    layers = labeling.layers
    taught = np.unique(layers.chosen[layers.chosen != 0]).tolist()
    if IGNORED in taught or len(taught) > MAX_BEHAVIORS:
        return ""
    lengths = np.diff(layers.edges) * (layers.shown != GAP)
    takes = labeling.timeline.take_at(layers.starts)
    for key in taught:
        is_own = layers.chosen == key
        marked = lengths[is_own].sum() / lengths[np.isin(takes, takes[is_own])].sum()
        spread = (
            lengths[is_own | (layers.is_propagated & (layers.shown == key))].sum() / lengths.sum()
        )
        if spread > max(MOST, 2 * marked):
            return f"{labeling.label(key)} has spread over {spread:.0%} of the motion."
    return ""
