"""What the five steps have in common."""

from typing import Any

import numpy as np

from mocap_io.errors import InputError

Answer = dict[str, Any]  # of JSON's types only


class Lesson:
    """Made from a seed and the values of its controls. `opening` is what the page draws first."""

    uses_sampler = False
    opening: Answer

    def __init__(self, seed: int, **controls: Any) -> None:
        raise NotImplementedError

    def advance(self, *args: Any, **values: Any) -> Answer:
        raise InputError("This step has nothing more to work out. Press Reset.")


def within(name: str, value: Any, least: float, most: float) -> float:
    """Controls keep to their range, but a message need not come from one."""
    if not (isinstance(value, int | float) and least <= value <= most):
        raise InputError(f"{name} cannot be {value!r}. Give a number from {least:g} to {most:g}.")
    return value


def one_of(name: str, value: Any, choices: Any) -> Any:
    if value not in list(choices):
        raise InputError(f"{name} cannot be {value!r}. Choose from {', '.join(map(str, choices))}.")
    return value


def rounded(values: Any, decimals: int = 3) -> Any:
    return np.round(np.asarray(values, float), decimals).tolist()
