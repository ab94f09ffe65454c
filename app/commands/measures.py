"""`mocapseg measure`, `curves` and `signals`: what the motion does within the labels."""

import math
from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from typer import Argument, Option

from app.commands import options
from app.commands.console import print_written, tell_label_notes
from app.commands.labels import open_project
from mocap_io.errors import InputError

if TYPE_CHECKING:
    from engine.export.labeled_takes import LabeledTakes
    from engine.project import Project

Per = Annotated[str, Option(metavar="WHAT", help="bout, repetition, cycle or take.")]
Signals = Annotated[
    list[str] | None,
    Option("--signal", metavar="NAME", help="A signal, such as 'knee angle'; may be repeated."),
]
Event = Annotated[
    str | None,
    Option(metavar="NAME", help="The events between which cycles run; foot strikes if not given."),
]
Behavior = Annotated[
    str | None,
    Option("--behaviour", "--behavior", metavar="NAME", help="Only within this behaviour."),
]
Source = Annotated[
    Path, Argument(metavar="PROJECT", help="A project; or takes, with any events in their files.")
]
Events = Annotated[
    Path | None,
    Option(metavar="LABELS", help="A label file, or C3D files, whose events are used instead."),
]
Tier = Annotated[str | None, Option(metavar="NAME", help="The tier; the first if not given.")]


def measure(
    project: Source,
    out: options.Out,
    per: Per = "bout",
    signals: Signals = None,
    points: Annotated[
        list[str] | None,
        Option("--point", metavar="NAME", help="Follow this point, not the body; may be repeated."),
    ] = None,
    event: Event = None,
    events: Events = None,
    behavior: Behavior = None,
    zones: Annotated[
        list[str] | None,
        Option(
            "--zone",
            metavar="NAME=X,Y,...",
            help="A circle (x, y, radius), rectangle (two corners) or polygon; may be repeated.",
        ),
    ] = None,
    scale: Annotated[
        float | None, Option(metavar="CM", help="The centimetres in a pixel, for all takes.")
    ] = None,
    fps: options.Fps = None,
    together: options.Together = False,
    wide: Annotated[bool, Option("--wide", help="A column for each measure.")] = False,
    by: Annotated[
        str | None,
        Option(metavar="ATTRIBUTE", help="Also compare the groups of an attribute, or of 'side'."),
    ] = None,
    tier: Tier = None,
) -> None:
    """Measure each bout, repetition or cycle: time, distance, gait, and the range of signals."""
    from engine import statistics
    from engine.export.measures import comparison_file, measure_files

    labeled = _study(project, tier, events, fps=fps, together=together)
    labeled = _with_arena(labeled, zones or [], scale)
    chosen: dict[str, Any] = {"points": points or (), "event": event, "behavior": behavior}
    table = statistics.measure(labeled, per, signals or (), **chosen)
    files = [*measure_files(table, wide), *([comparison_file(table, labeled, by)] if by else [])]
    tell_label_notes(table.attrs["notes"])
    _write(out, files, labeled, "measures")


def curves(
    project: Source,
    out: options.Out,
    signal: Annotated[str, Option(metavar="NAME", help="The signal, such as 'knee angle'.")],
    per: Per = "cycle",
    by: Annotated[
        list[str] | None,
        Option(metavar="GROUP", help="side (the default), take or an attribute; may be repeated."),
    ] = None,
    event: Event = None,
    events: Events = None,
    behavior: Behavior = None,
    tier: Tier = None,
) -> None:
    """Write a signal over 0 to 100% of each cycle, with the means, as CSV and as a figure."""
    from app.plots.curves import curves_chart
    from app.plots.saving import figure_bytes
    from engine import statistics
    from engine.export.measures import curve_files

    labeled = _study(project, tier, events)
    table = statistics.curves(labeled, signal, per, event=event, behavior=behavior)
    figure = figure_bytes(curves_chart(table, by or "side", per), "svg")
    tell_label_notes(table.attrs["notes"])
    _write(out, [*curve_files(table, by or "side"), ("mean_curves.svg", figure)], labeled, "curves")


def signals(
    project: Source,
    out: Annotated[
        Path | None, Option(metavar="DIR", help="The folder to write to; else they are listed.")
    ] = None,
    signals: Signals = None,
    tier: Tier = None,
) -> None:
    """List the takes' signals, or write them frame by frame: all, unless some are named."""
    from engine import statistics
    from engine.export.measures import signal_files

    labeled = _study(project, tier)
    if out is not None:
        return _write(out, signal_files(labeled, signals or ()), labeled, "signals")
    for name, kind, unit, _ in statistics.list_signals(labeled).itertuples(index=False):
        print(name, unit, kind, sep="\t")


def open_tier(path: Path, tier: str | None) -> "Project":
    """The project at `path`, acting on `tier` or else its first."""
    opened = open_project(path)
    return opened if tier is None else opened.tier(tier)


def _study(
    path: Path, tier: str | None, events: Path | None = None, **reading: Any
) -> "LabeledTakes":
    from engine.project import Project, is_project
    from mocap_io.labels import read_annotations
    from mocap_io.labels.guesses import with_found_read
    from mocap_io.labels.readers.c3d import NoEvents
    from mocap_io.loading import load_lazily

    if is_project(path) or (path / options.PROJECT_NAME).exists():
        labeled, own = open_tier(path, tier).labeled_takes(), []
    else:
        labeled = Project(load_lazily(path, **reading)).labeled_takes()
        sources = dict.fromkeys(Path(take.source) for take in labeled.recordings)
        own = [source for source in sources if source.suffix.lower() == ".c3d"]
    if events or own:
        try:
            found = read_annotations(events or own, labeled.recordings)
        except NoEvents:
            if events:
                raise
        else:
            tell_label_notes(found.notes)
            return replace(labeled, events=with_found_read(found.events))
    return labeled


def _with_arena(labeled: "LabeledTakes", zones: list[str], scale: float | None) -> "LabeledTakes":
    """The project's file is left as it is."""
    from mocap_io.places import Arena, place_of

    if scale is not None and not 0 < scale < math.inf:
        raise InputError(f"{scale:g} is no scale; give the centimetres in one pixel.")
    given = {}
    for zone in zones:
        name, _, text = zone.rpartition("=")
        numbers = text.split(",")
        if not name or len(numbers) < 3:
            raise InputError(f"--zone {zone}: give a name and numbers, as in centre=10,10,90,90.")
        radius = numbers.pop() if len(numbers) == 3 else 0
        corners = [numbers[at : at + 2] for at in range(0, len(numbers), 2)]
        given[name] = place_of(name, corners, radius)  # type: ignore[arg-type]
    arenas = {}
    for take in labeled.recordings:
        own = labeled.arenas.get(take.name, Arena())
        places = {place.name: place for place in own.places} | given
        arenas[take.name] = Arena(tuple(places.values()), scale or own.scale)
    return replace(labeled, arenas=arenas)


def _write(
    out: Path, files: Iterable[tuple[str, bytes]], labeled: "LabeledTakes", export: str
) -> None:
    from engine.export.record import record_of, write_record
    from mocap_io.utils.safe_write import write_file

    print_written(write_file(out / name, content) for name, content in files)
    write_record(record_of(labeled), export, out)
