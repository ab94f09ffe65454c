"""Label files that come to the page: reading them, asking what they are for, and using them."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import pandas as pd

from app.session import videos
from app.session.history import telling_losses
from app.session.session import Session
from mocap_io.errors import InputError
from mocap_io.labels import Annotations, label_table, read_annotations
from mocap_io.labels.annotations import tier_column
from mocap_io.labels.table import with_blanks_named


class Pending:
    """The label files that a tab's import form is about."""

    files: Sequence[Path] = ()


def offer(session: Session, files: Sequence[Path]) -> None:
    """Open the import form for label `files`. Nothing changes until it is answered."""
    session.part(Pending).files = files
    if not files:
        return
    if not session.project.recordings:
        raise InputError(f"{files[0].name} holds labels. Add the takes that they describe first.")
    session.emit("choose_import")


def read_pending(session: Session, **options: Any) -> Annotations:
    """All that the pending files hold, read with the keyword `options` of `read_annotations`."""
    files, takes = session.part(Pending).files, session.project.recordings
    return read_annotations(files, takes, **options)


def import_labels(
    session: Session, use: str, options: dict[str, Any], complete: bool = False
) -> None:
    """Use the pending files, as one step of undo.

    Args:
        use: "reference", "labels" or "pins".
        options: for `read_pending`.
        complete: whether a blank means none of the behaviours. Otherwise it says nothing.
    """
    project, is_reference = session.project, use == "reference"
    step = "Load reference labels" if is_reference else f"Import {use}"
    with session.working("Importing the labels"), telling_losses(session):
        found = read_pending(session, **options)
        with project.grouped_edits(step):
            if is_reference:
                project.add_reference(_reference(session, found, complete))
            else:
                _import(session, found, use == "pins", complete)
            videos.link_media(session, found.media, missing_too=not is_reference)
    if is_reference:
        session.emit("set_state", showReference=True)
        session.notify("The labels are shown under the bars for reference. No fit sees them.")


def _import(session: Session, found: Annotations, confirmed: bool, complete: bool) -> None:
    rows = found.segments
    is_named = rows["label"] != ""
    # A tier with no label keeps its blanks, which add the tier and set no frame.
    is_kept = is_named | complete | ~tier_column(rows).isin(tier_column(rows)[is_named])
    # Videos go their own way: the files' paths may be out of bounds, or among the uploads.
    found = replace(found, segments=rows[is_kept], media={}, notes=())
    for note in session.labels.import_annotations(found, confirmed, complete):
        session.notify(note, "warning")


def _reference(session: Session, found: Annotations, complete: bool) -> pd.DataFrame:
    tables = [table for table in map(found.of_tier, found.tiers) if (table["label"] != "").any()]
    if len(tables) != 1:
        raise InputError("Reference labels are the segments of one tier. Choose one that has some.")
    if not complete:
        return tables[0]
    takes = {take.name: take for take in session.project.recordings}
    rows = with_blanks_named(tables[0], {name: take.frames for name, take in takes.items()})
    fps = [takes[name].fps for name in rows["recording"]]
    ends = rows["start_frame"] - 1, rows["end_frame"]
    return label_table(rows["recording"], *ends, fps, rows["label"])
