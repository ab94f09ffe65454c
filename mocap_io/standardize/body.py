"""The body in a take: its landmarks, by the points' names and by how they lie."""

import re
from collections.abc import Collection, Sequence
from functools import partial
from itertools import combinations

import numpy as np

from mocap_io.errors import InputError
from mocap_io.landmarks.name_matching import SIDES, Landmarks, NameTable, find_landmarks
from mocap_io.landmarks.numbered import body_namings
from mocap_io.readers.acclaim import amc
from mocap_io.readers.exports.motive import FITTED
from mocap_io.recording import Recording
from mocap_io.standardize.points_from_columns import coordinate_columns
from mocap_io.standardize.units_and_up_axis import count_limbs, has_limbs
from mocap_io.utils.arrays import Bools, Floats
from mocap_io.utils.gaps import outside_long_gaps
from mocap_io.utils.names import listed
from mocap_io.utils.units import UNSCALED

LANDMARK_NOTE = "Body landmarks: "
_SAMPLED_FRAMES = 200
_MIN_BONES = 6  # Fewer are rigid bodies, not a skeleton.
_JOINTS = {"hip", "knee", "ankle", "shoulder", "elbow", "wrist"}
_TRACKERS = ("DeepLabCut", "SLEAP", "Anipose")
_ANIMAL_PART = re.compile(r"(?<!de)tail|snout|paw|whisker|hoof|beak|antenna|withers", re.IGNORECASE)
_ROTATION = re.compile(r"(.+)\.(qw|Rotation\.X)")


def sampled_frames(points: Floats, seen: Bools | None = None) -> Floats:
    """Up to 200 frames that show some point, spread over the take. `seen` saves finding which."""
    frames = np.flatnonzero((~np.isnan(points[:, :, 0]) if seen is None else seen).any(axis=1))
    return points[frames[:: -(-len(frames) // _SAMPLED_FRAMES) or 1]]


def names_an_animal(take: Recording) -> bool:
    """Whether a take with no human body has a part such as a tail."""
    return not take.landmarks and any(map(_ANIMAL_PART.search, take.point_names))


def is_tracked_animal(take: Recording) -> bool:
    """Whether a take with no human body has an animal's parts, or is from an animal tracker."""
    return names_an_animal(take) or (not take.landmarks and take.format.startswith(_TRACKERS))


def check_distinct(
    take: str, landmarks: Landmarks, names: Sequence[str], chosen: Collection[str]
) -> None:
    """Raise InputError if a landmark that the user has `chosen` is also another limb's joint."""
    sided = [name for name in landmarks if name.startswith(SIDES)]
    for one, other in combinations(sided, 2):
        (side, part), (other_side, other_part) = one.split("_", 1), other.split("_", 1)
        are_apart = side != other_side or {part, other_part} <= _JOINTS
        if are_apart and landmarks[one] == landmarks[other] and (one in chosen or other in chosen):
            raise InputError(
                f"{take}: {' + '.join(names[at] for at in landmarks[one])} cannot be both the "
                f"{side} {part} and the {other_side} {other_part}. Choose a marker for each."
            )


def find_body(
    take: Recording, names: list[str], own: list[int], seen: Bools, extra: NameTable | None
) -> tuple[Landmarks, tuple[str, ...]]:
    """One subject's landmarks, as indices into `names`, and notes on those that are lacking.

    Args:
        take: the take.
        names, own: the subject's points, by their names without a prefix and their indices.
        seen: (frames, points) where each of the take's points has a position.
        extra: the user's own names.
    """
    sample = sampled_frames(take.points, seen)[:, own]
    seen = seen if len(own) == seen.shape[1] else seen[:, own]
    starts = {name: index for index, name in enumerate(names)} if take.bones else None
    if take.format == amc.FORMAT:  # An Acclaim bone's point is its far end.
        starts = {take.point_names[end]: start for start, end in take.bones}
    is_table = bool(coordinate_columns(take))
    find = partial(find_landmarks, names, bone_starts=None if is_table else starts, extra=extra)
    named = find()
    # A skeleton's LShoulder is the root of the clavicle, which must not pass for a marker.
    for naming in _markers_and_bones(take, names, own) if is_table and not extra else ():
        apart = partial(find_landmarks, naming)
        if count_limbs(sample, apart()) >= max(count_limbs(sample, named), 1):
            named = (find := apart)()
            break
    for naming in body_namings(names) if is_table and not named else ():
        # Any set of markers may be numbered, so the numbers must also make a body.
        if has_limbs(sample, find_landmarks(naming)):
            named = (find := partial(find_landmarks, naming))()
            break
    if take.units in UNSCALED and not extra and not count_limbs(sample, named):
        named = {}  # A mouse has a neck and shoulders too.
    check_distinct(take.name, named, names, extra or ())
    found = named
    if named and not seen.all():
        found = find(seen=outside_long_gaps(seen, take.fps)[:: -(-len(seen) // 1000)])
    notes = []
    if not named and not is_tracked_animal(take):
        notes.append("no point's name was recognised; a landmarks file can say which is which")
    if unmatched := [name for name in extra or () if name not in named]:
        notes.append(f"the landmarks file names no point of this take for {listed(unmatched)}")
    unused = {at for points in named.values() for at in points}.difference(*found.values())
    if hidden := [names[at] for at in sorted(unused) if not seen[:, at].all()]:
        notes.append(f"passed over for their gaps: {listed(hidden)}")
    return found, tuple(f"{LANDMARK_NOTE}{note}." for note in notes)


def _markers_and_bones(take: Recording, names: list[str], own: list[int]) -> list[list[str]]:
    """For a table with both, the names with only the markers', and with only the bones'.

    A bone is a point that also has a rotation.
    """
    turned = {found[1] for name in take.column_names if (found := _ROTATION.fullmatch(name))}
    full = [take.point_names[at] for at in own]
    twinned = {name.removesuffix(FITTED) for name in full if name.endswith(FITTED)}
    is_bone = [name.removesuffix(FITTED) in turned and name not in twinned for name in full]
    if all(is_bone) or sum(is_bone) < _MIN_BONES:
        return []
    pairs = list(zip(names, is_bone, strict=True))
    return [
        ["" if bone else name for name, bone in pairs],
        [name.removesuffix(FITTED) if bone else "" for name, bone in pairs],
    ]
