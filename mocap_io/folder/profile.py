"""The few numbers by which a take is compared with others."""

import re
from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np

from mocap_io.folder.column_units import accelerometers, bare_heading
from mocap_io.landmarks.name_matching import SIDES
from mocap_io.landmarks.positions import dot, unit
from mocap_io.readers.table.headings import coordinate_groups
from mocap_io.recording import Recording
from mocap_io.standardize.body import sampled_frames
from mocap_io.standardize.pipeline import percent_tracked
from mocap_io.standardize.units_and_up_axis import landmark_track
from mocap_io.utils.arrays import Floats
from mocap_io.utils.names import is_unnamed
from mocap_io.utils.sides import sided_pairs

_GYROSCOPE = re.compile(r"gyr", re.IGNORECASE)
_EXCERPT = 24, 4  # frames and channels
_MIN_BEND = 0.35  # the sine of a knee's angle; a straight leg tells nothing
_MIN_BENT_FRAMES = 10
_CLEAR = 0.9


class Profile(NamedTuple):
    """What is compared.

    Attributes:
        tracked: the percentage of the points' positions, or of a table's cells, that is there.
        size: the points' usual distance from their centre, or NaN.
        gravity: for each accelerometer, the way that gravity points.
        turning: how fast the gyroscopes turn at their busiest, or NaN.
        handedness: 1, or -1 for a mirror image, or 0 where nothing shows. In 2-D it means
            something only beside another take's.
        excerpt: (frames, channels) a few values from all over the take, to tell copies by.
    """

    tracked: int
    size: float
    gravity: dict[str, Floats]
    turning: float
    handedness: int
    excerpt: Floats


_profiles: WeakKeyDictionary[Recording, Profile] = WeakKeyDictionary()


def profile_of(take: Recording) -> Profile:
    """The take's profile. Its motion is read only the first time."""
    if take not in _profiles:
        with np.errstate(all="ignore"):
            _profiles[take] = (_of_points if take.point_names else _of_columns)(take)
    return _profiles[take]


def content_of(take: Recording) -> str:
    """A few words on the points or columns of `take`."""
    if not take.point_names:
        return f"{len(take.column_names)} columns"
    points = f"{len(take.point_names)} points" + " in 2-D" * take.planar
    if take.individuals:
        return f"{len(take.individuals)} together, {points}"
    return f"body, {points}" if take.landmarks else points


def _of_columns(take: Recording) -> Profile:
    columns, groups = take.columns, coordinate_groups(map(bare_heading, take.column_names))
    gyroscopes = [at for name, own in groups.items() if _GYROSCOPE.search(name) for at in own]
    rates = np.abs(columns[:: len(columns) // 2000 + 1, gyroscopes])
    return Profile(
        tracked=percent_tracked(~np.isnan(columns), take.column_names),
        size=np.nan,
        gravity={name: unit(reading) for name, reading in accelerometers(take).items()},
        turning=_quantile(rates, 0.99),
        handedness=0,
        excerpt=_excerpt(columns),
    )


def _of_points(take: Recording) -> Profile:
    points = take.points
    named = [at for at, name in enumerate(take.point_names) if not is_unnamed(name)] or slice(None)
    seen = ~np.isnan(points[:, :, 0])
    sample = sampled_frames(points, seen)
    body = sample[:, list(next(iter(take.individuals.values()), ())) or named]
    centres = np.nansum(body, axis=1) / (~np.isnan(body)).sum(axis=1)
    return Profile(
        tracked=percent_tracked(seen, take.point_names),
        size=_quantile(np.linalg.norm(body - centres[:, None], axis=2), 0.5),
        gravity={},
        turning=np.nan,
        handedness=(_flat_handedness if take.planar else _knees_handedness)(take, sample),
        excerpt=_excerpt(points[:, :, 0]),
    )


def _quantile(values: Floats, share: float) -> float:
    known = values[~np.isnan(values)]
    return float(np.quantile(known, share)) if len(known) else np.nan


def _excerpt(values: Floats) -> Floats:
    rows, columns = (
        np.linspace(0, size - 1, count).astype(int)
        for size, count in zip(values.shape, _EXCERPT, strict=True)
    )
    return values[np.ix_(rows, columns)].astype(float)


def _knees_handedness(take: Recording, sample: Floats) -> int:
    """Knees bend one way about the line from the right hip to the left."""

    def track(side: str, *parts: str) -> Floats | None:
        tracks = (landmark_track(sample, take.landmarks, side, part) for part in parts)
        return next((each for each in tracks if each is not None), None)

    left, right = (track(side, "hip", "trochanter", "asis") for side in SIDES)
    bends = []
    for side, hip in zip(SIDES, (left, right), strict=True):
        knee, ankle = track(side, "knee"), track(side, "ankle")
        if left is None or right is None or hip is None or knee is None or ankle is None:
            return 0
        bends.append(dot(np.cross(unit(knee - hip), unit(ankle - knee)), unit(left - right)))
    every = np.concatenate(bends)
    return _clear_sign(every[np.abs(every) > _MIN_BEND])


def _flat_handedness(take: Recording, sample: Floats) -> int:
    """On which hand the left points lie, looking from them towards an unpaired point."""
    index = {name: at for at, name in enumerate(take.point_names)}
    pairs = [[index[name] for name in own.values()] for own in sided_pairs(index).values()]
    paired = {at for pair in pairs for at in pair}
    if not pairs or not (lone := sorted(name for name, at in index.items() if at not in paired)):
        return 0
    left, right = (sample[:, list(side), :2] for side in zip(*pairs, strict=True))
    across, ahead = left - right, sample[:, [index[lone[0]]], :2] - (left + right) / 2
    turns = np.nansum(across[..., 0] * ahead[..., 1] - across[..., 1] * ahead[..., 0], axis=1)
    return _clear_sign(turns[turns != 0])


def _clear_sign(values: Floats) -> int:
    if len(values) < _MIN_BENT_FRAMES:
        return 0
    return int(np.mean(values > 0) > _CLEAR) - int(np.mean(values < 0) > _CLEAR)
