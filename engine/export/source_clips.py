"""Clips in the format that their take came from."""

import io
from collections.abc import Callable, Collection
from contextlib import suppress
from pathlib import PurePath

from engine.export.labeled_takes import LabeledTakes
from mocap_io.errors import InputError
from mocap_io.labels.guesses import with_found_noted
from mocap_io.labels.writers.c3d import c3d_clip
from mocap_io.readers import bvh
from mocap_io.readers.acclaim import amc
from mocap_io.readers.c3d import read_metadata
from mocap_io.readers.c3d import reader as c3d
from mocap_io.readers.c3d.data_section import first_frame
from mocap_io.readers.gltf import reader as gltf
from mocap_io.recording import Recording
from mocap_io.standardize.points_from_columns import coordinate_columns
from mocap_io.writers import clip_file
from mocap_io.writers.acclaim import amc_cutter
from mocap_io.writers.bvh import bvh_cutter
from mocap_io.writers.c3d import c3d_file
from mocap_io.writers.csv_tables import columns_csv
from mocap_io.writers.table_rows import TABLE_SUFFIXES, table_cutter

Cutter = Callable[[int, int], bytes | None]


class SourceClips:
    """Cuts one take.

    Attributes:
        beside: the name and content of each file that the clips need, such as a skeleton.
        is_converted: whether any clip so far had to have another format than the take's.
    """

    def __init__(
        self,
        labeled: LabeledTakes,
        take: Recording,
        stem: str,
        removed: Collection[tuple[int, str]],
    ) -> None:
        """`stem` starts the names of the clips, and `removed` is from `removed_events`."""
        self._take, self._stem, self._removed = take, stem, removed
        self._events = with_found_noted(labeled.events[labeled.events["recording"] == take.name])
        self.beside: list[tuple[str, bytes]] = []
        self.is_converted = False
        self._suffix = ""
        self._cut: Cutter = lambda _start, _stop: None
        with suppress(InputError):
            self._prepare(labeled.originals.get(take.name, bytes)())

    def clip(self, start: int, stop: int) -> tuple[str, bytes]:
        """The suffix and the content of a file of frames `start:stop`."""
        take = self._take
        if content := self._cut(start, stop):
            return self._suffix, content
        self.is_converted |= bool(take.source)
        if not take.point_names or coordinate_columns(take):
            return ".csv", b"".join(columns_csv(take, start, stop))
        return clip_file(take, start, stop)

    def _prepare(self, original: bytes) -> None:
        take, suffix = self._take, PurePath(self._take.source).suffix.lower()
        if take.format == c3d.FORMAT:
            self.is_converted = bool(take.source) and not original
            self._prepare_c3d(original or c3d_file(take))
        elif take.format == amc.FORMAT:
            skeleton, self._cut = amc_cutter(take, f"{self._stem}.asf")
            self._suffix, self.beside = ".amc", [(f"{self._stem}.asf", skeleton)]
        elif original and take.format in (bvh.FORMAT, gltf.FORMAT):
            frames, cut = bvh_cutter(original, take.name)
            if frames == take.frames:
                self._suffix, self._cut = ".bvh", cut
        elif original and suffix in TABLE_SUFFIXES:
            self._suffix, self._cut = suffix, table_cutter(original, suffix, take.frames)

    def _prepare_c3d(self, original: bytes) -> None:
        take = self._take
        if first_frame(read_metadata(io.BytesIO(original), take.name)) == max(take.first_frame, 1):
            self._suffix = ".c3d"
            self._cut = lambda start, stop: c3d_clip(
                self._events, take, original, range(start, stop), self._removed
            )
