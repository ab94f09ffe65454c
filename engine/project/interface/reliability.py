"""How right the labels are: raters, their consensus, the spot check and validation."""

from collections.abc import Callable
from typing import TYPE_CHECKING, Any

import pandas as pd

from engine.evaluation.raters import Labels, read_raters
from engine.project.interface.base import ProjectBase
from engine.project.state.history import CONSENSUS, RATER
from mocap_io.labels import label_table

if TYPE_CHECKING:
    from engine.evaluation.agreement import Agreement
    from engine.evaluation.figures import Validation
    from engine.evaluation.spot_check import SpotCheck


class ReliabilityCalls(ProjectBase):
    """Neither a rater's labels nor a spot check's answers ever teach the program."""

    @property
    def raters(self) -> tuple[str, ...]:
        """The names of the tiers that hold a rater's labels."""
        return self._tiers_with(RATER)

    @property
    def consensus_tier(self) -> str | None:
        """The name of the tier that holds the raters' consensus, once there is one."""
        return next(iter(self._tiers_with(CONSENSUS)), None)

    def add_rater(self, name: str, labels: Labels) -> tuple[str, ...]:
        """Put a rater's `labels`, as `agreement` takes them, in a new tier. Returns notes."""
        from engine.project.editing.raters import with_rater

        state = self._state
        tier = state.tier_name(self._tier_in(state))
        rater = read_raters({name: labels}, state.recordings, tier)[name]
        self._autosave.commit(lambda now: with_rater(now, name, rater))
        return rater.notes

    def agreement(
        self, tolerance: float = 0.0, *, shared_only: bool = False, with_program: bool = False
    ) -> "Agreement":
        """Compare the `raters`, and `with_program` this tier as one more; see `agreement`."""
        from engine.project.editing.raters import agreement_in

        state = self._state
        program = self._tier_in(state) if with_program else None
        return agreement_in(state, program, tolerance, shared_only)

    def start_consensus(self, tolerance: float = 0.0, *, shared_only: bool = False) -> pd.DataFrame:
        """Put what the raters agree on in the consensus, wherever that is not yet set.

        Returns:
            The `disagreements` that are left to `settle`.
        """
        from engine.project.editing.raters import unsettled, with_consensus

        found = self.agreement(tolerance, shared_only=shared_only)
        agreed = found.stretches[found.stretches["agreed"]]
        self._autosave.commit(lambda now: with_consensus(now, agreed))
        return unsettled(self._state, found.disagreements)

    def settle(self, take: str, start_frame: int, end_frame: int, label: str) -> None:
        """Give a `label`, or "" for none, to those of these frames that the consensus lacks."""
        from engine.project.editing.raters import with_consensus

        row = label_table([take], [start_frame - 1], [end_frame], 1.0, [label])
        self._autosave.commit(lambda now: with_consensus(now, row))

    def spot_check(self, count: int = 50) -> "SpotCheck":
        """Return how right this tier's guesses are so far, and the next `count` random moments."""
        from engine.project.editing.spot_checks import spot_check

        state = self._state
        return spot_check(state, self._tier_in(state), max(count, 0))

    def answer_spot_check(self, take: str, frame: int, label: str | None) -> None:
        """Say what `frame` shows: a behaviour's name, "" for none of them, `None` if unclear."""
        from engine.project.editing.spot_checks import answer

        self._change(answer, self._tier_in(self._state), take, frame, label)

    def validate(
        self,
        *,
        by: str | None = None,
        folds: int = 5,
        seed: int = 0,
        curve: bool = True,
        progress: Callable[[int, int], object] | None = None,
    ) -> "Validation":
        """Learn without some of this tier's labels, and test on those. Nothing is changed.

        Args:
            by: the attribute whose takes are left out together, or "take". By default the
                performer, if the takes have such an attribute.
            folds: the most turns in which to leave them out.
            seed: of the folds and the intervals.
            curve: false saves the third of the time that the learning curve takes.
            progress: called with the number of rounds that are done, and that of all.
        """
        from engine.project.validation import validate_tier

        state = self._state
        return validate_tier(state, self._tier_in(state), by, folds, seed, progress, curve)

    def _tiers_with(self, role: str) -> tuple[str, ...]:
        return tuple(tier.name for tier in self._state.shared.tiers.values() if tier.role == role)


def validate(project: ReliabilityCalls, **options: Any) -> "Validation":
    """Learn without some takes of a project or tier, and test on them; see `Project.validate`."""
    return project.validate(**options)
