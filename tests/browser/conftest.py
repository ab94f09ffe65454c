"""One Chromium and one `panel serve app` for all browser tests, and a watched page for each."""

import pytest

from tests.browser.harness import Server, Tabs, chromium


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
    tabs = Tabs(browser)
    yield tabs
    tabs.close()
    assert tabs.problems == []


@pytest.fixture
def page(tabs, server):
    """A new tab on the demo."""
    return tabs.open(server.url)
