"""Label new takes with the behaviours of takes that already have labels."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from engine.description.clustering import lasting_clusters
from engine.description.describe import describe
from engine.description.description import Description
from engine.discovery.behaviors import CUT, variant_distances
from engine.discovery.grouping import join_variants
from engine.discovery.posture_features import motion_of
from engine.discovery.segmentation import MISSING, Segmentation, TakeLabels, cut_tree
from engine.evaluation.matching import overlaps
from engine.inference.constraints import pinned_steps
from engine.labeling.naming import UNKNOWN, propagate_steps
from engine.settings import Settings
from engine.utils.blas import one_blas_thread
from mocap_io.recording import Recording
from mocap_io.utils.arrays import Ints

MAX_EXAMPLE_TAKES = 8  # for each label, so that the cost does not grow with the project
MAX_NEW_VARIANTS, SWITCH_COST = 16, 0.2


@one_blas_thread()
def label_new_takes(
    old: Sequence[Recording], labels: pd.DataFrame, new: Sequence[Recording], settings: Settings
) -> Segmentation:
    """Propagate the old takes' labels to the new ones, and cluster the motion that is unlike them.

    Args:
        old, labels: takes, and a label table of them.
        new: the takes to label.
        settings: for the channels, rate and typical duration.

    Returns:
        The new takes alone. A variant's name is its label in the table, or None if it is new.
    """
    rows = _longest_examples(labels)
    old = [take for take in old if take.name in set(rows["recording"])]
    channels = settings.channels or "shared"
    description = describe([*old, *new], channels, settings.rate, settings.typical_duration)
    given, names = pinned_steps(rows, description.series)
    propagation = propagate_steps(description, given, None)
    found, is_new = np.concatenate(propagation.labels), description.takes >= len(old)
    novel = np.flatnonzero(is_new & description.known & (found == UNKNOWN))
    if len(novel):
        found[novel] = len(names) + _new_behaviors(description, novel)
    used = np.unique(found[is_new & (found != UNKNOWN)])
    variants = description.by_take(np.where(found == UNKNOWN, MISSING, used.searchsorted(found)))
    takes = [
        TakeLabels(take.name, take.fps, take.edges, own, confidence)
        for take, own, confidence in zip(
            description.series, variants, propagation.confidence, strict=True
        )
    ]
    own_names = tuple(names[at] if at < len(names) else None for at in used)
    no_merges = np.zeros((0, 2), int), np.zeros(0)
    return Segmentation(tuple(takes[len(old) :]), own_names, *no_merges, len(used))


def _new_behaviors(description: Description, steps: Ints) -> Ints:
    """Cluster these steps, and join the clusters as a fit would."""
    typical = description.typical_steps
    breaks = description.breaks_among(steps)
    count = int(np.clip(len(steps) / typical, 1, MAX_NEW_VARIANTS))
    rng = np.random.default_rng(0)
    own = lasting_clusters(description.coarse[steps], breaks, count, SWITCH_COST * typical, rng)
    variants = np.full(len(description.known), MISSING)
    variants[steps] = own
    motion, known = motion_of(description.series, description.transform), description.known
    distances = variant_distances(description.coarse[known], motion, variants[known])
    usage = overlaps(own, description.takes[steps])
    merges, heights = join_variants(distances, usage, [None] * len(usage))
    return cut_tree(merges[heights <= CUT], len(usage))[own]


def _longest_examples(labels: pd.DataFrame) -> pd.DataFrame:
    rows = labels[labels["label"] != ""]
    keys = ["label", "recording"]
    frames = (rows["end_frame"] - rows["start_frame"]).groupby([rows[key] for key in keys]).sum()
    ranked = frames.sort_values(ascending=False, kind="stable")
    chosen = ranked.groupby("label").head(MAX_EXAMPLE_TAKES)
    return rows[pd.MultiIndex.from_frame(rows[keys]).isin(chosen.index)]
