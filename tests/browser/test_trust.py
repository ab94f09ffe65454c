"""On the page, typing never relabels by accident, and guesses are told from a person's labels."""

from playwright.sync_api import expect

from tests.browser import controls as ui
from tests.browser import labeling

TAKE = "tall_1"
ROWS = [(TAKE, 1, 600, "walk"), (TAKE, 601, 1200, "run"), (TAKE, 1201, 2400, "jump")]


def import_rows(page, folder, rows):
    lines = ["recording,start_frame,end_frame,label", *(",".join(map(str, row)) for row in rows)]
    (folder / "coded.csv").write_text("\n".join(lines))
    labeling.import_labels(page, folder / "coded.csv")


def test_text_that_is_typed_in_a_cell_or_on_a_card_goes_nowhere_else(page, tmp_path):
    import_rows(page, tmp_path, ROWS)
    ui.choose(page, "View", "Table")
    table = page.get_by_role("region", name="Table")
    name = labeling.cell(table, 0, "label")
    name.dblclick()
    expect(name.locator("input")).to_be_focused()
    page.keyboard.type("a#(!$&x")  # with no Shift, as on some keyboards
    page.keyboard.press("Tab")
    expect(labeling.chip(page, "a#(!$&x")).to_be_visible()
    page.keyboard.press("Tab")
    page.keyboard.type("#500")
    page.keyboard.press("Tab")
    page.keyboard.type("xx")
    expect(labeling.cell(table, 0, "end")).to_have_text("00:08.333")
    page.keyboard.press("Escape")
    table.get_by_placeholder("Go to").press_sequentially("#2001-#2400\n")
    expect(table.get_by_placeholder("Go to")).not_to_be_focused()
    page.keyboard.press("x")
    ui.wait_until_saved(page)
    assert [row[1:] for row in ui.exported_segments(page, TAKE)] == [
        (1, 500, "a#(!$&x"), (501, 1200, "run"), (1201, 2000, "jump"), (2001, 2400, ""),
    ]  # fmt: skip

    ui.open_view(page, "Behaviours")
    ui.fill(page.get_by_role("article", name="run"), "Name of run", " ")
    expect(page.get_by_role("alert")).to_contain_text("needs a name")
    page.get_by_role("article", name="run").get_by_label("Name of run").fill("sprint")
    page.reload()
    expect(labeling.chip(page, "sprint")).to_be_visible()


def test_an_import_spreads_when_asked_and_results_can_leave_the_guesses_out(page, tmp_path):
    page.keyboard.type("eclap\n")
    expect(ui.button(page, "Export")).to_be_enabled()  # with nothing but an event
    page.keyboard.press("Control+z")
    import_rows(page, tmp_path, ROWS[:2])
    assert [row for row in ui.exported_segments(page) if row[3]] == ROWS[:2]
    page.get_by_label("Take is complete").check()
    ui.button(page, "Spread the labels").click()
    expect(labeling.propagation(page)).to_contain_text("changed")
    assert ui.exported_segments(page, TAKE) == [*ROWS[:2], (TAKE, 1201, 2400, "")]
    ui.button(page, "Export").click()
    expect(page.get_by_role("menu")).to_contain_text("% of the labelled time is guessed")
    page.get_by_role("menuitem", name="Checked labels only").click()
    expect(page.get_by_role("menu")).to_contain_text("Guesses are left out")
    page.keyboard.press("Escape")
    assert {row[0] for row in ui.exported_segments(page)} == {TAKE}
