"""The label that a behaviour has until someone names it."""

import re


def label_of(behavior: int, name: str) -> str:
    """The behaviour's name or, if that is empty, a label with its number."""
    return name or f"behaviour {behavior}"


def number_in(label: str) -> int | None:
    """The id that the label of an unnamed behaviour spells out."""
    match = re.fullmatch(r"behaviour ([1-9][0-9]{0,3})", label)
    return int(match[1]) if match else None
