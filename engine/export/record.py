"""The record of how a project's labels were made, which goes with every export."""

import hashlib
import json
from collections.abc import Iterable
from dataclasses import asdict
from pathlib import Path, PureWindowsPath
from typing import Any

from engine.export.labeled_takes import LabeledTakes, LabeledTier
from mocap_io.labels.guesses import guessed_share
from mocap_io.recording import Recording
from mocap_io.utils.safe_write import write_file
from mocap_io.version import VERSION

Record = dict[str, Any]


def record_of(labeled: LabeledTakes) -> Record:
    """Return the version, each tier's settings and fit, who edited and when, and the takes."""
    history = labeled.history()
    edits = [
        {"rater": rater, "version": version, "count": len(times)}
        | {"first": _moment(times.min()), "last": _moment(times.max())}
        for (rater, version), times in history.groupby(["rater", "version"], sort=False)["time"]
    ]
    return {
        "program": "mocapseg",
        "version": VERSION,
        "tiers": {tier.name: _tier(tier) for tier in labeled.tiers},
        "edits": edits,
        "takes": take_records(labeled.recordings),
    }


def take_records(takes: Iterable[Recording]) -> dict[str, Record]:
    """Where each take came from, and what was assumed about it. Folders are left out."""
    return {
        take.name: {
            "sha256": _checksums(take),
            "format": take.format,
            "frames": take.frames,
            "fps": float(take.fps),
            "fps_stated": take.fps_stated,
            "units": take.units,
            "up_axis": take.up_axis,
            "notes": list(take.notes),
        }
        for take in takes
    }


def _checksums(take: Recording) -> dict[str, str | None]:
    """By file name. A take from a project that kept no checksums has `None`."""
    found = {PureWindowsPath(take.source).name: None} if take.source else {}
    skeleton = hashlib.sha256(take.skeleton.encode(errors="replace")).hexdigest()
    return {**(take.checksums or found), **({"(ASF text)": skeleton} if take.skeleton else {})}


def record_file(record: Record, export: str) -> tuple[str, bytes]:
    """The name and content of the file that holds `record` beside the files of an `export`."""
    text = json.dumps(record, indent=2, ensure_ascii=False)
    return f"record-{export}.json" if export else "record.json", f"{text}\n".encode(
        errors="replace"
    )


def write_record(record: Record, export: str, folder: Path) -> None:
    """Write the `record` of an `export` into its `folder`."""
    name, content = record_file(record, export)
    write_file(folder / name, content)


def _tier(tier: LabeledTier) -> Record:
    fit = tier.fit and {
        "version": tier.fit.version or None,
        "settings": asdict(tier.fit.settings),
        "iterations": tier.fit.iterations,
        "channels": tier.fit.transform.channels,
        "typical_duration": tier.fit.transform.typical_duration,
        "notes": list(tier.fit.transform.notes),
    }
    share = round(guessed_share(tier.segments), 6)
    record = {"settings": asdict(tier.settings), "fit": fit, "guessed_share": share}
    return json.loads(json.dumps(record, default=lambda number: number.item()))  # none of NumPy's


def _moment(time: Any) -> str | None:
    """Edits from a file that kept no times have none."""
    return time.isoformat() if time == time else None
