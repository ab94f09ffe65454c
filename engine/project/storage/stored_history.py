"""The steps of undo that a file holds, so that a save or a refresh handles only the new ones."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

from engine.project.state.history import Change
from engine.project.state.totals import Totals
from engine.project.storage.changes import decode_change, encode_change, takes_in
from engine.project.storage.sqlite import Entry, Reader
from mocap_io.utils.sequences import common_start


class HistoryUpdate(NamedTuple):
    """The keys that a save deletes, the entries that it adds, and what the file then holds."""

    stale: list[str]
    entries: Iterator[tuple[str, Entry]]
    result: "StoredHistory"


class StoredHistory(NamedTuple):
    """A file's changes, and the stamp of each.

    An entry builds on those before it, so all that follow a changed one are written again.
    """

    changes: tuple[Change, ...] = ()
    stamps: tuple[str, ...] = ()

    def read(self, reader: Reader, stamps: Mapping[str, str], count: int) -> "StoredHistory":
        """The `count` changes that the file holds now, given the stamps of its entries."""
        now = tuple(stamps[_key(index)] for index in range(count))
        changes = list(self.changes[: common_start(self.stamps, now)])
        earlier = {key: take for change in changes for key, take in takes_in(change).items()}
        for index in range(len(changes), count):
            changes.append(decode_change(reader.entry(_key(index)), earlier))
            earlier.update(takes_in(changes[-1]))
        return StoredHistory(tuple(changes), now)

    def update(self, totals: Totals, stamp: str) -> HistoryUpdate:
        """What the save with this stamp must do for the file to hold the history of `totals`."""
        history = totals.history
        same = common_start(self.changes, history)
        stale = [_key(index) for index in range(same, len(self.changes))]
        stamps = self.stamps[:same] + (stamp,) * (len(history) - same)
        return HistoryUpdate(stale, _entries(totals, same), StoredHistory(history, stamps))


def _entries(totals: Totals, start: int) -> Iterator[tuple[str, Entry]]:
    earlier = takes_in(totals.at(start).change)
    for index, change in enumerate(totals.history[start:], start):
        yield _key(index), encode_change(change, earlier)
        earlier.update(takes_in(change))


def _key(index: int) -> str:
    return f"change/{index}"
