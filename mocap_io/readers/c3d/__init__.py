"""C3D files, as their many producers write them."""

from mocap_io.readers.c3d.layout import Layout, find_layout
from mocap_io.readers.c3d.metadata import BLOCK, Metadata, Record, read_metadata
from mocap_io.readers.c3d.take import read_c3d

__all__ = ["BLOCK", "Layout", "Metadata", "Record", "find_layout", "read_c3d", "read_metadata"]
