"""A project's values as entries of the file, and back. docs/projects.md is the contract.

Fields are listed by hand: renaming one in the code must never change what is written.
"""

from collections.abc import Callable
from dataclasses import asdict
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import DTypeLike

from engine.discovery.segmentation import Segmentation, TakeLabels
from engine.project.state.source_files import Original
from engine.project.storage.sqlite import Entry
from engine.project.storage.swaps import table_data
from engine.project.storage.takes import decode_recording, encode_recording
from engine.settings import Settings

if TYPE_CHECKING:
    from engine.run.fit import Fit


def _encode_original(original: Original) -> Entry:
    return Entry(None, {"bytes": np.frombuffer(original.content(), np.uint8)}, compress=False)


def _encode_segmentation(segmentation: Segmentation) -> Entry:
    takes = segmentation.takes
    data = {
        "takes": [[take.name, take.fps, len(take.variants)] for take in takes],
        "names": segmentation.names,
        "behavior_count": segmentation.behavior_count,
        "voters": [0 if take.votes is None else len(take.votes) for take in takes],
    }
    votes = [take.votes.ravel() for take in takes if take.votes is not None]
    arrays = {
        "edges": _joined([take.edges for take in takes], np.int64),
        "variants": _joined([take.variants for take in takes], np.int64),
        "confidence": _joined([take.confidence for take in takes], np.float64),
        "votes": _joined(votes, np.min_scalar_type(-segmentation.variant_count - 1)),
        "merges": segmentation.merges,
        "heights": segmentation.heights,
    }
    return Entry(data, arrays)


def _decode_segmentation(entry: Entry) -> Segmentation:
    data, arrays = entry.data, entry.arrays
    takes, start, first_vote = [], 0, 0
    voters = data.get("voters") or [0] * len(data["takes"])  # format 1 has no votes
    for index, (name, fps, steps) in enumerate(data["takes"]):
        edges = arrays["edges"][start + index : start + index + steps + 1]
        own = slice(start, start + steps)
        labels = TakeLabels(name, fps, edges, arrays["variants"][own], arrays["confidence"][own])
        if count := voters[index]:
            votes = arrays["votes"][first_vote : first_vote + count * steps]
            labels, first_vote = (
                labels._replace(votes=votes.reshape(count, steps)),
                first_vote + len(votes),
            )
        takes.append(labels)
        start += steps
    names, count = tuple(data["names"]), data["behavior_count"]
    return Segmentation(tuple(takes), names, arrays["merges"], arrays["heights"], count)


def _encode_fit(fit: "Fit") -> Entry:
    segmentation = _encode_segmentation(fit.segmentation)
    data = {
        "settings": asdict(fit.settings),
        "transform": fit.transform.to_json(),
        "iterations": fit.iterations,
        "version": fit.version,
        "sampling_seconds": fit.sampling_seconds,
        "segmentation": segmentation.data,
    }
    chains = {f"chains/{name}": np.asarray(array) for name, array in fit.checkpoint.items()}
    return Entry(data, {**segmentation.arrays, **chains})


def _decode_fit(entry: Entry) -> "Fit":
    from engine.description.transform import load_transform
    from engine.run.fit import Fit

    return Fit(
        settings=Settings(**entry.data["settings"]),
        transform=load_transform(entry.data["transform"]),
        segmentation=_decode_segmentation(Entry(entry.data["segmentation"], entry.arrays)),
        iterations=entry.data["iterations"],
        version=str(entry.data.get("version", "")),
        sampling_seconds=entry.data["sampling_seconds"],
        checkpoint={
            name.removeprefix("chains/"): array
            for name, array in entry.arrays.items()
            if name.startswith("chains/")
        },
    )


def _encode_reference(table: pd.DataFrame) -> Entry:
    return Entry(table_data(table), {})


def _decode_reference(entry: Entry) -> pd.DataFrame:
    return pd.DataFrame(entry.data)


def _joined(arrays: list[np.ndarray], dtype: DTypeLike) -> np.ndarray:
    return np.concatenate([np.zeros(0, dtype), *arrays], dtype=dtype, casting="unsafe")


class Codec(NamedTuple):
    """How one kind of value is written and read."""

    encode: Callable[[Any], Entry]
    decode: Callable[[Entry], Any]


_CODECS = {
    "project": Codec(lambda data: Entry(data, {}), lambda entry: entry.data),
    "take": Codec(encode_recording, decode_recording),
    "original": Codec(_encode_original, lambda entry: entry.arrays["bytes"].tobytes()),
    "segmentation": Codec(_encode_segmentation, _decode_segmentation),
    "fit": Codec(_encode_fit, _decode_fit),
    "reference": Codec(_encode_reference, _decode_reference),
}


def codec_for(key: str) -> Codec:
    """The codec of the entry with this key."""
    return _CODECS[key.partition("/")[0]]
