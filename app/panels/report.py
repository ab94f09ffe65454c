"""The Data tab's report on the takes as a whole, as `mocapseg info FOLDER` prints it."""

import html
import re

import panel as pn

from app.panels.base import EmbeddedPanel
from app.session.session import Session
from app.views.topics import on_takes
from mocap_io.folder import findings
from mocap_io.folder.findings import Finding
from mocap_io.folder.report import folder_report

_HARMLESS = (findings.PASSED_OVER, findings.JOINED, findings.CONVERTED, findings.MENDED)
_FLAG = re.compile(r" \(--[a-z-]+\)")  # The form under the table has a field for each.
_STYLE = """
ul { display: grid; gap: 4px; margin: 0 0 8px; padding: 0; list-style: none; font-size: 12px; }
li { display: grid; grid-template-columns: 86px 1fr; padding: 5px 9px; border-radius: 6px;
  color: var(--ink); background: var(--sunken); overflow-wrap: anywhere; }
li.warning { background: var(--warn-wash); }
li.warning strong { color: var(--warn); }
"""


class FolderReport(EmbeddedPanel):
    """A line for each finding, with its remedy. It takes no room if there is none."""

    def build(self) -> pn.pane.HTML:
        self._lines = pn.pane.HTML(
            stylesheets=[_STYLE], disable_math=True, sizing_mode="stretch_width", margin=0
        )
        return self._lines

    def depends_on(self, session: Session) -> object:
        return on_takes(session)

    def read(self, session: Session) -> list[Finding]:
        return folder_report(session.project.recordings)

    def show(self, content: list[Finding]) -> None:
        items = "".join(map(_item, content))
        self._lines.object = f'<ul aria-label="Findings">{items}</ul>' if items else ""


def _item(finding: Finding) -> str:
    look = "" if finding.topic in _HARMLESS else "warning"
    text = html.escape(_FLAG.sub("", str(finding).partition(": ")[2]))
    return f'<li class="{look}"><strong>{finding.topic}</strong><span>{text}</span></li>'
