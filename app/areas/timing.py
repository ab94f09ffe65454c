"""Below the bout: found events, repetitions and cycles."""

from app.areas.area import Area, by_name
from app.session import timing
from app.views.timing import repetitions
from app.views.topics import Topic, on_labels

AREA = Area(
    actions=by_name(
        timing.find_events,
        timing.move_event,
        timing.find_repetitions,
        timing.add_repetition,
        timing.accept_repetitions,
        timing.split_repetition,
        timing.join_repetitions,
        timing.remove_repetition,
        timing.move_repetition_edge,
    )
    | {
        "accept_events": lambda session, events: session.project.accept_events(events),
        "clear_found_events": lambda session: session.project.clear_found_events(),
        "clear_found_repetitions": lambda session: session.labels.clear_found_repetitions(),
    },
    topics={"repetitions": Topic(repetitions, on_labels)},
)
