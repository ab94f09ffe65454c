"""How a fit or a project shows itself in a notebook: a few facts, bars and a legend."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import pandas as pd
from jinja2 import Environment, PackageLoader, StrictUndefined

from engine.discovery.default_labels import label_of, number_in
from engine.discovery.palette import default_color
from engine.discovery.segmentation import Segmentation

MAX_TAKES = 12
MIN_WIDTH = 0.0005  # of the longest take; a shorter segment would be under a pixel wide


class Bars(NamedTuple):
    """One tier's label table, and each label's colour in the legend's order."""

    name: str
    segments: pd.DataFrame
    colors: Mapping[str, str]


def behavior_numbers(segments: pd.DataFrame, segmentation: Segmentation) -> dict[str, int]:
    """Number each label of a fit's `segments` as a new project would, in rising order."""
    pairs = zip(segmentation.grouping().tolist(), segmentation.names, strict=True)
    named = {label_of(group + 1, name): group + 1 for group, name in pairs if name}
    labels = [label for label in segments["label"].unique() if label]
    numbers = {label: named.get(label) or number_in(label) or 0 for label in labels}
    for label in [label for label, number in numbers.items() if not number]:
        numbers[label] = max(numbers.values()) + 1
    return dict(sorted(numbers.items(), key=lambda item: item[1]))


def fit_html(segments: pd.DataFrame, segmentation: Segmentation, facts: Sequence[str]) -> str:
    """Return the overview of a fit with these `segments`, headed by `facts` about its run."""
    numbers = behavior_numbers(segments, segmentation)
    colors = {label: default_color(number) for label, number in numbers.items()}
    return overview_html("Fit", facts, [Bars("", segments, colors)])


def overview_html(title: str, facts: Sequence[str], tiers: Sequence[Bars]) -> str:
    """Return HTML with no script or style sheet, which suits light and dark notebooks.

    Args:
        title: what is shown, such as "Project".
        facts: short phrases, to follow the number and length of the takes.
        tiers: at least one.
    """
    lengths = tiers[0].segments.groupby("recording", sort=False)["end_s"].max()
    shown = lengths[:MAX_TAKES]
    drawn = []
    for name, segments, colors in tiers:
        rows = segments.assign(seconds=segments["end_s"] - segments["start_s"])
        shares = rows.groupby("label")["seconds"].sum() / (lengths.sum() or 1)
        rows = rows[(rows["label"] != "") & (rows["seconds"] >= MIN_WIDTH * shown.max())]
        takes = {take: list(rows[rows["recording"] == take].itertuples()) for take in shown.index}
        drawn.append({"name": name, "colors": colors, "shares": shares.to_dict(), "takes": takes})
    template = html_templates(__package__).get_template("overview.html")
    return template.render(title=title, facts=facts, lengths=lengths.to_dict(), tiers=drawn)


def html_templates(package: str) -> Environment:
    """Return the templates in the folder of `package`. They escape all that is put into them."""
    return Environment(
        loader=PackageLoader(package, "."),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
