"""What `segment` and `apply` do with `--scheduler` when the takes are too many to load."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING, Any

from app.commands.console import counted, print_written, progress_bar, tell, tell_notes
from mocap_io.errors import InputError

if TYPE_CHECKING:
    from engine.export.results import Tables
    from engine.project import Project
    from engine.run.archive import Archive
    from mocap_io.recording import Recording

PROBLEMS_NAME = "unlabeled.txt"
WAITING = "Waiting for a Dask worker"


def open_if_large(
    paths: Sequence[str], reading: Mapping[str, Any], scheduler: str | None, pin: Path | None = None
) -> "Archive | None":
    """The takes at `paths` as an archive, or `None` if they are to be loaded here, all at once.

    Args:
        reading: the options for `load`.
        scheduler: the address of a Dask scheduler. Without one, there is no archive.
        pin: a label file, whose takes are put in the part that is read.
    """
    if not scheduler:
        return None
    from engine.run.archive import is_seen_by, open_archive
    from engine.run.executors import open_workers
    from mocap_io.labels import read_annotations

    wanted: set[str] = set()
    with suppress(InputError):  # the file is read again with the takes, and is explained then
        wanted = set(read_annotations(pin).segments["recording"]) if pin else wanted
    if not (archive := open_archive(paths, reading, wanted)):
        return None
    with progress_bar() as show, open_workers(None, scheduler, lambda _: show(WAITING, 0, 0)) as w:
        if is_seen_by(archive, w):
            return archive
    tell(f"Note: the workers do not find {archive.files[-1].path}, so all takes are loaded here.")
    return None


def write_archive_labels(
    archive: "Archive",
    project: "Project",
    tiers: Sequence[str],
    scheduler: str | None,
    out: Path,
    fitted: Sequence[Path] = (),
    is_full: bool = False,
) -> None:
    """Label every take on the workers, write the tables to `out`, and print what was written.

    Args:
        project, tiers: what to label from, and the names of its tiers to label.
        fitted: the files that `segment` has written, if the project's takes are the archive's
            part. Those takes then keep the labels that they have in the project.
        is_full: as `apply --full`.

    Raises:
        InputError: after writing, if any file could not be labelled.
    """
    import pandas as pd

    from engine.project.applying import applier_of
    from engine.run.archive import label_archive
    from engine.run.executors import open_workers
    from mocap_io.utils.safe_write import write_file

    label = applier_of(project, tiers, is_full)
    known = pd.concat(project.tier(t).segments.assign(tier=t) for t in tiers) if fitted else None
    stage = f"Labelling {counted(len(archive.files), 'file')}"
    with progress_bar() as show, open_workers(None, scheduler, lambda _: show(WAITING, 0, 0)) as w:
        result = label_archive(archive, label, w, lambda *done: show(stage, *done), known)
    tables = {"segments": result.segments, **result.tables}
    written = [*write_results(project, tables, result.takes, out), *fitted]

    tell_notes(result.takes)
    if fitted:
        tell(
            f"Note: the project holds the {len(archive.part)} takes that were fitted;"
            f" segments.csv has all {len(result.takes)}."
        )
    print_written(written)
    if not result.problems:
        (out / PROBLEMS_NAME).unlink(missing_ok=True)
        return
    lines = "".join(f"{path}\t{reason}\n" for path, reason in result.problems.items())
    listing = write_file(out / PROBLEMS_NAME, lines.encode(errors="replace"))
    raise InputError(
        f"No labels for {len(result.problems)} of the {len(archive.files)} files, which {listing}"
        f" lists; the others are written. {next(iter(result.problems.values()))}"
    )


def write_results(
    project: "Project", tables: "Tables", takes: "Sequence[Recording]", out: Path
) -> list[Path]:
    """Write what `project` gave these `takes`, and the record, which is not among the paths."""
    from engine.export.record import take_records, write_record
    from engine.export.results import result_files
    from mocap_io.utils.safe_write import write_file

    files = result_files(tables, {take.name: take.notes for take in takes}, len(project.tiers) > 1)
    written = [write_file(out / name, content) for name, content in files]
    write_record(project.record() | {"applied_to": take_records(takes)}, "apply", out)
    return written
