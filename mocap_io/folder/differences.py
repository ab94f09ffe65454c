"""The takes that differ from the rest in rate, units, orientation, channels or tracking."""

from collections import Counter, defaultdict
from collections.abc import Callable, Hashable, Iterator, Sequence
from typing import TypeVar

import numpy as np

from mocap_io.folder.findings import (
    CHANNELS,
    COPIES,
    ORIENTATION,
    RATE,
    TRACKING,
    UNITS,
    Finding,
    named,
)
from mocap_io.folder.profile import profile_of
from mocap_io.recording import Recording
from mocap_io.standardize.landmark_mapping import MAIN, missing_landmarks
from mocap_io.utils.names import is_unnamed, listed
from mocap_io.utils.units import UNSCALED

Takes = Sequence[Recording]
Key = TypeVar("Key", bound=Hashable)
_RATE_TOLERANCE = 0.03
_SIZE_RATIO = 2.0
_TURNING_RATIO = 25.0  # A radian is 57 degrees.
_OPPOSITE, _ASKEW = -0.5, 0.3  # cosines between two takes' gravity
_POOR_TRACKING, _WORSE_TRACKING = 50, 20  # a percentage that is tracked; a drop from the usual one
_COPY_DISTANCE = 0.1  # of how far the values move


def differences(takes: Takes) -> list[Finding]:
    """What sets some of `takes` apart from the others."""
    checks = [_copies, _rates, _units, _sizes, _gyroscopes, _up_axes, _gravity, _mirrors]
    checks += [_channels, _tracking]
    return [each for check in checks if takes for each in check(takes) if each.takes]


def _names(takes: Takes) -> tuple[str, ...]:
    return tuple(take.name for take in takes)


def _grouped(takes: Takes, key: Callable[[Recording], Key]) -> list[tuple[Key, list[Recording]]]:
    """The takes by their key, the largest group first, and of equal ones the earliest."""
    groups = defaultdict(list)
    for take in takes:
        groups[key(take)].append(take)
    return sorted(groups.items(), key=lambda group: -len(group[1]))


def _alike(takes: Takes) -> list[list[Recording]]:
    """The takes that have the same points, or the same columns."""
    groups = _grouped(takes, lambda take: frozenset(take.point_names or take.column_names))
    return [own for _, own in groups if len(own) > 1]


def _copies(takes: Takes) -> Iterator[Finding]:
    pairs = []
    for _, own in (group for each in _alike(takes) for group in _grouped(each, lambda t: t.frames)):
        excerpts = np.nan_to_num([profile_of(take).excerpt for take in own])
        moves = np.median(np.abs(excerpts - np.median(excerpts, 1, keepdims=True)), axis=(1, 2))
        for at in range(1, len(own)):
            near = np.abs(excerpts[:at] - excerpts[at]) < _COPY_DISTANCE * moves[at]
            if len(same := np.flatnonzero(near.mean(axis=(1, 2)) > 0.6)):
                pairs.append((own[at].name, own[same[0]].name))
    yield Finding(
        COPIES,
        f"the same motion as {named([original for _, original in pairs])}, so each such recording "
        "is counted twice. Remove one of the two.",
        tuple(copy for copy, _ in pairs),
    )


def _rates(takes: Takes) -> Iterator[Finding]:
    usual = Counter(float(f"{take.fps:.3g}") for take in takes).most_common(1)[0][0]
    odd = [take for take in takes if abs(take.fps / usual - 1) > _RATE_TOLERANCE]
    rates = listed([f"{rate:g}" for rate in sorted({round(take.fps, 1) for take in odd})])
    yield Finding(
        RATE,
        f"{rates} frames a second, where the others have {usual:g}. The analysis allows for that. "
        "If a rate is wrong, correct the file's times or give the rate.",
        _names(odd),
    )


def _units(takes: Takes) -> Iterator[Finding]:
    groups = _grouped([take for take in takes if take.point_names], lambda take: take.units)
    for unit, own in groups[1:]:
        usual = groups[0][0]
        outcome = "All were converted to metres. If one was misjudged, set it (--units)."
        if unit in UNSCALED or usual in UNSCALED:
            outcome = "Their lengths cannot be compared. Give the scale (--units)."
        yield Finding(UNITS, f"in {unit}, where the others are in {usual}. {outcome}", _names(own))


def _outliers(takes: Takes, values: Sequence[float], ratio: float) -> Iterator[tuple[str, Takes]]:
    """The takes whose values are over `ratio` times larger, and smaller, than the usual one."""
    known = sorted(value for value in values if value > 0)
    for word, sign in (("larger", 1), ("smaller", -1)) if known else ():
        usual, pairs = known[(len(known) - 1) // 2], zip(takes, values, strict=True)
        yield word, [take for take, value in pairs if value > 0 and (value / usual) ** sign > ratio]


def _sizes(takes: Takes) -> Iterator[Finding]:
    for alike in _alike(takes):
        for _, own in _grouped(alike, lambda take: take.units if take.units in UNSCALED else ""):
            for word, odd in _outliers(own, [profile_of(take).size for take in own], _SIZE_RATIO):
                yield Finding(
                    UNITS,
                    f"the body is much {word} than in the others, as with another unit or camera. "
                    "Set the unit, or the size of a pixel (--units).",
                    _names(odd),
                )


def _gyroscopes(takes: Takes) -> Iterator[Finding]:
    for own in _alike(takes):
        for word, odd in _outliers(own, [profile_of(t).turning for t in own], _TURNING_RATIO):
            yield Finding(
                UNITS,
                f"the gyroscope's readings are far {word} than in the others. If degrees and "
                "radians are mixed, put (deg/s) or (rad/s) in the headings.",
                _names(odd),
            )


def _up_axes(takes: Takes) -> Iterator[Finding]:
    for alike in _alike([take for take in takes if take.point_names]):
        for _, own in _grouped(alike, lambda take: take.format):
            (usual, _), *others = _grouped(own, lambda take: take.up_axis.upper())
            for axis, odd in others:
                yield Finding(
                    ORIENTATION,
                    f"{axis} was taken to be up, and {usual} in the others. Look at the replay, "
                    "and if it is not upright set the axis (--up-axis).",
                    _names(odd),
                )


def _gravity(takes: Takes) -> Iterator[Finding]:
    sensors: dict[tuple[str, tuple[str, ...]], list[str]] = defaultdict(list)
    for sensor in dict.fromkeys(name for take in takes for name in profile_of(take).gravity):
        own = [take for take in takes if sensor in profile_of(take).gravity]
        ways = np.array([profile_of(take).gravity[sensor] for take in own])
        cosines = ways @ max(ways, key=lambda way: np.count_nonzero(ways @ way > _ASKEW))
        for words, low, high in (("the other way", -2, _OPPOSITE), ("sideways", _OPPOSITE, _ASKEW)):
            odd = [take for take, cosine in zip(own, cosines, strict=True) if low <= cosine < high]
            sensors[words, _names(odd)].append(sensor)
    for (words, names), turned in sensors.items():
        yield Finding(
            ORIENTATION,
            f"gravity points {words} in {listed(turned)}, compared with the other takes. If the "
            "sensor was worn upside down or turned, turn its axes back in these files, or their "
            "behaviours will be told apart from the others'.",
            names,
        )


def _mirrors(takes: Takes) -> Iterator[Finding]:
    remedy = "Export them unmirrored, or exchange the names of left and right."
    solid = [take for take in takes if not take.planar and profile_of(take).handedness < 0]
    text = f"the knees bend backwards, as in a mirrored video or with an axis flipped. {remedy}"
    yield Finding(ORIENTATION, text, _names(solid))
    for own in _alike([take for take in takes if take.planar and profile_of(take).handedness]):
        for _, odd in _grouped(own, lambda take: profile_of(take).handedness)[1:]:
            text = "left and right lie the other way round, as if mirrored or filmed from the "
            yield Finding(ORIENTATION, f"{text}other side. {remedy}", _names(odd))


def _channels(takes: Takes) -> Iterator[Finding]:
    # Bodies are compared by their joints, since any marker set may give those.
    by_joints = 2 * sum(bool(take.landmarks) and not take.planar for take in takes) > len(takes)

    def offered(take: Recording) -> list[str]:
        if by_joints:
            lacking = missing_landmarks(take)
            return [name.replace("_", " ") for name in MAIN if name not in lacking]
        return [name for name in take.point_names or take.column_names if not is_unnamed(name)]

    offers = {take: dict.fromkeys(offered(take)) for take in takes}
    counts = Counter(name for own in offers.values() for name in own)
    usual = [name for name, count in counts.items() if 2 * count >= len(takes)]
    for lacking, own in _grouped(takes, lambda t: tuple(n for n in usual if n not in offers[t])):
        if lacking:
            yield Finding(
                CHANNELS,
                f"without {listed(lacking, 12)}, which the other takes have. Export these too, "
                f"{'map the markers, ' if by_joints else ''}or analyse such takes apart.",
                _names(own),
            )


def _tracking(takes: Takes) -> Iterator[Finding]:
    shares = {take: profile_of(take).tracked for take in takes}
    usual = float(np.quantile(list(shares.values()), 0.5, method="higher"))
    poor = [take for take in takes if shares[take] < max(usual - _WORSE_TRACKING, _POOR_TRACKING)]
    percents = sorted({shares[take] for take in poor})
    span = " to ".join(dict.fromkeys(f"{each}%" for each in percents[:1] + percents[-1:]))
    others = f", and {usual:.0f}% in a usual take" if usual >= _POOR_TRACKING else ""
    yield Finding(
        TRACKING,
        f"only {span} is tracked{others}. Long gaps may get no label. Track or fill them again, "
        "or lower the minimum likelihood (--min-likelihood).",
        _names(poor),
    )
