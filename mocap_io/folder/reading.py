"""One file's takes."""

import hashlib
import os
import unicodedata
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import numpy as np

from mocap_io.errors import InputError, NotATakeError, NothingSeenError, UnreadTableError
from mocap_io.folder.files import TakeFile
from mocap_io.folder.findings import JOINED, note
from mocap_io.readers import NAMED_ONLY, READERS
from mocap_io.readers.acclaim.amc import read_amc
from mocap_io.readers.exports import deeplabcut, opensim, qualisys
from mocap_io.readers.sensor_files import read_sensor_files
from mocap_io.readers.table.reader import MIN_SHARE_SEEN, SELDOM_NOTE
from mocap_io.readers.unsupported import refusal
from mocap_io.recording import Recording
from mocap_io.standardize.individuals import is_scenery, together
from mocap_io.standardize.likelihood import has_likelihoods
from mocap_io.standardize.pipeline import Overrides, split_people, standardize
from mocap_io.standardize.swaps import with_identities_mended, with_sides_mended
from mocap_io.text.decoding import check_file, zero_tail
from mocap_io.utils import limits
from mocap_io.utils.names import listed

_SCENERY_NOTE = "The unique body parts belong to no animal, and are left out."
# Their readers judge zeros at the end, which may be padding or data.
_BINARY = (".c3d", ".h5", ".hdf5")
_GLB_ZEROS = 512
_AUXILIARY = {
    opensim.FORCES_FORMAT: "it holds forces, not motion",
    qualisys.ANALOG_FORMAT: "it holds analog channels or forces, not motion",
    deeplabcut.SKELETON_FORMAT: "it holds DeepLabCut's bone lengths, not poses",
}


class AuxiliaryFile(NotATakeError):
    """A file that programs write beside a take. It is read only when it is named."""

    def __init__(self, path: Path, cause: str) -> None:
        super().__init__(f"{path.name}: {cause}. To read it as a take, give it alone.")


class Found(NamedTuple):
    """A take as read. A sidecar is of a kind that often lies beside another export of its trial."""

    take: Recording
    is_sidecar: bool
    in_folder: bool = False


def found_in(file: TakeFile, overrides: Overrides) -> list[Found]:
    """The file's takes.

    Raises:
        NotATakeError: if it holds something else.
        InputError: if it cannot be read.
    """
    if file.is_extra and file.in_folder:
        raise AuxiliaryFile(file.path, "it is none of the phone's calibrated motion sensors")
    if not file.sensors:
        takes = _each_subject(file.path, file, overrides)
    elif joined := _joined_sensors(file, overrides):
        takes = [joined]
    else:
        takes = [take for _, path in file.sensors for take in _each_subject(path, file, overrides)]
    return [Found(take, file.is_sidecar, file.in_folder) for take in takes]


def read_subjects(
    path: Path, overrides: Overrides, skeletons: Sequence[Path] = (), in_folder: bool = False
) -> list[Recording]:
    """A take for each subject that the file's format tells apart."""
    check_file(path)
    suffix = path.suffix.lower()
    if suffix == ".asf":
        raise InputError(f"{path.name}: an ASF file is only a skeleton. Add its AMC takes.")
    if not (reader := READERS.get(suffix) or NAMED_ONLY.get(suffix)):
        advice = refusal(suffix) or f"not a known kind of file. Use {', '.join(READERS)}."
        raise (NotATakeError if in_folder else InputError)(f"{path.name}: {advice}")
    with _reading(path):
        raw = read_amc(path, skeletons) if suffix == ".amc" else reader(path)
        subjects = raw if isinstance(raw, list) else [raw]
        if in_folder and (cause := _why_auxiliary(subjects[0])):
            raise AuxiliaryFile(path, cause)
        scenery = [each for each in subjects if is_scenery(each, path.stem)]
        takes = _standardized([s for s in subjects if s not in scenery], overrides, path)
        if scenery and overrides.together:
            with suppress(InputError):  # None of its points was found.
                takes.append(standardize(scenery[0], overrides, path.name))
        notes = (_SCENERY_NOTE,) * (bool(scenery) and not overrides.together)
        notes += () if suffix in _BINARY else zero_tail(path, _GLB_ZEROS * (suffix == ".glb"))
        checksums = _checksums([path])
    return [_from(path, take, notes, checksums) for take in takes]


def spelled(name: str) -> str:
    """macOS spells accents in file names differently from the label files that people type."""
    return unicodedata.normalize("NFC", os.fsencode(name).decode(errors="replace"))


@contextmanager
def _reading(path: Path) -> Iterator[None]:
    try:
        # Damaged numbers become gaps; NumPy need not warn of each.
        with np.errstate(all="ignore"):
            yield
    except OSError as error:
        raise InputError(f"{path}: cannot be read ({error.strerror}).") from None
    except MemoryError:
        raise InputError(f"{path.name}: too large for this computer's memory. Split it.") from None


def _from(
    path: Path, take: Recording, notes: tuple[str, ...], checksums: dict[str, str]
) -> Recording:
    source = os.path.abspath(path)  # noqa: PTH100
    return replace(
        take, name=spelled(take.name), source=source, notes=take.notes + notes, checksums=checksums
    )


def _checksums(paths: Sequence[Path]) -> dict[str, str]:
    found = {}
    for path in paths:
        with path.open("rb") as file:
            found[spelled(path.name)] = hashlib.file_digest(file, "sha256").hexdigest()
    return found


def _each_subject(path: Path, file: TakeFile, overrides: Overrides) -> list[Recording]:
    takes = read_subjects(path, overrides, file.skeletons, file.in_folder)
    takes = [with_sides_mended(each) for take in takes for each in split_people(take, overrides)]
    if overrides.together:
        return [with_identities_mended(together(takes, spelled(path.stem)))]
    return takes


def _joined_sensors(file: TakeFile, overrides: Overrides) -> Recording | None:
    folder = file.path.parent.name
    try:
        with _reading(file.path):
            if not (raw := read_sensor_files(file.sensors, file.recording)):
                return None
            take = standardize(raw, overrides, file.path.name)
            checksums = _checksums([path for _, path in file.sensors])
    except InputError as error:  # Every recording's files have the same names.
        is_placed = str(error).startswith(str(file.path.parent) + os.sep)
        raise InputError(str(error) if is_placed else f"{folder}/{error}") from None
    sensors = ", ".join(sensor for sensor, _ in file.sensors)
    text = f"a file for each sensor ({sensors}) makes one take. To keep one apart, give it alone."
    return _from(file.path, take, (note(JOINED, text),), checksums)


def _why_auxiliary(raw: Recording) -> str:
    if raw.frames == 1 and (raw.format == opensim.FORMAT or not limits.is_rate(raw.fps)):
        return "it has a single row, as a static pose has"
    return _AUXILIARY.get(raw.format, "")


def _standardized(subjects: list[Recording], overrides: Overrides, path: Path) -> list[Recording]:
    """Trackers keep slots for animals that are not there, and fill them with unlikely points."""
    takes, refusals = [], []
    for subject in subjects:
        try:
            takes.append(standardize(subject, overrides, path.name))
        except NothingSeenError as error:
            refusals.append(error)
        except InputError as error:
            if subject.format == "table":
                raise UnreadTableError(str(error), subject.column_names) from None
            raise
    if not takes:
        raise refusals[0]
    if len(takes) > 1 and all(map(has_likelihoods, takes)):
        seen = [np.count_nonzero(~np.isnan(take.points[..., 0]).all(axis=1)) for take in takes]
        takes = [t for t, n in zip(takes, seen, strict=True) if n >= MIN_SHARE_SEEN * max(seen)]
    if len(takes) == len(subjects):
        return takes
    kept = {take.name for take in takes}
    absent = [s.name.removeprefix(f"{path.stem}.") for s in subjects if s.name not in kept]
    takes = [replace(t, notes=(*t.notes, f"{SELDOM_NOTE}: {listed(absent)}.")) for t in takes]
    return takes if len(takes) > 1 else [replace(takes[0], name=path.stem)]
