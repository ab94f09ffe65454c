"""Labels: showing them on the bars and the cards, and correcting them."""

from app.areas.area import Area, by_name
from app.panels.ethogram import EthogramForm
from app.panels.tables import LabelTables
from app.panels.tiers import TierForm
from app.session import annotating, editing, history, propagation, results
from app.session.session import Session
from app.views import labels, reference
from app.views.topics import Topic, on_labels


def _on_rows(session: Session) -> object:
    return on_labels(session), session.part(labels.TakesOnScreen).indices


AREA = Area(
    actions=by_name(
        editing.move_boundary,
        editing.retime_boundary,
        editing.split,
        editing.relabel,
        editing.decide,
        editing.mark_complete,
        history.undo,
        history.redo,
        results.use_checked_only,
        editing.ignore,
        editing.confirm,
        editing.rename,
        editing.merge,
        editing.remove_behavior,
        annotating.add_tier,
        annotating.add_behavior,
        annotating.edit_behavior,
        annotating.add_event,
        annotating.retime_event,
        annotating.add_comment,
        annotating.go_to,
        propagation.apply_propagation,
        labels.show_takes,
    )
    | {
        "ungroup": lambda session, behavior: session.labels.ungroup(behavior),
        "regroup": lambda session, count: session.labels.regroup(count),
        "clear_propagation": lambda session: session.labels.clear_propagation(),
        "remove_reference": lambda session: session.labels.set_reference(None),
        "rename_tier": lambda session, tier, name: session.project.rename_tier(tier, name),
        "remove_tier": lambda session, tier: session.project.remove_tier(tier),
        "edit_event": lambda session, event, **texts: session.project.edit_event(event, **texts),
        "remove_event": lambda session, event: session.project.remove_event(event),
        "edit_comment": lambda session, comment, text: session.project.edit_comment(comment, text),
        "remove_comment": lambda session, comment: session.project.remove_comment(comment),
    },
    queries=by_name(propagation.plan_propagation, propagation.suggest, propagation.find_similar),
    topics={
        "tiers": Topic(labels.tiers, on_labels),
        "tier": Topic(labels.tier, on_labels),
        "behaviors": Topic(labels.behaviors, on_labels),
        "tracks": Topic(labels.tracks, on_labels),
        "otherTiers": Topic(labels.other_behaviors, on_labels),
        "otherTracks": Topic(labels.other_tracks, on_labels),
        "details": Topic(labels.details, _on_rows, ("segment",)),
        "progress": Topic(labels.progress, on_labels),
        "guesses": Topic(labels.guesses, on_labels),
        "complete": Topic(labels.complete, on_labels),
        "corrections": Topic(labels.corrections, labels.corrections),
        "marks": Topic(labels.marks, on_labels),
        "grouping": Topic(labels.grouping, on_labels),
        "reference": Topic(reference.reference, on_labels),
        "referenceRows": Topic(reference.reference_rows, on_labels),
        "clips": Topic(labels.clips, on_labels, ("behaviors",)),
    },
    panels={"tables": LabelTables, "ethogram": EthogramForm, "tiers": TierForm},
)
