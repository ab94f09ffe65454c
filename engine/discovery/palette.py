"""The default colours of behaviours."""

from functools import cache
from itertools import product

import numpy as np

# Ordered so that a short prefix is as far apart as the whole. None is grey: that means "no label".
PALETTE = (
    "#2f6fd0", "#f28a1e", "#2ca05a", "#d93a3a", "#8b55c9", "#17b3c4",
    "#e9c51b", "#e865b0", "#8c5632", "#9ccb3b", "#1f3d7a", "#ffa890",
    "#0e6b66", "#8fbcf5", "#962052", "#7c7f1c", "#c9a6f0", "#7fdcb4",
    "#cfa36a", "#c724c0", "#4f2480", "#b84e0a", "#24591c", "#f7b8d9",
)  # fmt: skip
TIER_SHIFT = 8  # each tier starts further along the palette, so that tiers differ too
MIN_CHROMA = 60  # of 255, for a further colour not to pass for grey


def default_color(behavior: int, tier: int = 1) -> str:
    """The colour that the behaviour with this id gets, unless another has it."""
    if behavior > len(PALETTE):  # its own, so that it does not change as others come and go
        return further_colors()[(behavior - 1 - len(PALETTE)) % len(further_colors())]
    return PALETTE[(behavior - 1 + TIER_SHIFT * (tier - 1)) % len(PALETTE)]


@cache
def further_colors() -> tuple[str, ...]:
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
