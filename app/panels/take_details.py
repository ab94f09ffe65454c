"""The Data tab's form for one take: what was found in it, and corrections to that."""

from functools import partial
from typing import Any, NamedTuple

import panel as pn
from param.parameterized import Event

from app.panels.base import EmbeddedPanel
from app.panels.widgets import WIDE, chosen_take, paragraphs, text_pane
from app.session.session import Session
from app.views.topics import on_takes
from mocap_io.folder.profile import content_of
from mocap_io.folder.report import own_notes
from mocap_io.recording import Recording
from mocap_io.standardize.body import names_an_animal
from mocap_io.standardize.landmark_mapping import missing_landmarks
from mocap_io.standardize.likelihood import min_likelihood_of
from mocap_io.standardize.pipeline import UNITS, UP_AXES
from mocap_io.utils.units import UNSCALED


class Details(NamedTuple):
    """What the form shows.

    Attributes:
        take: the chosen take.
        alike: the takes of its format, itself included.
        lacking: the main joints that it does not give.
        min_likelihood: the threshold in force, if it has likelihoods.
    """

    take: Recording
    alike: list[Recording]
    lacking: tuple[str, ...]
    min_likelihood: float | None


class TakeDetails(EmbeddedPanel):
    """The frame rate, units, up axis, likelihood threshold, landmarks and notes of a take."""

    def build(self) -> pn.Column:
        self._details: Details | None = None
        self._rate = pn.widgets.FloatInput(label="Frame rate (Hz)", step=1, **WIDE)
        self._units = pn.widgets.Select(label="Units", **WIDE)
        self._scale = pn.widgets.TextInput(label="Units", placeholder="such as 2 mm", **WIDE)
        axes = {axis.upper(): axis for axis in UP_AXES}
        self._up = pn.widgets.Select(label="Up axis", options=axes, **WIDE)
        self._likelihood = pn.widgets.FloatInput(
            label="Lowest likelihood kept", start=0, end=1, step=0.05, **WIDE
        )
        fields: list[tuple[str, Any]] = [
            *(("fps", self._rate), ("units", self._units), ("units", self._scale)),
            *(("up_axis", self._up), ("min_likelihood", self._likelihood)),
        ]
        for name, widget in fields:
            widget.param.watch(partial(self._correct, name), "value")
        self._for_all = pn.widgets.Checkbox(css_classes=["hint"], **WIDE)
        self._map = pn.widgets.Button(label="Map markers…", margin=(0, 0, 6, 0))
        self._map.on_click(lambda _: self.set_state(tab="segment", isMapping=True))
        self._title, self._body, self._notes = text_pane(), text_pane(), text_pane()
        widgets = [widget for _, widget in fields]
        form = pn.Column(*widgets, self._for_all, width=150, margin=(0, 16, 0, 0))
        findings = pn.Column(self._body, self._map, self._notes, **WIDE)
        return pn.Column(self._title, pn.Row(form, findings, **WIDE), **WIDE)

    def depends_on(self, session: Session) -> object:
        return on_takes(session)

    def read(self, session: Session) -> Details:
        take = chosen_take(session, self.state)
        alike = [other for other in session.project.recordings if other.format == take.format]
        return Details(take, alike, missing_landmarks(take), min_likelihood_of(take))

    def show(self, content: Details) -> None:
        take, self._details = content.take, None  # so that these values are not sent back
        has_points = bool(take.point_names)
        is_image = has_points and (take.planar or take.units in UNSCALED)
        self._rate.param.update(value=round(take.fps, 4))
        units = list(dict.fromkeys([take.units, *UNITS]))
        self._units.param.update(
            options=units, value=take.units, visible=has_points and not is_image
        )
        self._scale.param.update(value=take.units, visible=is_image)
        self._up.param.update(value=take.up_axis or "y", visible=has_points and not take.planar)
        self._likelihood.param.update(
            value=content.min_likelihood or 0, visible=content.min_likelihood is not None
        )
        self._for_all.param.update(label="For all of this format", visible=len(content.alike) > 1)
        self._map.visible = has_points and not (names_an_animal(take) or take.individuals)
        title = f"{take.name} · {take.frames} frames · {content_of(take)}"
        self._title.object = paragraphs([title], "title")
        self._body.object = paragraphs([_body_summary(content)], "hint")
        self._notes.object = paragraphs(own_notes(take), "note")
        self._details = content

    def _correct(self, name: str, event: Event) -> None:
        if not self._details or event.new in (None, ""):
            return
        takes = self._details.alike if self._for_all.value else [self._details.take]
        own = self._details.take
        # A rate that a file states is corrected only along with one that is wrong in the same way.
        names = [t.name for t in takes if name != "fps" or not t.fps_stated or t.fps == own.fps]
        self.act("override", takes=names, **{name: event.new})


def _body_summary(details: Details) -> str:
    if not details.take.point_names:
        return "A table has no body. It is analysed by its columns."
    if details.take.individuals:
        return "They are analysed by how each moves, and by how they lie to each other."
    if names_an_animal(details.take):
        return "An animal is analysed by the distances between its points, and by its travel."
    if not details.take.landmarks:
        return "No body landmark was recognised. Animals and objects need none."
    lacking = ", ".join(details.lacking).replace("_", " ")
    return f"Body landmarks not found: {lacking}." if lacking else "All main joints were found."
