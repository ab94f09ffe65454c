"""The fit, the propagated labels and a person's spans, laid over one another.

This is the one place that says what a frame shows. What a person set lies over everything, even
over a gap, and no run or propagation writes to that layer.
"""

from typing import NamedTuple

import numpy as np

from engine.discovery.segmentation import MISSING
from engine.frames import GAP, IGNORED, UNLABELED
from engine.project.state.edit_log import CurrentEdits
from engine.project.state.guesses import Guesses
from engine.project.state.propagated import FROM_FIT, UNLIKE
from engine.project.state.runs import Runs, common_edges, covered
from engine.project.state.timeline import Timeline
from mocap_io.utils.arrays import Bools, Floats, Ints


class Layers(NamedTuple):
    """The timeline cut into pieces on which no layer changes. None spans two takes.

    Attributes:
        edges: piece `i` is frames `edges[i]:edges[i + 1]`. The others have a value for each piece.
        is_cut: whether a segment starts here even if the behaviour goes on.
        variant, fitted: the fit's variant, and its behaviour.
        propagated, chance: the value of the propagated layer, and the chance that it is right.
        automatic: the behaviour by the fit and the propagated layer together.
        guessed: what the person's rejections and ethogram leave of that.
        chosen, confirmed, edited: what the person set, or 0. The blanks of a completely labelled
            stretch are chosen as `IGNORED`, but not edited.
    """

    edges: Ints
    is_cut: Bools
    variant: Ints
    fitted: Ints
    propagated: Ints
    chance: Floats
    automatic: Ints
    guessed: Ints
    chosen: Ints
    confirmed: Bools
    edited: Bools

    @property
    def starts(self) -> Ints:
        """The first frame of each piece."""
        return self.edges[:-1]

    @property
    def shown(self) -> Ints:
        """The behaviour that each piece has: an id, `UNLABELED`, `IGNORED` or `GAP`."""
        return np.where(self.chosen != 0, self.chosen, self.guessed)

    @property
    def is_propagated(self) -> Bools:
        """Whether each piece has its label from the propagated layer."""
        left_to_fit = (self.propagated == UNLIKE) & (self.automatic == self.fitted)
        is_guess = (self.chosen == 0) & (self.guessed != UNLABELED)
        return is_guess & (self.propagated != FROM_FIT) & ~left_to_fit

    def cut_at(self, *frames: Ints) -> "Layers":
        """The same layers in finer pieces, with these further edges."""
        edges = common_edges(self.edges, *frames)
        at = np.searchsorted(self.edges, edges[:-1], side="right") - 1
        is_cut = self.is_cut[at] & (self.edges[at] == edges[:-1])
        return Layers._make([edges, is_cut, *(values[at] for values in self[2:])])


def lay_over(timeline: Timeline, edits: CurrentEdits, assigned: Ints, spans: Ints) -> Layers:
    """Combine a tier's layers.

    Args:
        assigned: the behaviour id of each variant.
        spans: the person's spans, as rows placed on the timeline.
    """
    fitted = _fitted(timeline, edits, assigned)
    propagated = timeline.place(edits.propagated.rows)
    cuts, rejections = _placed_cuts(timeline, edits), placed_rejections(timeline, edits)
    complete = placed_complete(timeline, edits)
    stretches = (spans[:, 1:3], propagated[:, 1:3], rejections[:, :2], complete)
    edges = common_edges(fitted.edges, cuts, *(each.ravel() for each in stretches))
    starts = edges[:-1]

    variant, fit = timeline.variants.at(starts), fitted.at(starts)
    has_motion = variant != MISSING
    value, percent = values_at(propagated, starts, timeline.frames).T * has_motion
    chosen, confirmed, edited = values_at(spans, starts, timeline.frames).T
    chosen = np.where((chosen == 0) & has_motion & covered(starts, complete), IGNORED, chosen)
    automatic = edits.propagated.resolve(value, fit)
    return Layers(
        edges=edges,
        is_cut=np.isin(starts, cuts),
        variant=variant,
        fitted=fit,
        propagated=value,
        chance=percent / 100,
        automatic=automatic,
        guessed=Guesses(timeline, edges, chosen, rejections).allowed(automatic, edits.behaviors),
        chosen=chosen,
        confirmed=confirmed > 0,
        edited=edited > 0,
    )


def placed_rejections(timeline: Timeline, edits: CurrentEdits) -> Ints:
    """The rejections as rows of start and stop on the timeline, and behaviour id."""
    rows = [(key, *each) for key, take in edits.takes.items() for each in take.rejections]
    return timeline.place(np.array(rows, int).reshape(-1, 4))[:, 1:]


def placed_complete(timeline: Timeline, edits: CurrentEdits) -> Ints:
    """The completely labelled stretches as rows of start and stop on the timeline."""
    rows = [(key, *each) for key, take in edits.takes.items() for each in take.complete]
    return timeline.place(np.array(rows, int).reshape(-1, 3))[:, 1:]


def _fitted(timeline: Timeline, edits: CurrentEdits, assigned: Ints) -> Runs:
    """The fit's behaviours. One that was named and that the fit has lost stays where it was."""
    lost = {
        key: timeline.anchor_runs(kept)
        for key, kept in edits.behaviors.items()
        if kept.holds and key not in assigned
    }
    edges = common_edges(timeline.variants.edges, *(anchor.edges for anchor in lost.values()))
    variants = timeline.variants.at(edges[:-1])
    # UNFITTED is -2 and MISSING is -1, so they index the two values at the end.
    behaviors = np.append(assigned, [UNLABELED, GAP])[variants]
    names = timeline.segmentation.names if timeline.segmentation else ()
    free = np.array([*(not name for name in names), True, False])[variants]
    for key, anchor in lost.items():
        behaviors[free & (anchor.at(edges[:-1]) > 0)] = key
    return Runs(edges, behaviors)


def _placed_cuts(timeline: Timeline, edits: CurrentEdits) -> Ints:
    cuts = [(key, cut, cut) for key, take in edits.takes.items() for cut in take.cuts]
    rows = np.array(cuts, int).reshape(-1, 3)
    return common_edges(timeline.place(rows)[:, 1], timeline.offsets)


def values_at(rows: Ints, frames: Ints, length: int) -> Ints:
    """For each frame, the values of the row of (take, start, stop, *values) over it, or zeros."""
    numbers = Runs.painted(rows[:, 1], rows[:, 2], np.arange(1, len(rows) + 1), length)
    return np.vstack([np.zeros(rows.shape[1] - 3, int), rows[:, 3:]])[numbers.at(frames)]
