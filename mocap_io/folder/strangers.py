"""Tables in a folder that are no takes, such as a list of participants, told by the takes."""

from collections import defaultdict
from collections.abc import Sequence
from statistics import median

import numpy as np

from mocap_io.errors import InputError, UnreadTableError
from mocap_io.folder.reading import Found
from mocap_io.readers.table.headings import coordinate_groups
from mocap_io.recording import Recording

_MAX_SHARE_OF_FRAMES = 0.25
CAUSE = (
    "it seems to be a list, with no times and none of the takes' columns. "
    "To read it as a take, give it alone."
)


def lists_among(found: Sequence[Found]) -> set[int]:
    """The indices of the tables that were read, but are too unlike the takes to be takes."""
    lengths = defaultdict(list)
    for each in found:
        lengths[each.take.point_names or each.take.column_names].append(each.take.frames)
    usual = median(max(lengths.values(), key=sum, default=[0]))
    suspects = {
        at
        for at, (take, _, in_folder) in enumerate(found)
        if in_folder and take.format == "table" and not (take.fps_stated or take.point_names)
        if take.frames < _MAX_SHARE_OF_FRAMES * usual
        or (len(lengths) > 1 and len(lengths[take.column_names]) == 1 and _is_unordered(take))
    }
    if len(suspects) == len(found):
        return set()
    known = headings_of([each.take for at, each in enumerate(found) if at not in suspects])
    return {at for at in suspects if not _shares(found[at].take.column_names, known)}


def is_no_take(error: InputError, known: set[str]) -> bool:
    """Whether a table that could not be read is no damaged one of takes with `known` headings."""
    if not isinstance(error, UnreadTableError):
        return False
    return not (coordinate_groups(error.headings) or _shares(error.headings, known))


def headings_of(takes: Sequence[Recording]) -> set[str]:
    """Every name by which the takes' columns go."""
    return {name for take in takes for name in (*take.column_names, *take.aliases)}


def _is_unordered(take: Recording) -> bool:
    """Whether a row is hardly more like the next than like any other, as no motion's is."""
    values = np.nan_to_num(take.columns)
    steps, spread = np.square(np.diff(values, axis=0)).sum(axis=0), len(values) * values.var(axis=0)
    return bool(np.mean(steps >= spread) >= 0.5)


def _shares(headings: Sequence[str], known: set[str]) -> bool:
    return 2 * sum(name in known for name in headings) >= len(headings)
