"""How the cost of editing a saved project grows with the length of its history.

python -m tests.benchmarks.history

Times are CPU seconds, and each edit is saved before the next.
"""

import tempfile
import time
from pathlib import Path

import numpy as np

from engine import Project
from mocap_io.demo import demo_session
from tests.benchmarks.tables import header, row
from tests.engine.project.samples import take

FEW, MANY = 200, 2000


def relabel_anywhere(project, index, rng):
    recording = project.recordings[rng.integers(len(project.recordings))]
    start = int(rng.integers(1, recording.frames - 60))
    project.relabel(recording.name, start, start + int(rng.integers(5, 60)), f"b{index % 6}")


def label_in_order(project, index, rng):
    project.relabel("long", 1 + 20 * index, 20 * (index + 1), f"b{index % 6}")


def add_event(project, index, rng):
    project.add_event("long", 1 + 20 * index, "step")


def cost(takes, edit, count):
    """Seconds for the edits, and the kilobytes that they add to the file."""
    project, rng = Project(takes), np.random.default_rng(0)
    with tempfile.TemporaryDirectory() as folder:
        project.save_as(Path(folder) / "edited")
        size, began = project.path.stat().st_size, time.process_time()
        for index in range(count):
            edit(project, index, rng)
        return time.process_time() - began, (project.path.stat().st_size - size) / 1000


def main():
    long = [take("long", 20 * MANY)]
    header("Edits", f"{FEW}", f"{MANY}", "Ratio", f"kB for {MANY}")
    for name, takes, edit in [
        ("Relabelling anywhere in the demo", demo_session()[0], relabel_anywhere),
        ("Labelling one long take in order", long, label_in_order),
        ("Adding events", long, add_event),
    ]:
        before = cost(takes, edit, FEW)[0]
        many, size = cost(takes, edit, MANY)
        few = (before + cost(takes, edit, FEW)[0]) / 2
        row(name, f"{few:.2f} s", f"{many:.1f} s", f"{many / few:.1f}", f"{size:.0f}")


if __name__ == "__main__":
    main()
