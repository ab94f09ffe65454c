"""Adding, inspecting, correcting and removing takes on the page."""

from dataclasses import replace

import numpy as np
import pytest
from playwright.sync_api import expect

from engine import Project
from mocap_io.demo import demo_session
from mocap_io.writers import with_markers, write_asf_amc, write_c3d
from tests.browser import controls as ui
from tests.browser.harness import Server
from tests.mocap_io.files.mirror import exercise_site, mirror


@pytest.fixture(scope="module")
def take():
    return demo_session(takes=1, seconds=12)[0][0]


def row_of(page, name):
    return page.get_by_role("row").filter(has=ui.button(page, name))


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


def test_the_data_tab_lists_and_corrects_takes(page, take, tmp_path):
    motion = write_asf_amc(take, tmp_path / "late.amc")
    ui.open_view(page, "Data")
    ui.drop(page, motion)
    expect(row_of(page, "late")).to_contain_text("stock skeleton")
    ui.drop(page, motion.with_suffix(".asf"))
    expect(row_of(page, "late")).not_to_contain_text("stock skeleton")
    ui.fill(page, "Frame rate (Hz)", 30)
    expect(row_of(page, "late").get_by_role("cell")).to_contain_text(["AMC", "0:24.0", "30 Hz"])

    ui.drop(page, write_c3d(with_markers(take), tmp_path / "markers.c3d"))
    ui.button(page, "markers").click()
    details = page.get_by_role("region", name="Chosen take")
    expect(details).to_contain_text(ui.containing("markers"))
    expect(details).to_contain_text("left knee")
    details.get_by_role("combobox", name="Units").select_option("cm")
    expect(row_of(page, "markers")).to_contain_text("cm")
    details.get_by_role("combobox", name="Up axis").select_option("x")
    expect(row_of(page, "markers").get_by_role("cell", name="X", exact=True)).to_be_visible()

    page.get_by_role("combobox", name="Channels").select_option(label="The paper's 12")
    expect(page.get_by_text("12 channels in use")).to_be_visible()
    page.get_by_role("combobox", name="Channels").select_option(label="Chosen one by one")
    page.get_by_role("checkbox", name="root.ty").uncheck()
    expect(page.get_by_text("11 channels in use")).to_be_visible()
    ui.open_view(page, "Segment")
    expect(page.get_by_text("markers · 11 channels")).to_be_visible()


def test_tables_and_clouds_replay_and_gaps_are_marked(page, take, tmp_path):
    replay = ui.image(page, "Replay")
    ui.drop(page, write_table(tmp_path / "angles.csv"))
    expect(page.get_by_text("no frame rate is stated")).to_be_visible()
    expect(page.get_by_text("angles · 3 channels")).to_be_visible()
    for _ in range(3):
        ui.wait_for_change(replay, ui.pixels(replay))

    cloud = with_markers(take)
    cloud.points[240:480] = np.nan
    names = tuple(f"Q{at}" for at in range(len(cloud.point_names)))
    ui.choose(page, "Project", "New project")
    ui.drop(page, write_c3d(replace(cloud, point_names=names), tmp_path / "cloud.c3d"))
    expect(ui.takes(page)).to_have_text(["cloud"])
    ui.run_to_end(page, iterations=10)
    for _ in range(3):
        ui.wait_for_change(replay, ui.pixels(replay))
    page.mouse.click(*ui.point(page, "cloud", 0.5))
    expect(page.get_by_role("heading", name="Gap in the capture")).to_be_visible()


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
            ui.button(page, "Get CMU takes").click()
            expect(page.get_by_role("alert")).to_contain_text("13")
            expect(ui.takes(page).first).to_have_text("tall_1")

            pages |= exercise_site(data)
            ui.button(page, "Get CMU takes").click()
            expect(ui.takes(page)).to_contain_text(["13_29", "13_30", "14_20"])
            expect(page.get_by_text("Hamming distance")).to_be_visible()
            page.goto("about:blank")
