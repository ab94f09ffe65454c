"""The dialog that compares raters, and leads to their consensus."""

from typing import TYPE_CHECKING, Any

import panel as pn

from app.panels.base import EmbeddedPanel
from app.panels.figures import figures_pane, figures_table
from app.panels.widgets import WIDE, paragraphs
from app.session.reliability import program_tier
from app.session.session import Session
from mocap_io.errors import InputError

if TYPE_CHECKING:
    from engine.evaluation.agreement import Agreement

HINT = (
    "Add a label file for each of two or more raters. Each gets a bar of their own under every"
    " take, and teaches the program nothing. Remove one under Tiers."
)


class Raters(EmbeddedPanel):
    """The figures of `Project.agreement`."""

    def build(self) -> pn.Column:
        self._figures = figures_pane()
        self._tolerance = pn.widgets.FloatInput(
            label="Tolerance at boundaries (s)", value=0.0, start=0, step=0.1, width=170, margin=0
        )
        self._shared = pn.widgets.Checkbox(
            label="Only takes that all have rated", align="end", margin=(0, 0, 8, 12)
        )
        for widget in (self._tolerance, self._shared):
            widget.param.watch(self.refresh, "value")
        add = pn.widgets.Button(label="Add raters' files…", margin=0)
        add.on_click(lambda _: self.emit("choose_raters"))
        self._save = pn.widgets.Button(label="Save the tables", margin=(0, 6), disabled=True)
        self._save.on_click(lambda _: self.emit("save_agreement", **self._options()))
        self._settle = pn.widgets.Button(
            label="Settle the disagreements", color="primary", margin=0, disabled=True
        )
        self._settle.on_click(lambda _: self.emit("settle_raters", **self._options()))
        options = pn.Row(self._tolerance, self._shared, **WIDE)
        figures = pn.Column(self._figures, max_height=440, scroll="y-auto", **WIDE)
        buttons = pn.Row(add, pn.HSpacer(), self._save, self._settle, **WIDE)
        return pn.Column(options, figures, buttons, **WIDE)

    def _options(self) -> dict[str, Any]:
        return {"tolerance": self._tolerance.value or 0.0, "shared_only": self._shared.value}

    def read(self, session: Session) -> tuple[str, bool]:
        project, program, options = session.project, program_tier(session), self._options()
        has_labels = program and any(each.name and each.seconds for each in program.behaviors)
        try:
            own = project.agreement(**options) if len(project.raters) > 1 else None
            wider = own
            if program and has_labels and project.raters:
                wider = program.agreement(**options, with_program=True)
        except InputError as error:
            return paragraphs([str(error)], "warning"), False
        shown = _figures(own or wider, wider) if wider else ""
        return (shown if own else paragraphs([HINT], "hint") + shown), bool(own)

    def show(self, content: tuple[str, bool]) -> None:
        self._figures.object, has_raters = content
        self._settle.disabled = self._save.disabled = not has_raters


def _figures(own: "Agreement", wider: "Agreement") -> str:
    """`wider` has the program as one more rater, and gives the pairs."""
    pairs, behaviors, takes, events = wider.pairs, own.behaviors, own.takes, own.events
    takes = takes.sort_values("kappa")
    program = [f"With the program as one more rater, it is {wider.kappa:.2f}."] * (wider is not own)
    tables = [
        {
            "Pair": pairs["first"] + " and " + pairs["second"],
            "Cohen's kappa": pairs["kappa"],
            "Frames agreed": pairs["share"],
        },
        {
            "Behaviour": behaviors["label"],
            "Kappa": behaviors["kappa"],
            "F1": behaviors["f1"],
            "Seconds": behaviors["seconds"],
        },
        {
            "Event": events["label"],
            "Marks": events["count"],
            "F1": events["f1"],
            "Apart (ms)": 1000 * events["distance_s"],
        },
        {"Take": takes["recording"], "Kappa": takes["kappa"], "Frames agreed": takes["share"]},
    ]
    text = paragraphs([str(own)], "title") + paragraphs(program) + paragraphs(wider.notes, "note")
    return text + "".join(map(figures_table, tables))
