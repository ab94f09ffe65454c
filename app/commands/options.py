"""Arguments and options that mean the same in every command."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

PROJECT_NAME = "project.mocapseg"

Takes = Annotated[
    list[str],
    Argument(metavar="PATH", help="Files or folders of takes, or 'demo' for generated ones."),
]
Out = Annotated[Path, Option(metavar="DIR", help="The folder to write to; made if need be.")]
Json = Annotated[bool, Option("--json", help="Print JSON, for scripts.")]
Threads = Annotated[
    int | None, Option(min=1, metavar="N", help="Threads to sample on; all cores if not given.")
]
Fps = Annotated[
    float | None,
    Option(metavar="HZ", help="The frame rate of files that state none."),
]
TrueFps = Annotated[
    float | None,
    Option(metavar="HZ", help="The frame rate of every file, even of one that states another."),
]
Units = Annotated[
    str | None,
    Option(metavar="UNIT", help="The files' unit of length, such as mm, if it is misjudged."),
]
UpAxis = Annotated[
    str | None,
    Option(metavar="AXIS", help="The files' vertical axis, such as z, if it is misjudged."),
]
Landmarks = Annotated[
    Path | None,
    Option(metavar="FILE", help="A table that says which points are which body landmarks."),
]
MinLikelihood = Annotated[
    float | None,
    Option(metavar="P", help="Tracked points less likely than this are gaps; 0 keeps them all."),
]
Together = Annotated[
    bool, Option("--together", help="Keep a file's animals or people in one take.")
]
