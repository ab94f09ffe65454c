"""The page's frame: panes, the theme, the project's name, and the page of a notebook."""

import socket
from urllib.parse import urlsplit

import panel as pn
import pytest
from playwright.sync_api import expect

from app.server.notebook import show
from engine import Project
from mocap_io import InputError
from mocap_io.demo import demo_session
from tests.browser import controls as ui
from tests.browser.harness import wait_until_ready

CHART_BACKGROUND = """(color) => [...Bokeh.documents[0].all_models].some(
    (model) => model.title?.text === "Log probability" && model.background_fill_color === color
)"""


def test_panes_the_theme_and_the_last_project(tabs, server, tmp_path):
    page = tabs.open(server.url, (1024, 720))
    name, replay = page.get_by_role("status", name="Project name"), ui.image(page, "Replay")
    expect(name).to_have_text("Demo")
    width = replay.bounding_box()["width"]
    ui.pane_button(page, "Enlarge", "Replay").click()
    assert replay.bounding_box()["width"] > 2 * width
    ui.button(page, "Restore Replay").click()
    ui.pane_button(page, "Collapse", "Replay").click()
    expect(replay).to_be_hidden()

    ui.command(page, "Dark theme")
    ui.choose(page, "Project", "Save as")
    ui.fill(page, "File name", tmp_path / "gait <study>")
    expect(name).to_have_text("gait <study>")
    expect(page).to_have_title("gait <study> · mocapseg")

    page.goto(server.url)
    wait_until_ready(page)
    expect(page.locator(".shell")).to_have_css("background-color", "rgb(18, 21, 27)")
    ui.button(page, "Expand Replay").click()
    assert replay.bounding_box()["width"] == width
    ui.button(page, "Reopen “gait <study>”").click()
    expect(name).to_have_text("gait <study>")

    ui.open_view(page, "Diagnostics")
    page.wait_for_function(CHART_BACKGROUND, arg="#1b1f28")
    ui.command(page, "Dark theme")
    page.wait_for_function(CHART_BACKGROUND, arg="#ffffff")


def test_show_edits_the_very_object_and_lets_go_of_its_port(tabs):
    project = Project(demo_session(2, 10)[0])
    take = project.recordings[0].name
    with show(project, port=0, browser=False) as shown:
        assert show(project, browser=False) is shown
        assert shown.url in shown._repr_html_()
        page = tabs.open(shown.url)
        project.relabel(take, 1, 600, "from a cell")
        expect(ui.behaviors(page).first).to_contain_text("from a cell")
        ui.open_sampler(page)
        ui.fill(page, "Typical duration (s)", 3)
        ui.button(page, "Undo").click()
        expect(ui.behaviors(page)).to_have_count(0)
        assert project.behaviors == () and project.settings.typical_duration == 3
        proxied = page.request.get(shown.url, headers={"Forwarded": "for=192.0.2.7"})
        assert proxied.status == 403
    expect(page.get_by_role("alert")).to_contain_text("The server has gone")
    assert pn.config.raw_css == []  # the notebook's own widgets keep their look
    with socket.socket() as probe:
        assert probe.connect_ex(("127.0.0.1", urlsplit(shown.url).port)) != 0
    with pytest.raises(InputError, match="needs a Project"):
        show(project.recordings)
