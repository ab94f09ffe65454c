"""The Explore tab's comparison of groups."""

import math
from typing import Any

import pandas as pd
import panel as pn

from app.panels.explore_base import NO_CHOICE, ChartPanel, Drawing, menu
from app.panels.explore_motion import MotionMenus
from app.plots.comparison import MINUS, forest_plot
from app.plots.source import labels_of
from app.session.results import results
from app.session.session import Session
from engine.statistics import MEASURES, compare_groups
from engine.statistics.groups import MAX_GROUPS, TAKE, grouping_attributes
from engine.statistics.measure_table import DEFINITIONS, HEADINGS, PATH, SIGNAL, STRIDE, ZONE
from engine.statistics.signal_curves import SIDE
from mocap_io.errors import InputError

NO_GROUPS = (
    "To compare groups, give the takes attributes in the Data tab: for example a condition, and "
    f"who performed. An attribute can be compared by if it has 2 to {MAX_GROUPS} values, with "
    "several takes for each."
)


class Groups(ChartPanel):
    """The chart and the table of `compare_groups`."""

    def controls(self) -> list[pn.viewable.Viewable]:
        self._by, self._measure = menu("Groups by", []), menu("Measure", [])
        self._unit = menu("Count once", {"automatic": NO_CHOICE})
        self._motion, self._attributes = MotionMenus(), pd.DataFrame()
        self._offered: dict[str, dict[str, str]] = {}
        motion = self._motion
        return [self._by, self._measure, motion.signal, motion.point, motion.per, self._unit]

    def choice(self) -> tuple[str, dict[str, Any]]:
        usable, by, unit = self._groupings(), self._by.value, self._unit.value
        options = {
            "by": by if by in usable else next(iter(usable), None),
            "measure": (name := self._measure_name()),
            "unit": unit if unit in (TAKE, *self._attributes) else None,
        }
        if name in DEFINITIONS:
            chosen = self._motion.choice()
            options |= {"per": chosen["per"], "event": chosen["event"]}
            point = self._motion.followed()
            options["signal"] = {SIGNAL: chosen["signal"], PATH: point, ZONE: point}.get(
                DEFINITIONS[name].of
            )
        return "compare", options

    def read(self, session: Session) -> tuple[object, Drawing | None]:
        self._attributes = session.project.attributes
        chosen = DEFINITIONS.get(self._measure.value)
        self._motion.read(session, with_signals=bool(chosen and chosen.of == SIGNAL))
        self._offered = _measures(session, self._motion)
        if not self._groupings():
            raise InputError(NO_GROUPS)
        return super().read(session)

    def draw(self, session: Session) -> Drawing:
        labels = labels_of(results(session), may_be_empty=True)
        table = compare_groups(results(session), **self.choice()[1])
        return Drawing(forest_plot(table, labels), _readable(table))

    def show(self, content: tuple[object, Drawing | None]) -> None:
        options = self.choice()[1]
        self._motion.show()
        of = DEFINITIONS[options["measure"]].of if "per" in options else None
        self._motion.per.visible, self._motion.signal.visible = bool(of), of == SIGNAL
        self._motion.point.visible = of in (PATH, ZONE)
        self._measure.param.update(groups=self._offered, value=options["measure"])
        self._by.param.update(options=self._groupings(), value=options["by"])
        units = {
            f"each {name}": name for name in (TAKE, *self._attributes) if name != options["by"]
        }
        self._unit.options = {"automatic": NO_CHOICE} | units
        super().show(content)

    def _measure_name(self) -> str:
        names = [name for own in self._offered.values() for name in own.values()]
        usual = (self._measure.value, "share", "walking_speed", "distance")
        return next(name for name in usual if name in names)

    def _groupings(self) -> list[str]:
        usable, chosen = (
            grouping_attributes(self._attributes),
            DEFINITIONS.get(self._measure_name()),
        )
        has_sides = (
            chosen.of in (STRIDE, SIGNAL) if chosen else not usable and self._motion.has_strides
        )
        return [*usable, SIDE] if has_sides and SIDE not in self._attributes else usable


def _measures(session: Session, motion: MotionMenus) -> dict[str, dict[str, str]]:
    """Under each heading, the title and the name of each measure that the project could have."""
    found = {}
    if any(behavior.seconds for behavior in results(session).behaviors):
        found["Labels"] = {title: name for name, title in MEASURES.items()}
    for name, measure in DEFINITIONS.items():
        if {STRIDE: motion.has_strides, ZONE: motion.has_zones}.get(measure.of, True):
            found.setdefault(HEADINGS[measure.of], {})[name.replace("_", " ").capitalize()] = name
    return found


def _readable(table: pd.DataFrame) -> pd.DataFrame:
    scale = 100 if table["measure"].iloc[0] == "share" else 1
    numbers = scale * table[["mean_a", "mean_b", "difference", "low", "high"]]
    largest = numbers[["mean_a", "mean_b"]].abs().max(axis=None)
    digits = max(2 - math.floor(math.log10(largest)), 0) if 0 < largest < math.inf else 1
    words = numbers.map(lambda number: "n/a" if pd.isna(number) else f"{number:z.{digits}f}")
    columns = {
        "Behaviour": table["label"],
        "Groups": table["group_b"] + f" {MINUS} " + table["group_a"],
        "n": table["n_b"].astype(str) + ", " + table["n_a"].astype(str),
        "Means (%)" if scale == 100 else "Means": words["mean_b"] + ", " + words["mean_a"],
        "Difference": numbers["difference"].round(digits),
        "95% interval": words["low"] + " to " + words["high"],
        "p": table["p"].round(4),
        "Corrected p": table["p_corrected"].round(4),
    }
    return pd.DataFrame(columns)
