"""Arrays from an HDF5 file, within size limits and from that file alone."""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from itertools import islice
from pathlib import Path
from typing import Any

import numpy as np

from mocap_io.errors import InputError
from mocap_io.utils import limits
from mocap_io.utils.arrays import Floats

_MAX_GROUPS = 100
_MAX_COMPRESSION = 1100  # Deflate cannot do better.
# What h5py raises for a damaged file.
_FAULTS = (OSError, RuntimeError, ValueError, TypeError, LookupError, OverflowError)


@dataclass(frozen=True)
class Hdf5:
    """An open file of `size` bytes. Paths are below its root, such as `tracks` or `df/table`."""

    name: str
    size: int
    root: Any

    def groups(self) -> list[str]:
        """The first names at the top of the file."""
        with self._reading():
            return [name for name in islice(self.root, _MAX_GROUPS) if isinstance(name, str)]

    def fields(self, path: str) -> tuple[str, ...]:
        """The names of a table's fields; none if there is no such table."""
        with self._reading():
            dataset = self._dataset(path)
            return () if dataset is None else dataset.dtype.names or ()

    def shape(self, path: str, field: str = "") -> tuple[int, ...]:
        """The declared shape of what `numbers` would read; empty if there is nothing."""
        with self._reading():
            dataset = self._dataset(path)
            if dataset is None or (field and field not in (dataset.dtype.names or ())):
                return ()
            return (*dataset.shape, *(dataset.dtype[field].shape if field else ()))

    def numbers(self, path: str, field: str = "") -> Floats | None:
        """An array, or one field of a table; None if it is absent or does not hold numbers."""
        if not (shape := self.shape(path, field)):
            return None
        limits.check(self.name, max(shape), limits.FRAMES, "frames", "Split the take")
        limits.check(self.name, math.prod(shape), limits.VALUES, "values", "Split the take")
        with self._reading():
            dataset = self._dataset(path)
            if (dataset.dtype[field].base if field else dataset.dtype).kind not in "fiu":
                return None
            values = np.asarray(dataset[field] if field else dataset[()], float)
        values[~(np.abs(values) < 1e30)] = np.nan
        return values

    def strings(self, path: str) -> list[str]:
        """A list of names; empty if it is absent or holds something else."""
        import h5py

        with self._reading():
            dataset = self._dataset(path)
            if dataset is None or dataset.ndim != 1 or not h5py.check_string_dtype(dataset.dtype):
                return []
            limits.check(self.name, len(dataset), limits.COLUMNS, "names")
            return [bytes(name).decode(errors="replace") for name in dataset[()]]

    def attribute(self, path: str, name: str) -> bytes:
        """An attribute's text, never unpickled; empty if it is absent or is not text."""
        import h5py

        with self._reading():
            item = self._item(path)
            if item is None or name not in item.attrs:
                return b""
            if not h5py.check_string_dtype(item.attrs.get_id(name).dtype):
                return b""
            value = item.attrs[name]
        text = value if isinstance(value, bytes) else str(value).encode(errors="replace")
        limits.check(self.name, len(text), limits.SIDE_FILE_BYTES, "bytes in an attribute")
        return bytes(text)

    def damaged(self) -> InputError:
        """The error for a file whose parts do not fit together."""
        return _damaged(self.name)

    @contextmanager
    def _reading(self) -> Iterator[None]:
        try:
            yield
        except InputError:
            raise
        except _FAULTS:
            raise self.damaged() from None

    def _item(self, path: str) -> Any:
        import h5py

        item = self.root
        for step in path.split("/"):
            link = item.get(step, getlink=True) if isinstance(item, h5py.Group) else None
            if link is None:
                return None
            if not isinstance(link, h5py.HardLink):
                raise self._outside()
            item = item[step]
        return item

    def _dataset(self, path: str) -> Any:
        import h5py

        dataset = self._item(path)
        if not isinstance(dataset, h5py.Dataset) or dataset.shape is None:
            return None
        if dataset.external or dataset.is_virtual:
            raise self._outside()
        items = max(math.prod(dataset.shape), math.prod(dataset.chunks or ()))
        claimed = items * dataset.dtype.itemsize
        limits.check(self.name, claimed, limits.FILE_BYTES, "bytes of data", "Split the take")
        if claimed > _MAX_COMPRESSION * self.size:
            raise self.damaged()
        return dataset

    def _outside(self) -> InputError:
        return InputError(
            f"{self.name}: it links to data kept elsewhere, which is never followed. "
            "Export it as one whole file."
        )


@contextmanager
def open_hdf5(path: Path) -> Iterator[Hdf5]:
    """Open a file to read. Raises InputError if it is not HDF5."""
    import h5py

    try:
        root = h5py.File(path, "r", locking=False)
    except _FAULTS:
        raise _damaged(path.name) from None
    with root:
        yield Hdf5(path.name, path.stat().st_size, root)


def _damaged(name: str) -> InputError:
    return InputError(
        f"{name}: it is damaged, cut short or not HDF5, or has a compression other than gzip. "
        "Export it again, or as CSV."
    )
