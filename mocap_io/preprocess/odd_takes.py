"""Find the takes that cannot be analysed as the others are."""

from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from mocap_io.errors import InputError
from mocap_io.utils.names import listed

# Stray markers come and go, so a point cloud may lack some of the usual points.
_MIN_SHARE = {"body": 1.0, "columns": 1.0, "points": 2 / 3}


class Offer(NamedTuple):
    """What a take alone would be analysed by.

    Attributes:
        family: `body`, `points` or `columns`.
        names: its channels, points or columns.
        others: its other points and columns, which may be all that most takes use.
    """

    family: str
    names: frozenset[str]
    others: frozenset[str] = frozenset()


class OddTakes(InputError):
    """Some takes lack what the others would be analysed by.

    Attributes:
        names: the odd takes.
        fallback: a value of `channels` that suits every take, or None.
    """

    def __init__(self, message: str, names: Sequence[str] = (), fallback: str | None = None):
        super().__init__(message)
        self.names, self.fallback = tuple(names), fallback


def find_odd(offers: Sequence[Offer]) -> tuple[list[int], str]:
    """Compare each take with what most takes offer.

    Returns:
        The indices of the odd takes, and what they lack, in words.
    """
    families = Counter(offer.family for offer in offers)
    family = max(_MIN_SHARE, key=families.__getitem__)
    counts = Counter(name for offer in offers if offer.family == family for name in offer.names)
    usual = {name for name, count in counts.items() if 2 * count > families[family]}
    lacking = {
        index: usual - offer.names
        for index, offer in enumerate(offers)
        if offer.family == family and len(usual & offer.names) < _MIN_SHARE[family] * len(usual)
    }
    if 2 * len(lacking) >= families[family]:
        lacking = {}
    strangers = [
        index
        for index, offer in enumerate(offers)
        if offer.family != family and (family == "body" or not usual <= offer.names | offer.others)
    ]
    if strangers:
        what = "recognised body landmarks" if family == "body" else f"the others' {family}"
    else:
        names = sorted(set().union(*lacking.values()))
        if family == "body":  # A segment's three channels are one part.
            names = list(dict.fromkeys(name.partition(".")[0].replace("_", " ") for name in names))
        what = listed(names, 12)
    return sorted([*lacking, *strangers]), what
