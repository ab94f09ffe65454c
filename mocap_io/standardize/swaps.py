"""Left and right, or two animals, whose names a tracker exchanges for a moment.

A swap shows as a leap of both, each to where the other was, and a leap back soon after. Limbs that
merely cross make no leap.
"""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import combinations, pairwise

import numpy as np

from mocap_io.landmarks.name_matching import SIDED, SIDES
from mocap_io.recording import Recording
from mocap_io.standardize.likelihood import likelihood_columns
from mocap_io.standardize.points_from_columns import coordinate_columns
from mocap_io.utils.arrays import Bools, Floats
from mocap_io.utils.sides import sided_pairs

SWAP_NOTE = "Names that swap for a moment were put back"
MAX_SECONDS = 1.0
_MAX_GAP_SECONDS = 0.1
_CLEAR, _LIKELY = 4.0, 2.0  # how many times longer a leap is than the step with names exchanged
_NEIGHBORS = 3  # steps on each side, which a leap must also be `_LIKELY` times longer than
_MIN_LEAP = 0.5  # of the usual distance between the two, for a leap to be clear
_OFTEN = 0.01  # of the frames
_MAX_INDIVIDUALS = 12
Pair = tuple[int, int]
Span = tuple[int, int]


def with_sides_mended(take: Recording) -> Recording:
    """The take without brief swaps of its left and right points. A skeleton cannot have any."""
    if not take.point_names or (take.bones and not coordinate_columns(take)):
        return take
    pairs, points = _sided_points(take), take.points
    spans = {pair: _swaps(points, [pair], take.fps) for pair in pairs}
    # One pair that seldom leaps may just be jitter, as a mouse's ears have.
    votes = Counter(span for own in spans.values() for span in own)
    often = [own for own in spans.values() if _mask(take.frames, own).mean() >= _OFTEN]
    sure = {span for span, count in votes.items() if count > 1}.union(*often)
    # A whole limb swaps at once, but that may be plain only where the two are far apart.
    swapped = {
        pair: _mask(take.frames, [span for span in sure if _is_smoother(points, pair, span)])
        for pair in (pairs if sure else ())
    }
    return _exchanged(take, swapped, "left and right")


def with_identities_mended(take: Recording) -> Recording:
    """The take without brief swaps of its individuals."""
    parts = {
        who: {take.point_names[at].removeprefix(f"{who}:"): at for at in own}
        for who, own in take.individuals.items()
    }
    for one, other in combinations(parts, 2) if len(parts) <= _MAX_INDIVIDUALS else ():
        if parts[one] and parts[one].keys() == parts[other].keys():
            pairs = [(at, parts[other][name]) for name, at in parts[one].items()]
            swapped = _mask(take.frames, _swaps(take.points, pairs, take.fps, least=0))
            take = _exchanged(take, dict.fromkeys(pairs, swapped), f"{one} and {other}")
    return take


def _sided_points(take: Recording) -> list[Pair]:
    index = {name: at for at, name in enumerate(take.point_names)}
    both = [[take.landmarks.get(f"{side}_{part}", ()) for side in SIDES] for part in SIDED]
    found = [(left[0], right[0]) for left, right in both if len(left) == len(right) == 1]
    for own in sided_pairs(index).values():
        left, right = own.values()
        found.append((index[left], index[right]))
    pairs: list[Pair] = []
    used: set[int] = set()
    for pair in found:
        if pair[0] != pair[1] and used.isdisjoint(pair):
            pairs.append(pair)
            used.update(pair)
    return pairs


def _swaps(
    points: Floats, pairs: Sequence[Pair], fps: float, least: float = _MIN_LEAP
) -> list[Span]:
    """The stretches, as starts and stops, in which these pairs are all exchanged."""
    one, other = (points[:, list(side)] for side in zip(*pairs, strict=True))
    apart = _distance(one, other)
    frames = np.flatnonzero(~np.isnan(apart))
    if len(frames) < 4 * _NEIGHBORS:
        return []
    one, other = one[frames], other[frames]
    straight = _distance(one[1:], one[:-1]) + _distance(other[1:], other[:-1])
    crossed = _distance(one[1:], other[:-1]) + _distance(other[1:], one[:-1])
    is_leap = (straight > _LIKELY * crossed) & (np.diff(frames) <= max(_MAX_GAP_SECONDS * fps, 1))
    if not is_leap.any():
        return []
    steps, shortest = np.fmin(straight, crossed), 2 * least * np.median(apart[frames])
    leaps = [
        (int(frames[at + 1]), bool(straight[at] > max(_CLEAR * crossed[at], shortest)))
        for at in np.flatnonzero(is_leap)
        if straight[at] > _LIKELY * np.nanmax(steps[max(at - _NEIGHBORS, 0) : at + _NEIGHBORS + 1])
    ]
    return _paired(leaps, len(points), max(MAX_SECONDS * fps, 1))


def _paired(leaps: list[tuple[int, bool]], frames: int, longest: float) -> list[Span]:
    """Pair leaps, each a frame and whether it is clear, so as to exchange the fewest frames.

    A swap may also be under way when the take starts or ends.
    """
    ends = [(0, False), *leaps, (frames, False)]
    unpaired = [0.0, *[longest] * len(leaps), 0.0]
    costs, is_stop = [0.0, 0.0], [False, False]  # for the first 0, 1, ... of `ends`
    for at, ((start, is_clear), (stop, ends_clearly)) in enumerate(pairwise(ends), 1):
        alone, joined = costs[at] + unpaired[at], costs[at - 1] + stop - start
        is_swap = stop - start <= longest and (is_clear or ends_clearly) and joined < alone
        costs.append(joined if is_swap else alone)
        is_stop.append(is_swap)
    spans, count = [], len(ends)
    while count > 1:
        if is_stop[count]:
            spans.append((ends[count - 2][0], ends[count - 1][0]))
        count -= 1 + is_stop[count]
    return spans


def _distance(one: Floats, other: Floats) -> Floats:
    """(frames,) the mean distance of the points that both have, or NaN."""
    lengths = np.sqrt(np.square(one - other) @ np.ones(3, one.dtype))
    if lengths.shape[1] == 1:
        return lengths[:, 0]
    with np.errstate(invalid="ignore"):
        return np.nansum(lengths, axis=1) / (~np.isnan(lengths)).sum(axis=1)


def _is_smoother(points: Floats, pair: Pair, span: Span) -> bool:
    """Whether exchanging the pair there would shorten its steps at both ends."""
    ends = np.array([end for end in span if 0 < end < len(points)])
    before, after = (points[ends + shift][:, list(pair)] for shift in (-1, 0))
    straight, crossed = (np.linalg.norm(a - before, axis=2).sum(1) for a in (after, after[:, ::-1]))
    return bool((crossed < straight).any() and not (crossed >= straight).any())


def _mask(frames: int, spans: Iterable[Span]) -> Bools:
    mask = np.zeros(frames, bool)
    for start, stop in spans:
        mask[start:stop] = True
    return mask


def _exchanged(take: Recording, swapped: dict[Pair, Bools], what: str) -> Recording:
    """A table's columns and likelihoods go with its points."""
    if not (swapped := {pair: mask for pair, mask in swapped.items() if mask.any()}):
        return take
    points, columns, extras = take.points.copy(), take.columns.copy(), dict(take.extra_columns)
    places, kept = coordinate_columns(take), likelihood_columns(take)
    for pair, mask in swapped.items():
        rows, names = np.flatnonzero(mask)[:, None], [take.point_names[at] for at in pair]
        points[rows, pair] = points[rows, pair[::-1]]
        one, other = (places.get(name, []) for name in names)
        if len(one) == len(other):
            columns[rows, one + other] = columns[rows, other + one]
        first, second = (kept.get(name, {}) for name in names)
        if len(first) == len(second):
            for (key, own), (other_key, others) in zip(first.items(), second.items(), strict=True):
                extras[key] = np.where(mask, others, own)
                extras[other_key] = np.where(mask, own, others)
    share = np.any(list(swapped.values()), axis=0).mean()
    note = (
        f"{SWAP_NOTE}: {what}, in {max(share, 0.001):.1%} of the frames. "
        f"Swaps of over {MAX_SECONDS:g} s are left, so correct those in the tracker."
    )
    return replace(
        take, points=points, columns=columns, extra_columns=extras, notes=(*take.notes, note)
    )
