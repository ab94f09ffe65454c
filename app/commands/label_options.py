"""Options that say how to read a label file, for every command that reads one."""

from typing import Annotated

from typer import Option

Tier = Annotated[
    str | None,
    Option("--tier", metavar="NAME", help="The tier to use, of a label file with several."),
]
Subject = Annotated[
    str | None,
    Option("--subject", metavar="NAME", help="The subject to use, of a label file with several."),
]
FrameBase = Annotated[
    int | None,
    Option(min=0, max=1, metavar="0|1", help="The number of the first frame in a label file."),
]
TimeUnit = Annotated[
    str | None,
    Option(
        metavar="UNIT",
        help="The unit of a label file's times, if it states none: s, ms, us, ns, min or frames.",
    ),
]
Complete = Annotated[
    bool,
    Option("--complete", help="Every bout in the labelled takes is marked, so a blank means none."),
]
