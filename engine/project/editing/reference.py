"""The labels to compare with. Each edit gives the state after it."""

import pandas as pd

from engine.project.state.history import Change
from engine.project.state.project_state import ProjectState
from engine.project.state.swaps import REFERENCE, Swap


def replaced(state: ProjectState, table: pd.DataFrame | None) -> ProjectState:
    """With these reference labels, or none, in place of all the present ones."""
    old = state.contents.reference
    if table is old or (table is not None and old is not None and table.equals(old)):
        return state
    description = f"{'Remove the' if table is None else 'Load'} reference labels"
    return state.after(Change(description, swaps={(REFERENCE, 0): Swap(old, table)}))


def extended(state: ProjectState, table: pd.DataFrame) -> ProjectState:
    """With these reference labels for the takes that they label, and the present for the rest."""
    if (old := state.contents.reference) is not None:
        stays = ~old["recording"].isin(table["recording"][table["label"] != ""])
        new = table[~table["recording"].isin(old["recording"][stays])]
        table = pd.concat([old[stays], new], join="inner", ignore_index=True)
    return replaced(state, table)
