"""Long tables, in which a frame has a row for each subject, or for each landmark or sensor."""

import re
from dataclasses import replace

import numpy as np

from mocap_io.errors import InputError
from mocap_io.readers.table import headings
from mocap_io.readers.table.instances import Texts, with_corrections
from mocap_io.readers.table.sheet import Sheet
from mocap_io.text.decoding import quoted
from mocap_io.utils import limits
from mocap_io.utils.arrays import Floats, Ints
from mocap_io.utils.names import distinct
from mocap_io.utils.run_length import run_starts

_NUMBER = r"[ _.]?(id|idx|index|name|number|num|no|nr)?"
_TRACK = re.compile(rf"(track|individual|animal|identity|instance)s?{_NUMBER}")
_SUBJECT = re.compile(
    rf"(subject|person|participant|performer|actor|user|player|mouse|rat|fish|fly|body){_NUMBER}"
)
_PART = re.compile(
    r"((joint|marker|landmark|lm|key[ _]?point|kp|body[ _]?part|part|node|point|bone|segment"
    rf"|sensor|device|imu)s?{_NUMBER}|id|idx|index|name)"
)
_MIN_ROWS_TO_JUDGE = 10
_UNNAMED = "untracked"


def names_subjects(heading: str) -> bool:
    """Whether a lower-case heading is one such as `track` or `person_id`."""
    return bool(_TRACK.fullmatch(heading) or _SUBJECT.fullmatch(heading))


def names_parts(heading: str) -> bool:
    """Whether a lower-case heading is one such as `landmark` or `sensor_id`."""
    return bool(_PART.fullmatch(heading))


def cycles(column: Floats) -> bool:
    """Whether a few values take turns, row after row."""
    changes = np.count_nonzero(np.diff(column))
    return 2 * len(np.unique(column)) <= len(column) and bool(changes > 0.8 * len(column))


def unstack(sheet: Sheet, texts: Texts) -> list[Sheet]:
    """A sheet for each subject, each with one row a frame.

    Args:
        sheet: the table's rows, with each word of a text column as a number.
        texts: for each text column, the words that its numbers stand for.
    """
    subjects = map(with_corrections, _by_subject(sheet, texts))
    return [_one_row_a_frame(_pivoted(each, texts)) for each in subjects]


def _by_subject(sheet: Sheet, texts: Texts) -> list[Sheet]:
    key = sheet.key
    is_shared = key is None or len(np.unique(key)) < 0.9 * len(key)
    # Where each row holds a whole pose, a bare "id" can only say whose.
    is_wide = len(headings.coordinate_groups(sheet.names)) > 2
    owners = [
        at
        for at, heading in enumerate(map(str.lower, sheet.names))
        if names_subjects(heading) or (is_wide and heading in ("id", "name"))
    ]
    for at in owners:
        codes, names = _categories(sheet, at, texts)
        is_track = _TRACK.fullmatch(sheet.names[at].lower())
        is_whole = is_track or not np.nansum(sheet.values[:, at] % 1)
        if 1 < len(names) <= len(codes) / 2 and is_whole and (is_shared or is_track):
            rest = sheet.with_columns([c for c in range(len(sheet.names)) if c not in owners])
            return _split(rest, codes, names)
    identifiers = {sheet.names[at] for at in owners if not np.nansum(sheet.values[:, at] % 1)}
    return [replace(sheet, extras=sheet.extras | identifiers)]


def _split(sheet: Sheet, codes: Ints, names: list[str]) -> list[Sheet]:
    """Subjects in one recording keep its first and last frame, so that their labels line up."""
    limits.check(sheet.file, len(names), limits.POINTS, "tracks", "Join the broken ones")
    order = np.argsort(codes, kind="stable")
    groups = dict(zip(names, np.split(order, run_starts(codes[order])[1:]), strict=True))
    untracked = sheet.values[groups.pop(_UNNAMED, order[:0])]
    if count := np.count_nonzero(~np.isnan(untracked).all(axis=1)):
        sheet = sheet.noting(f"Left out, as they belong to no track: {count:,} rows.")
    key, is_together = sheet.key, len(run_starts(codes)) > len(names)
    sheets = []
    for name, rows in groups.items():
        own = replace(sheet.with_rows(rows), subject=name)
        if key is not None and (is_together or sheet.counters):
            before, after = key[rows].min() - key.min(), key.max() - key[rows].max()
            own = replace(own, margins=(float(before), float(after) if is_together else 0.0))
        sheets.append(own)
    return sheets


def _categories(sheet: Sheet, at: int, texts: Texts) -> tuple[Ints, list[str]]:
    """A column's values as numbers from 0, and the name of each number."""
    values, codes = np.unique(sheet.values[:, at], return_inverse=True)
    words = texts.get(sheet.names[at])
    names = [
        _UNNAMED if np.isnan(value) else words[int(value)] if words else f"{value:.15g}"
        for value in values
    ]
    return codes, names


def _pivoted(sheet: Sheet, texts: Texts) -> Sheet:
    """One row a frame, with the columns `PART.COLUMN`, if rows are stacked by part."""
    owners = [
        at for at, name in enumerate(sheet.names) if name in texts or names_parts(name.lower())
    ]
    options = [(at, *_categories(sheet, at, texts)) for at in owners]
    for at, codes, parts in options:
        if len(parts) > limits.POINTS and _is_crowded(sheet, at, codes, len(parts)):
            limits.check(sheet.file, len(parts), limits.POINTS, "points")
    options = [option for option in options if 1 < len(option[2]) <= limits.POINTS]
    # The column that tells most parts apart comes first, and a name before a number.
    options.sort(key=lambda option: (-len(option[2]), sheet.names[option[0]] not in texts))
    for at, codes, parts in options:
        frames = _frames(sheet, codes, len(parts), names_parts(sheet.names[at].lower()))
        if frames is None:
            continue
        # A hand's landmark 0 is not the body's: further columns may be needed to say which.
        for other, more, groups in options:
            if other != at and _clashes(frames, codes) > _clashes(
                frames, codes * len(groups) + more
            ):
                pairs, codes = np.unique(codes * len(groups) + more, return_inverse=True)
                parts = [f"{groups[n % len(groups)]}_{parts[n // len(groups)]}" for n in pairs]
        if _clashes(frames, codes) > 0.1 * len(codes):
            raise _untracked(sheet, f"several rows for one {quoted(sheet.names[at])}")
        return _spread(sheet, frames, codes, parts, owners)
    return sheet


def _is_crowded(sheet: Sheet, at: int, codes: Ints, count: int) -> bool:
    """Whether a column's many values name the parts of each frame, and are no reading or row id."""
    if sheet.key is not None and len(codes) > limits.POINTS / 2 * len(run_starts(sheet.key)):
        return True
    frames = _frames(sheet, codes, count, names_parts(sheet.names[at].lower()))
    return frames is not None and len(codes) > limits.POINTS / 2 * len(np.unique(frames))


def _clashes(frames: Ints, codes: Ints) -> int:
    return len(codes) - len(np.unique(frames * (codes.max() + 1) + codes))


def _frames(sheet: Sheet, codes: Ints, count: int, is_named: bool) -> Ints | None:
    """Each row's frame, if `codes` say which part of a frame the row is."""
    key, changes = sheet.key, np.diff(codes) != 0
    if key is not None and np.mean((np.diff(key) == 0) & changes) > 0.4:
        return np.cumsum(np.diff(key, prepend=key[0]) != 0, dtype=np.int64)
    if not is_named or 2 * count > len(codes):
        return None
    if (
        changes.mean() > 0.8
    ):  # Each row has its own time, or none: a frame is one turn of the parts.
        rank = np.argsort(np.argsort(np.unique(codes, return_index=True)[1]))
        frames: Ints = np.cumsum(np.diff(rank[codes], prepend=-1) <= 0, dtype=np.int64)
        return frames if frames[-1] + 1 < 1.5 * len(codes) / count else None
    if key is not None and changes.sum() == count - 1:  # All of one part, then all of the next.
        numbers, frames = np.unique(key, return_inverse=True)
        return frames if len(numbers) < 0.6 * len(key) else None
    return None


def _spread(sheet: Sheet, frames: Ints, codes: Ints, parts: list[str], owners: list[int]) -> Sheet:
    skipped = {*owners, *(at for at, name in enumerate(sheet.names) if name in sheet.extras)}
    own = sheet.with_columns([at for at in range(len(sheet.names)) if at not in skipped])
    first_rows = np.unique(frames, return_index=True)[1]
    limits.check(sheet.file, len(parts), limits.POINTS, "points")
    limits.check_size(sheet.file, len(first_rows), columns=len(parts) * len(own.names))
    if len(first_rows) * len(parts) > limits.SPARSENESS * len(codes):
        raise _untracked(sheet, "rows whose names seldom recur")
    values = np.full((len(first_rows), len(parts), len(own.names)), np.nan)
    values[frames, codes] = own.values
    return replace(
        own.with_rows(first_rows),
        names=distinct(f"{part}.{name}" for part in parts for name in own.names),
        units=own.units * len(parts),
        values=values.reshape(len(values), -1),
        # A counter of rows, not frames, means nothing once the rows are joined.
        counters=tuple(
            counter[first_rows]
            for counter in own.counters
            if (counter == counter[first_rows][frames]).all()
        ),
    )


def _one_row_a_frame(sheet: Sheet) -> Sheet:
    """Refuse rows that share frames when nothing says whose they are."""
    key = sheet.key
    if key is None or len(key) < _MIN_ROWS_TO_JUDGE:
        return sheet
    repeats = np.diff(key) == 0
    if repeats.mean() < 0.1:
        return sheet
    is_timed = sheet.times is not None and (np.diff(sheet.times)[repeats] != 0).any()
    lag = round(1 / max(1 - repeats.mean(), 1e-3))
    start = sheet.values[:2000]
    # Rows of different subjects zigzag: a row is more like the next frame's than like the next row.
    near, far = (np.nansum(np.abs(start[n:] - start[:-n]), axis=0) for n in (1, max(lag, 2)))
    zigzags = 4 * lag < len(start) and np.sum(near > 2 * far) > np.sum(near > 0) / 2
    # A sensor may well have several rows to a video's frame, but a picture has one pose.
    is_video = any(len(own) == 2 for own in headings.coordinate_groups(sheet.names).values())
    if zigzags or (is_video and sheet.counters and not is_timed and lag <= 10):
        raise _untracked(sheet, "several rows")
    return replace(sheet, counters=sheet.counters[1:])


def _untracked(sheet: Sheet, what: str) -> InputError:
    return InputError(
        f"{sheet.file}: frames have {what}, and no column says whose each is. "
        "Track the subjects, or add a 'track' or 'landmark' column."
    )
