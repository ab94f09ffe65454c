"""`mocapseg clips`: one behaviour as motion files or as an animation."""

from typing import Annotated

from typer import Argument, Option

from app.commands import options
from app.commands.console import print_written
from app.commands.labels import ProjectPath
from app.commands.measures import open_tier


def clips(
    project: ProjectPath,
    behavior: Annotated[str, Argument(metavar="BEHAVIOUR", help="Its name or number.")],
    out: options.Out,
    format: Annotated[
        str,
        Option(
            "--format",
            metavar="FORMAT",
            help="motion, for a C3D or CSV file of each bout, or gif, for one animation.",
        ),
    ] = "motion",
    tier: Annotated[
        str | None, Option(metavar="NAME", help="The behaviour's tier; the first if not given.")
    ] = None,
) -> None:
    """Write a behaviour's bouts as motion files, or as an animation for slides."""
    from engine.export.clips import export_clips

    print_written(export_clips(open_tier(project, tier), behavior, out, format.lower()))
