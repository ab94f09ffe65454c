"""The result of a run: its segments, settings and checkpoint."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from engine.discovery.default_labels import label_of
from engine.discovery.segmentation import MISSING, Segmentation
from engine.inference.recipes import recipe_for
from engine.settings import Settings
from mocap_io.labels import label_table
from mocap_io.preprocess.transform import Transform
from mocap_io.recording import Recording
from mocap_io.utils.run_length import run_starts
from mocap_io.version import VERSION


@dataclass(frozen=True, eq=False)
class Fit:
    """The behaviours found in a set of takes.

    Attributes:
        settings: what the run was asked for.
        transform: how the takes became the series that the model saw.
        segmentation: the labels step by step, and the tree that groups them.
        iterations: how far every chain came.
        sampling_seconds: wall time of the sampler, without reading files or compiling.
        checkpoint: the chains' state, from which sampling can go on.
        recordings: the takes, unless the fit was read from a file.
        version: of the package that made it, if that was recorded.
    """

    settings: Settings
    transform: Transform = field(repr=False)
    segmentation: Segmentation = field(repr=False)
    iterations: int
    sampling_seconds: float
    checkpoint: Mapping[str, np.ndarray] = field(repr=False)
    recordings: tuple[Recording, ...] = field(default=(), repr=False)
    version: str = field(default=VERSION, repr=False)

    @property
    def typical_duration(self) -> float | None:
        """Seconds that a behaviour tends to last, as given or found, if the recipe uses that."""
        found = self.transform.typical_duration
        return found or recipe_for(self.settings, self.transform).typical_duration

    @property
    def notes(self) -> tuple[str, ...]:
        """What the user should know about the channels, and if behaviours were too few."""
        return *self.transform.notes, *filter(None, [self.shortfall])

    @property
    def shortfall(self) -> str:
        """A warning if there are fewer behaviours than were asked for, and else ""."""
        asked, found = self.settings.behaviors or 0, self.segmentation.behavior_count
        return (asked > found) * (
            f"{asked} behaviours were asked for, but the run could tell only {found} apart."
            + " The refined recipe can divide them further." * (self.settings.recipe != "refined")
        )

    @property
    def segments(self) -> pd.DataFrame:
        """A row for each segment: `recording`, `start_frame`, `end_frame`, `start_s`, `end_s`,
        `label` and `confidence`. Frames count from 1, and a long gap has an empty label."""
        segmentation = self.segmentation
        groups = np.append(segmentation.grouping(), MISSING)
        pairs = zip(groups, segmentation.names, strict=False)
        names = {group: name for group, name in pairs if name}
        labels = [label_of(group + 1, names.get(group, "")) for group in range(groups.max() + 1)]
        tables = []
        for take in segmentation.takes:
            steps = groups[take.variants]
            first = run_starts(steps)
            edges = take.edges[[*first, len(steps)]]
            shown = np.array([*labels, ""], object)[steps[first]]
            table = label_table(take.name, edges[:-1], edges[1:], take.fps, shown)
            backed = np.add.reduceat(take.confidence * np.diff(take.edges), first)
            tables.append(table.assign(confidence=backed / np.diff(edges)))
        return pd.concat(tables, ignore_index=True)

    def summary(self) -> dict[str, Any]:
        """The settings and the outcome, as plain data."""
        recipe = recipe_for(self.settings, self.transform)
        return {
            "recipe": self.settings.recipe,
            "seed": int(self.settings.seed),
            "chains": int(recipe.chains),
            "iterations": self.iterations,
            "behaviors": self.segmentation.behavior_count,
            "variants": self.segmentation.variant_count,
            "sampling_seconds": round(self.sampling_seconds, 3),
            "recordings": [take.name for take in self.segmentation.takes],
            "channels": self.transform.channels,
            "rate": self.transform.rate,
            "order": int(recipe.order),
            "typical_duration": self.typical_duration,
            "notes": list(self.notes),
        }

    def _repr_html_(self) -> str:
        from engine.discovery.overview import fit_html

        settings = self.settings
        facts = [
            f"recipe {settings.recipe}",
            f"seed {settings.seed}",
            f"{self.iterations} iterations",
        ]
        return fit_html(self.segments, self.segmentation, facts)
