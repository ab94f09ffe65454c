"""Propagation, suggestions and similar motion, for static/segment/loop/.

The slow half of a propagation is a query, so edits go on beside it. The browser then asks for the
quick half between two edits, as only it knows which segment is being edited. Stretches are given
as in `editing`: a take's name, `start` from 0, and the `stop` after it.
"""

from dataclasses import dataclass, field
from typing import Any

import pandas as pd

from app.session.session import Session
from engine.project import Project, PropagationPlan

MAX_STRETCHES = 100  # that one request may ask for
MAX_CHOICES = 3

Stretch = dict[str, Any]


@dataclass
class Planned:
    """The propagations that one tab has worked out, with their tiers, by whether they are quick."""

    waiting: dict[bool, tuple[Project, PropagationPlan]] = field(default_factory=dict)


def plan_propagation(session: Session, tier: str, quick: bool = False) -> bool:
    """Work out the names of `tier` for `apply_propagation`. Returns False if the tier has gone."""
    project = session.project
    if tier not in project.tiers:
        return False
    labels = project.tier(tier)
    session.part(Planned).waiting[quick] = labels, labels.plan_propagation(quick)
    return True


def apply_propagation(
    session: Session, keep: Stretch | None, join: bool, quick: bool = False
) -> dict[str, Any] | None:
    """Show and save the planned propagation.

    Args:
        session: the tab.
        keep: the stretch of the current tier that is being edited, whose labels stay.
        join: whether it is one undo step with the correction that led to it.
        quick: which of the two plans.

    Returns:
        Its tier, the stretches that changed, the examples that contradict others, notes, and
        whether a slower pass would add nothing; or None if an edit has outdated the plan.
    """
    if (waiting := session.part(Planned).waiting.pop(quick, None)) is None:
        return None
    labels, plan = waiting
    is_current = labels.tier_name == session.labels.tier_name
    kept = [(keep["take"], keep["start"] + 1, keep["stop"])] if keep and is_current else []
    if not (result := labels.apply_propagation(plan, keep=kept, join=join)):
        return None
    return {
        "tier": labels.tier_name,
        "changed": _stretches(result.changed),
        "contradictions": _stretches(result.contradictions, "behavior", "likelier"),
        "notes": plan.notes,
        "isFinal": plan.is_final,
    }


def suggest(session: Session, count: int) -> list[Stretch]:
    """The `count` stretches most worth an answer, each with its likeliest behaviours."""
    table = session.labels.suggest(min(count, MAX_STRETCHES), quick=True)
    stretches = _stretches(table)
    for stretch, ids, chances in zip(stretches, table["behaviors"], table["chances"], strict=True):
        pairs = zip(ids[:MAX_CHOICES], chances, strict=False)
        stretch["choices"] = [{"behavior": int(id_), "chance": float(p)} for id_, p in pairs]
    return stretches


def find_similar(session: Session, take: str, start: int, stop: int, count: int) -> list[Stretch]:
    """The `count` stretches most like the given one, best first, each with its `score`."""
    table = session.labels.find_similar(take, start + 1, stop, min(count, MAX_STRETCHES))
    return _stretches(table, "score")


def _stretches(table: pd.DataFrame, *columns: str) -> list[Stretch]:
    ends = {"take": table["recording"], "start": table["start_frame"] - 1}
    plain = pd.DataFrame(ends | {"stop": table["end_frame"]} | {c: table[c] for c in columns})
    return plain.to_dict("records")  # type: ignore[return-value]
