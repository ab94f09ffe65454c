"""The form that every label file goes through."""

import re
from dataclasses import replace
from typing import Any, NamedTuple

import panel as pn

from app.panels.base import EmbeddedPanel
from app.panels.widgets import WIDE, paragraphs, text_pane
from app.session.label_import import Pending, read_pending
from app.session.session import Session
from app.views.topics import on_takes
from mocap_io.errors import InputError
from mocap_io.labels import Annotations, ChoiceNeeded
from mocap_io.standardize.pipeline import assumed_rate
from mocap_io.utils.names import listed

USES = {
    "Labels to correct: on the bars, as they are": "labels",
    "Labels to pin: confirmed too, so that a run holds to them": "pins",
    "Reference: under the bars, to compare with": "reference",
}
BLANKS = {"Not labelled yet": False, "None of these behaviours: every bout is marked": True}
_FLAG = re.compile(r" \(--[a-z-]+\)")  # messages name the command line's flag for a choice
QUESTIONS = ("What are they for?", "What does a blank in these takes mean?")
UNSET = "As the file suggests"
FRAME_BASES = {UNSET: None, "0": 0, "1": 1}
TIME_UNITS = {
    **{UNSET: None, "Seconds": "s", "Milliseconds": "ms", "Microseconds": "us"},
    **{"Nanoseconds": "ns", "Minutes": "min", "Frames": "frames"},
}
MAX_NOTES = 8


class Preview(NamedTuple):
    """The files' names, and what they hold with the options chosen, or why that is not known."""

    files: list[str]
    found: Annotations | None
    problem: str = ""


class LabelImportForm(EmbeddedPanel):
    """What to use the labels for, which tiers, and how to read their numbers."""

    def build(self) -> pn.Column:
        self._found: Annotations | None = None
        self._summary, self._notes, self._hint = text_pane(), text_pane(), text_pane()
        self._use = pn.widgets.RadioBoxGroup(options=USES, **WIDE)
        self._blanks = pn.widgets.RadioBoxGroup(options=BLANKS, **WIDE)
        self._tiers = pn.widgets.CheckBoxGroup(visible=False, **WIDE)
        self._base = pn.widgets.Select(label="Frames count from", options=list(FRAME_BASES), **WIDE)
        self._unit = pn.widgets.Select(
            label="Times are in",
            options=list(TIME_UNITS),
            sizing_mode="stretch_width",
            margin=(3, 0, 3, 10),
        )
        self._import = pn.widgets.Button(
            label="Import", color="primary", disabled=True, align="end", margin=0
        )
        self._import.on_click(lambda _: self._send())
        for widget in (self._base, self._unit):
            widget.param.watch(self._read_again, "value")
        for choice in (self._use, self._tiers):
            choice.param.watch(lambda _: self._check(), "value")
        options = pn.Row(self._base, self._unit, **WIDE)
        asked = [text_pane(), text_pane()]
        for pane, text in zip(asked, QUESTIONS, strict=True):
            pane.object = paragraphs([text], "title")
        parts = self._summary, self._notes, options, asked[0], self._use, self._hint, self._tiers
        return pn.Column(*parts, asked[1], self._blanks, self._import, **WIDE)

    def depends_on(self, session: Session) -> object:
        return on_takes(session)

    def read(self, session: Session) -> Preview:
        names = [file.name for file in session.part(Pending).files]
        try:
            found = read_pending(session, **self._options())
        except ChoiceNeeded as error:
            return Preview(names, None, error.question)
        except InputError as error:
            return Preview(names, None, session.uploads.without_folder(str(error)))
        labeled = set(found.segments["recording"])
        takes = [
            t.name for t in session.project.recordings if t.name in labeled and assumed_rate(t)
        ]
        if takes and not any("frames a second" in note for note in found.notes):
            note = (
                f"The frame rate of {listed(takes, 3)} is only assumed. If these labels give "
                "times, correct it first: they stay on their frames afterwards."
            )
            found = replace(found, notes=(note, *found.notes))
        return Preview(names, found)

    def show(self, content: Preview) -> None:
        self._found = found = content.found
        self._summary.object = paragraphs([listed(content.files, 3)], "title")
        self._notes.object = paragraphs(
            [_FLAG.sub("", content.problem)] if content.problem else [], "warning"
        )
        if found:
            self._summary.object += paragraphs([_contents(found)])
            self._notes.object = paragraphs(_first_notes(found.notes), "note")
            sizes = {tier: int((found.of_tier(tier)["label"] != "").sum()) for tier in found.tiers}
            tiers = {f"{tier or 'main'} ({_count(sizes[tier], 'segment')})": tier for tier in sizes}
            kept = [tier for tier in self._tiers.value if tier in sizes] or list(sizes)
            self._tiers.param.update(options=tiers, value=kept, visible=len(tiers) > 1)
        self._check()

    def _read_again(self, _event: object) -> None:
        self._import.disabled = True
        self.refresh()

    def _check(self) -> None:
        found, ticked, hints = self._found, len(self._tiers.value), []
        is_reference = self._use.value == "reference"
        if found and is_reference and len(found.events) + len(found.comments):
            hints.append("Point events and comments are not kept with reference labels.")
        is_settled = not self._tiers.visible or (ticked == 1 if is_reference else ticked > 0)
        if self._tiers.visible:
            hints.append(
                "Tick the one tier to compare with:" if is_reference else "Tiers to import:"
            )
        self._hint.object = paragraphs(hints, "hint")
        self._import.disabled = not (found and is_settled)

    def _options(self) -> dict[str, Any]:
        return {
            "frame_base": FRAME_BASES[self._base.value],
            "time_unit": TIME_UNITS[self._unit.value],
        }

    def _send(self) -> None:
        is_all = len(self._tiers.value) == len(self._tiers.options)
        options = self._options() | {"tiers": None if is_all else self._tiers.value}
        answers = {"use": self._use.value, "complete": self._blanks.value}
        self.act("import_labels", **answers, options=options, then=self.close)


def _contents(found: Annotations) -> str:
    tables = {"segment": found.segments, "point event": found.events, "comment": found.comments}
    tables["segment"] = found.segments[found.segments["label"] != ""]
    takes = {take for table in tables.values() for take in table["recording"]}
    parts = [_count(len(table), noun) for noun, table in tables.items() if len(table)]
    return f"{', '.join(parts) or 'No labels'} in {_count(len(takes), 'take')}."


def _first_notes(notes: tuple[str, ...]) -> list[str]:
    more = len(notes) - MAX_NOTES
    first = [_FLAG.sub("", note) for note in notes[:MAX_NOTES]]
    return [*first, *([f"{_count(more, 'more note')}."] if more > 0 else [])]


def _count(number: int, noun: str) -> str:
    return f"{number} {noun}{'s' * (number != 1)}"
