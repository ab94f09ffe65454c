"""How right the labels are: raters, their consensus, and the spot check."""

from typing import TYPE_CHECKING

import pandas as pd

from engine.evaluation.raters import Labels, read_raters
from engine.project.interface.base import ProjectBase
from engine.project.state.history import CONSENSUS, RATER
from mocap_io.labels import label_table

if TYPE_CHECKING:
    from engine.evaluation.agreement import Agreement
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

        rater = read_raters({name: labels}, self.recordings, self.tier_name)[name]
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

    def _tiers_with(self, role: str) -> tuple[str, ...]:
        return tuple(tier.name for tier in self._state.shared.tiers.values() if tier.role == role)
