"""Stable behaviour ids: each new segmentation is matched to the last, and to the edits."""

import numpy as np

from engine.project.state.edit_log import KeptBehavior
from engine.project.state.resolved_labels import Labeling
from engine.project.state.runs import overlap
from engine.project.state.timeline import Timeline
from mocap_io.utils.arrays import Floats

# Intersection over union below which a group is not taken for a behaviour that was edited.
MIN_OVERLAP = 0.25


def number_variants(timeline: Timeline, before: Labeling) -> tuple[int, ...]:
    """A behaviour id for each variant of `timeline`, which has the same takes as `before`."""
    leaders = timeline.leaders(before.edits.groups)
    heads = np.unique(leaders)
    members = (leaders == heads[:, None]).astype(float)
    kept = before.edits.behaviors
    previous = before.timeline
    passing = np.setdiff1d(before.group_ids, list(kept)).astype(int)

    shape = (timeline.variant_count, previous.variant_count)
    shared = overlap(timeline.variants, previous.variants, shape)
    scores = [members @ shared @ (before.group_ids[:, None] == passing)]
    for behavior in kept.values():
        common, iou = _overlap(timeline, behavior, members)
        # Doubled, so that an edit outweighs the overlap with the last snapshot.
        scores.append(np.where(iou >= MIN_OVERLAP, 2 * common, 0)[:, None])
    candidates = [*passing.tolist(), *kept]
    ids = {int(heads[row]): candidates[column] for row, column in _best_pairs(np.hstack(scores))}

    # An edited behaviour that the slider has merged away must return when the slider does.
    for key in kept.keys() - ids.values():
        _, iou = _overlap(timeline, kept[key], np.eye(timeline.variant_count))
        iou[[*heads, *ids]] = 0
        if iou.max(initial=0) >= MIN_OVERLAP:
            ids[int(iou.argmax())] = key

    unused = before.unused_ids(set(ids.values()))
    in_time_order = [variant for variant in timeline.variants.values.tolist() if variant >= 0]
    shown = leaders[in_time_order].tolist()
    for variant in dict.fromkeys([*shown, *heads.tolist(), *range(timeline.variant_count)]):
        if variant not in ids:
            ids[variant] = next(unused)
    return tuple(ids[variant] for variant in range(timeline.variant_count))


def _overlap(timeline: Timeline, kept: KeptBehavior, members: Floats) -> tuple[Floats, Floats]:
    """For each group, the frames shared with the anchor, and their share of the two together."""
    anchor = timeline.anchor_runs(kept)
    common = members @ timeline.frames_under(anchor)
    together = members @ timeline.frames_until(kept.newest_take) + anchor.lengths @ anchor.values
    return common, common / np.maximum(together - common, 1)


def _best_pairs(scores: Floats) -> list[tuple[int, int]]:
    if not (scores > 0).any():  # as at a first fit, which then needs no slow import
        return []
    from scipy.optimize import linear_sum_assignment

    pairs = zip(*linear_sum_assignment(scores, maximize=True), strict=True)
    return [(row, column) for row, column in pairs if scores[row, column] > 0]
