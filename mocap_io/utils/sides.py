"""The side of the body in the name of an event or a signal."""

import re
from collections.abc import Iterable

LEFT, RIGHT = "Left", "Right"
OTHER_SIDE = {LEFT: RIGHT, RIGHT: LEFT}

_WORD = r"[Ll]eft|[Rr]ight|LEFT|RIGHT"
_PLAIN = (
    re.compile(rf"(?P<side>{_WORD}|[LRlr])[ _.:]+(?P<rest>.+)"),
    re.compile(r"(?P<side>[Ll]eft|[Rr]ight)(?P<rest>[A-Z].*)"),
    re.compile(rf"(?P<rest>.+?)[ _.:]+\(?(?P<side>{_WORD}|[LRlr])\)?"),
)
# These mean a side only if the other side's name is there too: "root" has no partner "loot".
_IN_PAIRS = (
    *_PLAIN,
    re.compile(r"(?P<side>[LRlr])(?P<rest>.+)"),
    re.compile(rf"(?P<rest>.+?)[ _.](?P<side>{_WORD}|[LRlr])(?P<end>[ _.].+)"),
)
_FOOT_CODE = re.compile(r"(?P<side>[LR])(?P<rest>HS|FS|IC|ON|TO|FO|OFF)")


def split_side(label: str) -> tuple[str, str]:
    """An event's side, or "", and the rest of its name: "Left" and "Foot Strike"."""
    matches = (pattern.fullmatch(label) for pattern in (*_PLAIN, _FOOT_CODE))
    match = next(filter(None, matches), None)
    return (_side(match), match["rest"]) if match else ("", label)


def sided_pairs(names: Iterable[str]) -> dict[str, dict[str, str]]:
    """For each name that is there for both sides, without its side, the full name on each."""
    found: dict[str, dict[str, str]] = {}
    for name in names:
        matches = (pattern.fullmatch(name) for pattern in _IN_PAIRS)
        if match := next(filter(None, matches), None):
            rest = match["rest"] + match.groupdict().get("end", "")
            found.setdefault(rest, {}).setdefault(_side(match), name)
    return {rest: dict(sorted(sides.items())) for rest, sides in found.items() if len(sides) == 2}


def _side(match: re.Match[str]) -> str:
    return LEFT if match["side"][0] in "Ll" else RIGHT
