"""A long history is stored as differences, is signed, and comes back step for step."""

import numpy as np
import pandas as pd
import pytest

from engine.project import Project
from engine.project.state import totals
from engine.project.storage import sqlite
from mocap_io.utils.sequences import common_ends
from tests.engine.project.samples import fitted_project, rows, take
from tests.engine.project.storage.test_version2 import project as released  # noqa: F401


def seen(project):
    return rows(project, "one"), rows(project, "two"), project.events["frame"].tolist()


def test_every_step_comes_back_through_undo_another_tab_and_reopening(tmp_path, monkeypatch):
    monkeypatch.setattr(totals, "STRIDE", 4)
    rng, first = np.random.default_rng(0), fitted_project(tmp_path)
    first.save()
    tabs, steps = [first, Project.open(first.path)], [seen(first)]
    for _ in range(50):
        tab, name = tabs[rng.integers(2)], ["one", "two"][rng.integers(2)]
        tab.refresh()
        start, action = int(rng.integers(1, 70)), rng.integers(7)
        if action == 0 and tab.undo():
            steps.pop()
            assert seen(tab) == steps[-1]
            continue
        if action == 1:
            tab.add_event(name, start, "Clap")
        elif action == 2:
            tab.split(name, start)
        else:
            tab.relabel(name, start, start + int(rng.integers(9)), f"Name {rng.integers(3)}")
        steps[len(tab.history) :] = [seen(tab)]
    opened = Project.open(first.path)
    assert len(steps) > 20
    assert [seen(opened), *(seen(opened) for _ in iter(opened.undo, None))] == steps[::-1]


def test_an_edit_stores_only_the_spans_that_it_changed(tmp_path):
    project = Project([take("one")], autosave_folder=tmp_path)
    for start in range(1, 100, 10):
        project.relabel("one", start, start + 4, "Jog")
    project.relabel("one", 43, 47, "Jog")
    with sqlite.reading(project.path) as reader:
        stored = reader.entry("change/10").data["labels"]["1"]["takes"]["1"]
    assert [span[:2] for span in stored["spans"]] == [[40, 47]]
    assert stored["same"]["spans"] == [4, 5]


@pytest.mark.parametrize(
    ("first", "second", "ends"),
    [("abc", "abc", (3, 0)), ("abxc", "abc", (2, 1)), ("aa", "aaa", (2, 0)), ("xb", "yb", (0, 1))],
)
def test_common_ends_never_overlap(first, second, ends):
    assert common_ends(tuple(first), tuple(second)) == ends


def test_edits_keep_their_time_and_only_a_name_that_was_given(tmp_path):
    project = fitted_project(tmp_path)
    project.rename(1, "Jog")
    project.rater = " Rater A "
    with project.grouped_edits("Two at once"):
        project.add_event("one", 3, "Clap")
        project.relabel("one", 1, 5, "Wave")
    opened = Project.open(project.path)
    opened.undo()
    opened.redo()
    opened.split("one", 9)
    assert opened.history["rater"].tolist() == ["", "Rater A", ""]
    assert opened.history["description"][1] == "Two at once"
    age = pd.Timestamp.now("UTC") - opened.history["time"]
    assert age.dt.total_seconds().between(0, 600).all()


def test_a_released_file_keeps_its_steps_unsigned_and_takes_new_ones(released):  # noqa: F811
    before = rows(released, "short_1")
    released.rater = "B"
    released.relabel("short_1", 100, 110, "Wave")
    opened = Project.open(released.path)
    assert rows(opened, "short_1") == rows(released, "short_1") != before
    assert opened.history["time"].notna().tolist() == [False] * 11 + [True]
    assert opened.history["rater"].tolist() == [""] * 11 + ["B"]
    opened.undo()
    assert rows(opened, "short_1") == before
