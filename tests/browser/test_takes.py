"""Adding, inspecting, correcting and removing takes on the page."""

import re
from dataclasses import replace

import numpy as np
import pytest
from playwright.sync_api import expect

from app.panels.landmarks import GROUPS, landmark_title
from engine import Project
from mocap_io.demo import demo_session
from mocap_io.loading import read_file
from mocap_io.writers import with_markers, write_asf_amc, write_c3d
from tests.browser import controls as ui
from tests.browser.harness import Server
from tests.mocap_io.files.mirror import exercise_site, mirror


@pytest.fixture(scope="module")
def take():
    return demo_session(takes=1, seconds=12)[0][0]


def row_of(page, name):
    return page.get_by_role("row").filter(has=cell(page, name))


def cell(page, text):
    return page.get_by_role("gridcell", name=text, exact=True)


def write_table(path, rows=600, padding=0):
    waves = np.sin(np.arange(rows)[:, None] / [5, 9, 14])
    lines = [f"{a:.4f},{b:.4f},{c:.4f}" + "0" * padding for a, b, c in waves]
    path.write_text("\n".join(["hip,knee,ankle", *lines]))
    return path


def test_bad_files_get_one_message_each_and_cost_no_take(page, take, tmp_path):
    (tmp_path / "empty.c3d").touch()
    ui.drop(page, tmp_path / "empty.c3d")
    expect(page.get_by_role("alert")).to_contain_text(["empty.c3d"])
    expect(ui.takes(page)).to_have_count(6)

    (tmp_path / "<b>noise.bvh").write_bytes(bytes(range(256)))
    good = write_c3d(with_markers(take), tmp_path / "Prise élan.C3D")
    page.locator("input[type=file]").first.set_input_files([tmp_path / "<b>noise.bvh", good])
    expect(ui.takes(page)).to_have_text(["Prise élan"])
    expect(page.get_by_role("alert")).to_contain_text(["noise.bvh"])
    expect(page.get_by_role("alert")).not_to_contain_text("mocapseg-")

    ui.takes(page).get_by_role("button").first.hover()
    ui.button(page, "Remove Prise élan").click()
    expect(ui.status(page)).to_contain_text("No takes")
    expect(ui.button(page, "Run")).to_be_disabled()
    ui.button(page, "Open the demo").click()
    expect(ui.takes(page)).to_have_count(6)


def test_the_data_tab_lists_corrects_and_describes_takes(page, take, tmp_path):
    motion = write_asf_amc(take, tmp_path / "late.amc")
    ui.open_view(page, "Data")
    ui.drop(page, motion)
    expect(row_of(page, "late")).to_contain_text("stock skeleton")
    ui.drop(page, motion.with_suffix(".asf"))
    expect(row_of(page, "late")).not_to_contain_text("stock skeleton")
    ui.fill(page, "Frame rate (Hz)", 30)
    expect(row_of(page, "late").get_by_role("gridcell")).to_contain_text(["AMC", "24", "30"])

    ui.drop(page, write_c3d(with_markers(take), tmp_path / "markers.c3d"))
    cell(page, "markers").click()
    details = page.get_by_role("region", name="Chosen take")
    expect(details.get_by_text("markers · 720 frames")).to_be_visible()
    details.get_by_role("combobox", name="Units").select_option("cm")
    expect(cell(page, "cm")).to_be_visible()
    details.get_by_role("combobox", name="Up axis").select_option("X")
    expect(cell(page, "X")).to_be_visible()

    page.get_by_placeholder("New attribute").fill("<i>who")
    ui.button(page, "Add attribute").click()
    expect(page.get_by_role("columnheader", name="<i>who")).to_be_visible()
    row_of(page, "markers").get_by_role("gridcell").nth(1).click()
    page.keyboard.type("<b>p1\n")
    expect(ui.button(page, "Undo")).to_have_attribute("title", ui.containing("attributes"))
    (tmp_path / "people.csv").write_text("recording,condition\nlate,tired\n")
    ui.drop(page, tmp_path / "people.csv")
    expect(row_of(page, "late")).to_contain_text("tired")
    ui.button(row_of(page, "markers"), "Remove").click()
    expect(cell(page, "markers")).to_be_hidden()
    ui.button(page, "Undo").click()
    expect(row_of(page, "markers")).to_contain_text("<b>p1")

    page.get_by_role("combobox", name="Channels").select_option(label="The paper's 12")
    expect(page.get_by_text("12 channels in use")).to_be_visible()
    page.get_by_role("combobox", name="Channels").select_option(label="Chosen one by one")
    page.get_by_role("checkbox", name="root.ty").uncheck()
    expect(page.get_by_text("11 channels in use")).to_be_visible()


def test_tables_replay_and_chosen_signals_follow_the_zoom(page, tmp_path):
    replay, plot = ui.image(page, "Replay"), ui.image(page, "Signals")
    ui.drop(page, write_table(tmp_path / "angles.csv"))
    expect(page.get_by_role("dialog")).to_contain_text("No frame rate is stated")
    ui.button(page, "Later").click()
    expect(page.get_by_text("100 frames a second is assumed for 1 take")).to_be_visible()
    expect(page.get_by_text("angles · 3 signals")).to_be_visible()
    ui.button(page, "Play").click()
    for _ in range(3):
        ui.wait_for_change(replay, ui.pixels(replay))

    ui.button(page, "Choose signals").click()
    page.get_by_role("checkbox", name="ankle").check()
    expect(page.get_by_text("angles · 1 signal")).to_be_visible()
    ui.button(page, "Done").click()
    expect(page.get_by_role("dialog")).to_be_hidden()
    plot.click(position={"x": 40, "y": 20})
    before = ui.pixels(plot)
    page.keyboard.press("+")
    ui.wait_for_change(plot, before)
    plot.hover()
    expect(page.get_by_text(re.compile(r"ankle: -?[01]"))).to_be_visible()


def test_an_odd_take_gets_a_choice_and_its_markers_can_be_mapped(page, take, tmp_path):
    body = with_markers(take)
    names = tuple(f"Q{at}" for at in range(len(body.point_names)))
    files = [write_c3d(body, tmp_path / f"body {at}.c3d") for at in "123"]
    body.points[240:480] = np.nan
    files += [
        write_c3d(replace(body, point_names=names), tmp_path / f"odd {at}.c3d") for at in "12"
    ]
    ui.drop(page, *files)
    expect(ui.takes(page)).to_have_count(5)
    ui.button(page, "Run").click()
    expect(page.get_by_role("dialog")).to_contain_text("odd 1, odd 2 lack")
    expect(page.get_by_role("dialog")).to_contain_text("left hip, right hip, left knee")
    page.get_by_role("button", name="Map the markers").click()

    form = page.get_by_role("region", name="Map markers")
    ui.button(form, "Skin markers").click()
    for landmark, points in read_file(files[0]).landmarks.items():
        if landmark in GROUPS["Skin markers"]:
            choice = form.get_by_role("combobox", name=landmark_title(landmark))
            choice.select_option(names[points[0]])
    expect(form.get_by_text("All are set")).to_be_visible()
    ui.button(form, "Apply").click()
    expect(page.get_by_text("Mapped the markers of odd 1, odd 2")).to_be_visible()
    expect(form).to_be_hidden()
    ui.run_to_end(page, iterations=10)
    page.mouse.click(*ui.point(page, "odd 2", 0.5))
    expect(page.get_by_role("heading", name="Gap in the capture")).to_be_visible()

    ui.drop(page, write_table(tmp_path / "angles.csv"))
    ui.button(page, "Later").click()
    expect(ui.takes(page)).to_have_count(6)
    ui.button(page, "Run").click()
    page.get_by_role("button", name="Leave it out").click()
    expect(page.get_by_role("dialog")).to_be_hidden()
    ui.wait_until_saved(page)
    expect(ui.status(page)).to_contain_text("Finished")
    labeled = {take for take, _, _, label in ui.exported_segments(page) if label}
    assert labeled == {file.stem for file in files}


def test_a_label_file_that_leaves_something_open_gets_a_form(page, tmp_path):
    rows = ["recording,start,end,label,tier", "tall_1,0,2000,wave,arms", "tall_1,0,3000,walk,legs"]
    (tmp_path / "coded.csv").write_text("\n".join(rows))
    ui.drop(page, tmp_path / "coded.csv")
    form = page.get_by_role("dialog", name="Import labels")
    form.get_by_role("combobox", name="Times are in").select_option("Milliseconds")
    expect(form.get_by_text("2 segments in 1 take")).to_be_visible()
    form.get_by_role("radio", name="Reference").check()
    expect(ui.button(form, "Import")).to_be_disabled()
    form.get_by_role("radio", name="Labels to correct").check()
    form.get_by_role("checkbox", name="legs").uncheck()
    ui.button(form, "Import").click()
    expect(form).to_be_hidden()
    labeled = [row for row in ui.exported_segments(page, "tall_1") if row[3] in ("wave", "walk")]
    assert labeled[0][1] == 1
    assert {row[3] for row in labeled} == {"wave"}


def test_a_file_larger_than_a_websocket_message_arrives_whole(page, tmp_path):
    ui.drop(page, write_table(tmp_path / "long.csv", rows=120_000, padding=170))
    assert (tmp_path / "long.csv").stat().st_size > 22e6
    expect(page.get_by_label("Selection")).to_contain_text("long · frames 1–120000")  # noqa: RUF001


def test_an_archive_draws_and_fetches_only_what_is_on_screen(tabs, server, tmp_path):
    (brief,), _ = demo_session(takes=1, seconds=2, fps=10)
    archive = [replace(brief, name=f"take {600 - at}") for at in range(600)]
    Project(archive).save_as(tmp_path / "archive.mocapseg")
    page, sent = tabs.open("about:blank", wait=False), []
    page.on("websocket", lambda socket: socket.on("framesent", lambda text: sent.append(text)))
    page.goto(f"{server.url}app?project={tmp_path / 'archive.mocapseg'}")

    expect(ui.takes(page).first).to_have_text("take 600")
    assert ui.takes(page).count() < 20
    ui.takes(page).first.hover()
    page.mouse.wheel(0, 50_000)
    expect(ui.takes(page).last).to_have_text("take 1")
    page.get_by_label("Sort takes").select_option(label="By name")
    expect(ui.takes(page).first).to_have_text("take 1")
    page.get_by_label("Filter takes").fill("e 57")
    expect(ui.takes(page)).to_have_count(11)
    assert sum('"motion"' in str(message) for message in sent) == 1


def test_the_cmu_button_downloads_or_says_why_not(tabs, data, tmp_path):
    pages = {}
    with mirror(pages) as (address, _):
        environment = {"MOCAPSEG_MIRROR": address, "MOCAPSEG_HOME": str(tmp_path)}
        with Server(tmp_path, serve=[], environment=environment) as server:
            page = tabs.open(server.url)
            ui.choose(page, "Demo", "Get CMU takes")
            expect(page.get_by_role("alert")).to_contain_text("13")
            expect(ui.takes(page).first).to_have_text("tall_1")

            pages |= exercise_site(data)
            ui.choose(page, "Demo", "Get CMU takes")
            expect(ui.takes(page)).to_contain_text(["13_29", "13_30", "14_20"])
            expect(page.get_by_text("Hamming distance")).to_be_visible()
            page.goto("about:blank")
