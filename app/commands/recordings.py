"""Commands that look at takes, convert them and fetch them."""

import json
import os
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from typer import Argument, Option

from app.commands import options
from app.commands.console import print_written, progress_bar, tell, tell_notes
from app.commands.folders import folder_facts, folder_in_words
from mocap_io.errors import InputError

if TYPE_CHECKING:
    from mocap_io.recording import Recording

File = Annotated[Path, Argument(metavar="FILE", help="One file of motion, in any known format.")]
_NAMES_SHOWN = 12


def info(
    file: Annotated[
        Path, Argument(metavar="PATH", help="One file of motion, or a folder of takes.")
    ],
    as_json: options.Json = False,
    fps: options.Fps = None,
    units: options.Units = None,
    up_axis: options.UpAxis = None,
    landmarks: options.Landmarks = None,
    min_likelihood: options.MinLikelihood = None,
    together: options.Together = False,
) -> None:
    """Say what a file or a folder holds, and what was assumed or repaired.

    For a folder: its takes, the files that are passed over, and the takes that differ.
    """
    from mocap_io.loading import read_file

    reading: dict[str, Any] = {"fps": fps, "units": units, "up_axis": up_axis}
    reading |= {"landmarks": landmarks, "min_likelihood": min_likelihood}
    if os.path.isdir(file):  # noqa: PTH112
        facts = folder_facts(file, together=together, **reading)
        print(json.dumps(facts, indent=2) if as_json else folder_in_words(facts))
    else:
        facts = _facts(read_file(file, **reading))
        print(json.dumps(facts, indent=2) if as_json else _in_words(facts))


def convert(
    file: File,
    out: Annotated[Path, Argument(metavar="OUT.csv", help="The table to write.")],
    fps: options.Fps = None,
    units: options.Units = None,
    up_axis: options.UpAxis = None,
    landmarks: options.Landmarks = None,
    min_likelihood: options.MinLikelihood = None,
) -> None:
    """Write a take's points as a table, in metres with Y up.

    Pixels, and other units of no known length, are left as they are.
    """
    from mocap_io.loading import read_file
    from mocap_io.utils.safe_write import write_file
    from mocap_io.writers.csv_tables import points_csv

    if out.suffix.lower() != ".csv":
        raise InputError(f"{out}: convert writes only CSV. Give a name that ends in .csv.")
    recording = read_file(
        file,
        fps=fps,
        units=units,
        up_axis=up_axis,
        landmarks=landmarks,
        min_likelihood=min_likelihood,
    )
    _spare_sources([out], [recording])
    write_file(out, points_csv(recording))
    tell_notes([recording])
    print_written([out])


def channels(
    paths: options.Takes,
    out: options.Out,
    channels: Annotated[
        str, Option(metavar="SET", help="joints12, body, all, or names with commas between.")
    ] = "body",
    scale: Annotated[
        bool, Option("--scale/--no-scale", help="Rescale as the model does, or keep the units.")
    ] = True,
    rate: Annotated[float, Option(metavar="HZ", help="Analysis steps a second.")] = 10.0,
    fps: options.Fps = None,
    units: options.Units = None,
    up_axis: options.UpAxis = None,
    landmarks: options.Landmarks = None,
    min_likelihood: options.MinLikelihood = None,
    together: options.Together = False,
) -> None:
    """Write the channels that the model sees, one table a take."""
    from mocap_io.loading import load_lazily
    from mocap_io.preprocess.transform import fit_transform
    from mocap_io.utils.safe_write import distinct_stems, write_file
    from mocap_io.writers.csv_tables import channels_csv

    recordings = load_lazily(
        paths,
        fps=fps,
        units=units,
        up_axis=up_axis,
        landmarks=landmarks,
        min_likelihood=min_likelihood,
        together=together,
    )
    transform = fit_transform(recordings, channels, rate, scale)
    stems = distinct_stems(recording.name for recording in recordings)
    targets = [out / f"{stems[recording.name]}.csv" for recording in recordings]
    _spare_sources(targets, recordings)
    for target, recording in zip(targets, recordings, strict=True):
        write_file(target, channels_csv(transform.apply(recording), transform.names))
    tell_notes(recordings)
    for note in transform.notes:
        tell(f"Note: {note}")
    print_written(targets)


def download(
    name: Annotated[str, Argument(metavar="NAME", help="cmu-exercise: the paper's six takes.")],
    out: Annotated[
        Path | None, Option(metavar="DIR", help="Where to keep them; the cache if not given.")
    ] = None,
) -> None:
    """Fetch the paper's takes and labels (20 MB).

    Prints the folder that holds them.
    """
    from mocap_io.datasets.cmu_exercise import CREDIT, NAME, download_cmu_exercise

    if name != NAME:
        raise InputError(f"There is no download called {name!r}. Use {NAME}.")
    with progress_bar() as show:
        fetched = download_cmu_exercise(out, lambda done, total: show(NAME, done, total))
    tell(CREDIT)
    tell(f"The labels are in {fetched.labels}")
    print_written([fetched.folder])


def _spare_sources(targets: list[Path], recordings: "list[Recording]") -> None:
    sources = {_identity(Path(recording.source)) for recording in recordings if recording.source}
    for target in targets:
        if target.exists() and _identity(target) in sources:
            raise InputError(f"{target}: that would overwrite a take. Write somewhere else.")


def _identity(path: Path) -> tuple[int, int]:
    status = path.stat()
    return status.st_dev, status.st_ino


def _facts(take: "Recording") -> dict[str, Any]:
    return {
        "name": take.name,
        "format": take.format,
        "frames": take.frames,
        "fps": take.fps,
        "seconds": round(take.seconds, 6),
        "first_frame": take.first_frame,
        "units": take.units,
        "up_axis": take.up_axis,
        "planar": take.planar,
        "points": list(take.point_names),
        "columns": list(take.column_names),
        "extra_columns": list(take.extra_columns),
        "landmarks": {
            landmark: [take.point_names[at] for at in indices]
            for landmark, indices in take.landmarks.items()
        },
        "notes": list(take.notes),
    }


def _in_words(facts: dict[str, Any]) -> str:
    from mocap_io.utils.names import listed

    rows = [
        ("name", facts["name"]),
        ("format", facts["format"]),
        ("frames", f"{facts['frames']} ({facts['seconds']:.2f} s)"),
        ("fps", f"{facts['fps']:g}"),
    ]
    if facts["points"]:
        flat = ", 2-D" if facts["planar"] else ""
        rows.append(("units", f"{facts['units']}, {facts['up_axis'].upper()} up{flat}"))
    for key in ("points", "columns"):
        if facts[key]:
            rows.append((key, f"{len(facts[key])}: {listed(facts[key], _NAMES_SHOWN)}"))
    mapped = [f"{name:<18} {' + '.join(points)}" for name, points in facts["landmarks"].items()]
    for key, lines in (("landmarks", mapped), ("notes", facts["notes"])):
        rows += [("" if at else key, line) for at, line in enumerate(lines or ["none"])]
    return "\n".join(f"{key:<10} {''.join(filter(str.isprintable, text))}" for key, text in rows)
