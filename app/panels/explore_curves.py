"""The Explore tab's mean curves."""

from typing import Any

import panel as pn

from app.panels.explore_base import ChartPanel, Drawing, menu
from app.panels.explore_motion import MotionMenus
from app.plots.curves import mean_curves
from app.session.results import results
from app.session.session import Session
from engine.statistics.intervals import TAKE
from engine.statistics.signal_curves import SIDE


class Curves(ChartPanel):
    """A signal over each cycle, repetition or bout. A click on a curve replays it."""

    formats = ("svg", "png", "csv")

    def controls(self) -> list[pn.viewable.Viewable]:
        self._motion, self._by = MotionMenus(), menu("A mean for each", [])
        self._groupings: dict[str, list[str]] = {}
        return [*self._motion.widgets, self._by]

    def choice(self) -> tuple[str, dict[str, Any]]:
        by = self._groupings.get(self._by.value, [SIDE])
        return "mean_curves", self._motion.choice() | {"by": by}

    def read(self, session: Session) -> tuple[object, Drawing | None]:
        self._motion.read(session)
        names = [TAKE, *(name for name in session.project.attributes if name not in (SIDE, TAKE))]
        self._groupings = {SIDE: [SIDE]} | {name: [name] for name in names}
        self._groupings |= {f"{name} and side": [name, SIDE] for name in names}
        return super().read(session)

    def draw(self, session: Session) -> Drawing:
        return Drawing(mean_curves(results(session), **self.choice()[1]))

    def show(self, content: tuple[object, Drawing | None]) -> None:
        self._motion.show()
        by = self._by.value if self._by.value in self._groupings else SIDE
        self._by.param.update(options=list(self._groupings), value=by)
        super().show(content)
