"""A different colour for each behaviour of a tier."""

from collections.abc import Collection, Iterable, Mapping
from functools import cache
from itertools import product

import numpy as np

from engine.discovery.palette import PALETTE, default_color

MIN_CHROMA = 60  # of 255, for a further colour not to pass for grey


def unused_color(used: Collection[str]) -> str:
    """The first colour that is not among `used`: of the palette, or else of a longer list."""
    free = next((color for color in PALETTE if color not in used), None)
    return free or next((color for color in _further_colors() if color not in used), PALETTE[0])


def assign_colors(stored: Mapping[int, str], others: Iterable[int], tier: int) -> dict[int, str]:
    """A colour for each behaviour id: the `stored` ones, and a different one for each other."""
    colors, displaced = dict(stored), []
    used = set(colors.values())
    for behavior in sorted(set(others) - colors.keys()):
        if (color := default_color(behavior, tier)) in used:
            displaced.append(behavior)
        else:
            colors[behavior] = color
            used.add(color)
    for behavior in displaced:
        colors[behavior] = unused_color(used)
        used.add(colors[behavior])
    return colors


@cache
def _further_colors() -> tuple[str, ...]:
    """A grid of colours, ordered so that each is the farthest from all before it."""
    grid = np.array(list(product(range(24, 241, 24), repeat=3)))
    grid = grid[np.ptp(grid, axis=1) >= MIN_CHROMA]
    palette = np.array([list(bytes.fromhex(color[1:])) for color in PALETTE])
    distances = np.square(grid[:, None] - palette).sum(axis=2).min(axis=1)
    colors = []
    while distances.max() > 0:
        chosen = grid[distances.argmax()]
        colors.append(f"#{bytes(chosen.tolist()).hex()}")
        distances = np.minimum(distances, np.square(grid - chosen).sum(axis=1))
    return tuple(colors)
