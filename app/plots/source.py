"""What the charts need of a project, a tier or a fit, in one form."""

from typing import NamedTuple

import pandas as pd

from engine.discovery.overview import behavior_numbers
from engine.discovery.palette import default_color
from engine.project import Project
from engine.run.fit import Fit
from mocap_io.errors import InputError
from mocap_io.labels.guesses import guess_note

Source = Project | Fit


class Labels(NamedTuple):
    """One tier's labels at one moment.

    Attributes:
        segments: a label table in which every frame is in one row.
        behaviors: `behavior` (its number) and `color`, indexed by label, for those that occur.
        lengths: each take's seconds, indexed by name.
        attributes: a row of text for each take.
    """

    segments: pd.DataFrame
    behaviors: pd.DataFrame
    lengths: pd.Series
    attributes: pd.DataFrame

    @property
    def legend(self) -> dict[str, str]:
        """Each label's colour."""
        return self.behaviors["color"].to_dict()

    @property
    def caption(self) -> str:
        """How much of the labelled time is guessed, or "" if none is."""
        return guess_note(self.segments)


def labels_of(source: Source, may_be_empty: bool = False) -> Labels:
    """Read `source`. Unless `may_be_empty`, one with no behaviours raises an `InputError`."""
    if isinstance(source, Project):
        labeled = source.labeled_takes()
        segments, attributes = labeled.tiers[0].segments, labeled.attributes
        found = labeled.tiers[0].behaviors.values()
        rows = [(one.label, one.id, one.color) for one in found if one.seconds]
    elif isinstance(source, Fit):
        segments = source.segments.assign(checked=0.0)
        attributes = pd.DataFrame(index=segments["recording"].unique())
        numbers = behavior_numbers(segments, source.segmentation)
        rows = [(label, number, default_color(number)) for label, number in numbers.items()]
    else:
        raise InputError(f"Give a project or a fit to plot, not a {type(source).__name__}.")
    if not rows and not may_be_empty:
        raise InputError("There are no behaviours to plot yet; run a fit or label some takes.")
    behaviors = pd.DataFrame(rows, columns=["label", "behavior", "color"]).set_index("label")
    lengths = segments.groupby("recording", sort=False)["end_s"].max()
    return Labels(segments, behaviors, lengths, attributes)
