"""What two versions of a sequence have in common."""

from bisect import bisect_left
from typing import Any


def common_start(first: tuple[Any, ...], second: tuple[Any, ...]) -> int:
    """How many items at the start are equal in both."""
    most = min(len(first), len(second))
    # Comparing slices runs in C, and skips items that are the same object.
    for likely in (most, most - 1):
        if first[:likely] == second[:likely]:
            return likely
    return bisect_left(range(most), True, key=lambda at: first[: at + 1] != second[: at + 1])


def common_ends(first: tuple[Any, ...], second: tuple[Any, ...]) -> tuple[int, int]:
    """How many items at the start are equal in both, and how many of the rest at the end."""
    head = common_start(first, second)
    return head, common_start(first[head:][::-1], second[head:][::-1])
