"""Arguments and options that mean the same in every command."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

READING = "Reading files"

Takes = Annotated[
    list[str],
    Argument(metavar="PATH...", help="Files or folders of takes, or 'demo' for generated ones."),
]
Out = Annotated[Path, Option(metavar="DIR", help="The folder to write to; made if need be.")]
Json = Annotated[bool, Option("--json", help="Print JSON, for scripts.")]
Threads = Annotated[
    int | None, Option(min=1, metavar="N", help="Threads to sample on.", show_default="all cores")
]
Fps = Annotated[
    float | None,
    Option(metavar="HZ", help="The frame rate of files that state none.", rich_help_panel=READING),
]
Units = Annotated[
    str | None,
    Option(
        metavar="UNIT",
        help="The files' unit of length, such as mm.",
        show_default="detected",
        rich_help_panel=READING,
    ),
]
UpAxis = Annotated[
    str | None,
    Option(
        "--up-axis",
        "--up",
        metavar="AXIS",
        help="The files' vertical axis, such as z.",
        show_default="detected",
        rich_help_panel=READING,
    ),
]
Landmarks = Annotated[
    Path | None,
    Option(
        metavar="FILE",
        help="A table that says which points are which body landmarks.",
        rich_help_panel=READING,
    ),
]
