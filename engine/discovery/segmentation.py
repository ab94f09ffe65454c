"""The result of a fit: style variants step by step, and the tree that groups them."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from mocap_io.utils.arrays import Floats, Ints

MISSING = -1


class TakeLabels(NamedTuple):
    """One take's analysis steps. Step `t` covers source frames `edges[t]:edges[t + 1]`, from 0."""

    name: str
    fps: float
    edges: Ints
    variants: Ints  # MISSING inside a long gap
    confidence: Floats  # from 0 to 1: how far the chains agree on this step
    votes: Ints | None = None  # (samples, steps): the variant that each sample stands for


@dataclass(frozen=True, eq=False)
class Segmentation:
    """Variants numbered from 0, and a slider's worth of ways to group them into behaviours.

    Attributes:
        names: for each variant, the name that pins gave it, if any.
        merges: (joins, 2) in SciPy's numbering: join `j` makes node `len(names) + j`. There is no
            join of two different names, so the tree may have several roots.
        heights: (joins,) the distance of each join, never falling.
        behavior_count: how many behaviours the recipe itself arrives at.
    """

    takes: tuple[TakeLabels, ...]
    names: tuple[str | None, ...]
    merges: Ints
    heights: Floats
    behavior_count: int

    @property
    def variant_count(self) -> int:
        """The number of leaves of the tree."""
        return len(self.names)

    @property
    def fewest_behaviors(self) -> int:
        """The number of roots of the tree."""
        return self.variant_count - len(self.merges)

    def agreement(self, groups: Ints) -> list[Floats]:
        """For each take and step, the share of samples that back the step's group.

        Args:
            groups: each variant's group, such as the result of `grouping`.
        """
        groups = np.append(groups, np.min(groups, initial=0) - 1)
        return [
            take.confidence
            if take.votes is None
            else (groups[take.votes] == groups[take.variants]).mean(0) * (take.variants != MISSING)
            for take in self.takes
        ]

    def grouping(self, behaviors: int | None = None) -> Ints:
        """Each variant's behaviour, numbered from 0, with the tree cut into that many groups."""
        wanted = self.behavior_count if behaviors is None else behaviors
        return cut_tree(self.merges[: max(self.variant_count - wanted, 0)], self.variant_count)


def cut_tree(merges: Ints, leaves: int) -> Ints:
    """Each leaf's group after these first merges of a tree, numbered by their first leaves."""
    nodes = np.arange(leaves)
    for join, (left, right) in enumerate(merges.tolist()):
        nodes[(nodes == left) | (nodes == right)] = leaves + join
    _, first, groups = np.unique(nodes, return_index=True, return_inverse=True)
    return np.argsort(np.argsort(first))[groups]
