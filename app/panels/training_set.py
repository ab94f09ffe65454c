"""The form that exports a training set."""

import panel as pn

from app.panels.base import EmbeddedPanel
from app.panels.widgets import WIDE, paragraphs, text_pane

VALUES = {
    "Features: the description of motion": "features",
    "Points, or a table's columns": "points",
}
FORMATS = {"Arrays (NPZ)": "npz", "A long table (CSV)": "csv"}
HINT = (
    "A row for each frame. Performers, if the takes have that attribute, or else takes, are split"
    " 70:15:15 for training, validation and testing."
)


class TrainingSet(EmbeddedPanel):
    """The choices of `export_training_set`."""

    def build(self) -> pn.Column:
        values = pn.widgets.Select(label="Values", options=VALUES, **WIDE)
        format = pn.widgets.Select(label="Format", options=FORMATS, **WIDE)
        checked = pn.widgets.Checkbox(label="Only labels that a person set or confirmed", **WIDE)
        hint = text_pane()
        hint.object = paragraphs([HINT], "hint")
        save = pn.widgets.Button(label="Download", color="primary", align="end", margin=0)

        def send(_event: object) -> None:
            options = {
                "values": values.value,
                "format": format.value,
                "checked_only": checked.value,
            }
            self.emit("save_training_set", **options)
            self.close()

        save.on_click(send)
        return pn.Column(values, format, checked, hint, save, **WIDE)
