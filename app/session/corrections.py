"""Changes to the takes that a project already has."""

from typing import Any

import pandas as pd

from app.session.session import Session
from mocap_io.standardize.landmark_mapping import joints_lacking, with_landmarks
from mocap_io.standardize.pipeline import with_overrides
from mocap_io.utils.names import listed


def override(session: Session, takes: list[str], **corrections: Any) -> None:
    """Correct what was detected of `takes`; `corrections` are arguments of `with_overrides`."""
    project = session.project
    fps = corrections.pop("fps", None)
    corrected = [with_overrides(project.recording(name), **corrections) for name in takes]
    session.stop_sampling()
    if corrections:
        project.update_takes(corrected)
    if fps is not None:
        project.set_rate(takes, fps)


def map_landmarks(session: Session, takes: list[str], mapping: dict[str, list[str]]) -> None:
    """Give `takes` the landmarks of `mapping`, which names the points of each."""
    project = session.project
    mapped = [with_landmarks(project.recording(name), mapping) for name in takes]
    session.stop_sampling()
    project.update_takes(mapped)
    others = [take for take in project.recordings if take.name not in takes]
    if lacking := joints_lacking(mapped, others):
        session.notify(
            f"Mapped some markers of {listed(takes, 3)}. To be analysed as the other takes are, "
            f"these are needed too: {', '.join(lacking)}.",
            "warning",
        )
    else:
        session.notify(f"Mapped the markers of {listed(takes, 3)}.")


def remove_takes(session: Session, takes: list[str]) -> None:
    """Take `takes` out of the project, as one step that can be undone."""
    session.stop_sampling()
    project = session.project
    examples = pd.concat(project.tier(name).examples for name in project.tiers)
    is_gone, labels = examples["recording"].isin(takes), examples["label"]
    untaught = labels[is_gone & (labels != "") & ~labels.isin(labels[~is_gone])].unique()
    project.remove_takes(takes)
    if len(untaught):
        session.notify(
            f"Removed {listed(takes, 3)}, with all your examples of {listed(list(untaught))}. "
            "Other takes keep those names, but new ones cannot get them. Undo reverses that.",
            "warning",
        )
    else:
        session.notify(f"Removed {listed(takes, 3)}. Undo reverses that.")


def set_attribute(session: Session, take: str, name: str, value: str) -> None:
    """Set the attribute `name` of `take`. An empty `value` clears it."""
    session.project.set_attributes({take: {name: value}})
