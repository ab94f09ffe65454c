"""How right the labels are: validation, the spot check and raters; and the training set."""

from collections.abc import Mapping
from typing import Any

import pandas as pd

from app.areas.area import Area, by_name
from app.panels.raters import Raters
from app.panels.training_set import TrainingSet
from app.panels.validation import Accuracy
from app.session import reliability, validating
from app.session.session import Session
from engine.export.formats import zipped
from engine.export.record import record_file
from engine.export.statistics import table_csv
from engine.export.training import training_files
from mocap_io.errors import InputError


def export_validation(session: Session) -> dict[str, Any]:
    """The name and content of a zip with the validation on show."""
    if not (found := session.part(validating.Validating).result):
        raise InputError("There is nothing to save yet; press Validate.")
    return _download(session, "validation", [str(found), *found.notes], found.tables())


def export_agreement(session: Session, tolerance: float, shared_only: bool) -> dict[str, Any]:
    """The name and content of a zip with the raters' agreement."""
    found = session.project.agreement(tolerance, shared_only=shared_only)
    return _download(session, "agreement", [str(found), *found.notes], found.tables())


def export_training_set(
    session: Session, values: str, format: str, checked_only: bool
) -> dict[str, Any]:
    """The name and content of a zip with the current tier's training set."""
    notes: list[str] = []
    with session.working("Making the training set"):
        files = training_files(session.labels, values, format, checked_only, notes=notes)
        name, content = zipped(((n, b"".join(pieces)) for n, pieces in files), "training.zip")
    for note in notes:
        session.notify(note, "warning")
    return {"name": name, "content": content}


def _download(
    session: Session, name: str, lines: list[str], tables: Mapping[str, pd.DataFrame]
) -> dict[str, Any]:
    files = [(f"{key}.csv", table_csv(table)) for key, table in tables.items()]
    record = record_file(session.project.record(), name)
    text = "".join(f"{line}\n" for line in lines).encode(errors="replace")
    name, content = zipped([(f"{name}.txt", text), *files, record], f"{name}.zip")
    return {"name": name, "content": content}


AREA = Area(
    actions=by_name(
        reliability.start_consensus,
        reliability.settle,
        validating.validate,
        validating.stop_validating,
        reliability.spot_check,
        reliability.answer_spot_check,
    ),
    queries=by_name(export_validation, export_agreement, export_training_set),
    panels={"accuracy": Accuracy, "raters": Raters, "training_set": TrainingSet},
)
