"""ZIP archives that are dropped on the page, such as its own exports."""

import re
import zlib
from pathlib import Path, PurePosixPath
from zipfile import BadZipFile, ZipFile

from app.session.uploads import Uploads
from mocap_io.errors import InputError

MAX_FILES = 20_000
PIECE_BYTES = 2**22
# How our downloads of results are named. Their tables would be read as takes.
RESULTS = re.compile(r"(labels-(statistics|measures)|measures|curves)( \(\d+\))?")


def unpack(uploads: Uploads, drop: int, archive: Path, suffixes: tuple[str, ...]) -> list[Path]:
    """Store the files of `archive` that have one of `suffixes`, as a folder of the drop.

    They count towards the tab's limit of uploads, whatever size the archive claims for them.
    """
    if RESULTS.fullmatch(archive.stem):
        raise InputError(f"{archive.name} holds results. Drop an export of the labels instead.")
    names = []
    try:
        with ZipFile(archive) as opened:
            members = [name for name in opened.namelist() if _is_wanted(name, suffixes)]
            if not 0 < len(members) <= MAX_FILES:
                many = f"over {MAX_FILES} files" if members else "no file that mocapseg can read"
                raise InputError(f"{archive.name}: it holds {many}.")
            for member in dict.fromkeys(members):
                names.append(f"{archive.stem}/{member}")
                with opened.open(member) as file:
                    while piece := file.read(PIECE_BYTES):
                        uploads.receive(drop, names[-1], file.tell() - len(piece), piece)
    except (BadZipFile, zlib.error, EOFError, OSError, RuntimeError) as error:
        raise InputError(
            f"{archive.name}: it is damaged or has a password. Unpack it, and drop its files."
        ) from error
    return uploads.paths(drop, names)


def _is_wanted(name: str, suffixes: tuple[str, ...]) -> bool:
    is_hidden = any(part.startswith((".", "__MACOSX")) for part in PurePosixPath(name).parts)
    return name.lower().endswith(suffixes) and not is_hidden
