"""A project as HTML with no script and no outside request: the report, and a notebook's view."""

from datetime import date
from typing import Any

import numpy as np
import pandas as pd

from engine.discovery.overview import Bars, html_templates, overview_html
from engine.export.clip_drawing import best_examples
from engine.export.labeled_takes import LabeledTakes, LabeledTier
from engine.export.methods import methods_of
from engine.export.record import record_of
from engine.export.report.svg_clips import SIZE, svg_clip
from engine.statistics import compare_groups, per_take, transition_counts
from engine.statistics.groups import LEVEL, grouping_attributes
from mocap_io.labels.guesses import guess_note
from mocap_io.utils.names import listed

CLIPS_PER_BEHAVIOR = 5
MIN_SHARE = 0.02  # of a take, for the feature matrix to count a behaviour as used


def report_html(labeled: LabeledTakes) -> str:
    """Return the report on every tier: bars, feature matrix, gallery, comparisons and tables."""
    lengths = {take.name: take.seconds for take in labeled.recordings}
    longest = max(lengths.values())
    template = html_templates(__name__).get_template("report.html")
    return template.render(
        today=date.today().isoformat(),
        lengths=lengths,
        methods=methods_of(labeled),
        record=record_of(labeled),
        attributes=labeled.attributes,
        tiers=[_tier(labeled, tier) for tier in labeled.tiers],
        longest=longest,
        ticks=_ticks(longest),
        min_share=MIN_SHARE,
        level=LEVEL,
        clip_size=SIZE,
        ink_on=ink_on,
    )


def summary_html(labeled: LabeledTakes) -> str:
    """Return a short overview of a project, for a notebook. It may have no takes."""
    tiers = [
        Bars(tier.name, tier.segments, {one.label: one.color for one in tier.behaviors.values()})
        for tier in labeled.tiers
    ]
    attributes = list(labeled.attributes.columns)
    facts = [f"attributes {listed(attributes)}"] if attributes else []
    return overview_html("Project", facts, tiers)


def ink_on(color: str) -> str:
    """Return a colour for text that can be read on `color`, which is `#rrggbb`."""
    red, green, blue = bytes.fromhex(color[1:])
    return "#1c2330" if 0.299 * red + 0.587 * green + 0.114 * blue > 150 else "#ffffff"


def _tier(labeled: LabeledTakes, tier: LabeledTier) -> dict[str, Any]:
    behaviors = {shown.label: shown for shown in tier.behaviors.values() if shown.seconds}
    takes: dict[str, dict[str, Any]] = {
        take.name: {"segments": tier.take_segments(take.name), "measures": {}, "transitions": {}}
        for take in labeled.recordings
    }
    for row in per_take(tier.segments).query("bouts > 0").itertuples():
        takes[row.recording]["measures"][row.label] = row
    for take, first, second, count in transition_counts(tier.segments).to_numpy():
        takes[take]["transitions"][first, second] = count
    comparable = grouping_attributes(labeled.attributes) if behaviors else []
    return {
        "name": tier.name,
        "fit": tier.fit,
        "guesses": guess_note(tier.segments),
        "behaviors": behaviors,
        "takes": takes,
        "gallery": {label: _gallery(labeled, tier.segments, label) for label in behaviors},
        "comparisons": {
            by: compare_groups(tier.segments, by, attributes=labeled.attributes)
            for by in comparable
        },
    }


def _gallery(labeled: LabeledTakes, segments: pd.DataFrame, label: str) -> list[tuple[Any, ...]]:
    return [
        (row, svg_clip(labeled.recording(row.recording), row.start_frame - 1, row.end_frame))
        for row in best_examples(segments, label, CLIPS_PER_BEHAVIOR).itertuples()
    ]


def _ticks(seconds: float) -> list[float]:
    """Up to about ten round times."""
    decade = 10.0 ** np.floor(np.log10(seconds / 10))
    step = next(decade * factor for factor in (1, 2, 5, 10) if 10 * decade * factor >= seconds)
    return np.arange(0, 0.96 * seconds, step).tolist()
