"""Raters, the spot check and validation, on the page."""

import zipfile
from urllib.parse import parse_qs, urlsplit

import pytest
from playwright.sync_api import expect

from engine import Project
from mocap_io.demo import demo_session
from mocap_io.labels import write_segments
from tests.browser.controls import button, choose, drop, takes, wait_until_saved


@pytest.fixture
def study(page, tmp_path):
    recordings, truth = demo_session(takes=4, seconds=30, fps=15)
    project = Project(recordings)
    project.import_labels(truth[truth["recording"] != recordings[3].name], confirmed=True)
    project.propagate()
    project.save_as(tmp_path / "study")
    drop(page, project.path)
    expect(takes(page)).to_have_count(4)
    return project, truth[truth["recording"] == recordings[3].name]


def test_raters_are_compared_and_settled_with_keys(page, study, tmp_path):
    _, truth = study
    other = truth.assign(label=["Rest", *truth["label"][1:-1], "Rest"])
    files = [write_segments(truth, tmp_path / "A.csv"), write_segments(other, tmp_path / "B.csv")]
    choose(page, "Checking", "Compare raters")
    with page.expect_file_chooser() as chooser:
        button(page, "Add raters' files…").click()
    chooser.value.set_files(files)
    expect(page.get_by_text("Cohen's kappa is")).to_be_visible()
    expect(page.get_by_role("cell", name="A and program")).to_be_visible()
    button(page, "Settle the disagreements").click()
    strip = page.get_by_role("group", name="Disagreement")
    expect(strip).to_contain_text("2 left")
    expect(takes(page)).to_have_count(16)
    page.keyboard.press("1")
    expect(strip).to_contain_text("1 left")
    page.keyboard.press("Control+z")
    expect(strip).to_contain_text("2 left")
    page.keyboard.type("21")
    expect(page.get_by_text("No disagreement is left")).to_be_visible()
    wait_until_saved(page)
    settled = (
        Project.open(parse_qs(urlsplit(page.url).query)["project"][0]).tier("consensus").examples
    )
    assert list(settled["label"]) == ["Rest", *truth["label"][1:]]


def test_a_spot_check_is_answered_with_keys(page, study):
    project, _ = study
    choose(page, "Checking", "Spot check")
    dialog = page.get_by_role("dialog", name="Spot check")
    for done, (take, frame, _) in enumerate(project.spot_check(10).questions.to_numpy()):
        expect(dialog).to_contain_text(f"{done} answered")
        right = project.behavior(project.segment_at(take, frame).behavior).key
        page.keyboard.press("x" if done < 2 else right)
    expect(dialog.get_by_role("status")).to_contain_text("8 of 10 random moments: 80%")
    page.keyboard.press("Backspace")
    expect(dialog).to_contain_text("9 answered")


def test_validation_and_a_training_set(page, study):
    choose(page, "Checking", "Validate")
    button(page, "Validate").click()
    expect(page.get_by_text("On labels that it had not seen")).to_be_visible()
    expect(page.get_by_role("cell", name="Segment F1")).to_be_visible()
    choose(page, "Export", "Training set")
    with page.expect_download() as started:
        button(page, "Download").click()
    assert zipfile.ZipFile(started.value.path()).namelist()[0] == "training.npz"
