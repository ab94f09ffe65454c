"""The default colours of behaviours."""

# Ordered so that a short prefix is as far apart as the whole. None is grey: that means "no label".
PALETTE = (
    "#2f6fd0", "#f28a1e", "#2ca05a", "#d93a3a", "#8b55c9", "#17b3c4",
    "#e9c51b", "#e865b0", "#8c5632", "#9ccb3b", "#1f3d7a", "#ffa890",
    "#0e6b66", "#8fbcf5", "#962052", "#7c7f1c", "#c9a6f0", "#7fdcb4",
    "#cfa36a", "#c724c0", "#4f2480", "#b84e0a", "#24591c", "#f7b8d9",
)  # fmt: skip
TIER_SHIFT = 8  # each tier starts further along the palette, so that tiers differ too


def default_color(behavior: int, tier: int = 1) -> str:
    """The colour that the behaviour with this id gets, unless another has it."""
    return PALETTE[(behavior - 1 + TIER_SHIFT * (tier - 1)) % len(PALETTE)]
