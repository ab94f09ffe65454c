"""Compile with numba's documented interface alone, for versions whose internals we do not know.

The sampler is the same, but takes several times as long to compile and is slower to run. A tile
is a tuple of three tuples of four numbers.
"""

from collections.abc import Callable
from typing import Any

from numba.extending import overload, register_jitable

from engine.jit import simd

Quad = tuple[float, float, float, float]
Tile = tuple[Quad, Quad, Quad]
KERNEL_OPTIONS: dict[str, Any] = {}


def make_callable(function: Callable[..., Any], fastmath: set[str], inline: bool) -> None:
    """Let compiled code call `function`, with these `fastmath` flags. LLVM decides on `inline`."""
    register_jitable(fastmath=fastmath, error_model="numpy")(function)


def enable_cache(dispatcher: Any) -> None:
    """Keep a kernel's compiled code on disk."""
    dispatcher.enable_caching()


def register_simd(fastmath: set[str]) -> None:
    """Give numba an implementation of each operation of `simd.py`, with these `fastmath` flags."""
    for helper in (_load_4, _store_4, _multiply_add_4, _maximum_4):
        make_callable(helper, fastmath, True)
    for own in (
        _load,
        _store,
        _splat,
        _subtract,
        _multiply,
        _multiply_add,
        _maximum,
        _largest,
        _total,
    ):
        function = getattr(simd, own.__name__.removeprefix("_"))
        overload(function, jit_options={"fastmath": fastmath}, strict=False)(_always(own))


def _always(implementation: Callable[..., Any]) -> Callable[..., Any]:
    return lambda *types: implementation


def _load(values: Any, at: int) -> Tile:
    return _load_4(values, at), _load_4(values, at + 4), _load_4(values, at + 8)


def _store(values: Any, at: int, tile: Tile) -> None:
    for part in range(3):
        _store_4(values, at + 4 * part, tile[part])


def _splat(value: float) -> Tile:
    quad = value, value, value, value
    return quad, quad, quad


def _subtract(a: Any, b: Any) -> Any:
    return simd.multiply_add(simd.splat(-1.0), b, a)


def _multiply(a: Any, b: Any) -> Any:
    return simd.multiply_add(a, b, simd.splat(-0.0))


def _multiply_add(a: Tile, b: Tile, c: Tile) -> Tile:
    return (
        _multiply_add_4(a[0], b[0], c[0]),
        _multiply_add_4(a[1], b[1], c[1]),
        _multiply_add_4(a[2], b[2], c[2]),
    )


def _maximum(a: Tile, b: Tile) -> Tile:
    return _maximum_4(a[0], b[0]), _maximum_4(a[1], b[1]), _maximum_4(a[2], b[2])


def _largest(tile: Tile) -> float:
    a, b, c, d = _maximum_4(_maximum_4(tile[0], tile[1]), tile[2])
    return max(a, b, c, d)


def _total(tile: Tile) -> float:
    return sum(tile[0]) + sum(tile[1]) + sum(tile[2])


def _load_4(values: Any, at: int) -> Quad:
    flat = values.flat
    return flat[at], flat[at + 1], flat[at + 2], flat[at + 3]


def _store_4(values: Any, at: int, quad: Quad) -> None:
    flat = values.flat
    flat[at], flat[at + 1], flat[at + 2], flat[at + 3] = quad


def _multiply_add_4(a: Quad, b: Quad, c: Quad) -> Quad:
    return a[0] * b[0] + c[0], a[1] * b[1] + c[1], a[2] * b[2] + c[2], a[3] * b[3] + c[3]


def _maximum_4(a: Quad, b: Quad) -> Quad:
    return (
        a[0] if a[0] > b[0] else b[0],
        a[1] if a[1] > b[1] else b[1],
        a[2] if a[2] > b[2] else b[2],
        a[3] if a[3] > b[3] else b[3],
    )
