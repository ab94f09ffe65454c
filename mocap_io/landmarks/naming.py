"""Which points are which landmarks, going by their names."""

import re
import tomllib
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from functools import cache
from pathlib import Path

import numpy as np

from mocap_io import limits
from mocap_io.arrays import Bools, Floats
from mocap_io.errors import InputError
from mocap_io.text.decoding import quoted, read_text

SIDES = ("left", "right")
_SIDED = (
    *("hip", "knee", "ankle", "toe", "heel", "shoulder", "elbow", "wrist"),
    *("asis", "trochanter", "outer_knee", "outer_ankle", "acromion"),
)
_CENTRAL = ("sacrum", "neck", "head", "face", "occiput")
LANDMARKS = (*(f"{side}_{part}" for part in _SIDED for side in SIDES), *_CENTRAL)
SURFACE_OF = {"knee": "outer_knee", "ankle": "outer_ankle", "shoulder": "acromion"}

Landmarks = dict[str, tuple[int, ...]]
# For each landmark, its entries in order of preference. An entry is the points to average,
# and each point has several spellings.
NameTable = dict[str, list[list[tuple[str, ...]]]]


def find_landmarks(
    point_names: Sequence[str],
    *,
    bone_starts: Mapping[str, int] | None = None,
    seen: Bools | None = None,
    extra: NameTable | None = None,
) -> Landmarks:
    """For each landmark found, the indices of the points whose mean it is.

    Args:
        bone_starts: for a skeleton, the point at which each bone starts.
        seen: (frames, points) where each point has a position.
        extra: the user's own names, which come first.
    """
    points = {name: index for index, name in enumerate(point_names)}
    coverage = (
        None
        if seen is None
        else np.minimum(seen.sum(0) / max(np.percentile(seen.sum(0), 75), 1), 1)
    )
    tables = ["bone_starts"] if bone_starts else list(_built_in())
    best: Landmarks = {}
    for names in _without_prefixes(bone_starts or points):
        for table in tables:
            found = _match(_built_in()[table], names, coverage)
            found = _tidy_markers(found, names) if table == "markers" else found
            if _merit(found) > _merit(best):
                best = found
    if _merit(best) < 3:  # A name or two may match by chance.
        best = {}
    for names in _without_prefixes(points) if extra else ():
        best |= _match(extra or {}, names, coverage)
    return {name: best[name] for name in LANDMARKS if name in best}


def read_name_table(path: Path) -> NameTable:
    """A user's file of lines such as `left_knee = "KneeL"` or `knee = ["KNL + KNM", "KNL"]`."""
    text = read_text(path, limits.SIDE_FILE_BYTES).text
    try:
        entries = tomllib.loads(text)
    except (tomllib.TOMLDecodeError, RecursionError) as error:
        raise InputError(f'{path.name}: {error}. Write lines such as left_knee = "LK".') from None
    for landmark, names in entries.items():
        if landmark not in LANDMARKS + _SIDED:
            raise InputError(
                f"{path.name}: {quoted(landmark)} is not a landmark. Use {', '.join(_CENTRAL)}, "
                f"or left_ or right_ with {', '.join(_SIDED)}."
            )
        entries[landmark] = names = names if isinstance(names, list) else [names]
        if not all(isinstance(name, str) for name in names):
            raise InputError(f"{path.name}: give {landmark} a point's name in quotation marks.")
    return _expand(entries)


@cache
def _built_in() -> dict[str, NameTable]:
    tables = tomllib.loads(Path(__file__).with_name("names.toml").read_text(encoding="utf-8"))
    return {name: _expand(entries) for name, entries in tables.items()}


def _expand(entries: Mapping[str, list[str]]) -> NameTable:
    table: NameTable = {}
    for landmark, names in entries.items():
        for side in SIDES if landmark in _SIDED else ("",):
            table.setdefault(f"{side}_{landmark}".lstrip("_"), []).extend(
                [_spellings(part, side) for part in name.split("+")] for name in names
            )
    return table


def _spellings(name: str, side: str) -> tuple[str, ...]:
    if not side:
        return (_plain(name),)
    patterns = (name,) if "*" in name else (f"*{name}", f"{name}*")
    return tuple(_plain(each.replace("*", word)) for each in patterns for word in (side[0], side))


def _plain(name: str) -> str:
    return re.sub(r"[\W_]", "", name.casefold())


def _without_prefixes(points: Mapping[str, int]) -> Iterator[dict[str, int]]:
    """The names as they are, then without each beginning or ending that most of them share."""
    plain: dict[str, int] = {}
    for name, index in points.items():
        plain.setdefault(_plain(name.rpartition(":")[2]), index)
    yield plain
    for size in range(1, 40):
        starts = Counter(name[:size] for name in plain if len(name) > size)
        ends = Counter(name[-size:] for name in plain if len(name) > size)
        for start, count in starts.most_common(1):
            if count > 0.6 * len(plain):
                yield {name[size:]: at for name, at in plain.items() if name.startswith(start)}
        for end, count in ends.most_common(1):
            if count > 0.6 * len(plain):
                yield {name.removesuffix(end): at for name, at in plain.items()}


def _match(table: NameTable, names: Mapping[str, int], coverage: Floats | None) -> Landmarks:
    found: Landmarks = {}
    for landmark, entries in table.items():
        options = []
        for entry in entries:
            points = [next((names[s] for s in each if s in names), -1) for each in entry]
            # "foot" or "leg" means one landmark or the next, whichever is still free.
            is_taken = landmark.endswith(("_knee", "_toe")) and "outer" not in landmark
            if -1 not in points and not (is_taken and tuple(points) in found.values()):
                seen = 1.0 if coverage is None else float(coverage[points].min())
                options.append((seen, tuple(points)))
        most = max((seen for seen, _ in options), default=0.0)
        if most >= 0.5:
            found[landmark] = next(points for seen, points in options if seen >= most - 0.02)
    return found


def _tidy_markers(found: Landmarks, names: Mapping[str, int]) -> Landmarks:
    """Settle names such as RKnee and RHip, which mean a marker to some and a joint to others."""
    has_pelvis_markers = "left_asis" in found or "right_asis" in found
    for side in SIDES:
        for joint, surface in SURFACE_OF.items():
            marker = found.get(f"{side}_{surface}")
            if f"{side}_{joint}" in found:
                found.pop(f"{side}_{surface}", None)
            elif marker and not has_pelvis_markers:
                found[f"{side}_{joint}"] = found.pop(f"{side}_{surface}")
    if all(name in found for name in ("left_asis", "right_asis", "sacrum")):
        for side in SIDES:
            if found.get(f"{side}_hip") in [(names.get(s),) for s in _spellings("hip", side)]:
                del found[f"{side}_hip"]
    return found


def _merit(found: Landmarks) -> int:
    return len(set(found.values()))
