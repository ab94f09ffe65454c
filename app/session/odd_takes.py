"""Asking the user, before a run, about takes that cannot be analysed as the others are."""

from app.session.session import Session
from engine.inference.recipes import recipe_for
from mocap_io.preprocess.odd_takes import OddTakes
from mocap_io.preprocess.select_channels import select_channels
from mocap_io.recording import Recording
from mocap_io.standardize.landmark_mapping import joints_lacking
from mocap_io.utils.names import listed


class _Answers:
    """The takes that the user agreed to leave out, and the last inputs that needed no choice."""

    left_out: frozenset[str] = frozenset()
    settled: object = None


def check(session: Session) -> None:
    """Raise OddTakes if the current tier's run would leave out takes without the user's word."""
    answers, takes = session.part(_Answers), session.project.recordings
    channels = recipe_for(session.labels.settings).channels
    if takes and answers.settled != (takes, channels):
        try:
            select_channels(takes, channels)
        except OddTakes as error:
            if not answers.left_out.issuperset(error.names):
                raise
        answers.settled = takes, channels


def offer_choices(session: Session, error: OddTakes) -> None:
    """Open the dialog about the takes of `error`."""
    takes = session.project.recordings
    odd = [take for take in takes if take.name in error.names]
    others = [take for take in takes if take.name not in error.names]
    joints = joints_lacking(odd, others)
    names = (
        [name for name in _parts(others[0]) if any(name not in _parts(t) for t in odd)]
        if others
        else []
    )
    session.emit(
        "odd_takes",
        names=error.names,
        fallback=error.fallback,
        lacking=listed(joints or names, 12),
        canMap=bool(joints),
    )


def _parts(take: Recording) -> tuple[str, ...]:
    return take.point_names or take.column_names


def leave_out(session: Session, takes: list[str]) -> None:
    """Let runs go ahead without `takes`, which stay in the project unlabelled."""
    session.part(_Answers).left_out |= set(takes)
