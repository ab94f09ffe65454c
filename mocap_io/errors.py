"""The exceptions for input that a person can put right."""


class InputError(ValueError):
    """Bad input. The message is one line: the file, the place, the cause and what to do."""


class NotATakeError(InputError):
    """A file of something else, such as labels, which a folder of takes may well hold."""


class NothingSeenError(InputError):
    """A subject none of whose points is ever seen, as in a tracker's slot for an absent animal."""


class UnreadTableError(InputError):
    """A table of no known layout that gives no take. Its `headings` may show that it is none."""

    def __init__(self, message: str, headings: tuple[str, ...] = ()) -> None:
        super().__init__(message)
        self.headings = headings
