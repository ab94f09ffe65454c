"""How right the labels are: validation, the spot check and raters."""

from collections.abc import Mapping
from typing import Any

import pandas as pd

from app.areas.area import Area, by_name
from app.panels.raters import Raters
from app.session import reliability
from app.session.session import Session
from engine.export.formats import zipped
from engine.export.statistics import table_csv


def export_agreement(session: Session, tolerance: float, shared_only: bool) -> dict[str, Any]:
    """The name and content of a zip with the raters' agreement."""
    found = session.project.agreement(tolerance, shared_only=shared_only)
    return _download("agreement", [str(found), *found.notes], found.tables())


def _download(name: str, lines: list[str], tables: Mapping[str, pd.DataFrame]) -> dict[str, Any]:
    files = [(f"{key}.csv", table_csv(table)) for key, table in tables.items()]
    text = "".join(f"{line}\n" for line in lines).encode(errors="replace")
    name, content = zipped([(f"{name}.txt", text), *files], f"{name}.zip")
    return {"name": name, "content": content}


AREA = Area(
    actions=by_name(
        reliability.start_consensus,
        reliability.settle,
        reliability.spot_check,
        reliability.answer_spot_check,
    ),
    queries=by_name(export_agreement),
    panels={"raters": Raters},
)
