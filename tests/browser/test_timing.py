"""Found events and repetitions, on the page."""

import re

import pytest
from playwright.sync_api import expect

from engine import Project
from tests.browser import controls as ui
from tests.browser.labeling import column
from tests.engine.timing.samples import pulses

FRAMES = 600


@pytest.fixture
def study(page, tmp_path):
    """The ninth pulse of the take b is faint, and so doubtful."""
    takes = [pulses("a"), pulses("b", seed=1)]
    takes[1].columns[435:485] *= 0.1
    project = Project(takes)
    project.add_event("a", 111, "Tap")
    project.relabel("a", 36, 535, "Tapping")
    project.save_as(tmp_path / "study")
    ui.drop(page, project.path)
    expect(ui.takes(page)).to_have_count(2)


def place(page, frame, height):
    """A point on the first bar. A `height` below zero counts from its bottom."""
    box = ui.image(page, "Segments of a").bounding_box()
    return box["x"] + (frame - 0.5) / FRAMES * box["width"], box["y"] + height % box["height"]


def table(page, name):
    ui.choose(page, "View", "Table")
    ui.button(page.get_by_role("region", name="Table"), name).click()


def test_events_are_found_dragged_checked_and_deleted(page, study):
    ui.choose(page, "Events", "Find events like mine")
    ui.button(page, "Find").click()
    expect(page.get_by_text("Found 19 events, of which 1 to check.")).to_be_visible()
    strip = page.get_by_role("group", name="Event", exact=True)
    page.mouse.click(*place(page, 161, 7))
    expect(strip).to_contain_text("Tap · frame 161 · found")
    ui.drag(page, place(page, 161, 7), place(page, 171, 7))
    expect(strip).to_contain_text("frame 171")
    expect(strip).not_to_contain_text("found")
    page.keyboard.press("x")
    expect(strip).to_be_hidden()
    ui.choose(page, "Events", "Check doubtful events")
    expect(strip).to_contain_text(re.compile("frame 46[0-2] · found"))
    page.keyboard.press("Enter")
    expect(page.get_by_text("No doubtful events are left.")).to_be_visible()
    table(page, "Events")
    page.get_by_placeholder("Filter rows").press_sequentially("you")
    expect(column(page, "frame")).to_have_text(["111", re.compile("46[0-2]")])


def test_repetitions_are_found_and_corrected(page, study):
    ui.choose(page, "Events", "Find repetitions")
    ui.button(page, "Find").click()
    expect(page.get_by_text("10 repetitions in 1 bout.")).to_be_visible()
    page.mouse.click(*place(page, 110, 30), button="right")
    page.get_by_role("menuitem", name="Join to the repetition before").click()
    ui.wait_until_saved(page)
    ui.drag(page, place(page, 36, -12), place(page, 51, -12))
    table(page, "Repetitions")
    expect(column(page, "count").first).to_have_text("9")
    expect(column(page, "source").first).to_have_text("set by you")
    expect(column(page, "start").first).to_contain_text("0:01.0")
