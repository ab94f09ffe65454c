"""The topic of repetitions, which static/timing/repetitions.js unpacks."""

import numpy as np

from app.session.session import Session


def repetitions(session: Session) -> bytes:
    """Seven int32 for each: take, start, stop, number, count, whether found and whether a cycle."""
    rows = session.labels.repetitions
    takes = {take.name: index for index, take in enumerate(session.project.recordings)}
    place = rows["recording"].map(takes), rows["start_frame"] - 1, rows["end_frame"]
    facts = rows["number"], rows["count"], rows["found"], rows["event"] != ""
    return np.column_stack([*place, *facts]).astype("<i4").tobytes()
