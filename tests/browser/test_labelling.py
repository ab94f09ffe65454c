"""Naming, correcting, keeping and handing on labels, with mouse and keyboard."""

import io
import zipfile

import pytest
from playwright.sync_api import expect

from tests.browser import controls as ui
from tests.browser.labeling import (
    HOLD_MESSAGES,
    import_labels,
    seek,
    select_range,
    selection,
    stop_propagating,
)

TAKE = "tall_1"  # 2,400 frames, as long as the time axis
ROWS = [(TAKE, 1, 600, "walk"), (TAKE, 601, 1200, "run"), (TAKE, 1201, 2400, "jump")]


@pytest.fixture
def labeled(page, tmp_path):
    """The demo, with someone else's labels on its first take."""
    lines = ["recording,start_frame,end_frame,label", *(",".join(map(str, row)) for row in ROWS)]
    (tmp_path / "theirs.csv").write_text("\n".join(lines))
    stop_propagating(page)
    import_labels(page, tmp_path / "theirs.csv")
    expect(ui.behaviors(page)).to_have_count(3)
    return page


def segments(page):
    ui.wait_until_saved(page)
    return [row[1:] for row in ui.exported_segments(page, TAKE)]


def test_the_whole_journey(page):
    ui.run_to_end(page)
    stop_propagating(page)
    found = ui.behaviors(page).count()
    expect(selection(page)).to_contain_text("% agreement between chains")
    ui.rename(page, TAKE, 0.08, "arm circles")

    page.mouse.click(*ui.point(page, TAKE, 0.92))
    ui.choose(page, "Merge or ungroup", "arm circles")
    expect(ui.behaviors(page)).to_have_count(found - 1)
    merged = segments(page)
    assert max(merged, key=lambda row: row[0] < 2200 and row[0])[2] == "arm circles"

    boundary = next(start for start, _, _ in merged if start > 300)
    share = (boundary - 1) / 2400
    ui.drag(page, ui.point(page, TAKE, share), ui.point(page, TAKE, share - 0.05))
    expect(ui.button(page, "Undo")).to_have_attribute("title", ui.containing("Move a boundary"))
    dragged = segments(page)
    (moved,) = {row[0] for row in dragged} - {row[0] for row in merged}
    assert moved == pytest.approx(boundary - 120, abs=4)
    expect(page.get_by_role("slider", name="Playhead")).to_have_value(str(moved - 1))

    page.keyboard.press("Control+z")
    assert segments(page) == merged
    page.keyboard.press("Control+Shift+z")
    assert segments(page) == dragged

    page.reload()
    expect(ui.button(page, "arm circles")).to_be_visible()
    assert segments(page) == dragged
    page.keyboard.press("Control+z")
    assert segments(page) == merged

    page.evaluate(HOLD_MESSAGES)  # the key comes before the server has said which stretch is next
    ui.button(page, "Next suggestion").click()
    page.keyboard.press("c")
    page.evaluate("release()")
    ui.wait_until_saved(page)
    expect(ui.button(page, "Undo")).to_have_attribute("title", ui.containing("Confirm frames"))
    ui.button(page, "Run").click()
    expect(ui.status(page)).to_contain_text("Sampling")
    expect(ui.status(page)).to_contain_text("Finished")
    expect(ui.button(page, "arm circles")).to_be_visible()

    for item, suffix in [("per frame", ".csv"), ("ELAN", ".eaf"), ("C3D copies", ".c3d")]:
        archive = zipfile.ZipFile(io.BytesIO(ui.download(page, "Export", item)[1]))
        names = [name for name in archive.namelist() if name.endswith(suffix)]
        assert len(names) == 6
        assert b"arm circles" in archive.read(names[0])
    for item in ("BORIS", "Report"):
        assert b"arm circles" in ui.download(page, "Export", item)[1]


def test_keys_pressed_ahead_of_a_slow_server_act_on_what_they_follow(labeled):
    page = labeled
    page.mouse.click(*ui.point(page, TAKE, 0.1))
    # Messages are held back, so all that follows is done before any of it is answered.
    page.evaluate(HOLD_MESSAGES)
    ui.button(page, "Not of interest").click()
    page.mouse.click(*ui.point(page, TAKE, 0.4))
    page.keyboard.press("c")
    page.keyboard.press("ArrowDown")
    page.keyboard.type("rleap\n")
    page.evaluate("release()")
    assert segments(page) == [(1, 600, ""), (601, 1200, "run"), (1201, 2400, "leap")]
    page.keyboard.press("ArrowUp")
    expect(selection(page)).to_contain_text("1200 · confirmed")


def test_keys_edit_at_the_playhead(labeled):
    page, press = labeled, labeled.keyboard.press
    seek(page, 290)
    for key in ("Shift+ArrowRight", "ArrowRight", "ArrowRight", "ArrowLeft", "s", "3"):
        press(key)
    assert segments(page)[:2] == [(1, 300, "walk"), (301, 600, "jump")]

    press("ArrowDown")
    expect(selection(page)).to_contain_text("frames 601–1200")  # noqa: RUF001
    press("x")
    seek(page, 1251)
    press("m")
    assert segments(page)[2:] == [(601, 1250, ""), (1251, 2400, "jump")]

    seek(page, 2001)
    press("i")
    seek(page, 2100)
    press("o")
    press("b")
    page.keyboard.type("1 x stretch\n")
    expect(ui.button(page, "1 x stretch")).to_be_visible()
    assert segments(page)[4] == (2001, 2100, "1 x stretch")

    before = segments(page)
    ui.choose(page, "View", "Filter and order")
    page.get_by_label("Filter takes").press_sequentially("s1x ?")
    page.get_by_label("Filter takes").fill("")
    page.get_by_label("Filter takes").blur()
    assert segments(page) == before
    press("?")
    expect(page.get_by_role("dialog", name="Commands")).to_contain_text("Split")
    press("Escape")
    press("Space")
    expect(ui.button(page, "Play")).to_have_attribute("aria-pressed", "true")


def test_the_mouse_relabels_ranges_and_reaches_single_frames(labeled):
    page = labeled
    ui.drag(page, ui.point(page, TAKE, 0.7), ui.point(page, TAKE, 0.8))
    ui.choose(page, "Assign", "walk")
    assert segments(page)[3] == (pytest.approx(1681, abs=4), pytest.approx(1920, abs=4), "walk")
    page.mouse.click(*ui.point(page, TAKE, 0.75), button="right")
    page.get_by_role("menuitem", name="jump").click()
    assert segments(page) == [row[1:] for row in ROWS]

    seek(page, 601)
    for _ in range(5):
        ui.choose(page, "View", "Zoom in")
    # 75 frames are on show, and the playhead has stayed a quarter of the way along.
    ui.drag(page, ui.point(page, TAKE, 0.25), ui.point(page, TAKE, 0.25 + 3 / 75))
    expect(ui.button(page, "Undo")).to_have_attribute("title", ui.containing("to frame 604"))

    expect(selection(page)).to_contain_text("frames 601–603")  # noqa: RUF001

    # Below the handle, a drag from the same boundary selects, and starts exactly there.
    select_range(page, TAKE, 0.25 + 3.1 / 75, 0.25 + 13 / 75)
    page.keyboard.press("3")
    assert segments(page)[:3] == [(1, 603, "walk"), (604, 613, "jump"), (614, 1200, "run")]
    page.keyboard.press("1")  # the range has now joined its neighbour, but stays the selection
    page.keyboard.press("3")
    assert segments(page)[:2] == [(1, 603, "walk"), (604, 613, "jump")]
    page.keyboard.press("ArrowDown")

    page.get_by_label("Colour of run").fill("#123456")
    expect(ui.button(page, "run").locator("kbd")).to_have_css("background-color", "rgb(18, 52, 86)")


def test_a_name_typed_where_there_is_no_behaviour_makes_one(page):
    page.keyboard.press("?")
    page.keyboard.press("Escape")
    page.keyboard.type("rsix\n")
    expect(ui.behaviors(page)).to_have_count(1)
    assert segments(page) == [(1, 2400, "six")]


def test_names_stay_text(labeled):
    page = labeled
    names = ["<img src=x onerror=alert(1)>", "=1+1", "../跳"]
    for share, name in zip((0.1, 0.4, 0.8), names, strict=True):
        ui.rename(page, TAKE, share, name)
    ui.open_view(page, "Behaviours")
    for name in names:
        expect(page.get_by_label(f"Name of {name}")).to_have_value(name)
    expect(page.locator("img")).to_have_count(0)


def test_two_tabs_on_one_project_keep_each_others_edits(labeled, tabs):
    first, second = labeled, tabs.open(labeled.url)
    ui.rename(second, TAKE, 0.1, "stroll")
    expect(ui.button(first, "stroll")).to_be_visible()
    ui.rename(first, TAKE, 0.4, "sprint")
    expect(ui.button(second, "sprint")).to_be_visible()
    second.reload()
    expect(ui.behaviors(second)).to_contain_text(["stroll", "sprint", "jump"])


def test_a_project_can_be_saved_downloaded_and_opened_again(labeled, tmp_path):
    page = labeled
    ui.choose(page, "Project", "Save as")
    ui.fill(page, "File name", tmp_path / "my work")
    expect(page).to_have_url(ui.containing("my+work.mocapseg"))
    name, content = ui.download(page, "Project", "Download a copy")
    (tmp_path / "copy.mocapseg").write_bytes(content)
    (tmp_path / "damaged.mocapseg").write_bytes(content[:5000])
    assert name == "my work.mocapseg"

    ui.choose(page, "Project", "New project")
    expect(page.get_by_role("heading", name="Add some takes")).to_be_visible()
    ui.choose(page, "Project", "my work")
    expect(ui.behaviors(page)).to_have_count(3)
    ui.drop(page, tmp_path / "damaged.mocapseg")
    expect(page.get_by_role("alert")).to_contain_text("damaged.mocapseg")
    ui.drop(page, tmp_path / "copy.mocapseg")
    expect(page).to_have_url(ui.containing("copy"))
    assert segments(page) == [row[1:] for row in ROWS]


def test_a_failed_save_is_shown_until_the_work_is_safe(labeled, tmp_path):
    page, path = labeled, tmp_path / "work.mocapseg"
    ui.choose(page, "Project", "Save as")
    ui.fill(page, "File name", path)
    expect(page).to_have_url(ui.containing("work.mocapseg"))
    path.unlink()
    path.mkdir()  # unlike a read-only folder, this stops an administrator too
    ui.rename(page, TAKE, 0.1, "stroll")
    expect(page.get_by_role("status", name="Saving")).to_have_text("Not saved")

    ui.button(page, "Save as…").click()
    ui.fill(page, "File name", tmp_path / "rescued")
    ui.wait_until_saved(page)
    page.reload()
    expect(ui.button(page, "stroll")).to_be_visible()
