"""An `EventFinder`, and using it on one take."""

from collections.abc import Callable, Hashable
from dataclasses import dataclass
from functools import cache
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from scipy.special import expit

from engine.timing.alignment import Aligner
from engine.timing.constants import Constants
from engine.timing.matching import Matcher, likenesses
from engine.timing.order import Order
from engine.timing.signals import Signals, signals_of
from engine.timing.windows import Track
from mocap_io.recording import Recording
from mocap_io.utils.arrays import Bools, Floats

_CERTAIN = 2.0  # the likeness of a person's own event, which no chain leaves out
_BATCH = 256  # events aligned at once


class Kind(NamedTuple):
    """One way in which the events of a name look, such as a strike of the left foot.

    Attributes:
        refused: stretches round found events that a person deleted.
    """

    label: str
    matcher: Matcher
    aligner: Aligner
    refused: Floats


class Found(NamedTuple):
    """A found event. `frame` counts from 1, and `confidence` is from 0 to 1."""

    frame: int
    label: str
    confidence: float


@dataclass(frozen=True, eq=False)
class EventFinder:
    """What `learn_finder` learnt. Its size does not depend on the number of takes."""

    kinds: tuple[Kind, ...]
    order: Order
    constants: Constants

    def find(
        self,
        take: Recording,
        marked: pd.DataFrame | None = None,
        deleted: pd.DataFrame | None = None,
    ) -> list[Found]:
        """The events of one take, in order of time.

        Args:
            marked, deleted: the `frame` and `label` of events that a person set, and removed, in
                this take. None of that name is found near either.
        """
        return self.find_in(signals_of(take), marked, deleted)

    def find_in(
        self,
        take: Signals,
        marked: pd.DataFrame | None = None,
        deleted: pd.DataFrame | None = None,
    ) -> list[Found]:
        """As `find`, for a take that has been measured."""
        track_in = cache(lambda view: view.track(take))
        candidates = []
        for index, kind in enumerate(self.kinds):
            times, likeness = kind.matcher.peaks(track := track_in(kind.matcher.view))
            own, gone = (_seconds(table, kind.label, take.fps) for table in (marked, deleted))
            free = ~near(times, np.append(own, gone), kind.matcher.view.reach)
            if len(kind.refused) and len(times):
                stretches = kind.matcher.view.stretches(track, times)
                free &= likenesses(stretches, kind.refused, kind.matcher.weights).max(1) < likeness
            is_first = all(other.label != kind.label for other in self.kinds[:index])
            candidates += [(time, index, _CERTAIN) for time in own if is_first]
            candidates += [(t, index, s) for t, s in zip(times[free], likeness[free], strict=True)]
        times, kinds, likeness = np.array(sorted(candidates)).reshape(-1, 3).T
        rivals = self._outdone(times, kinds := kinds.astype(int), likeness)
        times, kinds, likeness = times[~rivals], kinds[~rivals], likeness[~rivals]
        gains = likeness - self.constants.accepted
        chosen = self.order.choose(times, kinds, gains, self.constants.order_bonus)
        # Setting off and stopping look faintly like the step before the first or after the last.
        is_clear = likeness[chosen] > self.constants.alone
        chosen = chosen[is_clear | self.order.is_in_turn(times[chosen], kinds[chosen])]
        chosen = chosen[likeness[chosen] < _CERTAIN]
        found = []
        for index, kind in enumerate(self.kinds):
            if not len(at := chosen[kinds[chosen] == index]):
                continue
            own = _seconds(marked, kind.label, take.fps)
            exact = self._aligned(kind, track_in, times[at], own)
            frames = np.rint(exact * take.fps).astype(int) + 1
            confidence = expit(8 * (likeness[at] - self.constants.accepted) + 0.5).round(2)
            found += [
                Found(int(frame), kind.label, min(float(chance), 0.99))
                for frame, chance in zip(frames, confidence, strict=True)
                if 1 <= frame <= len(take.values)
            ]
        return sorted(found)

    def _outdone(self, times: Floats, kinds: np.ndarray, likeness: Floats) -> Bools:
        """Which candidates lie beside a better one of another kind of the same name."""
        outdone = np.zeros(len(times), bool)
        for first, kind in enumerate(self.kinds):
            for second, other in enumerate(self.kinds):
                if first != second and kind.label == other.label:
                    mine, theirs = np.flatnonzero(kinds == first), np.flatnonzero(kinds == second)
                    for side in (-1, 0) if len(theirs) else ():
                        at = np.searchsorted(times[theirs], times[mine]) + side
                        rival = theirs[at.clip(0, len(theirs) - 1)]
                        beside = np.abs(times[rival] - times[mine]) < 0.7 * kind.matcher.view.reach
                        lead = likeness[rival] - likeness[mine]
                        outdone[mine] |= beside & ((lead > 0) | ((lead == 0) & (second < first)))
        return outdone

    def _aligned(
        self, kind: Kind, track_in: Callable[[Hashable], Track], rough: Floats, marked: Floats
    ) -> Floats:
        """Exact times for rough ones, leaning the way that a person's marks in this take do."""
        zoom, times = kind.aligner.zoom, np.append(rough, marked)
        batches = np.split(times, range(_BATCH, len(times), _BATCH))
        shifts = np.concatenate(
            [kind.aligner.shifts(zoom.stretches(track_in(zoom), batch)) for batch in batches]
        )
        leans = shifts[len(rough) :]
        if len(marked):
            view = kind.matcher.view
            alike = kind.matcher.likeness(view.stretches(track_in(view), marked))
            leans = leans[alike > self.constants.sure]
        lean = leans.sum() / (len(leans) + self.constants.take_prior)
        return rough + shifts[: len(rough)] - lean


def _seconds(events: Any, label: str, fps: float) -> Floats:
    if events is None or not len(events):
        return np.zeros(0)
    return (events["frame"].to_numpy(float)[events["label"].to_numpy() == label] - 1) / fps


def near(times: Floats, others: Floats, seconds: float) -> Bools:
    """Which of `times` lie within `seconds` of one of `others`."""
    others = np.sort(others)
    return np.searchsorted(others, times - seconds) < np.searchsorted(others, times + seconds)
