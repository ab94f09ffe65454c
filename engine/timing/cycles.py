"""Cycles from one event to the next of its name, and the table that they share with repetitions."""

import numpy as np
import pandas as pd

from engine.timing.constants import DEFAULTS
from mocap_io.labels import COLUMNS

REPETITION_TYPES = {
    **dict(zip(COLUMNS, (str, int, int, float, float, str), strict=True)),
    **{"event": str, "number": int, "count": int, "found": bool},
}


def repetition_table(rows: pd.DataFrame | None = None) -> pd.DataFrame:
    """Number the rows of a label table that also has `event`, `found` and `run`.

    Rows with one value of `run` are counted together. With no rows, the table is empty.
    """
    if rows is None:
        return pd.DataFrame(columns=list(REPETITION_TYPES)).astype(REPETITION_TYPES)
    runs = rows.groupby("run")["start_frame"]
    rows = rows.assign(number=runs.cumcount() + 1, count=runs.transform("size"))
    return rows[list(REPETITION_TYPES)].astype(REPETITION_TYPES).reset_index(drop=True)


def cycles_of(events: pd.DataFrame, label: str) -> pd.DataFrame:
    """A row from each event called `label` to the frame before the next in its take.

    Args:
        events: a table like `Project.events`.
    """
    own = events[events["label"] == label].drop_duplicates(["recording", "frame"])
    own = own.iloc[np.lexsort((own["frame"], pd.factorize(own["recording"])[0]))]
    own = own.assign(found=own.get("found", False))
    following = own.groupby("recording")[["frame", "time_s", "found"]].shift(-1)
    frames = following["frame"] - own["frame"]
    # The lower median, so that of one cycle and one pause it is the pause that goes.
    usual = frames.groupby(own["recording"]).quantile(0.5, interpolation="lower")
    is_cycle = frames <= DEFAULTS.longest_cycle * own["recording"].map(usual).astype(float)
    rows = own.assign(
        start_frame=own["frame"],
        end_frame=following["frame"] - 1,
        start_s=own["time_s"],
        end_s=following["time_s"],
        event=label,
        found=own["found"] | following["found"].eq(True),
        run=(~is_cycle).cumsum(),
    )
    return repetition_table(rows[is_cycle])
