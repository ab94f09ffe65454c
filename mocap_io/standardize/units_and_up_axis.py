"""A take's unit of length and its up axis, judged from the body that it shows."""

import math
from collections.abc import Mapping, Sequence

import numpy as np

from mocap_io.landmarks.name_matching import SIDES, SURFACE_OF
from mocap_io.landmarks.positions import dot, unit
from mocap_io.utils.arrays import Floats
from mocap_io.utils.units import ARBITRARY, CMU_UNIT, IMAGE_UNITS, METERS, meters_per, unit_name

# For each up axis, the file's axes that become x, y and z, and their signs: all proper rotations.
AXES = {
    "y": ((0, 1, 2), (1, 1, 1)),
    "z": ((1, 2, 0), (1, 1, 1)),
    "x": ((2, 0, 1), (1, 1, 1)),
    "-y": ((0, 1, 2), (1, -1, -1)),
    "-z": ((1, 2, 0), (1, -1, -1)),
    "-x": ((2, 0, 1), (1, -1, -1)),
}
# Metres in an adult, between landmarks a fixed distance apart.
_TYPICAL_LENGTHS = (
    ("hip", "knee", 0.42),
    ("asis", "knee", 0.50),
    ("knee", "ankle", 0.42),
    ("shoulder", "elbow", 0.30),
    ("elbow", "wrist", 0.25),
)
# The same across several limbs when they are straight, the longest first.
_TYPICAL_SPANS = (
    ("shoulder", "ankle", 1.35),
    ("shoulder", "knee", 0.92),
    ("hip", "ankle", 0.84),
    ("shoulder", "wrist", 0.55),
)
UNIT_NOTE = "The unit"
_NO_LENGTH = {"px": "the pixel", "normalized": "the picture's size", ARBITRARY: "not known"}
_TYPICAL_SPAN = 1.2
_MIN_LIMBS = 4
Landmarks = Mapping[str, tuple[int, ...]]


def conversion(units: str, up_axis: str) -> Floats:
    """The matrix that takes a row of the file's coordinates to metres with Y up."""
    order, signs = AXES[up_axis]
    matrix = np.zeros((3, 3))
    matrix[order, range(3)] = np.multiply(signs, meters_per(units))
    return matrix


def detect_units(
    sample: Floats, landmarks: Landmarks, stated: str, is_skeleton: bool
) -> tuple[str, tuple[str, ...]]:
    """The unit, and a note unless it is the stated one and fits. `sample` is some frames."""
    adult = _adult_unit(sample, landmarks)
    if stated in IMAGE_UNITS or (stated == ARBITRARY and not adult):
        return stated, (f"{UNIT_NOTE} is {_NO_LENGTH[stated]}, so the points are not in metres.",)
    stated = "" if stated == ARBITRARY else stated
    if stated:
        size = meters_per(stated) / adult if adult else 1.0
        # Animation rigs are rescaled; a capture's next unit would be further off than this.
        if 0.25 < size < (1.7 if is_skeleton else 3):
            return stated, ()
        if 0.01 < size <= 0.25 and not is_skeleton:
            return stated, (f"{UNIT_NOTE} is stated as {stated}, which makes the body very small.",)
    if adult:
        options = [METERS["m"], METERS["cm"], METERS["mm"], METERS["in"]]
        options += [METERS["dm"], CMU_UNIT, METERS["ft"]] if is_skeleton else []
        meters = min(options, key=lambda option: abs(math.log(option / adult)))
        # Animation rigs come in any size.
        units = unit_name(meters if 0.5 < meters / adult < 1.35 else float(f"{adult:.2g}"))
    else:
        span = float(np.median(np.linalg.norm(_extents(sample), axis=1)))
        span = span or float(np.nanmax(np.abs(sample))) or _TYPICAL_SPAN
        units = min(
            ("m", "cm", "mm"), key=lambda u: abs(math.log(METERS[u] * span / _TYPICAL_SPAN))
        )
    cause = f"the stated {stated} does not fit a body" if stated else "the file gives none"
    return units, (f"{UNIT_NOTE} was judged to be {units} from the body's size, as {cause}.",)


def detect_up_axis(sample: Floats, landmarks: Landmarks, hint: str) -> str:
    """Weigh posture, floor and travel, since each alone misleads: people lie down, the origin
    may be anywhere, and files state screen axes that are not theirs. `sample` is in metres."""
    posture = _posture(sample, landmarks)
    ordered = np.sort(sample, axis=1)  # Gaps go last.
    counts = (~np.isnan(sample[:, :, 0])).sum(axis=1)
    low, middle, high = (ordered[range(len(sample)), at] for at in (0, counts // 2, counts - 1))
    extents, travel = np.median(high - low, axis=0), np.ptp(middle, axis=0)

    def merit(name: str) -> float:
        axis, sign = AXES[name][0][1], AXES[name][1][1]
        lowest = low[:, axis] if sign > 0 else -high[:, axis]
        on_floor = np.mean((lowest > -0.04) & (lowest < 0.13))
        if len(posture):
            upright = 1.6 * np.mean(sign * posture[:, axis] > 0.7)
        else:
            upright = 0.8 * (extents[axis] > 1.2 * np.median(extents))
        usual = 0.5 * (name in ("y", "z")) + 0.3 * (name == hint)
        underground = not len(posture) and np.median(lowest) < -0.2
        return float(upright + 1.4 * on_floor + usual - (travel[axis] > 1.5) - 0.4 * underground)

    return max(AXES, key=merit)


def image_up_axis(sample: Floats, landmarks: Landmarks, units: str) -> str:
    """For points in a picture: -y if rows count down from the top, as they nearly always do."""
    if len(posture := _posture(sample, landmarks)) and abs(posture[:, 1].mean()) > 0.5:
        return "y" if posture[:, 1].mean() > 0 else "-y"
    return "-y" if units in IMAGE_UNITS and np.nanmedian(sample[:, :, 1]) > 0 else "y"


def count_limbs(sample: Floats, landmarks: Landmarks) -> int:
    """How many thighs, shanks, upper arms and forearms the landmarks give in some frame."""
    return len(_unit_estimates(sample, landmarks))


def has_limbs(sample: Floats, landmarks: Landmarks) -> bool:
    """Whether the landmarks are laid out as a body is, however noisily.

    Depth cameras and pose estimators stretch a limb by a third or more, so proportions alone cannot
    tell their joints from angles. But a body's limbs also join end to end and so reach far, while
    any two triples of angles lie about as far apart as any other two.
    """
    limbs = [np.log(limb) for limb in _unit_estimates(sample, landmarks)]
    if len(limbs) < _MIN_LIMBS:
        return False
    middle = np.median([np.median(limb) for limb in limbs])
    errors = np.abs(np.concatenate(limbs) - middle)
    if np.mean(errors < 0.3) > 0.8:
        return True
    for span in _TYPICAL_SPANS:
        if reaches := _unit_estimates(sample, landmarks, [span]):
            straightest = np.mean([np.log(np.quantile(reach, 0.2)) for reach in reaches])
            return bool(np.mean(errors < 0.6) > 0.7 and straightest - middle < 0.35)
    return False


def backward_feet(sample: Floats, landmarks: Landmarks) -> tuple[str, ...]:
    """A note if toes point against the way that the hips face, which shows mislabelled points."""
    hips = _both(sample, landmarks, "asis") or _both(sample, landmarks, "hip")
    backward = []
    for side in SIDES if len(hips) == len(SIDES) else ():
        knee, ankle, toe = (
            landmark_track(sample, landmarks, side, at) for at in ("knee", "ankle", "toe")
        )
        if knee is not None and ankle is not None and toe is not None:
            agreement = dot(unit(np.cross(hips[0] - hips[1], knee - ankle)), unit(toe - ankle))
            if (agreement < -0.3).sum() > 0.8 * (~np.isnan(agreement)).sum():
                backward.append(side)
    if len(backward) == len(SIDES):
        return ("Both feet point backwards: left and right may be swapped, or an axis flipped.",)
    return tuple(f"The {side} foot points backwards; check its markers." for side in backward)


def _both(sample: Floats, landmarks: Landmarks, part: str) -> list[Floats]:
    tracks = (landmark_track(sample, landmarks, side, part) for side in SIDES)
    return [track for track in tracks if track is not None]


def _extents(sample: Floats) -> Floats:
    return np.nanmax(sample, axis=1) - np.nanmin(sample, axis=1)


def landmark_track(sample: Floats, landmarks: Landmarks, side: str, part: str) -> Floats | None:
    """(frames, 3) a joint, or the marker beside it; None if the take has neither."""
    names = (f"{side}_{part}", f"{side}_{SURFACE_OF.get(part)}", part)
    indices = next((landmarks[name] for name in names if name in landmarks), None)
    return None if indices is None else sample[:, list(indices)].mean(axis=1)


def _unit_estimates(
    sample: Floats, landmarks: Landmarks, limbs: Sequence[tuple[str, str, float]] = _TYPICAL_LENGTHS
) -> list[Floats]:
    """For each limb and each frame that shows it: the metres in a unit, were this an adult."""
    estimates = []
    for side in SIDES:
        for upper, lower, meters in limbs:
            start, end = (landmark_track(sample, landmarks, side, part) for part in (upper, lower))
            if start is not None and end is not None:
                lengths = np.linalg.norm(end - start, axis=1)
                if len(lengths := lengths[lengths > 0]):
                    estimates.append(meters / lengths)
    return estimates


def _adult_unit(sample: Floats, landmarks: Landmarks) -> float | None:
    estimates = [np.median(limb) for limb in _unit_estimates(sample, landmarks)]
    return float(np.median(estimates)) if estimates else None


def _posture(sample: Floats, landmarks: Landmarks) -> Floats:
    """Unit vectors from the lowest to the highest part of the body that the take has."""
    levels = []
    for parts in (("ankle",), ("knee",), ("hip", "asis", "sacrum"), ("shoulder", "neck")):
        if tracks := next(filter(None, (_both(sample, landmarks, part) for part in parts)), None):
            levels.append(np.mean(tracks, axis=0))
    if len(levels) < 2:
        return np.empty((0, 3))
    vectors = unit(levels[-1] - levels[0])
    return vectors[~np.isnan(vectors[:, 0])]
