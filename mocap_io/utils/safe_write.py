"""Naming and writing exported files."""

import re
import secrets
from collections.abc import Iterable
from contextlib import suppress
from itertools import chain, count
from pathlib import Path

from mocap_io.errors import InputError

MAX_STEM_BYTES = 180


def safe_stem(name: str) -> str:
    """A file name, valid on any system, that stays in its folder."""
    stem = re.sub(r'[\x00-\x1f<>:"/\\|?*]', "_", name)
    stem = stem.encode(errors="replace")[:MAX_STEM_BYTES].decode(errors="ignore").strip(" .")
    is_device = re.fullmatch(r"(con|prn|aux|nul|com\d|lpt\d)(\..*)?", stem, re.IGNORECASE)
    return f"_{stem}" if is_device or not stem else stem


def distinct_stems(names: Iterable[str]) -> dict[str, str]:
    """A safe stem for each name; no two differ only by case."""
    stems: dict[str, str] = {}
    used: set[str] = set()
    for name in names:
        stem = safe_stem(name)
        choices = chain([stem], (f"{stem} ({number})" for number in count(2)))
        stems[name] = next(choice for choice in choices if choice.casefold() not in used)
        used.add(stems[name].casefold())
    return stems


def write_file(path: Path, content: bytes | Iterable[bytes]) -> Path:
    """Write the file atomically, and return its path. On failure any old file is untouched."""
    partial = path.with_name(f".{secrets.token_hex(8)}.partial")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        with partial.open("xb") as file:
            file.writelines([content] if isinstance(content, bytes) else content)
        partial.replace(path)
    except OSError as error:
        raise _not_writable(path, error) from error
    finally:
        with suppress(OSError):
            partial.unlink()
    return path


def check_writable(folder: Path) -> None:
    """Raise InputError if the folder could not be written to. It is not created."""
    try:
        nearest = next(path for path in (folder, *folder.absolute().parents) if path.exists())
        # On Windows, tempfile takes a refusal for a clash of names and tries for ever.
        probe = nearest / f".{secrets.token_hex(8)}.partial"
        probe.touch(exist_ok=False)
        probe.unlink()
    except OSError as error:
        raise _not_writable(folder, error) from error


def _not_writable(path: Path, error: OSError) -> InputError:
    return InputError(f"{path}: cannot be written ({error.strerror}); choose another folder.")
