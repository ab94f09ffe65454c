"""Which labels a tab's charts, statistics and exports are made from."""

from dataclasses import dataclass

from app.session.session import Session
from engine.project import Project


@dataclass
class Results:
    """Whether one tab leaves out the guesses, and its latest copies of the project without them."""

    checked_only: bool = False
    copies: tuple[object, dict[Project, Project]] | None = None


def use_checked_only(session: Session, checked_only: bool) -> None:
    """From now on make results from what a person set, or from all labels."""
    session.part(Results).checked_only = bool(checked_only)


def results(session: Session, all_tiers: bool = False) -> Project:
    """The current tier, or the whole project, without guesses if the user has asked for that."""
    source, own = session.project if all_tiers else session.labels, session.part(Results)
    if not own.checked_only:
        return source
    version = session.project, source.version
    known = own.copies[1] if own.copies and own.copies[0] == version else {}
    copy = known.get(source) or source.checked_only()
    own.copies = version, known | {source: copy}
    return copy
