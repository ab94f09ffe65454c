"""One take's signals and paths, each worked out once for all its intervals."""

from collections.abc import Iterable, Mapping
from difflib import get_close_matches
from functools import cached_property

import numpy as np

from engine.statistics.intervals import Study
from engine.statistics.paths import available_paths, smoothed, speeds
from engine.statistics.signals import DEGREES, Signal, available_signals, length_unit, to_scale
from engine.statistics.zones import Visits, entering
from mocap_io.errors import InputError
from mocap_io.places import Arena, Place, floor_of
from mocap_io.recording import Recording
from mocap_io.utils.arrays import Bools, Floats
from mocap_io.utils.gaps import fill_short_gaps
from mocap_io.utils.names import listed
from mocap_io.utils.sides import sided_pairs


class Motion:
    """What can be measured in one take of a study."""

    def __init__(self, study: Study, take: Recording) -> None:
        take, self._places = to_scale(take, study.arenas.get(take.name, Arena()))
        self.take, self._study = take, study
        self.zones = [place for place in self._places if place.is_zone]
        self._visits: dict[tuple[str, str], tuple[Bools, Bools]] = {}
        self.length_unit = length_unit(take)
        self.paths = available_paths(take)
        self._samples: dict[str, tuple[Floats, Floats]] = {}
        self._speeds: dict[str, Floats] = {}

    @cached_property
    def signals(self) -> dict[str, Signal]:
        """The take's signals by name."""
        original = self._study.originals.get(self.take.name, bytes)
        return available_signals(self.take, original, Arena(self._places))

    def signals_for(self, name: str, side: str) -> dict[str, str]:
        """By side, the signals that `name` stands for in an interval of this `side`."""
        return _resolved(name, side, self.signals, self._signal_pairs)

    def paths_for(self, name: str, side: str) -> dict[str, str]:
        """As `signals_for`, for paths."""
        return _resolved(name, side, self.paths, self._path_pairs)

    def samples(self, name: str, start: int, stop: int) -> Floats:
        """(frames, samples in a frame) of a signal, with short gaps bridged."""
        if name not in self._samples:
            self._samples[name] = self._continuous(self.signals[name])
        values, turns = (whole[start:stop] for whole in self._samples[name])
        # Turns made before the interval do not count in it.
        return values - np.sort(turns, axis=None)[turns.size // 2] if turns.any() else values

    def speeds(self, name: str) -> Floats:
        """(frames,) along one of the `paths`."""
        if name not in self._speeds:
            self._speeds[name] = speeds(self.paths[name](), self.take.fps)
        return self._speeds[name]

    def visits(self, name: str, zone: Place, start: int, stop: int) -> Visits:
        """Those of one of the `paths` to one of the `zones`."""
        fps = self.take.fps
        if (name, zone.name) not in self._visits:
            distances = zone.distance(floor_of(self.take, smoothed(self.paths[name](), fps)))
            self._visits[name, zone.name] = distances == 0, entering(distances, fps)
        inside, enters = self._visits[name, zone.name]
        return Visits(inside[start:stop], enters[start:stop], self.speeds(name)[start:stop], fps)

    def _continuous(self, signal: Signal) -> tuple[Floats, Floats]:
        """The values, and the degrees added to an angle so that it does not jump at 180."""
        values = np.array(signal.values(), float)
        known, turns = np.isfinite(values), np.zeros(len(values))
        if signal.unit == DEGREES and known.any():
            added = 360 * np.round((np.unwrap(values[known], period=360) - values[known]) / 360)
            turns = added[np.maximum(np.cumsum(known) - 1, 0)]
        values = np.where(known, values + turns, np.nan)
        values = fill_short_gaps(values, len(values) / self.take.seconds)
        return values.reshape(self.take.frames, -1), turns.reshape(self.take.frames, -1)

    @cached_property
    def _signal_pairs(self) -> dict[str, dict[str, str]]:
        return sided_pairs(self.signals)

    @cached_property
    def _path_pairs(self) -> dict[str, dict[str, str]]:
        return sided_pairs(self.paths)


def unknown_name(noun: str, name: str, known: Iterable[str]) -> InputError:
    """The error for a signal or a point that no take has, with the nearest names."""
    choices = [*sided_pairs(names := list(known)), *names]
    holding = [choice for choice in choices if name.casefold() in choice.casefold()]
    near = holding or get_close_matches(name, choices, 6) or choices
    advice = f"try {listed(near)}" if near else f"the takes have no {noun}s"
    return InputError(f"No take has a {noun} called {name!r}; {advice}.")


def _resolved(
    name: str, side: str, known: Mapping[str, object], pairs: Mapping[str, dict[str, str]]
) -> dict[str, str]:
    if name in known:
        return {side: name}
    return {own: full for own, full in pairs.get(name, {}).items() if side in ("", own)}
