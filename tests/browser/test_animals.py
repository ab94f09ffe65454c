"""From DeepLabCut files and a BORIS project to time spent exploring, by group."""

import pytest
from playwright.sync_api import expect

from tests.browser import controls as ui
from tests.browser.mice import follow_the_guide, write_study


def test_the_guide_gives_each_mouse_its_time_spent_exploring(page, tmp_path):
    files, truth = write_study(tmp_path, takes=4, seconds=60)
    follow_the_guide(page, files)
    bouts = truth.query("label == 'Explore'")
    true = (bouts["end_frame"] - bouts["start_frame"] + 1).groupby(bouts["recording"]).sum()
    found = dict.fromkeys(true.index, 0)
    for take, start, end, label in ui.exported_segments(page):
        found[take] += (end - start + 1) * (label == "Explore")
    assert found == pytest.approx(true.to_dict(), abs=0.05 * 60 * 25)
    ui.open_view(page, "Data")
    expect(page.get_by_label("Findings")).to_contain_text("_filtered.csv: it is a filtered copy")
