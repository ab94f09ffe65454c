"""What particular programs export. A text export is told by its header, whatever its suffix."""

from pathlib import Path

from mocap_io.errors import InputError, NotATakeError, UnreadTableError
from mocap_io.readers.exports import (
    deeplabcut,
    motive,
    nexus,
    opensim,
    pose_tables,
    qualisys,
    sleap,
    xsens_dot,
)
from mocap_io.readers.hdf5 import open_hdf5
from mocap_io.readers.table.reader import guessed_sheets, recordings
from mocap_io.recording import Recording
from mocap_io.text.table import read_delimited
from mocap_io.utils.names import distinct

# Each gives a file's sheets, or None if the file is not of its format.
_BY_HEADER = (
    opensim.read_sheets,
    qualisys.read_sheets,
    motive.read_sheets,
    nexus.read_sheets,
    deeplabcut.read_sheets,
)
# Each recognises the columns of a table with a plain header, and adds what its format implies.
_BY_COLUMNS = (
    sleap.recognize,
    deeplabcut.recognize_skeleton,
    xsens_dot.recognize,
    pose_tables.recognize_anipose,
    pose_tables.recognize_freemocap,
    pose_tables.recognize_rokoko,
    pose_tables.recognize_mediapipe,
)


def read_text_table(path: Path) -> list[Recording]:
    """A take for each subject in a known export, or in any other table."""
    source = read_delimited(path)
    sheets = next(filter(None, (read(source) for read in _BY_HEADER)), None)
    if sheets:
        return recordings(sheets, path)
    table = source.guessed_table()
    del source  # A long take's text should not be held twice.
    try:
        sheets = [
            next(filter(None, (recognize(sheet, table) for recognize in _BY_COLUMNS)), sheet)
            for sheet in guessed_sheets(table)
        ]
        return recordings(sheets, path)
    except NotATakeError:
        raise
    except InputError as error:
        raise UnreadTableError(str(error), distinct(table.header or [""], "column")) from None


def read_hdf5(path: Path) -> list[Recording]:
    """A take for each animal in an HDF5 file from SLEAP or DeepLabCut."""
    with open_hdf5(path) as file:
        sheets = sleap.read_hdf5_sheets(file) or deeplabcut.read_hdf5_sheets(file)
    if not sheets:
        raise NotATakeError(
            f"{path.name}: this HDF5 file holds neither DeepLabCut's poses nor a SLEAP analysis. "
            "Export one of those, or CSV."
        )
    return recordings(sheets, path)
