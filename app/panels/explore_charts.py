"""The Explore tab's charts of time, bouts and transitions."""

from typing import Any

import panel as pn

from app.panels.explore_base import CHARTS, NO_CHOICE, ChartPanel, Drawing, menu
from app.session.results import results
from app.session.session import Session
from app.views import theme
from engine.statistics.groups import TAKE

HINTS = {
    "time_budget": "Click a bar to select its behaviour everywhere.",
    "durations": "A dot for each bout, over the quartiles and median. Click one to replay it.",
    "transitions": "How often the row's behaviour is followed by the column's.",
    "feature_matrix": "Each behaviour's share of each take.",
    "segments": "Click a bout to replay it.",
}


class Charts(ChartPanel):
    """Whichever of the charts in `HINTS` the tab has chosen."""

    def controls(self) -> list[pn.viewable.Viewable]:
        self._by = menu("Bars for", {"each behaviour": NO_CHOICE})
        self._across = pn.widgets.Checkbox(name="Count across unlabelled frames", align="center")
        self._hint = pn.pane.HTML(css_classes=["hint"], align="center", margin=(0, 8))
        self._attributes: list[str] = []
        return [self._by, self._across, self._hint]

    def choice(self) -> tuple[str, dict[str, Any]]:
        name = self.state["exploreChart"]
        options: dict[str, dict[str, Any]] = {
            "time_budget": {"by": self._by.value or None},
            "transitions": {"across_unlabeled": self._across.value},
        }
        return name, options.get(name, {})

    def draw(self, session: Session) -> Drawing:
        name, options = self.choice()
        self._attributes = list(session.project.attributes.columns)
        if options.get("by") not in (None, TAKE, *self._attributes):
            options["by"] = None
        if name in ("transitions", "feature_matrix"):
            options["background"] = theme.colors(self.state["theme"])["surface"]
        return Drawing(CHARTS[name](results(session), **options))

    def show(self, content: tuple[object, Drawing | None]) -> None:
        name = self.state["exploreChart"]
        fixed = {"each behaviour": NO_CHOICE, "each take": TAKE}
        self._by.options = fixed | {f"each {one}": one for one in self._attributes}
        self._by.visible, self._across.visible = name == "time_budget", name == "transitions"
        self._hint.object = HINTS[name]
        super().show(content)
