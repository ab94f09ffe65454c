"""The label table, and other views of it."""

import re
import unicodedata
from collections.abc import Mapping

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from mocap_io.errors import InputError
from mocap_io.labels.conventions import NOT_OF_INTEREST

COLUMNS = ("recording", "start_frame", "end_frame", "start_s", "end_s", "label")
MIN_CLIP_SECONDS = 2.0
MAX_BRIDGE_SECONDS = 0.3
_CONTROL = re.compile(r"[\x00-\x09\x0b-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")


def label_table(
    recordings: ArrayLike, starts: ArrayLike, stops: ArrayLike, fps: ArrayLike, labels: ArrayLike
) -> pd.DataFrame:
    """Make a label table from slices of frames. A single name, rate or label serves all rows.

    Args:
        recordings: the take of each segment.
        starts: the first frame of each, counted from 0.
        stops: the frame after its last.
        fps: the frame rate of its take.
        labels: its label, or "" for none.

    Returns:
        A table with the `COLUMNS`, in which frames count from 1 and include both ends.
    """
    first, end, rate = np.asarray(starts, int), np.asarray(stops, int), np.asarray(fps, float)
    values = (recordings, first + 1, end, first / rate, end / rate, labels)
    return pd.DataFrame(dict(zip(COLUMNS, values, strict=True)))


def with_frames(table: pd.DataFrame, fps: ArrayLike) -> pd.DataFrame:
    """Fill in the frames of rows that have only seconds, given one rate or a rate for each row.

    A row that is shorter than a frame may come out with its end before its start.
    """
    given = table.reindex(columns=list(COLUMNS[1:5])).astype(float)
    return table.assign(
        start_frame=given["start_frame"].fillna((given["start_s"] * fps).round() + 1),
        end_frame=given["end_frame"].fillna((given["end_s"] * fps).round()),
    )


def with_blanks_named(table: pd.DataFrame, frames: Mapping[str, int]) -> pd.DataFrame:
    """Label the frames of one tier that have no label `NOT_OF_INTEREST`.

    Args:
        table: a label table with frames. Its takes are completely labelled.
        frames: the length of each of them, by name.
    """
    named = table[table["label"].fillna("") != ""].sort_values("start_frame", kind="stable")
    groups, blanks = named.groupby("recording").indices, []
    for take in table["recording"].unique():
        own = named.iloc[groups.get(take, [])]
        starts, stops = [0, *own["end_frame"]], [*(own["start_frame"] - 1), frames[take]]
        blanks += [
            (take, a + 1, b, NOT_OF_INTEREST) for a, b in zip(starts, stops, strict=True) if a < b
        ]
    columns = ["recording", "start_frame", "end_frame", "label"]
    rows = [*named[columns].itertuples(index=False, name=None), *blanks]
    return pd.DataFrame(rows, columns=columns).sort_values(columns[:2], ignore_index=True)


def plain_text(text: str) -> str:
    """Return `text` without the control characters that some exports cannot hold."""
    return unicodedata.normalize("NFC", _CONTROL.sub(" ", text.replace("\r\n", "\n"))).strip()


def one_line(label: str) -> str:
    """Return `label` as plain text on one line, so that two that look alike are equal."""
    return " ".join(plain_text(label).split())


def frame_labels(
    table: pd.DataFrame, recording: str, frames: int, fps: float | None = None
) -> np.ndarray:
    """Give the label of each frame of one take.

    Args:
        table: a label table of one tier.
        recording: the take's name.
        frames: its number of frames.
        fps: its frame rate, which is needed only if the table has seconds and no frames.

    Returns:
        An array of strings, with "" where the table gives no label.
    """
    rows = table[table["recording"] == recording]
    if "tier" in rows and rows["tier"].nunique() > 1:
        raise InputError(f"The labels of {recording} are on several tiers; pass the rows of one.")
    if "start_frame" not in rows:
        if fps is None:
            raise InputError(
                "These labels have seconds and no frames; give fps, or give read_labels the takes."
            )
        rows = with_frames(rows, fps)
    labels = np.full(frames, "", object)
    for start, end, label in zip(
        rows["start_frame"], rows["end_frame"], rows["label"], strict=True
    ):
        labels[int(start) - 1 : int(end)] = label
    return labels


def gallery_clips(table: pd.DataFrame) -> pd.DataFrame:
    """Return the rows worth replaying, longest first: over 2 s, with short breaks bridged."""
    rows = table[table["label"] != ""].sort_values(["recording", "label", "start_frame"])
    before = rows.shift()
    goes_on = (
        (rows["recording"] == before["recording"])
        & (rows["label"] == before["label"])
        & (rows["start_s"] - before["end_s"] < MAX_BRIDGE_SECONDS - 1e-9)
    )
    ends = {"end_frame": "last", "end_s": "last"}
    clips = rows.groupby((~goes_on).cumsum()).agg(dict.fromkeys(rows.columns, "first") | ends)
    seconds = (clips["end_s"] - clips["start_s"]).sort_values(ascending=False, kind="stable")
    return clips.loc[seconds.index[seconds > MIN_CLIP_SECONDS]].reset_index(drop=True)
