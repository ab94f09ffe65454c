"""What a label file may leave open, and how the caller is asked."""

from collections.abc import Iterable
from dataclasses import dataclass

from mocap_io.errors import InputError
from mocap_io.text.clock import SECONDS_PER_UNIT
from mocap_io.utils import limits
from mocap_io.utils.names import listed

TIME_UNITS = (*SECONDS_PER_UNIT, "frames")


class ChoiceNeeded(InputError):
    """A label file can be read in several ways, and the caller must say which.

    Attributes:
        question: what to ask, in words that suit a form.
        option: the keyword that settles it: `tier`, `subject`, `frame_base` or `time_unit`.
        choices: the values to offer.
    """

    def __init__(self, question: str, option: str, choices: Iterable[str | int]) -> None:
        self.question, self.option, self.choices = question, option, tuple(choices)
        offered = listed([repr(choice) for choice in self.choices], 12)
        super().__init__(f"{question} Give {flag(option)} as one of {offered}.")

    def __reduce__(self) -> tuple[type, tuple]:
        return type(self), (self.question, self.option, self.choices)


def flag(option: str) -> str:
    """Return the command line's spelling of the keyword `option`."""
    return "--" + option.replace("_", "-")


@dataclass(frozen=True)
class ReadOptions:
    """The caller's word on how to read numbers. None leaves it to the file.

    Attributes:
        frame_base: the number of a take's first frame, 0 or 1.
        time_unit: one of `TIME_UNITS`, for columns whose heading states none.
        fps: the frame rate, where no takes are given.
    """

    frame_base: int | None = None
    time_unit: str | None = None
    fps: float | None = None

    def __post_init__(self) -> None:
        if self.frame_base not in (None, 0, 1):
            raise InputError(f"Frames cannot count from {self.frame_base!r}; give 0 or 1.")
        if self.time_unit not in (None, *TIME_UNITS):
            raise InputError(
                f"There is no time unit {self.time_unit!r}; use {', '.join(TIME_UNITS)}."
            )
        if self.fps is not None and not limits.is_rate(self.fps):
            raise InputError(
                f"{self.fps:g} is not a frame rate; give frames a second, such as 120."
            )
