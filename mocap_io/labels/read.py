"""Label files into label tables, fitted to the takes that they describe."""

from collections.abc import Iterable, Mapping, Sequence
from os import PathLike
from pathlib import Path
from typing import TypeVar

import pandas as pd

from mocap_io.errors import InputError
from mocap_io.labels.annotations import Annotations, EthogramEntry
from mocap_io.labels.conventions import MAIN_TIER
from mocap_io.labels.options import ReadOptions
from mocap_io.labels.readers.files import read_files
from mocap_io.labels.readers.rows import Context, Extent, FileLabels, counted
from mocap_io.labels.repetitions import with_repetitions_apart
from mocap_io.labels.resolve import frames
from mocap_io.labels.resolve import tiers as tiering
from mocap_io.labels.resolve.takes import match_takes, matching_names
from mocap_io.recording import Recording
from mocap_io.utils.names import listed

T = TypeVar("T")
Paths = str | PathLike | Iterable[str | PathLike]


def read_labels(
    path: Paths,
    recordings: Iterable[Recording] | None = None,
    *,
    tier: str | None = None,
    subject: str | None = None,
    frame_base: int | None = None,
    time_unit: str | None = None,
    fps: float | None = None,
) -> pd.DataFrame:
    """Read the segments of one tier from a label file, or from a folder of them.

    Args:
        path: a table of segments or of predictions, or a file of ELAN's or BORIS's; a folder of
            these; or a list of paths.
        recordings: the takes. With them the table has both frames and seconds, and rows for other
            takes are left out. Without, it has the bounds that the file and `fps` give.
        tier: the tier to read, of a file with several.
        subject: the subject to read, of a file with several.
        frame_base: the number that the file gives to a take's first frame, 0 or 1.
        time_unit: "s", "ms", "us", "ns", "min" or "frames", for times with no stated unit.
        fps: the takes' frame rate, if `recordings` are not given.

    Returns:
        A label table. Its `attrs["notes"]` say what was assumed or left out.

    Raises:
        ChoiceNeeded: if the file can be read in several ways. It names the argument to give.
        InputError: if the file cannot be read.
    """
    options = ReadOptions(frame_base, time_unit, fps)
    takes, (paths, source) = _by_name(recordings), _as_paths(path)
    files = read_files(paths, context_for(options, _extents(takes)))
    return one_tier(files, source, takes, tier, subject, fps)


def read_annotations(
    path: Paths,
    recordings: Iterable[Recording] | None = None,
    *,
    tiers: Sequence[str] | None = None,
    subject: str | None = None,
    frame_base: int | None = None,
    time_unit: str | None = None,
    fps: float | None = None,
) -> Annotations:
    """Read all that a label file, or a folder of them, holds.

    Subjects that share a take, and behaviours that overlap in BORIS, get tiers of their own.

    Args:
        tiers: the tiers to keep; all if None. The other arguments are those of `read_labels`.

    Returns:
        The segments of each tier, point events, comments, ethogram, videos, attributes and notes.
    """
    options = ReadOptions(frame_base, time_unit, fps)
    takes, (paths, source) = _by_name(recordings), _as_paths(path)
    files = read_files(paths, context_for(options, _extents(takes)))
    chosen = [tiers] if isinstance(tiers, str) else tiers
    return _assemble(files, source, takes, chosen, subject, fps, is_single=False)


def context_for(options: ReadOptions, extents: Mapping[str, Extent]) -> Context:
    """Return what the readers need, given the lengths of the takes by name."""

    def lookup(names: Iterable[str]) -> dict[str, Extent]:
        return {name: extents[take] for name, take in matching_names(names, extents).items()}

    return Context(options, lookup)


def one_tier(
    files: list[FileLabels],
    source: str,
    takes: dict[str, Recording] | None,
    tier: str | None,
    subject: str | None,
    fps: float | None,
) -> pd.DataFrame:
    """Return one tier of `files` as `read_labels` does. `source` names them in messages."""
    chosen = None if tier is None else [tier or MAIN_TIER]
    found = _assemble(files, source, takes, chosen, subject, fps, is_single=True)
    counts = {"point event": len(found.events), "comment": len(found.comments)}
    extras = " and ".join(counted(count, noun) for noun, count in counts.items() if count)
    if found.segments.empty and extras:
        raise InputError(f"{source}: it has {extras}, but no segments; choose another file.")
    table = found.segments.drop(columns="tier", errors="ignore")
    note = [f"Only segments are read here, so this leaves out {extras}."] if extras else []
    table.attrs["notes"] = (*found.notes, *note)
    return table


def _as_paths(given: Paths) -> tuple[list[Path], str]:
    """Return the paths, and what to call them in messages."""
    if isinstance(given, str | PathLike):
        return [Path(given)], str(given)
    paths = [Path(path) for path in given]
    return paths, listed([path.name for path in paths], 3)


def _by_name(recordings: Iterable[Recording] | None) -> dict[str, Recording] | None:
    return None if recordings is None else {take.name: take for take in recordings}


def _extents(takes: dict[str, Recording] | None) -> dict[str, Extent]:
    """The takes of one file's several subjects also give the length for that file's name."""
    own = {name: Extent(take.frames, take.seconds) for name, take in (takes or {}).items()}
    return {name.rpartition(".")[0]: extent for name, extent in own.items() if "." in name} | own


def _assemble(
    files: list[FileLabels],
    source: str,
    takes: dict[str, Recording] | None,
    chosen: Sequence[str] | None,
    subject: str | None,
    fps: float | None,
    is_single: bool,
) -> Annotations:
    notes = [note for file in files for note in file.notes]
    paths = [file.path for file in files]
    rows = pd.concat(
        [file.rows.assign(file=at) for at, file in enumerate(files)], ignore_index=True
    )
    owners = {name: [name] for name in rows["recording"].unique()}
    if takes is not None and len(rows):
        rows, owners = _of_takes(rows, match_takes(files, list(takes)), takes, source, notes)
    if subject is not None:
        rows = tiering.of_subject(rows, subject, source, notes)
    stated = tiering.tier_names(rows)
    rows = tiering.with_subjects_apart(rows, notes)
    may_overlap = rows["file"].isin([at for at, file in enumerate(files) if file.may_overlap])
    rows = tiering.with_overlaps_apart(rows, may_overlap, notes)
    ethogram = [entry for file in files for entry in file.ethogram]
    rows, ethogram = _with_main_tier(rows, _on_used_tiers(ethogram, rows, stated))
    if chosen is not None:
        rows = tiering.of_tiers(rows, chosen, source, notes)
        ethogram = [e for e in ethogram if e.tier in ("", *chosen)]
    elif is_single:
        rows = tiering.of_default_tier(rows, source, notes)

    if takes is None:
        rates = dict.fromkeys(owners, fps) if fps else {}
        rates |= {name: rate for file in files for name, rate in file.rates.items()}
    else:
        rates = {name: take.fps for name, take in takes.items()}
        stated_rates = _by_take([file.rates for file in files], owners)
        rows = frames.at_stated_rates(rows, stated_rates, takes, notes)
    rows = frames.on_frames(rows, rates, takes or {}, paths, notes)
    found = Annotations(
        frames.segment_table(rows, takes or {}, paths, source),
        frames.point_events(rows),
        frames.comments(rows),
        tuple(ethogram),
        _by_take([file.media for file in files], owners),
        _by_take([file.attributes for file in files], owners),
        tuple(dict.fromkeys(notes)),
    )
    return found if is_single else with_repetitions_apart(found)


def _of_takes(
    rows: pd.DataFrame,
    matched: dict[tuple[str, str], str],
    takes: dict[str, Recording],
    source: str,
    notes: list[str],
) -> tuple[pd.DataFrame, dict[str, list[str]]]:
    """Return the rows that have a take, under its name, and the takes of each name in the files."""
    if not matched:
        raise InputError(
            f"{source}: it labels {listed(list(rows['recording'].unique()))}, but the takes are"
            f" {listed(list(takes)) or 'none'}; load those takes, or correct the recording names."
        )
    owners: dict[str, list[str]] = {}
    for (name, _), take in matched.items():
        owners.setdefault(name, []).append(take)
    pairs = list(zip(rows["recording"].tolist(), rows["subject"].tolist(), strict=True))
    unmatched = (pair for pair in dict.fromkeys(pairs) if pair not in matched)
    others = [
        f"{name} ({who or 'no subject'})" if name in owners else name for name, who in unmatched
    ]
    if others:
        notes.append(f"Left out, as no such take is loaded: {listed(list(dict.fromkeys(others)))}.")
    rows = rows.assign(recording=[matched.get(pair, "") for pair in pairs])
    return rows[rows["recording"] != ""], owners


def _by_take(found: Sequence[Mapping[str, T]], owners: dict[str, list[str]]) -> dict[str, T]:
    return {take: v for own in found for name, v in own.items() for take in owners.get(name, [])}


def _on_used_tiers(
    ethogram: list[EthogramEntry], rows: pd.DataFrame, stated: list[str]
) -> list[EthogramEntry]:
    """Where tiers were made for subjects or overlaps, a behaviour goes to those that use it."""
    tiers = tiering.tier_names(rows)
    if set(tiers) == set(stated):
        return ethogram
    used = rows[tiering.is_on_tier(rows)].groupby("label")["tier"].unique()
    return [
        entry._replace(tier=tier)
        for entry in ethogram
        for tier in (
            [entry.tier]
            if entry.is_point or entry.tier in tiers
            else used.get(entry.name, tiers[:1])
        )
    ]


def _with_main_tier(
    rows: pd.DataFrame, ethogram: list[EthogramEntry]
) -> tuple[pd.DataFrame, list[EthogramEntry]]:
    """The main tier is "" when it is alone, and has its name among others."""
    names = {*tiering.tier_names(rows), *(entry.tier for entry in ethogram if not entry.is_point)}
    if names <= {"", MAIN_TIER}:
        tiers = rows["tier"].replace(MAIN_TIER, "")
        ethogram = [e._replace(tier="") if e.tier == MAIN_TIER else e for e in ethogram]
    else:
        tiers = rows["tier"].mask(tiering.is_on_tier(rows) & (rows["tier"] == ""), MAIN_TIER)
        ethogram = [e if e.tier or e.is_point else e._replace(tier=MAIN_TIER) for e in ethogram]
    distinct: dict[tuple[str, str, bool], EthogramEntry] = {}
    for entry in ethogram:
        distinct.setdefault((entry.name, entry.tier, entry.is_point), entry)
    return rows.assign(tier=tiers), list(distinct.values())
