"""How much of a label table a program guessed, for whatever shows or hands on results."""

import pandas as pd

PERSON, PROGRAM = "person", "program"
FOUND_NOTE = "found by the program, confidence "


def guessed_share(segments: pd.DataFrame) -> float:
    """The share of the labelled time that no person set, by the table's `checked` column."""
    rows = segments[segments["label"] != ""]
    if rows.empty or "checked" not in rows:
        return 0.0
    seconds = rows["end_s"] - rows["start_s"]
    return float((seconds * (1 - rows["checked"])).sum() / seconds.sum())


def guess_note(segments: pd.DataFrame) -> str:
    """That share as a sentence, or "" if nothing is guessed. Only all of it is called 100%."""
    if not (share := guessed_share(segments)):
        return ""
    percent = 100 if share == 1 else min(max(round(100 * share), 1), 99)
    return f"{percent}% of the labelled time is guessed, not checked by a person."


def with_found_noted(events: pd.DataFrame) -> pd.DataFrame:
    """`events` with a comment on each found one that says so, which every label file can hold."""
    if "found" not in events:
        return events
    notes = FOUND_NOTE + events["confidence"].map("{:.2f}".format).astype(str)
    return events.assign(comment=events["comment"].mask(events["found"], notes))


def with_found_read(events: pd.DataFrame) -> pd.DataFrame:
    """`events` with the columns `found` and `confidence`, if need be from such comments."""
    if {"found", "confidence"} <= set(events):
        return events
    noted = events["comment"].astype(str).str.extract(rf"^{FOUND_NOTE}([01]\.\d\d)$")[0]
    found, confidence = noted.notna(), noted.astype(float).fillna(1.0).clip(0, 1)
    comments = events["comment"].mask(found, "")
    return events.assign(comment=comments, found=found, confidence=confidence)
