"""Cutting a bout into its repetitions.

A repetition leaves a pose and comes back to it. Several poses are tried, and the cuts win whose
pieces are most like one another. A person's example gives both the pose and the piece.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from engine.timing.constants import DEFAULTS, Constants
from engine.timing.paths import Path, agreements
from engine.timing.signals import Signals
from mocap_io.utils.arrays import Floats, Ints

_MAX_EXAMPLES = 5
_LONGEST = 24  # returns within one repetition


class Example(NamedTuple):
    """A repetition that a person marked: (samples, names) its signals along its path."""

    names: tuple[str, ...]
    shape: Floats
    seconds: float


class _Cutting(NamedTuple):
    """(pieces, 2) first and last steps, how well they agree, and how far from rest they begin."""

    pieces: Ints
    agreement: float
    unrest: float = 0.0


def example_of(
    take: Signals, start: int, stop: int, constants: Constants = DEFAULTS
) -> Example | None:
    """Frames `start:stop` as an example, or `None` if nothing moves in them."""
    if not (path := Path.of(take, start, stop, replace(constants, blur=constants.blur * 2))):
        return None
    shape = path.shapes(np.array([0]), np.array([len(path.values) - 1]))[0]
    return Example(path.names, shape @ path.axes.T, (stop - start) / take.fps)


def repetitions_in(
    take: Signals,
    start: int,
    stop: int,
    examples: Sequence[Example] = (),
    constants: Constants = DEFAULTS,
) -> Ints:
    """(repetitions, 2) the start and stop of each in frames `start:stop`, or of the whole.

    Half a repetition at either end, and other motion in between, belong to none.
    """
    whole = np.array([[start, stop]])
    if not (path := Path.of(take, start, stop, constants)):
        return whole
    followed = [_following(path, example, constants) for example in examples[:_MAX_EXAMPLES]]
    best = max(followed, key=lambda cutting: cutting.agreement, default=None)
    if not (best and best.agreement > constants.follows):
        best = _most_regular(path, constants)
        if not (best and best.agreement > constants.repeats_twice):
            steadied = Path.of(take, start, stop, constants, steadied=True)
            other = steadied and _most_regular(steadied, constants)
            # With its drift gone, any wandering looks like two or three swings.
            if steadied and other and len(other.pieces) > max(len(best.pieces) if best else 0, 3):
                path, best = steadied, other
    if not best:
        return whole
    pieces = _with_slack(path, best.pieces, constants)
    return np.where(pieces == len(path.values) - 1, stop, start + pieces * path.stride)


def _most_regular(path: Path, constants: Constants) -> _Cutting | None:
    """Of the cuttings that agree about as well as the best, the finest that begins at rest."""
    cuttings = [
        cutting
        for cutting in _cuttings(path, constants)
        if cutting.agreement
        > (constants.repeats if len(cutting.pieces) > 2 else constants.repeats_twice)
    ]
    if not cuttings:
        return None
    best = max(cutting.agreement for cutting in cuttings)
    good = [cutting for cutting in cuttings if cutting.agreement >= best - constants.finer]
    lengths = [np.median(np.diff(path.progress[cutting.pieces])) for cutting in good]
    fine = [each for each, length in zip(good, lengths, strict=True) if length < 1.4 * min(lengths)]
    return max(fine, key=lambda cutting: cutting.agreement - 0.3 * cutting.unrest)


def _cuttings(path: Path, constants: Constants) -> Iterator[_Cutting]:
    values, last = path.values, len(path.values) - 1
    low, high = np.quantile(values[:, 0], [0.1, 0.9])
    extremes = [values[values[:, 0] <= low].mean(axis=0), values[values[:, 0] >= high].mean(axis=0)]
    span, seen = np.linalg.norm(extremes[0] - extremes[1]) + 1e-12, set()
    for pose in (*extremes, values[0], values[-1]):
        unrest = np.linalg.norm(values[[0, -1]] - pose, axis=1).mean() / span
        for prominence in constants.prominences:
            returns = path.returns(pose, prominence)
            # A swing to either side passes its middle twice.
            for cuts in (returns, returns[::2], returns[1::2]):
                edges = np.unique([0, *cuts, last])
                if edges.tobytes() not in seen:
                    seen.add(edges.tobytes())
                    if cutting := _judged(path, edges, constants):
                        yield cutting._replace(unrest=unrest)


def _judged(path: Path, edges: Ints, constants: Constants) -> _Cutting | None:
    """The pieces between `edges` that are repetitions, each compared with the mean of the rest."""
    pieces = np.column_stack([edges[:-1], edges[1:]])
    lengths = np.diff(path.progress[edges])
    usual = np.quantile(lengths, 0.5, weights=lengths, method="inverted_cdf")
    kept = np.ones(len(pieces), bool)
    kept[[0, -1]] = lengths[[0, -1]] > constants.whole * usual
    pieces, lengths = pieces[kept], lengths[kept]
    if len(pieces) < 2 or np.median(np.diff(pieces)) < constants.shortest_repetition * path.rate:
        return None
    shapes = path.shapes(*pieces.T)
    agreement = agreements(shapes, (shapes.sum(axis=0) - shapes) / (len(shapes) - 1)).clip(0)
    if len(shapes) > 3:  # enough for the manner to change on the way
        beside = np.pad(agreements(shapes[1:], shapes[:-1]), 1)
        agreement = np.maximum(agreement, 0.8 * np.maximum(beside[1:], beside[:-1]))
    # What is left out at the ends counts against a cutting, though less than a bad piece.
    covered = lengths.sum() / path.progress[-1]
    score = (agreement.mean() + np.average(agreement, weights=lengths)) / 2 * covered**0.3
    is_alike = (agreement > 0) | (np.abs(np.log(lengths / usual)) < 0.4)
    return _Cutting(pieces[is_alike], float(score)) if is_alike.sum() > 1 else None


def _following(path: Path, example: Example, constants: Constants) -> _Cutting:
    """The pieces that are most like an example, and together cover most of the path."""
    shared = [name for name in path.names if name in example.names]
    if 2 * len(shared) < len(path.names):
        return _Cutting(np.zeros((0, 2), int), 0.0)
    shape = example.shape[:, [example.names.index(name) for name in shared]]
    template = (shape - shape.mean(axis=0)) @ path.axes[[path.names.index(n) for n in shared]]
    along = np.linspace(0, path.progress[-1], len(path.values))
    center = np.array([np.interp(along, path.progress, axis).mean() for axis in path.values.T])
    size = np.sqrt(
        ((path.values - center) ** 2).sum(axis=1).mean()
        / max((template**2).sum(axis=1).mean(), 1e-18)
    )
    pose = center + (template[0] + template[-1]) / 2 * np.clip(size, 0.5, 2)
    cuts = np.unique([0, *path.returns(pose, constants.prominences[0] / 2), len(path.values) - 1])
    best, links = np.zeros(len(cuts)), {}
    for end in range(1, len(cuts)):
        starts = np.arange(max(end - _LONGEST, 0), end)
        agreement = agreements(path.shapes(cuts[starts], np.full(len(starts), cuts[end])), template)
        lengths = path.progress[cuts[end]] - path.progress[cuts[starts]]
        tempo = np.abs(np.log((cuts[end] - cuts[starts]) / path.rate / example.seconds))
        gains = (agreement - 0.3 * (tempo - 0.4).clip(0)) * lengths
        at = int((best[starts] + gains).argmax())
        best[end] = max(best[starts[at]] + gains[at], best[end - 1])
        if best[end] > best[end - 1]:
            links[end] = starts[at]
    pieces, end = [], len(cuts) - 1
    while end > 0:
        if end in links:
            pieces.append(cuts[[links[end], end]])
        end = links.get(end, end - 1)
    return _Cutting(np.array(pieces[::-1]).reshape(-1, 2), float(best[-1] / path.progress[-1]))


def _with_slack(path: Path, pieces: Ints, constants: Constants) -> Ints:
    """The pieces, grown over any little motion that lies between them or at the bout's ends."""
    edges = np.array([0, *pieces.ravel(), len(path.values) - 1]).reshape(-1, 2)
    usual = np.median(np.diff(path.progress[pieces]))
    is_slack = np.diff(path.progress[edges])[:, 0] < constants.slack * usual
    meeting = np.array([0, *(edges[1:-1].sum(axis=1) // 2), edges[-1, 1]])
    edges[is_slack] = meeting[is_slack, None]
    return edges.ravel()[1:-1].reshape(-1, 2)
