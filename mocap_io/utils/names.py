"""Names of points, columns and takes."""

import re
from collections.abc import Iterable, Sequence

# Stands for a subject's name where points belong to nobody; `subject_name` gives no such name.
SCENERY = "(scenery)"
_SCORER = re.compile(r"[_ -]?(?:DLC|DeepCut)_[^.]*?shuffle\d+[^.]*")


def distinct(names: Iterable[str], blank: str = "point") -> tuple[str, ...]:
    """Number the empty names, and add _2, _3, ... to repeated ones."""
    names = [name or f"{blank}{index}" for index, name in enumerate(names, 1)]
    taken, copies, result = set(names), dict.fromkeys(names, 0), []
    for name in names:
        copies[name] += 1
        if copies[name] > 1:
            while f"{name}_{copies[name]}" in taken:
                copies[name] += 1
            name = f"{name}_{copies[name]}"
            taken.add(name)
        result.append(name)
    return tuple(result)


def listed(names: Sequence[str], most: int = 6) -> str:
    """A few names for a sentence."""
    more = f" and {len(names) - most} more" if len(names) > most else ""
    return ", ".join(" ".join(name.split())[:60] for name in names[:most]) + more


def subject_name(take: str, subject: str) -> str:
    """The name of one subject's take, in a file that holds several."""
    return f"{take}.{''.join(letter if letter.isalnum() else '_' for letter in subject)}"


def is_unnamed(name: str) -> bool:
    """Capture systems keep stray reflections under names such as *12."""
    return name.startswith(("*", "Unlabeled", "Unnamed", "U_"))


def without_scorer(name: str) -> str:
    """A take's name without the network's, which DeepLabCut adds to the video's."""
    return _SCORER.sub("", name) or name
