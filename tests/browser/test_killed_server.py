"""A server that is killed loses no edit that the page has shown."""

import sqlite3
import time
from contextlib import closing

import pytest
from playwright.sync_api import expect

from engine import Project
from mocap_io.demo import demo_session
from tests.browser.controls import behaviors, button, rename, wait_until_saved
from tests.browser.harness import PATIENCE_SECONDS, Server, Tabs, wait_until_ready


@pytest.fixture
def path(tmp_path):
    takes, labels = demo_session(takes=1, seconds=20)
    project = Project(takes)
    project.import_labels(labels)
    return project.save_copy(tmp_path / "work")


def start_renaming(page, name):
    page.keyboard.press("r")
    page.keyboard.type(name)
    page.keyboard.press("Enter")


def test_a_server_killed_in_mid_save_and_in_mid_edit_keeps_what_it_acknowledged(browser, path):
    journal = path.with_name(f"{path.name}-journal")
    with (
        Server(path.parent, serve=[path]) as server,
        closing(Tabs(browser, reduced_motion="reduce")) as tabs,
    ):
        page = tabs.open(server.url)
        rename(page, "tall_1", 0.05, "First")
        wait_until_saved(page)

        # While this reads the file, the server can begin its next save but not finish it.
        with closing(sqlite3.connect(path)) as reader:
            reader.executescript("BEGIN; SELECT * FROM entries")
            start_renaming(page, "Unfinished")
            deadline = time.monotonic() + PATIENCE_SECONDS
            while not journal.exists():
                assert time.monotonic() < deadline
                page.wait_for_timeout(10)
            server.kill()
        expect(button(page, "Unfinished")).to_have_count(0)

        server.start()
        page.reload()
        wait_until_ready(page)
        expect(behaviors(page).first).to_contain_text("First")
        rename(page, "tall_1", 0.05, "Second")
        start_renaming(page, "Third")
    assert Project.open(path).segment_at("tall_1", 60).label in ("Second", "Third")
