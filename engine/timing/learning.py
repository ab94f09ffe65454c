"""Learning an `EventFinder` from a few marked events and the unmarked motion round them."""

from collections.abc import Iterator, Mapping, Sequence
from functools import cache
from typing import NamedTuple

import numpy as np
import pandas as pd

from engine.timing.alignment import Aligner, Zoom
from engine.timing.constants import DEFAULTS, Constants
from engine.timing.finder import EventFinder, Kind, near
from engine.timing.matching import Matcher, View, likenesses, reach_at
from engine.timing.order import Order
from engine.timing.signals import Signals, other_side, signals_of
from engine.timing.windows import Mirror, known_mean
from mocap_io.recording import Recording
from mocap_io.utils.arrays import Floats

_MIRRORED_TRUST = 0.6  # of an example from the other side, as a limp's two sides differ


class Moment(NamedTuple):
    """A time in a take, seen as it is or in a mirror."""

    take: str
    seconds: float
    mirrored: bool = False


def learn_finder(
    takes: Sequence[Recording],
    examples: pd.DataFrame,
    deleted: pd.DataFrame | None = None,
    constants: Constants = DEFAULTS,
) -> EventFinder:
    """Learn what the events of each name look like, when exactly they happen, and their order.

    Args:
        takes: those with examples, and any others, of which a bounded share is studied.
        examples: `recording`, `frame` (from 1) and `label`. Takes need not be fully marked.
        deleted: the same for found events that a person removed.
    """
    if examples.empty:
        return EventFinder((), Order(*np.zeros((3, 0, 0))), constants)
    examples = _thinned(examples, constants.max_examples)
    deleted = examples[:0] if deleted is None else deleted[deleted["label"].isin(examples["label"])]
    deleted = _thinned(deleted, constants.max_examples)
    wanted = {*examples["recording"], *deleted["recording"]}
    studied = {take.name: signals_of(take) for take in takes if take.name in wanted}
    others, seconds = [take for take in takes if take.name not in wanted], 0.0
    for index in np.random.default_rng(0).permutation(len(others)):
        if seconds + others[index].seconds <= constants.studied_seconds:
            studied[others[index].name] = signals_of(others[index])
            seconds += others[index].seconds
    return learn_from_signals(studied, examples, deleted, constants)


def learn_from_signals(
    takes: Mapping[str, Signals],
    examples: pd.DataFrame,
    deleted: pd.DataFrame,
    constants: Constants,
) -> EventFinder:
    """As `learn_finder`, for takes that have been measured."""
    study = _Study(takes, examples, constants)
    kinds: list[Kind] = []
    sure = []
    for label in sorted(set(examples["label"])):
        for kind, matches in study.kinds(label, study.moments(deleted, label)):
            sure += [(match.take, match.seconds, len(kinds)) for match in matches]
            kinds.append(kind)
    table = pd.DataFrame(sorted(sure), columns=["take", "seconds", "kind"])
    chains = [
        (own["seconds"].to_numpy(), own["kind"].to_numpy()) for _, own in table.groupby("take")
    ]
    reaches = [kind.matcher.view.reach for kind in kinds]
    order = Order.learn([*chains, (np.zeros(0), np.zeros(0, int))], reaches, constants)
    return EventFinder(tuple(kinds), order, constants)


def _thinned(events: pd.DataFrame, most: int) -> pd.DataFrame:
    """At most `most` events of each name, the same whatever their order."""
    ordered = events.sort_values(["label", "recording", "frame"])
    return ordered.sample(frac=1, random_state=0).groupby("label").head(most)


class _Study:
    """The takes that are learnt from, in each view that has been asked for."""

    def __init__(
        self, takes: Mapping[str, Signals], examples: pd.DataFrame, constants: Constants
    ) -> None:
        self.takes, self.examples, self.constants = takes, examples, constants
        marked = sorted(set(examples["recording"]))
        self.names = tuple(dict.fromkeys(name for take in marked for name in takes[take].names))
        self.mirror = Mirror.of(self.names)
        self.track = cache(lambda view, take: view.track(takes[take]))
        self.view = cache(lambda reach: View.learn([*takes.values()], self.names, reach, constants))
        self.reach_at = cache(lambda take, seconds: reach_at(takes[take], seconds, constants))

    def moments(self, events: pd.DataFrame, label: str, mirrored: bool = False) -> list[Moment]:
        own = events[events["label"] == label]
        return [
            Moment(take, (frame - 1) / self.takes[take].fps, mirrored)
            for take, frame in zip(own["recording"], own["frame"], strict=True)
        ]

    def kinds(self, label: str, deleted: list[Moment]) -> Iterator[tuple[Kind, list[Moment]]]:
        """Each kind of the events of a name, the commonest first, with its sure matches."""
        constants, waiting = self.constants, self.moments(self.examples, label)
        opposite = []
        if constants.mirrors and other_side(label) != label:
            opposite = self.moments(self.examples, other_side(label), mirrored=True)
        reach = np.median([self.reach_at(*moment[:2]) for moment in waiting + opposite])
        # In steps of a half octave, so that names share their views.
        octaves = round(2 * np.log2(reach / constants.reach_seconds)) / 2
        view = self.view(constants.reach_seconds * 2**octaves)
        first: tuple[list[Moment], list[Moment]] | None = None
        for _ in range(constants.max_kinds if self.names else 0):
            if not waiting:
                return
            examples = self._most_alike(view, waiting, opposite)
            matcher, refused, matches = self._matcher(view, examples, deleted)
            alike = matcher.likeness(self._stretches(view, waiting)) > constants.same_kind
            waiting = [m for m, is_alike in zip(waiting, alike, strict=True) if not is_alike]
            waiting = [moment for moment in waiting if moment not in examples]
            opposite = [moment for moment in opposite if moment not in examples]
            if first and self._is_slip(view, (examples, matches), first):
                continue
            first = first or (examples, matches)
            yield Kind(label, matcher, self._aligner(view, examples, matches), refused), matches

    def _stretches(self, view: View | Zoom, moments: list[Moment], *stretch: float) -> Floats:
        rows = []
        for take, seconds, mirrored in moments:
            own = view.stretches(self.track(view, take), [seconds], *stretch)
            rows.append(self.mirror(own) if mirrored else own)
        return np.concatenate(rows)

    def _most_alike(self, view: View, own: list[Moment], opposite: list[Moment]) -> list[Moment]:
        """The most typical of a name's own examples, and all that are like it."""
        moments = own + opposite
        alike = likenesses(self._stretches(view, own), self._stretches(view, moments))
        typical = int(alike.clip(0).sum(axis=1).argmax())
        is_kin = alike[typical] > self.constants.same_kind
        return [moment for at, moment in enumerate(moments) if is_kin[at] or at == typical]

    def _matcher(
        self, view: View, examples: list[Moment], deleted: list[Moment]
    ) -> tuple[Matcher, Floats, list[Moment]]:
        """Match the examples, and let sure matches join them. Also returns what to avoid."""
        constants = self.constants
        given = np.concatenate([self._stretches(view, examples, by) for by in constants.stretches])
        matcher = Matcher.of(view, given, max(len(examples) // 2, 1))
        refused = self._stretches(view, deleted) if deleted else given[:0]
        if deleted:
            # One that is much like the examples was right but not wanted, and teaches nothing.
            refused = refused[matcher.likeness(refused) < (1 + constants.sure) / 2]
        templates = self._stretches(view, examples + self._some(self._matches(matcher, refused)))
        matcher = Matcher.of(view, templates, min(constants.neighbors, max(len(templates) // 2, 1)))
        return matcher, refused, self._matches(matcher, refused)

    def _matches(self, matcher: Matcher, refused: Floats) -> list[Moment]:
        view, matches = matcher.view, []
        for take in self.takes:
            times, likeness = matcher.peaks(track := self.track(view, take))
            sure = likeness > self.constants.sure
            if len(refused) and len(times):
                sure &= likenesses(view.stretches(track, times), refused).max(axis=1) < likeness
            matches += [Moment(take, seconds) for seconds in times[sure].tolist()]
        return matches

    def _some(self, matches: list[Moment]) -> list[Moment]:
        chosen = np.random.default_rng(0).permutation(len(matches))[: self.constants.max_matches]
        return [matches[index] for index in chosen]

    def _aligner(self, view: View, examples: list[Moment], matches: list[Moment]) -> Aligner:
        fps = min(self.takes[moment.take].fps for moment in examples)
        step = max(view.reach / self.constants.fine_steps_per_reach, 0.25 / fps)
        zoom = Zoom(self.names, step, self.constants)
        trust = np.array([_MIRRORED_TRUST if moment.mirrored else 1.0 for moment in examples])
        stretches = self._stretches(zoom, examples + self._some(matches))
        return Aligner.learn(zoom, stretches[: len(examples)], trust, stretches[len(examples) :])

    def _is_slip(self, view: View, *kinds: tuple[list[Moment], list[Moment]]) -> bool:
        """Whether a few examples mark a rest, or another phase of the cycles that most mark.

        They were then most likely misplaced, unless they mark the same on the other side.
        """
        (few, matches), (most, usual) = kinds
        speed, usual_speed = (
            np.sqrt(known_mean(self._stretches(view, own)[:, :, 1] ** 2, (0, 1, 2)))
            for own in (few, most)
        )
        if speed < self.constants.quiet * usual_speed:
            return True
        if 2 * len(few) > len(most):
            return False
        mirrored = self.mirror(self._stretches(view, few))
        if likenesses(mirrored, self._stretches(view, most)).max() > self.constants.sure:
            return False
        among = sum(
            near(_times(matches, take), _times(usual, take), 3 * view.reach).sum()
            for take in self.takes
        )
        return bool(4 * among > len(usual))


def _times(moments: list[Moment], take: str) -> Floats:
    return np.array([moment.seconds for moment in moments if moment.take == take])
