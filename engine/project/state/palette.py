"""A different colour for each behaviour of a tier."""

from collections.abc import Collection, Iterable, Mapping

from engine.discovery.palette import PALETTE, default_color, further_colors


def unused_color(used: Collection[str]) -> str:
    """The first colour that is not among `used`: of the palette, or else of a longer list."""
    free = next((color for color in PALETTE if color not in used), None)
    return free or next((color for color in further_colors() if color not in used), PALETTE[0])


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
