"""One behaviour as motion files, or as an animation."""

import math
from collections.abc import Iterator
from pathlib import Path
from typing import Protocol

import pandas as pd

from engine.export.clip_drawing import best_examples
from engine.export.labeled_takes import Behavior, LabeledTakes, LabeledTier
from engine.export.record import record_of, write_record
from engine.statistics.intervals import BOUT, intervals
from mocap_io.errors import InputError
from mocap_io.utils.names import listed
from mocap_io.utils.safe_write import distinct_stems, safe_stem, write_file
from mocap_io.writers import clip_file

CLIP_FORMATS = ("source", "motion", "gif")
ANIMATED_EXAMPLES = 4
MAX_LABEL_BYTES = 40  # in a file's name, which also holds the take's
Stretches = dict[str, list[tuple[int, int]]]  # by take, the start and stop of each


class HasLabels(Protocol):
    """A project or one of its tiers."""

    def labeled_takes(self) -> LabeledTakes:
        """The takes and their labels."""


def export_clips(
    project: HasLabels,
    behavior: int | str,
    folder: str | Path,
    format: str = "motion",
    *,
    per: str = BOUT,
    padding: float = 0.0,
    loop: bool = False,
    notes: list[str] | None = None,
) -> list[Path]:
    """Write one behaviour's bouts, repetitions or cycles as files.

    Args:
        project: a project, which stands for its first tier, or a tier.
        behavior: its number or its name.
        folder: where to write; made if need be.
        format: "source" for the format that each take came from; "motion" for C3D (CSV for takes
            with no 3-D points); or "gif" for one animation of up to four side by side.
        per: "bout", "repetition" or "cycle".
        padding: seconds to add before and after each, as far as the take goes.
        loop: of each bout that repeats, write only the one cycle that loops best.
        notes: a list to which warnings for the user are added.

    Returns:
        The paths that were written.
    """
    labeled = project.labeled_takes()
    files = clip_files(labeled, behavior, format, per, padding, loop, notes)
    written = [write_file(Path(folder, name), content) for name, content in files]
    write_record(record_of(labeled), "clips", Path(folder))
    return written


def clip_files(
    labeled: LabeledTakes,
    behavior: int | str,
    format: str,
    per: str = BOUT,
    padding: float = 0.0,
    loop: bool = False,
    notes: list[str] | None = None,
) -> Iterator[tuple[str, bytes]]:
    """Yield the name and content of each file of `export_clips`, from the first tier."""
    if format not in CLIP_FORMATS:
        raise InputError(f"There is no clip format {format!r}; use {', '.join(CLIP_FORMATS)}.")
    if not 0 <= padding < math.inf:
        raise InputError(f"{padding:g} is no padding; give seconds, from 0 up.")
    if loop and (padding or per != BOUT):
        raise InputError("A loop is one exact cycle of a bout; ask for no padding, and per bout.")
    tier, notes = labeled.tiers[0], [] if notes is None else notes
    chosen = _find(tier, behavior)
    if not chosen.seconds:
        raise InputError(f"No frames are labelled {chosen.label}; choose another behaviour.")
    stem = safe_stem(chosen.label.encode()[:MAX_LABEL_BYTES].decode(errors="ignore"))
    if format == "gif" and per == BOUT and not loop:
        rows = best_examples(tier.segments, chosen.label, ANIMATED_EXAMPLES)
    else:
        rows = intervals(labeled, per, behavior=chosen.label)
    stretches = _loops(labeled, rows, notes) if loop else _padded(labeled, rows, padding)
    if format == "gif":
        from engine.export.animation import replay_gif

        yield f"{stem}.gif", replay_gif(labeled, chosen, _in_turn(stretches), notes)
    else:
        yield from _motion_files(labeled, stretches, stem, format == "source", notes)


def _padded(labeled: LabeledTakes, rows: pd.DataFrame, seconds: float) -> Stretches:
    found = {}
    for name, own in rows.groupby("recording", sort=False):
        take = labeled.recording(name)
        more = round(min(seconds * take.fps, take.frames))
        ends = zip(own["start_frame"] - 1 - more, own["end_frame"] + more, strict=True)
        found[name] = list(dict.fromkeys((max(a, 0), min(b, take.frames)) for a, b in ends))
    return found


def _loops(labeled: LabeledTakes, rows: pd.DataFrame, notes: list[str]) -> Stretches:
    from engine.export.loops import best_loop

    found: Stretches = {}
    for name, start, stop in rows[["recording", "start_frame", "end_frame"]].to_numpy():
        if cycle := best_loop(labeled.recording(name), start - 1, stop):
            found.setdefault(name, []).append(cycle)
    if not found:
        raise InputError(f"No bout of {rows['label'].iloc[0]} repeats, so none has a loop.")
    if lacking := len(rows) - sum(map(len, found.values())):
        notes.append(f"Left out, as they do not repeat: {lacking} of the {len(rows)} bouts.")
    return found


def _in_turn(stretches: Stretches) -> list[tuple[str, int, int]]:
    """A few stretches, from different takes if there are several."""
    ranked = [(at, name, *one) for name, own in stretches.items() for at, one in enumerate(own)]
    return [each[1:] for each in sorted(ranked, key=lambda each: each[0])[:ANIMATED_EXAMPLES]]


def _motion_files(
    labeled: LabeledTakes, stretches: Stretches, label: str, as_source: bool, notes: list[str]
) -> Iterator[tuple[str, bytes]]:
    from engine.export.source_clips import SourceClips

    stems, converted = distinct_stems(take.name for take in labeled.recordings), []
    removed = labeled.removed_events() if as_source else {}
    for name, own in stretches.items():
        take, stem = labeled.recording(name), f"{label}_{stems[name]}"
        source = SourceClips(labeled, take, stem, removed.get(name, ())) if as_source else None
        for start, stop in own:
            suffix, content = source.clip(start, stop) if source else clip_file(take, start, stop)
            yield f"{stem}_{start + 1}-{stop}{suffix}", content
        if source:
            yield from source.beside
            converted += [name] * source.is_converted
    if converted:
        notes.append(
            f"{listed(converted)}: the file itself could not be cut, or the project does not hold"
            " it, so the clips were written anew from the take's columns or points."
        )


def _find(tier: LabeledTier, behavior: int | str) -> Behavior:
    """A name comes before a number that is spelled the same."""
    known = {str(key): shown for key, shown in tier.behaviors.items()}
    if isinstance(behavior, str):
        known |= {shown.label: shown for shown in tier.behaviors.values()}
    if str(behavior) not in known:
        choices = listed([shown.label for shown in tier.behaviors.values()], 12)
        advice = f"choose from {choices}" if choices else "run a fit or label some takes first"
        raise InputError(f"There is no behaviour {behavior!r}; {advice}.")
    return known[str(behavior)]
