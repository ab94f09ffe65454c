"""The `mocapseg` command."""

import io
import sys
from collections.abc import Sequence
from typing import Annotated, NoReturn

import typer

from app.commands import (
    clips,
    labels,
    measures,
    recordings,
    reliability,
    reproduce,
    segment,
    serve,
    timing,
    training,
)
from app.commands.console import tell
from mocap_io.errors import InputError
from mocap_io.version import VERSION

BAD_INPUT = 2
INTERRUPTED = 130

cli = typer.Typer(
    add_completion=False,
    rich_markup_mode=None,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
)
for command in (
    serve.serve,
    segment.segment,
    labels.score,
    reliability.validate,
    reliability.agreement,
    reliability.spot_check,
    labels.export,
    timing.events,
    timing.repetitions,
    measures.measure,
    measures.curves,
    measures.signals,
    clips.clips,
    training.training_set,
    labels.apply,
    recordings.info,
    recordings.convert,
    recordings.channels,
    recordings.download,
    reproduce.reproduce,
):
    cli.command()(command)


@cli.callback(invoke_without_command=True)
def _before_any_command(
    context: typer.Context,
    version: Annotated[bool, typer.Option("--version", help="Print the version.")] = False,
) -> None:
    """Find, name and export the behaviours shared by a set of motion-capture takes.

    Start with `mocapseg serve`.
    """
    if version:
        print(f"mocapseg {VERSION}")
        raise typer.Exit
    if context.invoked_subcommand is None:
        print(context.get_help())


def main(arguments: Sequence[str] | None = None) -> NoReturn:
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")  # for names that a terminal cannot show
    sys.exit(_run(arguments))


def _run(arguments: Sequence[str] | None) -> int:
    try:
        status = typer.main.get_command(cli).main(arguments, "mocapseg", standalone_mode=False)
    except InputError as error:
        return _refuse(str(error))
    except typer.TyperException as error:
        context = getattr(error, "ctx", None)
        command = context.command_path if context else "mocapseg"
        return _refuse(f"{error.format_message().rstrip('.')}; see '{command} --help'.")
    except OSError as error:
        if error.filename is None:
            raise
        return _refuse(f"{error.filename}: {error.strerror}; check the path, or choose another.")
    except typer.Abort:
        status = INTERRUPTED
    if status == INTERRUPTED:
        tell("Stopped.")
    return status or 0


def _refuse(message: str) -> int:
    tell(f"mocapseg: {message}")
    return BAD_INPUT
