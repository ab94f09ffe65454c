"""Text as people and spreadsheets save it. Every text format is decoded here."""

from mocap_io.text.decoding import decode, read_text
from mocap_io.text.table import Table, read_table

__all__ = ["Table", "decode", "read_table", "read_text"]
