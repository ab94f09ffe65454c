"""`mocapseg segment`: takes in; labels, a summary and a project out."""

import json
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from typer import Option

from app.commands import label_options, options
from app.commands.archive import open_if_large, write_archive_labels
from app.commands.console import counted, print_written, progress_bar, tell_label_notes, tell_notes
from mocap_io.errors import InputError

if TYPE_CHECKING:
    from engine.project import Project
    from engine.run.fit import Fit
    from engine.run.snapshot import Snapshot
    from engine.settings import Settings
    from mocap_io.recording import Recording


def segment(
    paths: options.Takes,
    out: options.Out,
    recipe: Annotated[
        str, Option(metavar="NAME", help="refined, split-merge or paper.")
    ] = "refined",
    seed: Annotated[int, Option(metavar="N", help="The same seed gives the same result.")] = 0,
    pin: Annotated[
        Path | None,
        Option(metavar="LABELS", help="Hold these segments to their names, which then spread."),
    ] = None,
    behaviors: Annotated[
        int | None, Option(metavar="N", help="The number of behaviours, if you know it.")
    ] = None,
    tiers: Annotated[
        str | None,
        Option(metavar="PARTS", help="Fit these apart, with commas between: arms, legs, trunk."),
    ] = None,
    threads: options.Threads = None,
    scheduler: Annotated[
        str | None, Option(metavar="ADDRESS", help="Work on Dask, at tcp://host:port.")
    ] = None,
    force: Annotated[bool, Option("--force", help="Replace DIR/project.mocapseg.")] = False,
    chains: Annotated[int | None, Option(metavar="N", help="Independent chains.")] = None,
    iterations: Annotated[int | None, Option(metavar="N", help="Iterations of each chain.")] = None,
    channels: Annotated[
        str | None,
        Option(metavar="SET", help="body, joints12, all, shared, arms, legs, trunk, or names."),
    ] = None,
    rate: Annotated[float, Option(metavar="HZ", help="Analysis steps a second.")] = 10.0,
    order: Annotated[
        int | None, Option(metavar="N", help="Earlier steps that predict the next.")
    ] = None,
    typical_duration: Annotated[
        float | None,
        Option(metavar="SECONDS", help="How long a behaviour tends to last; else from the data."),
    ] = None,
    fps: options.Fps = None,
    true_fps: options.TrueFps = None,
    units: options.Units = None,
    up_axis: options.UpAxis = None,
    landmarks: options.Landmarks = None,
    min_likelihood: options.MinLikelihood = None,
    together: options.Together = False,
    tier: label_options.Tier = None,
    subject: label_options.Subject = None,
    frame_base: label_options.FrameBase = None,
    time_unit: label_options.TimeUnit = None,
    complete: label_options.Complete = False,
) -> None:
    """Find the behaviours in some takes.

    Writes segments.csv, summary.json and project.mocapseg. Ctrl-C stops it and writes nothing.
    """
    if not scheduler:
        from engine.run import precompile

        precompile.start()  # meanwhile, the rest is imported and the takes are read
    from engine.inference.recipes import recipe_for
    from engine.settings import Settings
    from mocap_io.loading import load_lazily
    from mocap_io.utils.safe_write import check_writable

    settings = Settings(
        recipe=recipe,
        chains=chains,
        iterations=iterations,
        seed=seed,
        channels=channels,
        rate=rate,
        order=order,
        typical_duration=typical_duration,
        behaviors=behaviors,
    )
    recipe_for(settings)
    if complete and not pin:
        raise InputError("--complete says what the blanks in --pin mean; give a label file there.")
    parts = _parts(tiers, channels)
    check_writable(out)
    project_path = out / options.PROJECT_NAME
    if project_path.exists() and not force:
        raise InputError(
            f"{project_path} is there already, and may hold edits;"
            " choose another --out, or replace it with --force."
        )
    reading: dict[str, Any] = {"fps": fps, "true_fps": true_fps, "units": units, "up_axis": up_axis}
    reading |= {"landmarks": landmarks, "min_likelihood": min_likelihood, "together": together}
    archive = open_if_large(paths, reading, scheduler, pin)
    recordings = archive.part if archive else load_lazily(paths, **reading)
    project, notes = _project(recordings, settings, parts), []
    if pin:
        choices = {"subject": subject, "frame_base": frame_base, "time_unit": time_unit}
        notes += _import_pins(project, pin, tier, parts, complete, choices)
    fits = {
        name: _fit(project, name, threads, scheduler, project_path, force) for name in project.tiers
    }
    notes += [
        f"{warning} If every bout in the pinned takes is marked, add --complete."
        for name in fits
        if (warning := project.tier(name).overspread)
    ]
    project.save_as(project_path, replace=force)
    written = [_write_summary(project, fits, out), project_path]
    tell_label_notes([*notes, *(note for fit in fits.values() for note in fit.notes)])
    if archive:
        write_archive_labels(archive, project, list(fits), scheduler, out, written)
    else:
        tell_notes(recordings)
        print_written([*project.export("csv", out), *written])


def _parts(tiers: str | None, channels: str | None) -> list[str]:
    from mocap_io.preprocess.body_parts import PART_CHANNELS

    if tiers is None:
        return []
    if channels:
        raise InputError("Each of --tiers has its own channels, so leave out --channels.")
    parts, known = [part.strip() for part in tiers.split(",")], [*PART_CHANNELS, "body"]
    if unknown := [part for part in parts if part not in known]:
        raise InputError(f"There is no tier {unknown[0]!r}; --tiers takes {', '.join(known)}.")
    return list(dict.fromkeys(parts))


def _project(recordings: "list[Recording]", settings: "Settings", parts: list[str]) -> "Project":
    from dataclasses import replace

    from engine.project import Project

    if not parts:
        return Project(recordings, settings)
    project = Project(recordings, replace(settings, channels=parts[0]), tier=parts[0])
    for part in parts[1:]:
        project.add_tier(part, part)
    return project


def _import_pins(
    project: "Project",
    path: Path,
    tier: str | None,
    parts: list[str],
    complete: bool,
    choices: dict[str, Any],
) -> list[str]:
    """Confirm the file's segments, each in the tier of its name, and return the reader's notes."""
    from mocap_io.labels import read_annotations, read_labels

    if len(parts) < 2:
        table = read_labels(path, project.recordings, tier=tier, **choices)
        project.import_labels(table, confirmed=True, complete=complete)
        return list(table.attrs.get("notes", ()))
    found = read_annotations(path, project.recordings, **choices)
    if unused := [name for name in found.tiers if name not in parts]:
        raise InputError(
            f"{path}: with --tiers, every pin needs a tier among {', '.join(parts)}, "
            f"but some have {repr(unused[0]) if unused[0] else 'none'}."
        )
    for name in found.tiers:
        project.tier(name).import_labels(found.of_tier(name), confirmed=True, complete=complete)
    return list(found.notes)


def _fit(
    project: "Project",
    name: str,
    threads: int | None,
    scheduler: str | None,
    path: Path,
    force: bool,
) -> "Fit":
    """Fit one tier and spread its pins' names. If the cluster is lost, save the work so far."""
    from engine.run.cluster import ClusterError

    tier = project.tier(name)
    try:
        fit = _sample(tier, threads, scheduler)
    except ClusterError as error:
        if error.fit is None:
            raise
        tier.set_fit(error.fit)
        project.save_as(path, replace=force)
        raise InputError(
            f"{error} The first {error.fit.iterations} iterations are saved in {path};"
            " to go on, open it with 'mocapseg serve' and press Run."
        ) from None
    tier.set_fit(fit)
    if tier.pins() is not None:
        tier.propagate()
    return fit


def _sample(tier: "Project", threads: int | None, scheduler: str | None) -> "Fit":
    from dataclasses import asdict

    import engine

    prefix = f"{tier.tier_name}: " if len(tier.tiers) > 1 else ""
    with progress_bar() as show:

        def report(snapshot: "Snapshot") -> None:
            is_sampling = snapshot.status not in ("compiling", "waiting")
            show(prefix + snapshot.stage, snapshot.iteration, snapshot.iterations * is_sampling)

        fit = engine.segment(
            tier.recordings,
            pins=tier.pins(),
            threads=threads,
            scheduler=scheduler,
            progress=report,
            **asdict(tier.settings),
        )
        found = counted(fit.segmentation.behavior_count, "behaviour")
        show(f"{prefix}{found} in {counted(len(tier.recordings), 'take')}", 1, 1)
    return fit


def _write_summary(project: "Project", fits: "dict[str, Fit]", out: Path) -> Path:
    from mocap_io.utils.safe_write import write_file

    # Pins lie over the fit, so the count is that of the labels as they are written.
    summaries = {
        name: fit.summary()
        | {"behaviors": sum(b.seconds > 0 for b in project.tier(name).behaviors)}
        for name, fit in fits.items()
    }
    summary = summaries[project.tier_name] | ({"tiers": summaries} if len(fits) > 1 else {})
    return write_file(out / "summary.json", f"{json.dumps(summary, indent=2)}\n".encode())
