"""Learn a description of motion from a set of takes, without labels."""

import statistics
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from engine.description.constants import DescriptionConstants
from engine.description.description import Description
from engine.description.descriptors import fit_scaling
from engine.description.embedding import Embedding, Limits
from engine.description.moments import Moments
from engine.description.outliers import clip_limits, clipped, in_usual_units, size_of
from engine.description.rests import active_level, activity
from engine.description.signals import SPATIAL_KINDS, plan_signals
from engine.description.transform import EmbeddingTransform, measure, mended
from engine.description.views import learn_views
from engine.utils.blas import one_blas_thread
from mocap_io.errors import InputError
from mocap_io.preprocess.channel_values import Selection
from mocap_io.preprocess.transform import choose_channels
from mocap_io.recording import Recording
from mocap_io.utils.arrays import Ints
from mocap_io.utils.names import listed

DEFAULT_CHANNELS = "body"
CONSTANTS = DescriptionConstants()


@one_blas_thread()
def describe(
    recordings: Sequence[Recording],
    channels: str | None = None,
    rate: float = 10.0,
    typical_duration: float | None = None,
    selection: Selection | None = None,
    constants: DescriptionConstants = CONSTANTS,
) -> Description:
    """Describe every step of these takes. The result depends on no seed.

    Args:
        recordings: the takes. One that cannot be analysed as the others are is one long gap.
        channels: as in `Settings`.
        rate: steps a second.
        typical_duration: seconds that a behaviour tends to last; by default, from the data.
        selection: the channels to use in place of those that `channels` would give.
        constants: for ablations.
    """
    choices = channels or DEFAULT_CHANNELS, rate, typical_duration
    chosen, usable, left_out, rate = choose_channels(recordings, *choices[:2], ignores_slow=True)
    slow = tuple(take.name for take in usable if take.fps < 0.99 * rate)
    usable = spread_takes([t for t in usable if t.name not in slow], constants.max_steps / rate)
    selection, gap = selection or chosen, constants.wild_gap
    tame = {take.name: mended(take, selection, gap) for take in usable}
    selection, rules = plan_signals([take for take, _ in tame.values()], selection)
    measured = {name: measure(take, selection, rules, rate) for name, (take, _) in tame.items()}
    if not (takes := [take for take in measured.values() if take.known.any()]):
        raise InputError(
            f"{listed(list(measured), 3)}: gaps leave no moment with most of the channels. "
            "Choose other channels."
        )

    same_unit = selection.kind in SPATIAL_KINDS
    limits, takes = _ordinary(takes, same_unit, max(rate, 10), constants)
    scaling = fit_scaling(takes, same_unit, constants.phase_axes)
    views, duration, coarse = learn_views(takes, scaling, rate, typical_duration, constants)
    size, total = coarse.shape[1], sum(view.weights.shape[1] for view in views)
    transform = EmbeddingTransform(
        replace(selection, notes=()),
        rate,
        names=tuple(f"feature {number}" for number in range(1, size + 1)),
        center=np.pad(coarse.mean(axis=0, dtype=float), (0, total - size)),
        weights=np.eye(total, size) / np.sqrt(coarse.var(axis=0, dtype=float).sum() + 1e-3),
        left_out=left_out,
        embedding=Embedding(tuple(rules), scaling, views, duration, limits),
        slow=slow,
    )
    series = tuple(
        transform.embed(take, measured[take.name], tame[take.name][1])
        if take.name in measured
        else transform.series_of(take)
        for take in recordings
    )
    notes = list(selection.notes)
    for note in dict.fromkeys(note for take in series for note in take.notes):
        notes.append(f"{listed([take.name for take in series if note in take.notes], 3)}: {note}")
    return Description(series, replace(transform, notes=tuple(notes)), choices)


def spread_takes(recordings: Sequence[Recording], seconds: float) -> list[Recording]:
    """Takes that last about this long in all, and at least eight, in their order."""
    order = spread_order(len(recordings))
    total = np.cumsum([recordings[index].seconds for index in order])
    count = max(int(np.searchsorted(total, seconds)) + 1, 8)
    return [recordings[index] for index in np.sort(order[:count])]


def spread_order(count: int) -> Ints:
    """The numbers below `count`, in an order whose first few are always spread over them all.

    It uses the golden ratio, as a fixed stride could hit one trial of every performer.
    """
    return np.argsort(np.arange(count) * (np.sqrt(5) - 1) / 2 % 1)


def _ordinary(
    takes: list[Moments], same_unit: bool, second: float, constants: DescriptionConstants
) -> tuple[Limits, list[Moments]]:
    """What is ordinary in these takes, and a bounded part of them that holds nothing else."""
    size = statistics.median_low(map(size_of, takes))
    odd = constants.odd_size if len(takes) > 2 and not same_unit else 1e300  # JSON has no inf
    takes = [in_usual_units(take, size, odd)[0] for take in takes]
    clip = clip_limits(takes, constants.clip)
    takes = [clipped(take, clip) for take in takes]
    spread, edge = fit_scaling(takes, same_unit, 1).spread, round(constants.rest_edge * second)
    level = active_level(np.concatenate([activity(t, spread, edge)[t.known] for t in takes]))
    limits = Limits(constants.wild_gap, size, odd, constants.rest_level * level, edge, clip, spread)
    rests = list(map(limits.resting, takes))
    if np.concatenate(rests).mean() < constants.rest_share:  # too little to swamp the other motion
        limits = limits._replace(still=0.0)
    else:
        takes = [take.at(~own) for take, own in zip(takes, rests, strict=True)]

    piece, stride = 600, round(sum(len(take.known) for take in takes) / constants.max_steps)
    if stride > 1:  # evenly spaced pieces of each take, with gaps between
        takes = [take.at(np.arange(len(take.known)) // piece % stride == 0) for take in takes]
        for take in takes:
            take.known[piece::piece] = False
    return limits, [take for take in takes if take.known.any()]
