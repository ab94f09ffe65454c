"""How well a behaviour predicts each step, worked out for many steps at once."""

import math

from engine.jit import inner
from engine.model.lanes import LANES, load, multiply_add, splat, store
from engine.model.steps import TILE, Steps
from mocap_io.arrays import Floats

LOG_RANGE = 230.0  # likelihood ratios are held within 1e-100 and 1e100


@inner
def log_emissions(
    steps: Steps, start: int, whitening: Floats, residuals: Floats, out: Floats
) -> None:
    """Write log N(y | A x, Sigma) of `len(out)` steps from `start`; 0 where unobserved.

    `residuals` is scratch of length `TILE`.
    """
    channels, width = whitening.shape
    constant = -0.5 * channels * math.log(2.0 * math.pi)
    for i in range(channels):
        constant += math.log(whitening[i, width - channels + i])
    for offset in range(0, len(out), TILE):
        tile, observed = out[offset : offset + TILE], steps.observed[start + offset :]
        _squared_residuals(steps.columns, start + offset, whitening, residuals)
        for t in range(len(tile)):
            tile[t] = constant * observed[t] - 0.5 * residuals[t]


@inner
def _squared_residuals(columns: Floats, start: int, whitening: Floats, out: Floats) -> None:
    """The squared length of `whitening @ row` for a tile of steps, in four sets of lanes."""
    channels, width = whitening.shape
    sum_a = sum_b = sum_c = sum_d = splat(0.0)
    for i in range(channels):
        a = b = c = d = splat(0.0)
        for j in range(width - channels + i + 1):  # the rest of the row is zero
            weight, at = splat(whitening[i, j]), j * columns.shape[1] + start
            a = multiply_add(weight, load(columns, at), a)
            b = multiply_add(weight, load(columns, at + LANES), b)
            c = multiply_add(weight, load(columns, at + 2 * LANES), c)
            d = multiply_add(weight, load(columns, at + 3 * LANES), d)
        sum_a, sum_b = multiply_add(a, a, sum_a), multiply_add(b, b, sum_b)
        sum_c, sum_d = multiply_add(c, c, sum_c), multiply_add(d, d, sum_d)
    store(out, 0, sum_a)
    store(out, LANES, sum_b)
    store(out, 2 * LANES, sum_c)
    store(out, 3 * LANES, sum_d)


@inner
def bounded_exp(x: float) -> float:
    """exp(x) to twelve digits, with x held within `LOG_RANGE`. Unlike libm's, it vectorises."""
    x = min(max(x, -LOG_RANGE), LOG_RANGE) * (1 / 1024)
    high = 1 / 720 + x * (1 / 5040 + x * (1 / 40320 + x * (1 / 362880 + x * (1 / 3628800))))
    y = 1 + x * (1 + x * (1 / 2 + x * (1 / 6 + x * (1 / 24 + x * (1 / 120 + x * high)))))
    for _ in range(10):
        y *= y
    return y
