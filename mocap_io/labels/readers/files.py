"""Which files hold labels, and which reader reads each."""

import re
from collections.abc import Sequence
from pathlib import Path

from mocap_io.errors import InputError
from mocap_io.labels.readers import boris_tables, elan_text
from mocap_io.labels.readers.boris_project import read_boris
from mocap_io.labels.readers.c3d import NoEvents, read_c3d_events
from mocap_io.labels.readers.elan import read_elan
from mocap_io.labels.readers.headings import normalized
from mocap_io.labels.readers.label_text import LabelText, open_label_text
from mocap_io.labels.readers.rows import Context, FileLabels
from mocap_io.labels.readers.tables import read_table
from mocap_io.text import decode
from mocap_io.text.decoding import zero_tail
from mocap_io.utils.folders import visible_files
from mocap_io.utils.names import listed

LABEL_SUFFIXES = (".csv", ".tsv", ".txt", ".eaf", ".boris")
# Of a folder, only the first of these kinds that it has is read: the others are often copies.
_FOLDER_SUFFIXES = ((".csv", ".tsv", ".eaf"), (".boris",), (".txt",), (".c3d",))
_TABLES = (".csv", ".tsv")
_SHARE = re.compile(r"0?([.,]\d+)?|1([.,]0+)?|\d([.,]\d+)?[eE]-\d+")
_READERS = {".eaf": read_elan, ".boris": read_boris, ".c3d": read_c3d_events}
_ADVICE = {
    ".mocapseg": "this is a project. Export its labels, and name that file",
    ".gz": "this is compressed. Unpack it first",
    ".pfsx": "this holds ELAN's preferences. Name the .eaf file beside it",
}
_ETHOGRAM = "ethogram.csv"  # exported beside the labels, and imported apart
_SNIFFED_BYTES = 2**16
MAX_OTHER_COLUMNS = 4  # beside a label for each frame; with more, it is a take that has labels


def read_files(paths: Sequence[Path], context: Context) -> list[FileLabels]:
    """Read the label files at `paths`, and those in any folder among them."""
    if len(paths) > 1:
        paths = [path for path in paths if path.name != _ETHOGRAM]
    if not paths:
        raise InputError("There is no label file to read; name one.")
    files, notes = [], []
    for path in paths:
        chosen, passed_over = _choose_in(path) if path.is_dir() else ([path], [])
        files += chosen
        notes += passed_over
    found, eventless = [], {}
    for file in files:
        try:
            found.append(_read_file(file, context))
        except NoEvents as error:
            eventless[file.name] = error
    if not found:
        raise next(iter(eventless.values()))
    if eventless:
        notes.append(f"Passed over, as they have no events: {listed(list(eventless))}.")
    found[0].notes += notes
    return found


def _choose_in(folder: Path) -> tuple[list[Path], list[str]]:
    """Return the files of `folder` to read, and notes on the others.

    Its subfolders are searched only if it has no label file of its own.
    """
    try:
        own = sorted(file for file in folder.iterdir() if file.name[0] != ".")
    except OSError as error:
        raise InputError(f"{folder}: cannot be read ({error.strerror}).") from None
    tables = [file for file in own if file.suffix.lower() in _TABLES and file.name != _ETHOGRAM]
    for files in (own, visible_files(folder)):
        files = [file for file in files if file.name != _ETHOGRAM]
        others = {file for file in files if file.suffix.lower() in _TABLES and _is_other(file)}
        files = [file for file in files if file not in others]
        files = [file for file in files if file.suffix.lower() != ".txt" or is_label_file(file)]
        kinds = [[f for f in files if f.suffix.lower() in kind] for kind in _FOLDER_SUFFIXES]
        if chosen := next(filter(None, kinds), []):
            notes = []
            if copies := [file.name for kind in kinds[:-1] if kind is not chosen for file in kind]:
                notes.append(f"Not read, as the folder has other label files: {listed(copies)}.")
            if others:
                names = listed(sorted(file.name for file in others))
                notes.append(f"Passed over, as their headings are no label file's: {names}.")
            return chosen, notes
    if tables:
        return tables[:1], []  # Reading it will say what it lacks.
    raise InputError(
        f"{folder}: the folder has no {', '.join(LABEL_SUFFIXES)} file; name a label file."
    )


def _is_other(path: Path) -> bool:
    """Tell whether a table is plainly not of labels, as a take or a list of participants is."""
    if not (sheet := _opening(path)) or is_label_file(path):
        return False
    roles = sheet.header.roles
    has_spans = max(len(roles.frames), len(roles.times)) > 1
    if has_spans or ("label" in roles.text and normalized(_label_heading(sheet)) != "name"):
        return False
    # A column for each behaviour holds nothing but numbers from 0 to 1.
    bounds = {bound.index_in_row for bound in (*roles.frames.values(), *roles.times.values())}
    used = bounds | set(roles.text.values())
    rows = [
        cells for line, cells in sheet.sample(sheet.header.delimiter) if line > sheet.header.line
    ]
    cells = (cell for row in rows[:-1] for at, cell in enumerate(row) if at not in used)
    return not bounds or not all(map(_SHARE.fullmatch, cells))


def _label_heading(sheet: LabelText) -> str:
    return sheet.header.cells[sheet.header.roles.text["label"]]


def _opening(path: Path) -> LabelText | None:
    try:
        with path.open("rb") as file:
            return LabelText(path, decode(file.read(_SNIFFED_BYTES), path.name).text)
    except (OSError, InputError):
        return None


def is_label_file(path: str | Path) -> bool:
    """Tell from its suffix and its first rows whether the file at `path` holds labels."""
    path = Path(path)
    if path.suffix.lower() not in LABEL_SUFFIXES or not path.is_file():
        return False
    if path.suffix.lower() in _READERS:
        return True
    if not (sheet := _opening(path)):
        return False
    if boris_tables.find_header(sheet) or elan_text.find_layout(sheet):
        return True
    cells, roles = sheet.header.cells, sheet.header.roles
    has_spans = max(len(roles.frames), len(roles.times)) > 1
    others = len(cells) - roles.size - ("set_by" in cells)
    has_points = {"x", "y"} <= {cell.lower() for cell in cells}
    return roles.is_complete and (has_spans or not (has_points or others > MAX_OTHER_COLUMNS))


def _read_file(path: Path, context: Context) -> FileLabels:
    suffix = path.suffix.lower()
    if suffix in _ADVICE:
        raise InputError(f"{path}: {_ADVICE[suffix]}.")
    if suffix in _READERS:
        return _READERS[suffix](path)
    sheet = open_label_text(path)
    if header := boris_tables.find_header(sheet):
        found = boris_tables.read_boris_table(sheet, header)
    elif layout := elan_text.find_layout(sheet):
        found = elan_text.read_elan_text(sheet, layout, context)
    else:
        found = read_table(sheet, context)
    found.notes += [f"{path.name}: {note}" for note in zero_tail(path)]
    return found
