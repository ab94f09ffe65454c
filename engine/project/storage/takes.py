"""A take as an entry of the file, and back: at once, or its motion only when that is used."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from engine.project.state.gaps import find_gaps, with_known_gaps
from engine.project.storage.file_handle import FileHandle
from engine.project.storage.sqlite import Entry, Reader
from mocap_io.lazy_recording import LazyMotion, LazyRecording, arrays_of
from mocap_io.recording import Recording

# Listed by hand: renaming a field in the code must never change what is written.
PLAIN_FIELDS = (
    "name", "fps", "point_names", "column_names", "bones", "format", "units", "up_axis",
    "fps_stated", "first_frame", "source", "notes", "planar", "column_units",
)  # fmt: skip


def encode_recording(recording: Recording) -> Entry:
    """The entry of a take. Motion hardly compresses, so it is stored raw."""
    data = {name: getattr(recording, name) for name in PLAIN_FIELDS} | {
        "landmarks": dict(recording.landmarks),
        "aliases": dict(recording.aliases),
        "extra_columns": list(recording.extra_columns),
        "gaps": find_gaps(recording).tolist(),
    }
    if recording.individuals:
        data["individuals"] = dict(recording.individuals)
    if recording.checksums:
        data["checksums"] = dict(recording.checksums)
    if recording.skeleton:
        data["skeleton"] = recording.skeleton
    return Entry(data, arrays_of(recording), compress=False)


def decode_recording(entry: Entry) -> Recording:
    """The take in an entry of either format."""
    names, arrays = entry.data.get("extra_columns", ()), entry.arrays
    return Recording(
        points=arrays["points"],
        columns=arrays["columns"],
        extra_columns={name: arrays[f"extra/{index}"] for index, name in enumerate(names)},
        **_plain_fields(entry.data),
    )


def lazy_recording(reader: Reader, key: str, file: FileHandle) -> Recording:
    """The take with this key, without its motion, which will come from `file`."""
    data, forms = reader.record(key)
    frames, extra_names = int(forms["points"]["shape"][0]), tuple(data.get("extra_columns", ()))
    motion = StoredMotion(key, forms, file)
    recording = LazyRecording.of(_plain_fields(data), motion, frames, extra_names)
    return with_known_gaps(recording, data.get("gaps", []))


class StoredMotion(LazyMotion):
    """The arrays of one take in a project file."""

    def __init__(self, key: str, forms: Mapping[str, dict[str, Any]], file: FileHandle) -> None:
        super().__init__()
        self._file = file
        self._key = key
        self._forms = forms
        self._held: list[np.ndarray] = []

    def hold(self) -> None:
        """Keep all the arrays in memory, as they are about to leave the file."""
        self._held = [self.array(name) for name in self._forms]

    def _read(self, name: str) -> np.ndarray:
        with self._file.reading() as reader:
            return reader.array(self._key, name, **self._forms[name])


def _plain_fields(data: dict[str, Any]) -> dict[str, Any]:
    data = {"planar": False, "column_units": [], "aliases": {}, **data}  # format 1 lacks these
    landmarks = {name: tuple(points) for name, points in data["landmarks"].items()}
    plain = {name: _tuples(data[name]) for name in PLAIN_FIELDS}
    plain["individuals"] = {who: tuple(own) for who, own in data.get("individuals", {}).items()}
    plain["checksums"] = dict(data.get("checksums", {}))
    plain["skeleton"] = data.get("skeleton", "")
    return {**plain, "landmarks": landmarks, "aliases": dict(data["aliases"])}


def _tuples(value: Any) -> Any:
    return tuple(map(_tuples, value)) if isinstance(value, list) else value
