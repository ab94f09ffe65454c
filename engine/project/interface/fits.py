"""A tier's settings and fit, and the reference labels to compare with."""

from typing import TYPE_CHECKING

import pandas as pd

from engine.discovery.segmentation import Segmentation
from engine.project.editing import fits, reference
from engine.project.interface.base import ProjectBase
from engine.project.state.project_state import ProjectState
from engine.project.storage.autosave import out_of_date
from engine.settings import Settings
from mocap_io.utils.arrays import Ints

if TYPE_CHECKING:
    from engine.evaluation.scores import Scores
    from engine.run.fit import Fit


class FitCalls(ProjectBase):
    """Settings and fits are no steps of undo."""

    _last_fit_set: "Fit | None" = None

    @property
    def settings(self) -> Settings:
        """The settings for this tier's next run."""
        return self._now.inputs.fit.settings

    def set_settings(self, settings: Settings) -> None:
        """Make `settings` those of this tier's next run."""

        def step(now: ProjectState) -> ProjectState:
            return now.with_contents(now.contents.with_fit(self._tier_in(now), settings=settings))

        if settings != self.settings:
            self._autosave.commit(step, starts_file=False)

    @property
    def fit(self) -> "Fit | None":
        """The last saved fit, unless all of its takes have been removed."""
        now = self._now
        return now.inputs.fit.fit if now.segmentation else None

    @property
    def resumable_fit(self) -> "Fit | None":
        """The fit, if the takes are still those that it was made on."""
        inputs = self._now.inputs
        unchanged = inputs.fit.fitted_takes == tuple(take.id for take in inputs.takes)
        return inputs.fit.fit if unchanged else None

    @property
    def segmentation(self) -> Segmentation | None:
        """The sampler's labels on show, before any edit."""
        return self._now.segmentation

    @property
    def variant_behaviors(self) -> Ints:
        """The behaviour id of each of the segmentation's variants."""
        return self._now.assignment.behaviors

    @property
    def group_range(self) -> tuple[int, int]:
        """The fewest and the most groups that `regroup` can make."""
        tree = self.segmentation
        return (tree.fewest_behaviors, tree.variant_count) if tree else (0, 0)

    @property
    def group_count(self) -> int:
        """Where the fit's tree is cut. Edits may make more behaviours of that, or fewer."""
        now = self._now
        return len(set(now.group_ids.tolist())) if now.segmentation else 0

    def adopt(self, segmentation: Segmentation) -> None:
        """Show a live `segmentation`. It is saved only along with a later change."""
        with self._autosave.lock:
            state = self._state
            self._autosave.show(fits.with_segmentation(state, self._tier_in(state), segmentation))

    def set_fit(self, fit: "Fit") -> None:
        """Show `fit` and save it, with its chains."""
        seen = self._now.inputs.fit.fit

        def step(now: ProjectState) -> ProjectState:
            tier = self._tier_in(now)
            if now.contents.fits[tier].fit is not seen and self.path:
                raise out_of_date(self.path)
            fitted = fits.with_fit(now, tier, fit)
            self._last_fit_set = fit
            return fitted

        if fit is not self._last_fit_set and fit is not seen:
            self._autosave.commit(step)

    @property
    def reference(self) -> pd.DataFrame | None:
        """Labels to compare with. They never reach a fit."""
        return self._state.reference

    def set_reference(self, table: pd.DataFrame | None) -> None:
        """Compare with this label `table`, or with none. This starts no autosave file."""
        self._autosave.commit(lambda now: reference.replaced(now, table), starts_file=False)

    def add_reference(self, table: pd.DataFrame) -> None:
        """As `set_reference`, but the takes that `table` does not label keep theirs."""
        self._autosave.commit(lambda now: reference.extended(now, table), starts_file=False)

    def score(self) -> "Scores | None":
        """Return this tier's scores against the reference, or `None` if either has no labels."""
        from engine.evaluation.scores import score

        segments, reference = self._now.segments, self.reference
        if reference is None or not segments["behavior"].any():
            return None
        return score(segments, reference)
