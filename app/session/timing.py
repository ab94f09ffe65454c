"""Finding and correcting events and repetitions. Frames count as in `editing`."""

from app.session.session import Session
from engine.timing.constants import DEFAULTS
from mocap_io.labels.readers.rows import counted
from mocap_io.utils.names import listed


def find_events(session: Session, labels: list[str], behavior: int | None) -> None:
    """Find the events of these `labels`, within `behavior` if one is given."""
    with session.working("Finding events"):
        found = session.labels.propagate_events(labels, behavior)
    found, events = found[found["label"].isin(labels)], session.project.events
    if found.empty:
        advice = "Check that yours are on the right frames, or mark some in other takes."
        return session.notify(f"No further events are like yours. {advice}", "warning")
    doubtful = (found["confidence"] < DEFAULTS.doubtful).sum()
    text = f"Found {counted(len(found), 'event')}, of which {doubtful or 'none'} to check."
    marked = set(events["recording"][events["label"].isin(labels)])
    bare = [take.name for take in session.project.recordings if take.name not in marked]
    session.notify(f"{text} None in {listed(bare, 3)}." if bare else text)


def move_event(session: Session, event: int, frame: int) -> None:
    """Put `event` on `frame`."""
    session.project.edit_event(event, frame=frame + 1)


def find_repetitions(session: Session, behaviors: list[int] | None, event: str | None) -> None:
    """Cut the bouts of `behaviors` by their motion, or at each `event`."""
    with session.working("Finding repetitions"):
        rows = session.labels.find_repetitions(behaviors, event=event)
    if event:
        count = (rows["event"] != "").sum()
        return session.notify(f"{count} cycles run from one {event} to the next.")
    names = [each.label for each in session.labels.behaviors if each.id in (behaviors or ())]
    counts = rows["count"][rows["label"].isin(names) & (rows["number"] == 1)]
    whole = f" {(counts == 1).sum()} did not repeat." if (counts == 1).any() else ""
    repeated = counts[counts > 1]
    session.notify(f"{repeated.sum()} repetitions in {counted(len(repeated), 'bout')}.{whole}")


def add_repetition(session: Session, take: str, start: int, stop: int) -> None:
    """Make a stretch of `take` one repetition."""
    session.labels.add_repetition(take, start + 1, stop)


def accept_repetitions(session: Session, take: str, start: int, stop: int) -> None:
    """Accept the found repetitions in a stretch of `take`."""
    session.labels.accept_repetitions(take, start + 1, stop)


def split_repetition(session: Session, take: str, frame: int) -> None:
    """Start a new repetition at `frame` of `take`."""
    session.labels.split_repetition(take, frame + 1)


def join_repetitions(session: Session, take: str, frame: int) -> None:
    """Join the repetition at `frame` of `take` to the one before it."""
    session.labels.join_repetitions(take, frame + 1)


def remove_repetition(session: Session, take: str, frame: int) -> None:
    """Remove the repetition at `frame` of `take`."""
    session.labels.remove_repetition(take, frame + 1)


def move_repetition_edge(session: Session, take: str, frame: int, to: int) -> None:
    """Move the edge before `frame` of `take` to before the frame `to`."""
    session.labels.move_repetition_edge(take, frame + 1, to + 1)
