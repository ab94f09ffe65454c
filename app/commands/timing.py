"""`mocapseg events` and `repetitions`: what lies below the bout."""

from collections.abc import Callable
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Option

from app.commands import options
from app.commands.console import counted, print_written, tell, tell_label_notes, tell_notes
from app.commands.measures import Tier
from mocap_io.errors import InputError

if TYPE_CHECKING:
    from engine.project import Project

Source = Annotated[Path, Argument(metavar="PROJECT", help="A project, or takes.")]
Labels = Annotated[
    Path | None, Option(metavar="FILE", help="A label file with events or bouts to start from.")
]
Behaviors = Annotated[
    list[str] | None,
    Option("--behaviour", "--behavior", metavar="NAME", help="Only in this one; may be repeated."),
]
Force = Annotated[bool, Option("--force", help="Replace a project that is in the folder already.")]


def events(
    project: Source,
    out: options.Out,
    labels: Labels = None,
    names: Annotated[
        list[str] | None,
        Option("--event", metavar="NAME", help="Only events of this name; may be repeated."),
    ] = None,
    behaviors: Behaviors = None,
    tier: Tier = None,
    fps: options.Fps = None,
    together: options.Together = False,
    force: Force = False,
) -> None:
    """Find every event that is like one or a few marked examples.

    Writes events.csv beside the other labels, and a project that has them.
    """

    def find(opened: "Project") -> str:
        found = opened.propagate_events(names or None, behaviors or None)
        takes = f"{found['recording'].nunique()} of {counted(len(opened.recordings), 'take')}"
        return f"Found {counted(len(found), 'event')} in {takes}."

    _find_and_write(find, project, out, labels, tier, fps, together, force)


def repetitions(
    project: Source,
    out: options.Out,
    labels: Labels = None,
    behaviors: Behaviors = None,
    event: Annotated[
        str | None, Option(metavar="NAME", help="Cut cycles at the events of this name instead.")
    ] = None,
    tier: Tier = None,
    fps: options.Fps = None,
    together: options.Together = False,
    force: Force = False,
) -> None:
    """Cut the bouts of the named behaviours into repetitions. With no labels, a take is a bout.

    Writes repetitions.csv beside the other labels, and a project that has them.
    """

    def find(opened: "Project") -> str:
        if not (opened.behaviors or behaviors or event):
            with opened.grouped_edits("Make each take a bout"):
                for take in opened.recordings:
                    opened.relabel(take.name, 1, take.frames, "Whole take")
        rows = opened.find_repetitions(behaviors or None, event=event)
        rows = rows[(rows["count"] > 1) | (rows["event"] != "")]
        found = counted(len(rows), "cycle" if event else "repetition")
        return f"There are {found} in {counted((rows['number'] == 1).sum(), 'bout')}."

    _find_and_write(find, project, out, labels, tier, fps, together, force)


def _find_and_write(
    find: Callable[["Project"], str],
    source: Path,
    out: Path,
    labels: Path | None,
    tier: str | None,
    fps: float | None,
    together: bool,
    force: bool,
) -> None:
    """A project in `out` itself is added to, as steps that can be undone."""
    from engine.project import Project, is_project
    from mocap_io.labels import read_annotations
    from mocap_io.loading import load_lazily
    from mocap_io.utils.safe_write import check_writable

    check_writable(out)
    target = out / options.PROJECT_NAME
    source = source / options.PROJECT_NAME if (source / options.PROJECT_NAME).exists() else source
    is_same = target.exists() and source.exists() and target.samefile(source)
    if target.exists() and not (is_same or force):
        raise InputError(
            f"{target} is there already, and may hold edits;"
            " choose another --out, or replace it with --force."
        )
    with TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        if is_project(source):
            opened = Project.open(source)
            if not is_same:  # it saves every edit, so it moves to a copy first
                opened.save_as(Path(folder, options.PROJECT_NAME))
        else:
            opened = Project(load_lazily(source, fps=fps, together=together))
            tell_notes(opened.recordings)
        if labels:
            tell_label_notes(opened.import_annotations(read_annotations(labels, opened.recordings)))
        tell(find(opened if tier is None else opened.tier(tier)))
        written = opened.export("csv", out)
        print_written([*written, target if is_same else opened.save_copy(target)])
