"""Zones and a scale are drawn on the plan of a take in pixels."""

from urllib.parse import quote

import numpy as np
import pytest
from playwright.sync_api import expect

from engine.project import Project
from tests.engine.statistics.test_places import in_a_picture


def test_a_zone_and_a_scale_are_drawn_saved_and_undone(tabs, server, tmp_path):
    project = Project([in_a_picture()])
    project.save_as(tmp_path / "study.mocapseg")
    page = tabs.open(f"{server.url}app?project={quote(str(project.path))}")
    page.get_by_role("button", name="Draw points and zones").click()
    dialog = page.get_by_role("dialog", name="Points and zones")
    plan = page.get_by_role("img", name="Plan")
    expect(plan).to_have_attribute("aria-busy", "false")
    box = plan.bounding_box()
    pixels = box["height"] / (4 * 1.24)  # in one of the take's: its path is 4 wide, with margins

    def drag(start, end):
        middle = np.array([box["x"] + box["width"] / 2, box["y"] + box["height"] / 2])
        page.mouse.move(*middle + pixels * np.array(start))
        page.mouse.down()
        page.mouse.move(*middle + pixels * np.array(end), steps=2)
        page.mouse.up()

    drag((-2, -1), (0, 2))
    expect(dialog.get_by_label("Name of the place")).to_have_value("zone 1")
    dialog.get_by_role("button", name="Scale").click()
    drag((-2, 0), (2, 0))
    page.keyboard.type("40\n")
    expect(dialog.get_by_label("Centimetres in a pixel")).not_to_have_value("")
    project.refresh()
    assert project.scales == {"round": pytest.approx(10, rel=0.01)}
    [corners] = project.places["corners"]
    np.testing.assert_allclose(corners[::2], [(-2, -1), (0, 2)], atol=0.03)
    dialog.get_by_role("button", name="Undo").click()
    expect(dialog.get_by_label("Centimetres in a pixel")).to_have_value("")
