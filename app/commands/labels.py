"""`mocapseg score`, `export` and `apply`: what can be done with labels once there are some."""

import json
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from typer import Argument, Option

from app.commands import label_options, options
from app.commands.archive import open_if_large, write_archive_labels, write_results
from app.commands.console import counted, print_written, progress_bar, tell_label_notes, tell_notes
from mocap_io.errors import InputError

if TYPE_CHECKING:
    from engine.project import Project

MAX_PRINTED_LABELS = 30

ProjectPath = Annotated[
    Path, Argument(metavar="PROJECT", help="A .mocapseg file, or the folder that segment wrote.")
]


def score(
    predicted: Annotated[Path, Argument(metavar="PREDICTED", help="The labels to judge.")],
    true: Annotated[Path, Argument(metavar="TRUE", help="The labels to judge them by.")],
    as_json: options.Json = False,
    fps: options.Fps = None,
    tier: label_options.Tier = None,
    subject: label_options.Subject = None,
    frame_base: label_options.FrameBase = None,
    time_unit: label_options.TimeUnit = None,
    complete: label_options.Complete = False,
) -> None:
    """Compare two label files.

    Prints the Hamming distance, the adjusted Rand index, the F1 of the boundaries, Cohen's kappa
    and a confusion table.
    """
    from engine.evaluation import scores
    from mocap_io.labels.align import read_comparable
    from mocap_io.labels.options import ReadOptions

    reading = ReadOptions(frame_base, time_unit, fps)
    ours, theirs, notes = read_comparable(predicted, true, reading, tier, subject)
    if (theirs["label"] == "").all() and not complete:
        raise InputError(f"{true}: these takes have no labels to judge by; fill in the column.")
    try:
        result = scores.score(ours, theirs, complete)
    except InputError as error:
        raise InputError(f"{predicted} and {true}: {error}") from None
    tell_label_notes(notes)
    if as_json:
        counts = {name: row[row > 0].to_dict() for name, row in result.confusion.iterrows()}
        kappas = {"kappa": result.kappa, "matched_kappa": result.matched_kappa}
        print(json.dumps(result._asdict() | kappas | {"confusion": counts}))
        return
    print(f"Hamming distance     {result.hamming:.4f}")
    print(f"Adjusted Rand index  {result.adjusted_rand_index:.4f}")
    print(f"Boundary F1          {result.boundary_f1:.4f}")
    print(f"Cohen's kappa        {result.kappa:.4f}  (labels compared by name)")
    print(f"Matched kappa        {result.matched_kappa:.4f}  (labels matched one to one)")
    if max(result.confusion.shape) > MAX_PRINTED_LABELS:
        print("\nThe confusion table is too large to print; --json has it.")
    else:
        print("\nFrames, with the true labels down and the predicted ones across:")
        table = result.confusion.rename(columns={"": "(none)"})
        print(table.rename_axis(index=None, columns=None).to_string())


def export(
    project: ProjectPath,
    out: options.Out,
    format: Annotated[
        str,
        Option(
            "--format",
            metavar="FORMAT",
            help="csv, sources, frames, elan, boris, c3d, html, statistics or ethogram.",
        ),
    ] = "csv",
    checked_only: Annotated[
        bool, Option("--checked-only", help="Leave out guesses, and takes with nothing checked.")
    ] = False,
) -> None:
    """Write a project's labels for other programs."""
    from mocap_io.labels.guesses import guess_note

    opened = open_project(project)
    opened, notes = opened.checked_only() if checked_only else opened, list[str]()
    written = opened.export(format.lower(), out, notes=notes)
    for name in opened.tiers if format.lower() != "ethogram" else ():
        if note := guess_note(opened.tier(name).segments):
            tier = f"{name}: " if len(opened.tiers) > 1 else ""
            notes.append(f"{tier}{note} See --checked-only and --format sources.")
    tell_label_notes(notes)
    print_written(written)


def apply(
    project: ProjectPath,
    paths: options.Takes,
    out: options.Out,
    fps: options.Fps = None,
    true_fps: options.TrueFps = None,
    units: options.Units = None,
    up_axis: options.UpAxis = None,
    landmarks: options.Landmarks = None,
    min_likelihood: options.MinLikelihood = None,
    together: options.Together = False,
    scheduler: Annotated[
        str | None,
        Option(metavar="ADDRESS", help="Label a large archive on Dask, at tcp://host:port."),
    ] = None,
    full: Annotated[
        bool,
        Option("--full", help="Add confidence, statistics, measures and the takes to review."),
    ] = False,
) -> None:
    """Label new takes with a project's behaviours and names.

    Writes segments.csv for the new takes, with every tier that is not filled by hand, and any
    events and repetitions that the project finds. Motion that is unlike any named behaviour stays
    unnamed. The project is left as it is.
    """
    from engine.project.applying import applier_of, finds_events
    from mocap_io.loading import load_lazily
    from mocap_io.utils.safe_write import check_writable

    check_writable(out)
    opened = open_project(project)
    every = {name: opened.tier(name) for name in opened.tiers}
    tiers = {
        name: tier
        for name, tier in every.items()
        if not tier.manual and (tier.fit is not None or len(tier.examples))
    }
    if not (tiers or finds_events(opened)):
        raise InputError(
            f"{project}: it has no fit and no examples yet; open it with 'mocapseg serve' and Run."
        )
    tell_label_notes(
        f"The tier {name} is left out, as it is filled by hand or has no labels yet."
        for name in every
        if name not in tiers
    )
    together = together or any(take.individuals for take in opened.recordings)
    reading: dict[str, Any] = {"fps": fps, "true_fps": true_fps, "units": units, "up_axis": up_axis}
    reading |= {"landmarks": landmarks, "min_likelihood": min_likelihood, "together": together}
    if archive := open_if_large(paths, reading, scheduler):
        write_archive_labels(archive, opened, list(tiers), scheduler, out, is_full=full)
        return
    recordings = load_lazily(paths, **reading)
    with progress_bar() as show:
        show(stage := f"Labelling {counted(len(recordings), 'take')}", 0, 0)
        segments = applier_of(opened, list(tiers), full)(recordings)
        tables, notes = (
            {"segments": segments, **segments.attrs.pop("tables")},
            segments.attrs.pop("notes"),
        )
        written = write_results(opened, tables, recordings, out)
        show(stage, 1, 1)
    tell_notes(recordings)
    tell_label_notes(notes)
    print_written(written)


def open_project(path: Path) -> "Project":
    """Open the project at `path`, which may also be the folder that `segment` wrote."""
    from engine.project import Project

    return Project.open(path / options.PROJECT_NAME if path.is_dir() else path)
