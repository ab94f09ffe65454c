"""One Chromium and one `panel serve app` for all browser tests, and a watched page for each."""

from pathlib import Path

import pytest

from tests.browser.harness import Server, Tabs, chromium


def pytest_itemcollected(item):
    """`make test` drives the path from takes to labels, and `make test-page` all the rest."""
    if item.path != Path(__file__).with_name("test_labelling.py"):
        item.add_marker("page")


@pytest.fixture(scope="session")
def browser():
    with chromium() as browser:
        yield browser


@pytest.fixture(scope="session")
def server(private_home, tmp_path_factory):
    with Server(tmp_path_factory.mktemp("server")) as server:
        yield server


@pytest.fixture
def tabs(browser):
    """Opens pages. The test fails on any console error or any request that leaves the machine."""
    tabs = Tabs(browser, reduced_motion="reduce")  # without a GPU, a replay takes a whole core
    yield tabs
    tabs.close()
    assert tabs.problems == []


@pytest.fixture
def page(tabs, server):
    """A new tab on the demo, with the replay halted."""
    return tabs.open(server.url)
