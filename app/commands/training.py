"""`mocapseg training-set`."""

from typing import Annotated

from typer import Option

from app.commands import options
from app.commands.console import print_written, tell_label_notes
from app.commands.labels import ProjectPath
from app.commands.measures import Tier, open_tier


def training_set(
    project: ProjectPath,
    out: options.Out,
    values: Annotated[str, Option(metavar="KIND", help="features or points.")] = "features",
    format: Annotated[
        str | None, Option("--format", metavar="FORMAT", help="npz or csv; both if not given.")
    ] = None,
    checked_only: Annotated[
        bool, Option("--checked-only", help="Only the frames that a person set or confirmed.")
    ] = False,
    shares: Annotated[
        tuple[float, float, float],
        Option(metavar="A B C", help="The shares for training, validation and testing."),
    ] = (70, 15, 15),
    seed: Annotated[int, Option(metavar="N", help="Of the split.")] = 0,
    tier: Tier = None,
) -> None:
    """Write values and a label for each frame, in splits that keep performers apart."""
    from engine.export.training import FORMATS, export_training_set

    notes: list[str] = []
    written = export_training_set(
        open_tier(project, tier),
        out,
        values=values,
        formats=format.lower() if format else FORMATS,
        checked_only=checked_only,
        shares=shares,
        seed=seed,
        notes=notes,
    )
    tell_label_notes(notes)
    print_written(written)
