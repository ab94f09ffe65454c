"""The signals of a take that can be plotted, and their values over a stretch of time."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from app.session.session import Session
from app.views.motion import packed
from engine.inference.recipes import recipe_for
from engine.statistics.signals import ANGLES, COLUMNS, SPEEDS, Signal, available_signals
from mocap_io.errors import InputError
from mocap_io.preprocess.transform import fit_transform
from mocap_io.recording import Recording
from mocap_io.utils.arrays import Floats

MAX_SIGNALS = 64
OVERVIEW_SIGNALS = 8
OVERVIEW_ANGLES = ("shoulder angle", "elbow angle", "hip angle", "knee angle")
MAX_BINS = 8192


class Curves(NamedTuple):
    """Signals with their values, which are spread evenly over the take.

    Attributes:
        lanes: each signal's name, unit, and lowest and highest value.
        values: (signals, samples).
        is_model: whether they are the model's channels.
    """

    lanes: list[dict[str, Any]]
    values: Floats
    is_model: bool


class _LastCurves:
    """The curves that a tab last asked for, so that zooming does not compute them again."""

    entry: tuple[object, Curves] | None = None


def take_signals(session: Session, take: Recording) -> dict[str, Signal]:
    """The signals of one of the project's takes, by name."""
    labeled = session.project.labeled_takes()
    original = labeled.originals.get(take.name, bytes)
    return available_signals(take, original, labeled.arenas.get(take.name))


def signals(
    session: Session,
    take: str,
    names: Sequence[str],
    start: int,
    stop: int,
    bins: int,
    model: bool = False,
) -> dict[str, Any]:
    """A stretch of a take's signals, reduced to what a plot can show.

    Args:
        session: the tab that asks.
        take: the take's name.
        names: the signals wanted. If the take has none of them, an overview is given.
        start, stop: frames, from 0.
        bins: the most values wanted of each signal.
        model: whether what the model sees takes the place of the overview.

    Returns:
        `lanes` as in `Curves`; `values`, float32 of shape (signals, bins, 2), with the lowest and
        highest value of each bin; the frame at which the first bin begins (`start`), the frames in
        a bin (`stride`); and whether these are the model's channels (`isModel`).
    """
    recording = session.project.recording(take)
    try:
        lanes, values, is_model = _curves(session, recording, names[:MAX_SIGNALS], model)
    except InputError:  # a take that cannot be analysed can still be looked at
        lanes, values, is_model = _curves(session, recording, [], model=False)
    frames_per_sample = recording.frames / values.shape[1]
    first, end = int(start / frames_per_sample), int(np.ceil(stop / frames_per_sample))
    stride = max(-(-(end - first) // min(bins, MAX_BINS)), 1)
    first = min(max(first, 0), values.shape[1] - 1) // stride * stride
    part = values[:, first : max(end, first + 1)]
    edges = np.arange(0, part.shape[1], stride)
    extremes = [extreme.reduceat(part, edges, axis=1) for extreme in (np.fmin, np.fmax)]
    return {
        "lanes": lanes,
        "values": packed(np.stack(extremes, axis=2)),
        "start": first * frames_per_sample,
        "stride": stride * frames_per_sample,
        "isModel": is_model,
    }


def _overview(take: Recording) -> dict[str, Signal]:
    """The angles of the large joints, or else the speeds of the first points, or columns."""
    offered = available_signals(take)
    for kind in (ANGLES, SPEEDS, COLUMNS):
        names = [name for name, signal in offered.items() if signal.kind == kind]
        if kind == ANGLES:
            names = [name for name in names if name.endswith(OVERVIEW_ANGLES)]
        if names:
            break
    return {name: offered[name] for name in names[:OVERVIEW_SIGNALS]}


def _curves(session: Session, take: Recording, names: Sequence[str], model: bool) -> Curves:
    settings, source = session.labels.settings, session.sampling.runner or session.labels.fit
    transform = source.transform if source and source.settings == settings else None
    last = session.part(_LastCurves)
    key = (take, tuple(names), model, transform, settings)
    if (entry := last.entry) and entry[0] == key:
        return entry[1]
    offered = take_signals(session, take) if names else {}
    chosen = {name: offered[name] for name in names if name in offered}
    if chosen := chosen or ({} if model else _overview(take)):
        units = {name: signal.unit for name, signal in chosen.items()}
        # Analog channels have several samples in a frame, and the others are held to match.
        own = [signal.values().reshape(take.frames, -1) for signal in chosen.values()]
        most = max(samples.shape[1] for samples in own)
        held = [np.repeat(samples, most // samples.shape[1]) for samples in own]
        values = np.array(held, np.float32)
    else:  # Before a run, this take's own channels stand in for the model's view.
        transform = transform or fit_transform([take], recipe_for(settings).channels, settings.rate)
        units = dict.fromkeys(transform.names, "")
        values = transform.apply(take).values.T.astype(np.float32)
    values[np.isinf(values)] = np.nan
    ranges = np.nan_to_num([np.fmin.reduce(values, axis=1), np.fmax.reduce(values, axis=1)])
    lanes = [
        {"name": name, "unit": units[name], "low": low, "high": high}
        for name, (low, high) in zip(units, ranges.T.tolist(), strict=True)
    ]
    last.entry = key, (curves := Curves(lanes, values, not chosen))
    return curves
