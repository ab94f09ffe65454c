"""The lines of a folder's report. They are kept among the takes' notes, and so last with them."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

NOT_READ, DAMAGED, PASSED_OVER = "Not read", "Damaged", "Passed over"
JOINED, CONVERTED, MENDED = "Joined", "Converted", "Mended"
ASSUMED = "Assumed"
# These compare the takes, so they are worked out anew whenever the takes change.
COMPARISONS = COPIES, RATE, UNITS, ORIENTATION, CHANNELS, TRACKING = (
    *("Copies", "Rate", "Units", "Orientation", "Channels", "Tracking"),
)
OF_FILES = (NOT_READ, PASSED_OVER)
TOPICS = (NOT_READ, DAMAGED, ASSUMED, *COMPARISONS, PASSED_OVER, JOINED, CONVERTED, MENDED)
_NAMES_SHOWN = 12


class Finding(NamedTuple):
    """One line of the report.

    Attributes:
        topic: one of `TOPICS`.
        text: what was found, and then the remedy.
        takes: the names of the takes that it is about; none if it is about files.
    """

    topic: str
    text: str
    takes: tuple[str, ...] = ()

    def __str__(self) -> str:
        return note(self.topic, f"{named(self.takes)}: {self.text}" if self.takes else self.text)


def note(topic: str, text: str) -> str:
    """A finding as a take's note."""
    return f"{topic}: {text}"


def topic_of(text: str) -> str:
    """The topic of a note that is a finding; empty for any other note."""
    topic = text.partition(": ")[0]
    return topic if topic in TOPICS else ""


def names_its_subject(text: str) -> bool:
    """Whether a note is about files or several takes, which it names, and not about its own."""
    return topic_of(text) in (*OF_FILES, *COMPARISONS)


def named(names: Sequence[str]) -> str:
    """Names in full, since those of a tracker's files differ only at their ends."""
    more = f" and {len(names) - _NAMES_SHOWN} more" if len(names) > _NAMES_SHOWN else ""
    return ", ".join(names[:_NAMES_SHOWN]) + more


def by_cause(messages: Iterable[str]) -> list[str]:
    """Messages of the form `FILE: cause`, with the files that share a cause in one."""
    files: dict[str, list[str]] = {}
    for message in dict.fromkeys(messages):
        file, _, cause = message.partition(": ")
        files.setdefault(cause, []).append(file)
    return [f"{named(own)}: {cause}".removesuffix(": ") for cause, own in files.items()]
