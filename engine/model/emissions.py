"""The log-likelihood of each step under a behaviour, for a tile of steps at a time."""

import math

from engine.jit.decorators import inlined, inner
from engine.jit.simd import (
    TILE,
    Tile,
    largest,
    load,
    multiply,
    multiply_add,
    splat,
    store,
    subtract,
)
from engine.model.design_matrix import Steps
from engine.model.numerics import log_diagonal, whole_tiles
from mocap_io.utils.arrays import Floats, Ints

LOG_ROOT_TWO_PI = 0.5 * math.log(2.0 * math.pi)


@inner
def log_emissions(steps: Steps, start: int, length: int, whitening: Floats, out: Floats) -> None:
    """Write log N(y | A x, Sigma) of `length` steps from `start`; 0 for an unobserved step.

    Args:
        whitening: the behaviour's dynamics, as `mniw.py` describes.
        out: room for `length` numbers, rounded up to whole tiles.
    """
    peak = _log_peak(whitening)
    for at in range(0, length, TILE):
        values = multiply(splat(peak), load(steps.observed, start + at))
        for channel in range(0, len(whitening), 4):
            values = _take_in_four(steps, start + at, whitening, channel, values)
        store(out, at, values)


@inner
def refine_emissions(
    steps: Steps,
    start: int,
    length: int,
    whitening: Floats,
    floors: Floats,
    progress: Ints,
    pending: Ints,
    out: Floats,
) -> None:
    """Like `log_emissions`, but only as far as is needed to tell that a step is under its floor.

    Each channel lowers a step's log-likelihood, and most behaviours are out of the question after
    a few. Such a step is left with a value between its log-likelihood and its floor.

    Args:
        floors: a number for each step, and padding; or empty, to finish every step.
        pending: scratch with room for a number for each tile.
        progress: for each tile, the channels that `out` has taken in, at first 0. A later call
            with lower floors goes on from there.
    """
    channels, count, peak = len(whitening), 0, math.nan
    for tile in range(whole_tiles(length) // TILE):
        at, pending[count] = tile * TILE, tile
        if progress[tile] == 0:
            peak = _log_peak(whitening) if math.isnan(peak) else peak
            store(out, at, multiply(splat(peak), load(steps.observed, start + at)))
            count += 1
        else:
            count += int((progress[tile] < channels) & _reaches(load(out, at), floors, at))
    # Tiles are listed for the next round, since a branch for each would often be mispredicted.
    # That has a loop of its own, so that no tile's sums wait for those of the tile before.
    while count:
        for place in range(count):
            tile = pending[place]
            at, done = tile * TILE, progress[tile]
            values = _take_in_four(steps, start + at, whitening, done, load(out, at))
            store(out, at, values)
            progress[tile] = done + 4
        listed, count = count, 0
        for place in range(listed):
            pending[count] = tile = pending[place]
            at = tile * TILE
            count += int((progress[tile] < channels) & _reaches(load(out, at), floors, at))


@inlined
def _reaches(values: Tile, floors: Floats, at: int) -> bool:
    return len(floors) == 0 or largest(subtract(values, load(floors, at))) >= 0.0


@inlined
def _log_peak(whitening: Floats) -> float:
    """The log-likelihood of a step without residual."""
    channels, width = whitening.shape
    return log_diagonal(whitening, 0, width - channels, channels) - channels * LOG_ROOT_TWO_PI


@inlined
def _take_in_four(steps: Steps, start: int, whitening: Floats, channel: int, values: Tile) -> Tile:
    """`values` less half the squared residuals of up to four channels, from `channel` on.

    Four are whitened together, so that each load of the data serves four sums.
    """
    (channels, width), stride = whitening.shape, steps.columns.shape[1]
    last = min(channel + 3, channels - 1)
    first, second = whitening[channel], whitening[min(channel + 1, last)]
    third, fourth = whitening[min(channel + 2, last)], whitening[last]
    a = b = c = d = splat(0.0)
    for j in range(width - channels + last + 1):  # the rest of these rows is zero
        column = load(steps.columns, j * stride + start)
        a = multiply_add(splat(first[j]), column, a)
        b = multiply_add(splat(second[j]), column, b)
        c = multiply_add(splat(third[j]), column, c)
        d = multiply_add(splat(fourth[j]), column, d)
    squares = multiply(a, a)
    if channel + 1 <= last:
        squares = multiply_add(b, b, squares)
    if channel + 2 <= last:
        squares = multiply_add(c, c, squares)
    if channel + 3 <= last:
        squares = multiply_add(d, d, squares)
    return multiply_add(splat(-0.5), squares, values)
