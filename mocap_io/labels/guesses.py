"""How much of a label table a program guessed, for whatever shows or hands on results."""

import pandas as pd

PERSON, PROGRAM = "person", "program"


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
