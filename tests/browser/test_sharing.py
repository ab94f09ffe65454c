"""`mocapseg serve --share`, as its visitors meet it."""

import re
from contextlib import ExitStack, closing

import pytest
from playwright.sync_api import expect

from mocap_io.demo import demo_session
from mocap_io.writers import with_markers, write_c3d
from tests.browser.controls import button, choose, drop, fill, set_advanced, status, takes
from tests.browser.harness import Server, Tabs, wait_until_ready

PASSWORD = "open sesame"


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("sharing")
    (folder / "shared").mkdir()
    recordings, _ = demo_session(takes=3, seconds=10)
    for take, path in zip(recordings, ("first", "shared/walk", "secret"), strict=True):
        write_c3d(with_markers(take), folder / f"{path}.c3d")
    return folder


@pytest.fixture(scope="module")
def shared(private_home, folder):
    limits = ["--folder", folder / "shared", "--max-upload", 1, "--threads", 1]
    arguments = [folder / "first.c3d", "--share", "--address", "127.0.0.1", *limits]
    with Server(folder, serve=arguments, environment={"MOCAPSEG_PASSWORD": PASSWORD}) as server:
        yield server


@pytest.fixture
def visit(browser, shared):
    """Signs in from a browser profile of its own."""
    with ExitStack() as profiles:

        def visit(name, password=PASSWORD):
            page = profiles.enter_context(closing(Tabs(browser, reduced_motion="reduce"))).open(
                shared.url, wait=False
            )
            page.get_by_label("Your name").fill(name)
            fill(page, "Password", password)
            if password == PASSWORD:
                wait_until_ready(page)
            return page

        yield visit


def open_by_path(page, path):
    choose(page, "Project", "Open by path")
    fill(page, "A take, a folder of takes or a project", path)


def test_a_wrong_password_gets_no_page(visit, shared):
    page = visit("a", "guess")
    expect(page.get_by_role("alert")).to_contain_text("not accepted")
    page.goto(shared.url)
    expect(button(page, "Sign in")).to_be_visible()


def test_signing_out_ends_a_guests_tabs_and_a_mistyped_password_still_leads_home(visit, shared):
    page, elsewhere, other = visit("c"), visit("c"), visit("d")
    choose(page, "Project", "Rater's name")
    fill(page, "Name or initials", "R1")
    open_by_path(page, "walk.c3d")
    expect(page).to_have_url(re.compile("project="))
    own_project = page.url

    choose(page, "Signed in as c", "Sign out")
    for tab in (page, elsewhere):
        expect(tab.get_by_role("status")).to_contain_text("signed out")
    elsewhere.goto(shared.url)
    expect(button(elsewhere, "Sign in")).to_be_visible()
    open_by_path(other, "walk.c3d")
    expect(takes(other)).to_have_count(2)

    page.goto(own_project)
    page.get_by_label("Your name").fill("c")
    fill(page, "Password", "open sesam")
    expect(page.get_by_role("alert")).to_contain_text("not accepted")
    fill(page, "Password", PASSWORD)
    wait_until_ready(page)
    expect(takes(page)).to_have_count(2)
    button(page, "Project").click()
    expect(page.get_by_role("menuitem", name="Rater's name")).to_contain_text("R1")


def test_a_visitor_stays_within_the_folder_the_upload_cap_and_their_own_projects(visit, folder):
    page = visit("a")
    open_by_path(page, "walk.c3d")
    expect(takes(page)).to_have_count(2)
    expect(page).to_have_url(re.compile("project="))

    other = visit("b")
    other.goto(page.url)
    expect(other.get_by_role("alert")).to_contain_text("outside the shared folder")
    expect(takes(other)).to_have_count(1)

    (folder / "large.c3d").write_bytes(bytes(1_100_000))
    drop(page, folder / "large.c3d")
    expect(page.get_by_role("alert")).to_contain_text("limit of 1 MB")
    open_by_path(page, "../secret.c3d")
    expect(page.get_by_text("../secret.c3d is outside the shared folder")).to_be_visible()
    expect(takes(page)).to_have_count(2)


@pytest.mark.slow
def test_ten_visitors_who_press_run_on_one_thread_all_see_progress(visit):
    pages = [visit(f"visitor {number}") for number in range(10)]
    for page in pages:
        set_advanced(page, iterations=10**8)
    for page in pages:
        button(page, "Run").click()
    for page in pages:
        expect(status(page)).to_contain_text(re.compile(r"iteration \d{3}"))
