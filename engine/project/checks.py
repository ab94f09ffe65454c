"""All that a project can tell of how right its labels are, for the methods paragraph."""

from contextlib import suppress

from engine.export.labeled_takes import Checks
from engine.project.state.history import RATER
from engine.project.state.project_state import ProjectState
from engine.project.state.resolved_labels import Labeling
from mocap_io.errors import InputError


def checks_of(state: ProjectState, only_tier: int | None, validates: bool) -> Checks:
    """Each check that can be made, for one tier's id or for all.

    Args:
        validates: whether to run a validation that has not been run, which may take a minute.
    """
    from engine.project.editing.raters import agreement_in, tiers_of
    from engine.project.editing.spot_checks import spot_check

    agreement, validations, spot_checks = None, {}, {}
    with suppress(InputError):
        agreement = agreement_in(state, None, 0.0, shared_only=True)
    for tier in [only_tier] if only_tier else state.labelings:
        with suppress(InputError):
            spot_checks[state.tier_name(tier)] = spot_check(state, tier, 0)
        if _may_be_validated(state.labeling(tier)):
            from engine.project.validation import latest_validation, validate_tier

            found = latest_validation(state, tier)
            if found or validates:
                found = found or validate_tier(state, tier, curve=False)
                validations[state.tier_name(tier)] = found
    return Checks(tuple(tiers_of(state, RATER).values()), agreement, validations, spot_checks)


def _may_be_validated(labeling: Labeling) -> bool:
    """Whether there are guesses from examples, and perhaps enough examples to test them."""
    from engine.evaluation.figures import MIN_BOUTS

    return bool(labeling.layers.is_propagated.any()) and len(labeling.examples) >= MIN_BOUTS
