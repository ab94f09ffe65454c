"""The files to read for some paths, going by their names alone."""

import os
from collections import defaultdict
from collections.abc import Collection, Iterable
from pathlib import Path
from typing import NamedTuple

from mocap_io.readers import READERS
from mocap_io.readers.sensor_files import is_phone_extra, sensor_in
from mocap_io.utils.folders import visible_files

SUFFIXES = (*READERS, ".asf")
Paths = str | os.PathLike[str] | Iterable[str | os.PathLike[str]]
_INERTIAL = {"acc", "linear_acc", "gyr"}
_OPENSIM = (".mot", ".sto")
_SIDECARS = (".h5", ".hdf5", ".mvnx", ".glb", ".gltf")


class TakeFile(NamedTuple):
    """A file to read.

    Attributes:
        in_folder: whether it was met in a folder, and so may well be no take.
        skeletons: those that were given with it.
        sensors: if its recording has a file for each sensor, those files, by the sensors' names.
        recording: the name of that recording.
        is_extra: whether it is a phone's record of something other than motion.
    """

    path: Path
    in_folder: bool
    skeletons: tuple[Path, ...]
    sensors: tuple[tuple[str, Path], ...] = ()
    recording: str = ""
    is_extra: bool = False

    @property
    def is_sidecar(self) -> bool:
        """Whether it is of a kind that often lies beside another export of the same trial."""
        suffix = self.path.suffix.lower()
        return suffix in _SIDECARS or (self.in_folder and suffix in _OPENSIM)


class Listing(NamedTuple):
    """What some paths hold.

    Attributes:
        given: the paths.
        files: for each of them, the files to read. A file is listed once.
        folders: for each that is a folder, all its files.
    """

    given: list[Path]
    files: dict[Path, list[TakeFile]]
    folders: dict[Path, list[Path]]


def list_files(paths: Paths, found: Collection[Path] = ()) -> Listing:
    """List `paths`. Those that are in `found` count as met in a folder, as a dropped one's do."""
    given = list(map(Path, [paths] if isinstance(paths, str | os.PathLike) else paths))
    if any(path.suffix.lower() == ".gltf" for path in given):
        given = [path for path in given if path.suffix.lower() != ".bin"]
    folders = {path: visible_files(path) for path in given if os.path.isdir(path)}  # noqa: PTH112
    owners: dict[str, tuple[Path, Path]] = {}
    for path in given:
        for file in folders.get(path, [path]):
            if path not in folders or file.suffix.lower() in SUFFIXES:
                owners.setdefault(os.path.realpath(file), (path, file))
    skeletons = tuple(file for _, file in owners.values() if is_skeleton(file))
    owner_of = {file: path for path, file in owners.values() if file not in skeletons}
    # A file that is also named is read whatever it holds.
    named = {os.path.realpath(path) for path in given if path not in found}
    each = [TakeFile(file, os.path.realpath(file) not in named, skeletons) for file in owner_of]
    files: dict[Path, list[TakeFile]] = {path: [] for path in given}
    for one in _with_sensors_joined(each):
        files[owner_of[one.path]].append(one)
    return Listing(given, files, folders)


def take_files(paths: Paths) -> list[TakeFile]:
    """The files that `load` would read for these `paths`, in its order, without reading them."""
    return [file for files in list_files(paths).files.values() for file in files]


def takes_in(folder: Path) -> list[Path]:
    """The takes in a folder and those below it, leaving out what is hidden."""
    return [file for file in visible_files(folder) if file.suffix.lower() in READERS]


def is_skeleton(path: Path) -> bool:
    """Whether there is an ASF file at `path`."""
    # Unlike Path's methods, those of os.path never raise for a bad path.
    return path.suffix.lower() == ".asf" and os.path.isfile(path)  # noqa: PTH113


def _with_sensors_joined(files: list[TakeFile]) -> list[TakeFile]:
    """Files whose paths differ only in a sensor's name become one, in the place of the first."""
    groups: dict[tuple[Path, str], dict[str, Path]] = defaultdict(dict)
    tables = [f.path for f in files if f.in_folder and f.path.suffix.lower() in (".csv", ".tsv")]
    for path in tables:
        if named := sensor_in(path.stem):
            groups[path.parent, named.rest].setdefault(named.sensor, path)
        elif named := sensor_in(path.parent.name):
            groups[path.parent.parent / named.rest, path.stem].setdefault(named.sensor, path)
    groups = {key: own for key, own in groups.items() if len(own) > 1 and _INERTIAL & set(own)}
    phones = {folder for folder, rest in groups if not rest}
    extras = {p for p in tables if phones & {p.parent, p.parent.parent} and is_phone_extra(p)}
    leaders, joined = {}, set[Path]()
    for (folder, rest), own in groups.items():
        if extras.isdisjoint(own.values()):
            sensors = tuple(sorted(own.items()))
            leaders[sensors[0][1]] = sensors, rest or Path(os.path.abspath(folder)).name  # noqa: PTH100
            joined.update(path for _, path in sensors[1:])
    return [
        TakeFile(*file[:3], *leaders.get(file.path, ((), "")), is_extra=file.path in extras)
        for file in files
        if file.path not in joined
    ]
