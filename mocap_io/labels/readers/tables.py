"""Label tables that we, a model or a person wrote: segments, samples, events or comments."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np
import pandas as pd

from mocap_io.errors import InputError
from mocap_io.labels.conventions import ATTRIBUTE_PREFIX, RESERVED_HEADINGS
from mocap_io.labels.guesses import PROGRAM
from mocap_io.labels.readers.headings import (
    TEXT_HEADINGS,
    Roles,
    find_roles,
    normalized,
    parse_bound,
)
from mocap_io.labels.readers.label_text import Cells, LabelText
from mocap_io.labels.readers.rows import COMMENT, EVENT, SEGMENT, Context, FileLabels, row_table
from mocap_io.labels.readers.table_bounds import with_bounds
from mocap_io.labels.repetitions import tier_and_label
from mocap_io.labels.table import COLUMNS, one_line, plain_text
from mocap_io.text.cells import from_cell
from mocap_io.utils.names import listed

# Our exports begin with these columns, and go on with the takes' attributes.
OUR_HEADERS = (COLUMNS, ("recording", "frame", "time", "label"))
OUR_EVENTS = ("recording", "frame", "time_s", "event", "comment")
OUR_REPETITIONS = ("number", "count", "cycle_of", "set_by")  # the last columns
MAX_CLASS_COLUMNS = 200


class NoTimes(InputError):
    """A table has labels and no times. Knowing its take's length might make it a row a frame."""


def read_table(sheet: LabelText, context: Context) -> FileLabels:
    """Read the label table in `sheet`."""
    found, header = FileLabels(sheet.path), sheet.header
    roles, extras = _our_roles(header.cells) or (header.roles, [])
    is_repetitions = tuple(header.cells[-len(OUR_REPETITIONS) :]) == OUR_REPETITIONS
    if is_repetitions:
        extras = [header.cells.index(name) for name in OUR_REPETITIONS]
    used = [*roles.text.values(), *(b.index_in_row for r in roles[1:] for b in r.values())]
    _check_distinct(sheet, used)
    others = [at for at, name in enumerate(header.cells) if name and at not in used + extras]
    by_class = not roles.is_complete and "label" not in roles.text
    if by_class and not (1 < len(others) <= MAX_CLASS_COLUMNS and (roles.frames or roles.times)):
        raise incomplete(sheet)
    cells = _without_margins(sheet.columns(header, used + extras + others * by_class), roles)
    if not len(cells.lines):
        raise InputError(f"{sheet.path}: there are no rows under the header; choose another file.")

    rows = pd.DataFrame({role: _text(cells, roles, role) for role in TEXT_HEADINGS}, dtype=object)
    rows["place"] = cells.lines
    if "recording" not in roles.text:
        rows["recording"] = sheet.path.stem
    elif "video" in normalized(header.cells[roles.text["recording"]]):
        found.aliases = {name: [sheet.path.stem] for name in rows["recording"].unique()}
    unnamed = (rows["recording"] == "").to_numpy()
    cells.refuse(unnamed, "the recording is not named; fill in every row.")
    if by_class:
        rows["label"] = _likeliest_classes(found, cells, others)
    elif unread := [
        header.cells[at] for at in others if not parse_bound(normalized(header.cells[at]))
    ]:
        found.note(f"these columns are not read: {listed(unread)}.")
    cells.check_code_page(rows["label"].to_numpy())
    if is_repetitions:
        event, set_by = (cells.text(at, from_cell) for at in extras[2:])
        rows[["tier", "label"]] = tier_and_label(rows.assign(event=event, found=set_by == PROGRAM))
    else:
        _read_extras(found, cells, rows, extras)

    rows["kind"] = SEGMENT
    if "label" not in roles.text and not by_class:
        rows["kind"] = COMMENT
    elif not by_class and normalized(header.cells[roles.text["label"]]).startswith("event"):
        rows["kind"] = EVENT if "at" in roles.frames | roles.times else SEGMENT
    if not (roles.frames or roles.times) and not _is_row_per_frame(rows, context):
        raise incomplete(sheet)
    if tuple(header.cells[: len(OUR_EVENTS)]) == OUR_EVENTS and context.options.frame_base is None:
        context = context._replace(options=replace(context.options, frame_base=1))
    rows["is_default"] = rows["tier"].nunique() == 1 and not is_repetitions
    found.rows = row_table(with_bounds(found, cells, roles, rows, context))
    return found


def incomplete(sheet: LabelText) -> InputError:
    """Return the error for a sheet that lacks labels or times."""
    cells, roles = sheet.header.cells, sheet.header.roles
    missing = ["label"] * ("label" not in roles.text)
    if not (roles.frames or roles.times):
        missing.append("start_frame and end_frame (or start_s and end_s, or frame, or time)")
    return (NoTimes if "label" in roles.text else InputError)(
        f"{sheet.path}, header: found {listed(cells) or 'none'};"
        f" a label file also needs {' and '.join(missing)}."
    )


def _our_roles(header: list[str]) -> tuple[Roles, list[int]] | None:
    """In our own layout, a further column is an attribute whatever it is called."""
    if not any(tuple(header[: len(ours)]) == ours for ours in OUR_HEADERS):
        return None
    known = [name if normalized(name) in RESERVED_HEADINGS else "" for name in header]
    return find_roles(known), [at for at, name in enumerate(header) if name and not known[at]]


def _check_distinct(sheet: LabelText, used: list[int]) -> None:
    headings = [normalized(cell) for cell in sheet.header.cells]
    for heading in (headings[at] for at in used):
        if headings.count(heading) > 1:
            raise InputError(f"{sheet.path}: two columns are headed {heading!r}; remove one.")


def _text(cells: Cells, roles: Roles, role: str) -> np.ndarray:
    cleaners: dict[str, Callable[[str], str]] = {"recording": str, "comment": plain_text}
    clean = cleaners.get(role, one_line)
    return cells.text(roles.text.get(role), lambda cell: clean(from_cell(cell.strip())))


def _without_margins(cells: Cells, roles: Roles) -> Cells:
    """Leave out rows of totals and of units, which have no label."""
    unlabeled = cells.text(roles.text.get("label"), str.strip) == ""
    names = pd.Series(cells.text(roles.text.get("recording", 0), lambda c: c.strip().lower()))
    is_total = (names.isin(["total", "sum"]) & ~names.isin(set(names[~unlabeled]))).to_numpy()
    margins = is_total & ~unlabeled.all()
    unnamed = (names == "").to_numpy() | ("recording" not in roles.text)
    for at in np.flatnonzero(unlabeled & unnamed)[:100]:
        text = "".join(column[at] for column in cells.columns.values())
        margins[at] |= not any(map(str.isdigit, text))
    return cells.only(~margins)


def _read_extras(found: FileLabels, cells: Cells, rows: pd.DataFrame, extras: list[int]) -> None:
    """A column with one value for each take is an attribute. A subject's need not be."""
    takes, names = pd.factorize(rows["recording"])
    firsts = np.unique(takes, return_index=True)[1]
    for index in extras:
        heading = from_cell(cells.header.cells[index]).removeprefix(ATTRIBUTE_PREFIX)
        values = cells.text(index, lambda cell: one_line(from_cell(cell.strip())))
        if (values == values[firsts][takes]).all():
            for name, value in zip(names, values[firsts], strict=True):
                if value:
                    found.attributes.setdefault(name, {})[heading] = value
        elif normalized(heading) in TEXT_HEADINGS["subject"]:
            rows["subject"] = values
        else:
            found.note(f"the column {heading!r} is not read.")


def _likeliest_classes(found: FileLabels, cells: Cells, indices: list[int]) -> np.ndarray:
    """Read a column for each behaviour, of 0 and 1 or of probabilities."""
    try:
        scores = np.column_stack([values for values, _ in cells.times(indices)])
    except InputError:
        raise incomplete(cells.sheet) from None
    totals = scores.sum(axis=1)
    is_binary = np.isin(scores, (0, 1)).all()
    if not (is_binary or ((scores >= 0).all() and np.allclose(totals, 1, atol=0.05))):
        raise incomplete(cells.sheet)
    cells.refuse(totals > 1.5, "several behaviours are marked; give each tier a file of its own.")
    found.note("it has a column for each behaviour, and each row was given its likeliest.")
    names = np.array([one_line(cells.header.cells[at]) for at in indices], object)
    return np.where(totals > 0, names[scores.argmax(axis=1)], "")


def _is_row_per_frame(rows: pd.DataFrame, context: Context) -> bool:
    """Without frames or times, the rows must be known to be the frames."""
    counts = rows.value_counts(["recording", "subject", "tier"]).groupby("recording").max()
    extents = context.extents(counts.index)
    fit = [abs(counts[name] - extent.frames) <= 1 for name, extent in extents.items()]
    return context.options.time_unit == "frames" or (bool(fit) and all(fit))
