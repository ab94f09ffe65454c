"""`mocapseg clips`: one behaviour as motion files or as an animation."""

from typing import Annotated, Any

from typer import Argument, Option

from app.commands import options
from app.commands.console import print_written, tell_label_notes
from app.commands.labels import ProjectPath
from app.commands.measures import Tier, open_tier


def clips(
    project: ProjectPath,
    behavior: Annotated[str, Argument(metavar="BEHAVIOUR", help="Its name or number.")],
    out: options.Out,
    format: Annotated[
        str,
        Option(
            "--format",
            metavar="FORMAT",
            help="source (each take's own), motion (C3D or CSV), or gif (one animation).",
        ),
    ] = "motion",
    per: Annotated[str, Option(metavar="WHAT", help="bout, repetition or cycle.")] = "bout",
    padding: Annotated[float, Option(metavar="SECONDS", help="Add this at both ends.")] = 0.0,
    loop: Annotated[
        bool, Option("--loop", help="Only the cycle of each bout that loops best.")
    ] = False,
    tier: Tier = None,
) -> None:
    """Write a behaviour's bouts as motion files, or as an animation for slides."""
    from engine.export.clips import export_clips

    notes: list[str] = []
    chosen: dict[str, Any] = {"per": per, "padding": padding, "loop": loop, "notes": notes}
    print_written(export_clips(open_tier(project, tier), behavior, out, format.lower(), **chosen))
    tell_label_notes(notes)
