"""SLEAP's instances: several to a row in numbered slots, and a person's beside the model's."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from mocap_io.readers.table import headings
from mocap_io.readers.table.sheet import Sheet
from mocap_io.utils import limits

_SLOT = re.compile(r"inst(\d{1,4})\.(.+)")
_OF_THE_INSTANCE = {"score": "instance.score", "track_score": "instance.track_score"}
Texts = Mapping[str, Sequence[str]]


def names_slot_track(heading: str) -> bool:
    """Whether the heading is one such as `inst0.track`."""
    return bool((found := _SLOT.fullmatch(heading)) and found[2] == "track")


def row_an_instance(sheet: Sheet, texts: Texts) -> tuple[Sheet, Texts]:
    """A table with slots as one with a `track` column, since an animal may change its slot.

    `texts` are the words that the numbers of each text column stand for, before and after.
    """
    slots: dict[str, dict[str, int]] = {}
    for at, name in enumerate(sheet.names):
        if found := _SLOT.fullmatch(name):
            slots.setdefault(found[1], {})[found[2]] = at
    if not slots or not sheet.counters or not all("track" in own for own in slots.values()):
        return sheet, texts
    names = list(dict.fromkeys(name for own in slots.values() for name in own))
    limits.check_size(sheet.file, len(sheet.values) * len(slots), columns=len(names))
    values = np.full((len(sheet.values), len(slots), len(names)), np.nan)
    tracks: dict[str, int] = {}
    for slot, own in enumerate(slots.values()):
        values[:, slot, [names.index(name) for name in own]] = sheet.values[:, list(own.values())]
        column, words = values[:, slot, names.index("track")], texts[sheet.names[own["track"]]]
        codes = np.array([tracks.setdefault(word, len(tracks)) for word in words], float)
        column[~np.isnan(column)] = codes[column[~np.isnan(column)].astype(int)]
    is_filled = ~np.isnan(values).all(axis=2)
    is_filled[:, 0] |= ~is_filled.any(axis=1)  # An empty frame still counts towards the length.
    stacked = replace(
        sheet.with_rows(np.nonzero(is_filled)[0]),
        names=tuple(_OF_THE_INSTANCE.get(name, name) for name in names),
        units=("",) * len(names),
        values=values[is_filled],
    )
    return stacked, {"track": list(tracks)}


def with_corrections(sheet: Sheet) -> Sheet:
    """One track's rows without the predictions that a person corrected.

    A correction is a second instance in the same frame, and has no score.
    """
    keys = list(map(headings.key, sheet.names))
    if "instancescore" not in keys or not sheet.counters:
        return sheet
    frames, is_predicted = sheet.counters[0], sheet.values[:, keys.index("instancescore")] > 0
    placed = [own[0] for own in headings.coordinate_groups(sheet.names).values()]
    is_by_hand = ~is_predicted & ~np.isnan(sheet.values[:, placed]).all(axis=1)
    is_corrected = is_predicted & np.isin(frames, frames[is_by_hand])
    if not is_corrected.any():
        return sheet
    count = len(np.unique(frames[is_corrected]))
    note = f"Frames in which a person's correction replaces the prediction: {count:,}."
    return sheet.with_rows(np.flatnonzero(~is_corrected)).noting(note)
