"""The dialog that downloads one behaviour as motion files or as an animation."""

import panel as pn

from app.panels.base import EmbeddedPanel
from app.session.session import Session
from mocap_io.errors import InputError

FORMATS = {
    "The take's own format (BVH, AMC, C3D, table)": "source",
    "Points as C3D, or CSV": "motion",
    "An animation for slides (GIF)": "gif",
}
LOOP = "loop"
PARTS = {
    "Each bout": "bout",
    "Each repetition": "repetition",
    "Each cycle between events": "cycle",
    "Of each bout, the cycle that loops best": LOOP,
}


class Clips(EmbeddedPanel):
    """Opens on the behaviour that is selected on the page."""

    def build(self) -> pn.Column:
        self._behavior = pn.widgets.Select(name="Behaviour", sizing_mode="stretch_width")
        self._format = pn.widgets.RadioBoxGroup(options=FORMATS)
        self._part = pn.widgets.Select(name="Clips", options=PARTS, sizing_mode="stretch_width")
        self._padding = pn.widgets.FloatInput(name="Padding (s)", start=0, step=0.1, width=100)
        self._padding.disabled = self._part.rx() == LOOP
        button = pn.widgets.Button(name="Download", button_type="primary", align="end")
        button.on_click(self._download)
        cuts = pn.Row(self._part, self._padding, sizing_mode="stretch_width")
        return pn.Column(self._behavior, cuts, self._format, button, sizing_mode="stretch_width")

    def read(self, session: Session) -> dict[str, int]:
        choices = {one.label: one.id for one in session.labels.behaviors if one.seconds}
        if not choices:
            raise InputError("No frames have a behaviour yet; press Run, or label some.")
        return choices

    def show(self, content: dict[str, int]) -> None:
        wanted = self._behavior.value or self.state.get("behavior")
        value = wanted if wanted in content.values() else next(iter(content.values()))
        self._behavior.param.update(options=content, value=value)

    def _download(self, _event: object) -> None:
        if self._behavior.value:
            values = {"behavior": self._behavior.value, "format": self._format.value}
            if self._part.value == LOOP:
                values["loop"] = True
            else:
                values |= {"per": self._part.value, "padding": self._padding.value or 0}
            self.emit("explore_download", action="export_clips", values=values)
            self.close()
