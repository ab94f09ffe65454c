"""All that a project can tell of how right its labels are, for the methods paragraph."""

from contextlib import suppress

from engine.export.labeled_takes import Checks
from engine.project.state.history import RATER
from engine.project.state.project_state import ProjectState
from mocap_io.errors import InputError


def checks_of(state: ProjectState, only_tier: int | None) -> Checks:
    """Each check that can be made, for one tier's id or for all."""
    from engine.project.editing.raters import agreement_in, tiers_of
    from engine.project.editing.spot_checks import spot_check

    agreement, validations, spot_checks = None, {}, {}
    with suppress(InputError):
        agreement = agreement_in(state, None, 0.0, shared_only=True)
    for tier in [only_tier] if only_tier else state.labelings:
        with suppress(InputError):
            spot_checks[state.tier_name(tier)] = spot_check(state, tier, 0)
    return Checks(tuple(tiers_of(state, RATER).values()), agreement, validations, spot_checks)
