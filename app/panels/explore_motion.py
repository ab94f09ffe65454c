"""The menus that say what is measured of the motion: in which stretches, and which signal."""

from contextlib import suppress
from typing import Any

import panel as pn

from app.panels.explore_base import NO_CHOICE, menu
from app.session.session import Session
from app.views.topics import on_labels, on_takes
from engine.statistics import list_signals
from engine.statistics.gait import STRIKE, foot_event
from engine.statistics.intervals import BOUT, CYCLE, REPETITION, TAKE, cycle_events, intervals
from engine.statistics.paths import BODY, available_paths
from mocap_io.errors import InputError

USUAL_SIGNAL = "knee angle"
MAX_EVENT_NAMES = 12


class MotionMenus:
    """A panel calls `read` on its thread, and `show` afterwards.

    Args:
        others: further choices of stretch, which come first, with the `per` that each gives.
        no_signal: what to call the choice of no signal, if that can be chosen.
    """

    def __init__(self, others: dict[str, str] | None = None, no_signal: str = "") -> None:
        self.per, self.signal = menu("For each", []), menu("Signal", [])
        self.behavior = menu("Within", [])
        self.point = menu("Follow", [])
        self._points: list[str] = []
        self._others, self._no_signal = others or {}, no_signal
        self._seen: dict[str, object] = {}
        self._stretches: dict[str, dict[str, str]] = {}
        self._signals: dict[str, list[str]] = {}
        self._behaviors: list[str] = []
        self.has_strides = self.has_zones = False

    @property
    def widgets(self) -> list[pn.viewable.Viewable]:
        """The menus, for a toolbar."""
        return [self.signal, self.per, self.behavior]

    def read(self, session: Session, with_signals: bool = True) -> None:
        """Find out what the project offers."""
        labeled = session.labels.labeled_takes()
        if with_signals and self._is_new("signals", (on_takes(session), labeled.arenas)):
            kinds = list_signals(labeled).groupby("kind", sort=False)["signal"]
            self._signals = {kind: names.tolist() for kind, names in kinds}
        if not self._is_new("labels", on_labels(session)):
            return
        arenas, first = labeled.arenas.values(), labeled.recordings[:1]
        self.has_zones = any(place.is_zone for own in arenas for place in own.places)
        if self._is_new("points", first):
            self._points = [
                name for take in first for name in available_paths(take) if name != BODY
            ]
        names = cycle_events(labeled.events)[:MAX_EVENT_NAMES]
        wanted = {f"{name} cycle": {"per": CYCLE, "event": name} for name in names}
        found = {title: {"per": per} for title, per in self._others.items()}
        for title, options in (wanted | {per: {"per": per} for per in (REPETITION, BOUT)}).items():
            with suppress(InputError):  # there are none of these
                intervals(labeled, **options)
                found[title] = options
        self._stretches = found | {"whole take": {"per": TAKE}}
        self._behaviors = [one.label for one in session.labels.behaviors if one.seconds]
        kinds_of_event = map(foot_event, labeled.events["label"].unique())
        self.has_strides = any(kind == STRIKE for _, kind in kinds_of_event)

    def choice(self) -> dict[str, Any]:
        """`per`, `event`, `behavior` and `signal`, of those that the project still offers."""
        stretch = {"event": None} | self._stretches[self._stretch()]
        is_within = self.behavior.value in self._behaviors and stretch["per"] != TAKE
        behavior = self.behavior.value if is_within else None
        return {**stretch, "behavior": behavior, "signal": self._signal()}

    def followed(self) -> str | None:
        """The point whose path is measured, if not the body."""
        return self.point.value if self.point.value in self._points else None

    def show(self) -> None:
        """List the choices."""
        chosen = self.choice()
        self.per.param.update(options=list(self._stretches), value=self._stretch())
        groups: dict[str, Any] = {"": {self._no_signal: NO_CHOICE}} if self._no_signal else {}
        groups |= {kind: {name: name for name in own} for kind, own in self._signals.items()}
        if groups and groups != self.signal.groups:
            self.signal.param.update(groups=groups, value=chosen["signal"] or NO_CHOICE)
        options = {"any behaviour": NO_CHOICE} | {name: name for name in self._behaviors}
        self.behavior.param.update(options=options, value=chosen["behavior"] or NO_CHOICE)
        points = {"the body": NO_CHOICE} | {name: name for name in self._points}
        self.point.param.update(options=points, value=self.followed() or NO_CHOICE)
        self.behavior.visible = bool(self._behaviors) and chosen["per"] != TAKE

    def _stretch(self) -> str:
        return self.per.value if self.per.value in self._stretches else next(iter(self._stretches))

    def _signal(self) -> str | None:
        names = [name for own in self._signals.values() for name in own]
        usual = [] if self._no_signal else [USUAL_SIGNAL, *names[:1]]
        return next((name for name in (self.signal.value, *usual) if name in names), None)

    def _is_new(self, what: str, sources: object) -> bool:
        is_new = self._seen.get(what) != sources
        self._seen[what] = sources
        return is_new
