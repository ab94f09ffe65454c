"""The one exception for input that a person can put right."""


class InputError(ValueError):
    """Bad input. The message is one line: the file, the place, the cause and what to do."""
