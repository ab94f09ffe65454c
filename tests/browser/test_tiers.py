"""Tiers, the ethogram, point events, comments and the table."""

import io
import zipfile
from pathlib import Path

from playwright.sync_api import expect

from tests.browser import controls as ui
from tests.browser import labeling

TAKE = "tall_1"  # 2,400 frames at 60 a second, as long as the time axis
MARKUP = "<img src=x onerror=alert(1)>"


def test_an_ethogram_is_made_before_any_label_and_used_again(page, tmp_path):
    labeling.stop_propagating(page)
    ui.choose(page, "Tiers", "Ethogram")
    form = page.get_by_role("dialog", name="Ethogram")
    for count, (name, key) in enumerate([("wave", "s"), (MARKUP, "")], 1):
        form.get_by_placeholder("Key").fill(key)
        form.get_by_placeholder("New behaviour").press_sequentially(f"{name}\n")
        expect(labeling.column(form, "label")).to_have_count(count)
        expect(form.get_by_placeholder("New behaviour")).to_have_value("")
    labeling.type_in_cell(labeling.cell(form, 0, "description"), "one hand, raised")
    expect(ui.button(page, "Undo")).to_have_attribute("title", ui.containing("Describe wave"))
    labeling.cell(form, 0, "color").click()
    labeling.cell(form, 0, "color").locator("input").fill("#123456")
    badge = labeling.chip(page, "wave").locator("kbd")
    expect(badge).to_have_css("background-color", "rgb(18, 52, 86)")
    expect(page.locator("img")).to_have_count(0)
    with page.expect_download() as saved:
        ui.button(form, "Save as CSV").click()
    (tmp_path / "ethogram.csv").write_bytes(Path(saved.value.path()).read_bytes())
    ui.button(form, "Close").click()

    labeling.select_range(page, TAKE, 0.1, 0.125)
    page.keyboard.press("s")  # the behaviour's key, not Split
    expect(page.get_by_label("Name of this behaviour")).to_have_value("wave")
    ui.open_view(page, "Behaviours")  # its one segment lasts a second
    expect(page.get_by_role("article", name="wave").get_by_text("No frames")).to_be_hidden()
    expect(page.get_by_role("article", name=MARKUP).get_by_text("No frames")).to_be_visible()

    ui.choose(page, "Project", "New project")
    ui.button(page, "Make an ethogram").click()
    form.get_by_label("Ethogram file").set_input_files(tmp_path / "ethogram.csv")
    expect(labeling.column(form, "label")).to_have_text(["wave", MARKUP])
    expect(labeling.cell(form, 0, "key")).to_have_text("s")
    expect(labeling.cell(form, 0, "description")).to_have_text("one hand, raised")


def test_tiers_events_and_comments_reach_the_table_and_the_exports(page):
    labeling.stop_propagating(page)
    for start, stop, name in [(0, 0.25, "walk"), (0.25, 0.3, "run"), (0.3, 1, MARKUP)]:
        labeling.select_range(page, TAKE, start + 0.001, stop)
        page.keyboard.type(f"b{name}\n")
        expect(labeling.chip(page, name)).to_be_visible()
    labeling.seek(page, 301)
    page.keyboard.type("eheel strike\n")
    page.keyboard.type("/marker fell off\n")

    ui.choose(page, "View", "Table")
    table = page.get_by_role("region", name="Table")
    table.get_by_placeholder("Filter rows").fill("tall_1 you")
    expect(labeling.column(table, "label")).to_have_text(["walk", "run", MARKUP])
    table.get_by_text("Seconds").click()
    expect(labeling.column(table, "label")).to_have_text(["run", "walk", MARKUP])
    labeling.type_in_cell(labeling.cell(table, 0, "start"), "9.5")
    expect(labeling.cell(table, 1, "end")).to_have_text("00:09.500")
    labeling.type_in_cell(labeling.cell(table, 0, "start"), "0:39")
    expect(page.get_by_role("alert")).to_contain_text("must stay between")
    expect(labeling.cell(table, 0, "start")).to_have_text("00:09.500")
    ui.button(page, "Dismiss").click()
    labeling.cell(table, 1, "recording").click()
    expect(labeling.selection(page)).to_contain_text("570 · set by you")
    table.get_by_placeholder("Go to").press_sequentially("20-#1260\n")
    expect(labeling.selection(page)).to_contain_text("frames 1201–1260")  # noqa: RUF001

    table.get_by_placeholder("Filter rows").fill("")
    ui.button(table, "Events").click()
    expect(labeling.column(table, "frame")).to_have_text(["301"])
    labeling.type_in_cell(labeling.cell(table, 0, "time"), "#400")
    expect(labeling.column(table, "frame")).to_have_text(["400"])
    ui.button(table, "Comments").click()
    expect(labeling.column(table, "text")).to_have_text(["marker fell off"])
    expect(page.locator("img")).to_have_count(0)
    ui.choose(page, "View", "Table")

    ui.choose(page, "Tiers", "Tiers")
    expect(page.get_by_label("New tier")).to_have_value("Arms")
    ui.button(page, "Add tier").click()
    expect(ui.behaviors(page)).to_have_count(0)
    labeling.select_range(page, f"{TAKE}, arms", 0.1, 0.4)
    page.keyboard.type("bwave\n")
    expect(ui.behaviors(page)).to_have_text(["1wave"])
    page.mouse.click(*ui.point(page, f"{TAKE}, behaviour", 0.1))
    expect(page.get_by_label("Name of this behaviour")).to_have_value("walk")
    page.keyboard.press("t")
    expect(ui.behaviors(page)).to_have_text(["1wave"])

    elan = zipfile.ZipFile(io.BytesIO(ui.download(page, "Export", "ELAN")[1])).read(f"{TAKE}.eaf")
    for text in (b'TIER_ID="arms"', b">wave<", b">walk<", b"heel strike", b"marker fell off"):
        assert text in elan
