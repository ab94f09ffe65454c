"""Paths in, recordings out."""

import os
import unicodedata
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import takewhile
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from mocap_io.errors import InputError, NotATakeError
from mocap_io.landmarks.user_names import read_name_table
from mocap_io.lazy_recording import with_fields
from mocap_io.readers import NAMED_ONLY, READERS
from mocap_io.readers.acclaim.amc import read_amc
from mocap_io.readers.exports import opensim
from mocap_io.readers.unsupported import refusal
from mocap_io.recording import Recording
from mocap_io.spill import Spill
from mocap_io.standardize.individuals import is_scenery, side_by_side, together
from mocap_io.standardize.pipeline import Overrides, split_people, standardize
from mocap_io.text.decoding import check_file
from mocap_io.utils.folders import visible_files
from mocap_io.utils.names import distinct

DEMO = "demo"
SUFFIXES = (*READERS, ".asf")
Paths = str | os.PathLike[str] | Iterable[str | os.PathLike[str]]
Progress = Callable[[float, float], None]
_OPENSIM = (".mot", ".sto")
_SIDECARS = (".h5", ".hdf5", ".mvnx", ".glb", ".gltf")
_SCENERY_NOTE = "The unique body parts belong to no animal, and are left out."


class Found(NamedTuple):
    """A take as read. A sidecar is of a kind that often lies beside another export of its trial."""

    take: Recording
    is_sidecar: bool


class TakeFile(NamedTuple):
    """A file to read, whether it was met in a folder, and the skeletons given with it."""

    path: Path
    in_folder: bool
    skeletons: tuple[Path, ...]

    @property
    def is_sidecar(self) -> bool:
        """Whether it is of a kind that often lies beside another export of the same trial."""
        suffix = self.path.suffix.lower()
        return suffix in _SIDECARS or (self.in_folder and suffix in _OPENSIM)


def load(
    paths: Paths,
    *,
    fps: float | None = None,
    units: str | None = None,
    up_axis: str | None = None,
    landmarks: str | Path | None = None,
    min_likelihood: float | None = None,
    together: bool = False,
) -> list[Recording]:
    """Read takes, in any of the formats that mocapseg knows.

    Args:
        paths: files, folders, or the word "demo".
        fps: the frame rate of files that state none.
        units: the files' unit of length, such as "mm", in place of what is detected.
        up_axis: the files' vertical axis, such as "z", in place of what is detected.
        landmarks: a file that says which points are which body landmarks.
        min_likelihood: a point whose likelihood, score or visibility is under this is a gap. The
            default is the usual one for the pose estimator; 0 keeps every point.
        together: keep a file's animals or people in one take, named after the file.

    Returns:
        One recording for each person or animal in each file, or with `together` for each file.

    Raises:
        InputError: for the first file that cannot be read.
    """
    overrides = _overrides(fps, units, up_axis, landmarks, min_likelihood, together)
    return _all_or_none(_read_all(paths, overrides))


def load_lazily(paths: Paths, **reading: Any) -> list[Recording]:
    """As `load`, but a large set's motion waits on disk, so it must not be changed in place."""
    return _all_or_none(_spilled(_read_all(paths, _overrides(**reading))))


def load_each(
    paths: Paths,
    *,
    fps: float | None = None,
    units: str | None = None,
    up_axis: str | None = None,
    landmarks: str | Path | None = None,
    min_likelihood: float | None = None,
    together: bool = False,
    assumed_fps: float | None = None,
    progress: Progress | None = None,
) -> tuple[list[Recording], list[str]]:
    """As `load_lazily`, but keep the good takes and return a message for each bad file.

    With `assumed_fps`, a file that gives no rate gets that one and a note in place of a refusal.
    `progress` is called before each file, with the number that are done and their total.
    """
    overrides = _overrides(fps, units, up_axis, landmarks, min_likelihood, together)
    overrides = replace(overrides, assumed_fps=assumed_fps)
    results = list(_spilled(_read_all(paths, overrides, progress)))
    messages = dict.fromkeys(str(result) for result in results if isinstance(result, InputError))
    found = [result for result in results if isinstance(result, Found)]
    return with_distinct_names(found), list(messages)


def read_file(
    path: str | Path,
    *,
    fps: float | None = None,
    units: str | None = None,
    up_axis: str | None = None,
    landmarks: str | Path | None = None,
    min_likelihood: float | None = None,
) -> Recording:
    """One file as a single recording, however many subjects it holds. See `load` for the rest."""
    takes = _read(Path(path), _overrides(fps, units, up_axis, landmarks, min_likelihood))
    return takes[0] if len(takes) == 1 else side_by_side(takes, _spelled(Path(path).stem))


def take_files(paths: Iterable[str | os.PathLike[str]]) -> list[TakeFile]:
    """The files that `load` would read for these `paths`, in its order, without reading them."""
    given, folders, skeletons = _expanded(paths)
    files: dict[str, TakeFile] = {}
    for path in given:
        for file in folders.get(path, [path]):
            if not _is_skeleton(file):
                files.setdefault(os.path.realpath(file), TakeFile(file, path in folders, skeletons))
    return list(files.values())


def read_take_file(file: TakeFile, **reading: Any) -> list[Found]:
    """The takes of one of `take_files`, before `with_distinct_names`. `reading` is as for `load`.

    A file in a folder that holds no take gives none.
    """
    return _found_in(file, _overrides(**reading)) or []


def with_distinct_names(found: list[Found]) -> list[Recording]:
    """Takes with distinct names. A sidecar never makes another take change its name."""
    main = tell_apart([each.take for each in found if not each.is_sidecar])
    taken = {take.name.casefold() for take in main}
    twins = {_identity(each.take) for each in found if not each.is_sidecar}
    kept = [each for each in found if not (each.is_sidecar and _identity(each.take) in twins)]
    sidecars = []
    for take in tell_apart([each.take for each in kept if each.is_sidecar]):
        name = take.name
        while name.casefold() in taken:
            name += f"_{Path(take.source).suffix[1:].lower()}"
        taken.add(name.casefold())
        sidecars.append(with_fields(take, name=name))
    sources = iter(main), iter(sidecars)
    return [next(sources[each.is_sidecar]) for each in kept]


def _identity(take: Recording) -> tuple[object, ...]:
    """Equal for the CSV and the HDF5 file that a tracker writes of one video."""
    program = take.format.partition(" ")[0]
    return Path(take.source).parent, take.name, program, take.frames, take.point_names


def tell_apart(recordings: list[Recording]) -> list[Recording]:
    """Rename takes that share a name: by suffix, else by folder, else by number."""
    alike = defaultdict(list)
    for index, recording in enumerate(recordings):
        alike[recording.name.casefold()].append(index)
    names = [recording.name for recording in recordings]
    for indices in (group for group in alike.values() if len(group) > 1):
        sources = [Path(recordings[index].source) for index in indices]
        folders = [source.parent.parts for source in sources]
        endings = zip(*(folder[::-1] for folder in folders), strict=False)
        shared = len(list(takewhile(lambda parts: len(set(parts)) == 1, endings)))
        for index, source, folder in zip(indices, sources, folders, strict=True):
            if len(set(folders)) > 1:
                names[index] = "_".join((*folder[1:][-shared - 1 :], names[index]))
            if folders.count(folder) > 1 and source.suffix:
                names[index] += f"_{source.suffix[1:].lower()}"
    # Exports are named after takes, and some file systems ignore case.
    folded = distinct(name.casefold() for name in names)
    names = [name + key[len(name.casefold()) :] for name, key in zip(names, folded, strict=True)]
    return [with_fields(take, name=name) for take, name in zip(recordings, names, strict=True)]


def _overrides(
    fps: float | None = None,
    units: str | None = None,
    up_axis: str | None = None,
    landmarks: str | Path | None = None,
    min_likelihood: float | None = None,
    together: bool = False,
) -> Overrides:
    names = read_name_table(Path(landmarks)) if landmarks else None
    return Overrides(fps, units, up_axis, names, min_likelihood=min_likelihood, together=together)


def _expanded(paths: Paths) -> tuple[list[Path], dict[Path, list[Path]], tuple[Path, ...]]:
    """The paths, the files in each that is a folder, and the skeletons among them all."""
    given = list(map(Path, [paths] if isinstance(paths, str | os.PathLike) else paths))
    if any(path.suffix.lower() == ".gltf" for path in given):
        given = [path for path in given if path.suffix.lower() != ".bin"]
    folders = {path: _files_in(path) for path in given if os.path.isdir(path)}  # noqa: PTH112
    everything = (file for path in given for file in folders.get(path, [path]))
    return given, folders, tuple(file for file in everything if _is_skeleton(file))


def _found_in(file: TakeFile, overrides: Overrides) -> list[Found] | None:
    """The file's takes, or `None` if it lies in a folder and holds something else."""
    is_sidecar = file.is_sidecar
    try:
        takes = _read(file.path, overrides, file.skeletons)
    except NotATakeError:
        if file.in_folder:
            return None
        raise
    if file.in_folder and is_sidecar and any(t.format == opensim.FORCES_FORMAT for t in takes):
        return None
    takes = [each for take in takes for each in split_people(take, overrides)]
    if overrides.together:
        takes = [together(takes, _spelled(file.path.stem))]
    return [Found(take, is_sidecar) for take in takes]


def _read_all(
    paths: Paths, overrides: Overrides, progress: Progress | None = None
) -> Iterator[Found | InputError]:
    given, folders, skeletons = _expanded(paths)
    done: set[str] = set()
    total = sum(len(folders.get(path, [path])) for path in given) - len(skeletons)
    for path in [path for path in given if not _is_skeleton(path)] or given:
        files = [file for file in folders.get(path, ()) if not _is_skeleton(file)]
        found = len(files) if path in folders else int(str(path) != DEMO)
        for file in files if path in folders else [path] * found:
            if (real := os.path.realpath(file)) in done:
                continue
            if progress:
                progress(len(done), total)
            try:
                takes = _found_in(TakeFile(file, path in folders, skeletons), overrides)
                if takes is None:
                    found -= 1
                    continue
                yield from takes
            except InputError as error:
                yield error
            done.add(real)
        if not found and str(path) == DEMO:  # A folder called demo may hold only results.
            from mocap_io.demo import demo_session

            yield from (Found(take, False) for take in demo_session()[0])
        elif not found and not (folders[path] and len(given) > 1):
            others = (refusal(file.suffix.lower()) for file in visible_files(path))
            advice = next(filter(None, others), f"Looked for {', '.join(READERS)}.")
            yield InputError(f"{path}: no takes in this folder. {advice}")


def _spilled(results: Iterable[Found | InputError]) -> Iterator[Found | InputError]:
    spill = Spill()
    for result in results:
        yield result._replace(take=spill(result.take)) if isinstance(result, Found) else result


def _all_or_none(results: Iterable[Found | InputError]) -> list[Recording]:
    found = []
    for result in results:
        if isinstance(result, InputError):
            raise result
        found.append(result)
    return with_distinct_names(found)


def takes_in(folder: Path) -> list[Path]:
    """The takes in a folder and those below it, leaving out what is hidden."""
    return [file for file in _files_in(folder) if not _is_skeleton(file)]


def _files_in(folder: Path) -> list[Path]:
    return [path for path in visible_files(folder) if path.suffix.lower() in SUFFIXES]


def _is_skeleton(path: Path) -> bool:
    # Unlike Path's methods, those of os.path never raise for a bad path.
    return path.suffix.lower() == ".asf" and os.path.isfile(path)  # noqa: PTH113


def _read(path: Path, overrides: Overrides, skeletons: Sequence[Path] = ()) -> list[Recording]:
    check_file(path)
    suffix = path.suffix.lower()
    if suffix == ".asf":
        raise InputError(f"{path.name}: an ASF file is only a skeleton. Add its AMC takes.")
    if not (reader := READERS.get(suffix) or NAMED_ONLY.get(suffix)):
        advice = refusal(suffix) or f"not a known kind of file. Use {', '.join(READERS)}."
        raise InputError(f"{path.name}: {advice}")
    try:
        # Damaged numbers become gaps; NumPy need not warn of each.
        with np.errstate(all="ignore"):
            raw = read_amc(path, skeletons) if suffix == ".amc" else reader(path)
            subjects = raw if isinstance(raw, list) else [raw]
            scenery = [each for each in subjects if is_scenery(each, path.stem)]
            takes = [standardize(s, overrides, path.name) for s in subjects if s not in scenery]
            if scenery and overrides.together:
                with suppress(InputError):  # None of its points was found.
                    takes.append(standardize(scenery[0], overrides, path.name))
            elif scenery:
                takes = [replace(take, notes=(*take.notes, _SCENERY_NOTE)) for take in takes]
    except OSError as error:
        raise InputError(f"{path}: cannot be read ({error.strerror}).") from None
    except MemoryError:
        raise InputError(f"{path.name}: too large for this computer's memory. Split it.") from None
    source = os.path.abspath(path)  # noqa: PTH100
    return [replace(take, name=_spelled(take.name), source=source) for take in takes]


def _spelled(name: str) -> str:
    """macOS spells accents in file names differently from the label files that people type."""
    return unicodedata.normalize("NFC", os.fsencode(name).decode(errors="replace"))
