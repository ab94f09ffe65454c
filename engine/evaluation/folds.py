"""Ways to part takes for learning and for testing, such that nothing is on both sides."""

from collections.abc import Hashable, Mapping, Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from mocap_io.recording import Recording
from mocap_io.utils.arrays import Floats, Ints
from mocap_io.utils.run_length import run_starts


class Piece(NamedTuple):
    """Frames `start:stop` of the take at this position."""

    take: int
    start: int
    stop: int


def take_groups(takes: Sequence[Recording], performers: Mapping[str, str]) -> Ints:
    """Number the takes, alike for those of one performer and for the individuals of one file."""
    ties: dict[Hashable, int] = {}
    links = []
    for at, take in enumerate(takes):
        stem, dot, _ = take.name.rpartition(".")
        keys = [("performer", performers.get(take.name)), (stem, dot and take.source)]
        links += [(at, at), *((at, ties.setdefault(key, at)) for key in keys if key[1])]
    graph = coo_array((np.ones(len(links)), np.transpose(links)), (len(takes),) * 2)
    return connected_components(graph, directed=False)[1]


def dealt(sizes: Floats | Ints, shares: Sequence[float], seed: int) -> Ints:
    """Deal out groups of these `sizes` to parts that should get these `shares` of the total.

    The order is random. While there are enough groups, every part with a share gets one.
    """
    wanted = np.array(shares, float)
    parts, held = np.zeros(len(sizes), int), np.zeros(len(wanted))
    open_parts = np.flatnonzero(wanted > 0)[np.argsort(-wanted[wanted > 0], kind="stable")]
    for turn, group in enumerate(np.random.default_rng(abs(seed)).permutation(len(sizes))):
        fullness = (held[open_parts] + sizes[group] / 2) / wanted[open_parts]
        parts[group] = open_parts[turn if turn < len(open_parts) else fullness.argmin()]
        held[parts[group]] += sizes[group]
    return parts


def stretch_edges(classes: Ints, is_labeled: np.ndarray, count: int) -> Ints:
    """Cut one take into at most `count` stretches with about as many labelled frames each.

    Cuts lie where a bout starts, so that no bout is both learnt from and tested on.
    """
    starts = run_starts(classes)
    starts = starts[is_labeled[starts]][1:]
    if not len(starts):
        return np.array([0, len(classes)])
    before = np.cumsum(is_labeled)[starts - 1]
    wanted = np.arange(1, count) * is_labeled.sum() / count
    return np.unique([0, *starts[np.abs(before - wanted[:, None]).argmin(axis=1)], len(classes)])


class Plan(NamedTuple):
    """What is tested: `pieces`, each in one of the `groups`, and each group in one of the folds."""

    pieces: list[Piece]
    groups: Ints
    folds: Ints
    left_out: str


def plan_folds(
    takes: Sequence[Recording],
    weights: Floats,
    performers: pd.Series | None,
    folds: int,
    seed: int,
) -> Plan | None:
    """Leave out whole performers, or else takes. `None` if only one take has any weight.

    Args:
        weights: how much each take has to test on.
        performers: by take name, and named after its attribute.
    """
    tested = np.flatnonzero(weights)
    pieces = [Piece(at, 0, takes[at].frames) for at in tested.tolist()]
    ways: list[tuple[str, Mapping[str, str]]] = [("take", {})]
    if performers is not None:
        ways.insert(0, (str(performers.name), performers.to_dict()))
    for left_out, names in ways:
        groups = np.unique(take_groups(takes, names)[tested], return_inverse=True)[1]
        if groups.any():
            parts = dealt(np.bincount(groups, weights[tested]), [1] * folds, seed)
            return Plan(pieces, groups, parts[groups], left_out)
    return None


def plan_stretches(truth: Sequence[Ints], folds: int) -> Plan:
    """The individuals of one file are cut at the same frames."""
    tested = [at for at, classes in enumerate(truth) if (classes >= 0).any()]
    edges = stretch_edges(truth[tested[0]], truth[tested[0]] >= 0, folds).tolist()
    parts = [(at, part) for at in tested for part in range(len(edges) - 1)]
    pieces = [Piece(at, edges[part], edges[part + 1]) for at, part in parts]
    groups = np.array([part for _, part in parts])
    return Plan(pieces, groups, groups, "stretch")
