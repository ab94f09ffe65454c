"""How well a behaviour predicts each step. Loops run along time, so that they vectorise."""

import math

from engine.jit import inner
from engine.model.steps import Steps
from mocap_io.arrays import Floats

TILE = 512  # steps at a time, to stay in the processor's cache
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
        tile, first = out[offset : offset + TILE], start + offset
        observed = steps.observed[first:]
        for t in range(len(tile)):
            tile[t] = constant * observed[t]
        for i in range(channels):
            used = width - channels + i + 1
            _project(steps.columns, first, whitening[i], used, residuals[: len(tile)])
            for t in range(len(tile)):
                tile[t] -= 0.5 * residuals[t] * residuals[t]


@inner
def _project(columns: Floats, start: int, weights: Floats, used: int, out: Floats) -> None:
    """`out = weights @ columns`, where weights from `used` on are zero."""
    for t in range(len(out)):
        out[t] = 0.0
    j = 0
    # Four columns a pass spare three loads and stores of `out` in four.
    while j < used and j + 4 <= len(weights):
        a, b = columns[j, start:], columns[j + 1, start:]
        c, d = columns[j + 2, start:], columns[j + 3, start:]
        wa, wb, wc, wd = weights[j], weights[j + 1], weights[j + 2], weights[j + 3]
        for t in range(len(out)):
            out[t] = out[t] + wa * a[t] + wb * b[t] + wc * c[t] + wd * d[t]
        j += 4
    for k in range(j, used):
        column, weight = columns[k, start:], weights[k]
        for t in range(len(out)):
            out[t] += weight * column[t]


@inner
def bounded_exp(x: float) -> float:
    """exp(x) to twelve digits, with x held within `LOG_RANGE`. Unlike libm's, it vectorises."""
    x = min(max(x, -LOG_RANGE), LOG_RANGE) * (1 / 1024)
    high = 1 / 720 + x * (1 / 5040 + x * (1 / 40320 + x * (1 / 362880 + x * (1 / 3628800))))
    y = 1 + x * (1 + x * (1 / 2 + x * (1 / 6 + x * (1 / 24 + x * (1 / 120 + x * high)))))
    for _ in range(10):
        y *= y
    return y
