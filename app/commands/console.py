"""Messages and progress. They go to standard error, so that results can be piped."""

import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from mocap_io.recording import Recording

MAX_TAKES_WITH_NOTES = 3


def tell(message: str) -> None:
    """Print `message` as one line, without the control codes that a file's name may hold."""
    line = "".join(letter if letter.isprintable() else " " for letter in message)
    print(line, file=sys.stderr, flush=True)


def tell_notes(recordings: "Iterable[Recording]") -> None:
    """Print what the readers of `recordings` assumed or repaired, with each note once."""
    from mocap_io.folder.findings import names_its_subject
    from mocap_io.utils.names import listed

    takes: dict[str, list[str]] = {}
    for recording in recordings:
        for note in recording.notes:
            takes.setdefault(note, []).append(recording.name)
    for note, names in takes.items():
        whose = "" if names_its_subject(note) else f" ({listed(names, MAX_TAKES_WITH_NOTES)})"
        tell(f"Note{whose}: {note}")


def tell_label_notes(notes: Iterable[str]) -> None:
    """Print what a label reader or writer assumed or left out, with each note once."""
    for note in dict.fromkeys(notes):
        tell(f"Note: {note}")


def print_written(paths: Iterable[Path]) -> None:
    """Print `paths` to standard output, one a line, for scripts."""
    for path in paths:
        print(path)


def counted(number: int, noun: str) -> str:
    """Return the like of "1 take" or "3 takes"."""
    return f"{number} {noun}{'' if number == 1 else 's'}"


@contextmanager
def progress_bar() -> Iterator[Callable[[str, int, int], None]]:
    """Draw a bar, and yield `show(stage, done, total)`. A total of 0 is an unknown length."""
    from rich import progress
    from rich.console import Console

    bar = progress.Progress(
        progress.TextColumn("{task.description}", markup=False),
        progress.BarColumn(bar_width=30),
        progress.TaskProgressColumn(),
        progress.TimeElapsedColumn(),
        console=Console(stderr=True),
        redirect_stdout=False,
    )

    def show(stage: str, done: int, total: int) -> None:
        if not bar.tasks:
            bar.add_task(stage, total=None)
            bar.start()
        task = bar.tasks[0]
        task.finished_time = None  # Rich stops the clock for good when one stage is complete.
        bar.update(task.id, description=stage, completed=done, total=total or None)

    try:
        yield show
    except Exception:
        bar.live.transient = True  # The error's one line is all that should remain.
        raise
    finally:
        bar.live.stop()
        if bar.tasks and not bar.live.transient and not bar.console.is_terminal:
            bar.console.line()
