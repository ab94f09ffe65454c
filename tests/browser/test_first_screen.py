"""The first screen: few controls, the next step, the folded sampler and the list of commands."""

from playwright.sync_api import expect

from tests.browser import controls as ui
from tests.browser import labeling

MAX_CONTROLS = 40
CONTROLS = "button, input, select, textarea, summary, a[href]"
CUT_OFF = """(controls) => controls.filter((control) => {
    const box = control.getBoundingClientRect();
    const card = control.closest(".card, .sidebar, .shell").getBoundingClientRect();
    return box.left < card.left || box.right > Math.min(card.right, innerWidth);
}).map((control) => control.ariaLabel ?? control.textContent)"""


def controls(page):
    """All that are on show, disabled or not, with the pointer at rest."""
    page.mouse.move(0, 0)
    return page.locator(CONTROLS).locator("visible=true")


def next_step(page):
    return page.get_by_role("group", name="Next step")


def test_a_narrow_window_has_few_controls_and_leads_from_takes_to_checking(tabs, server):
    page = tabs.open(server.url, (1024, 720))
    expect(ui.takes(page)).to_have_count(6)
    assert controls(page).count() <= MAX_CONTROLS
    for name in ("Feature matrix", "Segments of broad_2", "Replay"):
        expect(ui.image(page, name)).to_be_in_viewport(ratio=0.99)
    expect(ui.image(page, "Traces")).to_be_hidden()
    expect(page.get_by_text("Hamming distance")).to_be_hidden()
    rows = {ui.button(page, name).bounding_box()["y"] for name in ("Next suggestion", "View")}
    assert len(rows) == 1

    ui.button(next_step(page), "Find the behaviours").click()
    expect(ui.status(page)).to_contain_text("Finished")
    expect(page.get_by_text("Hamming distance")).to_be_visible()
    found = ui.behaviors(page).count()
    assert controls(page).count() - found <= MAX_CONTROLS  # the legend has a chip for each
    assert controls(page).evaluate_all(CUT_OFF) == []

    for named in range(found):
        expect(next_step(page)).to_contain_text(f"{named} of {found} named")
        ui.button(page, "Name the next").click()
        expect(page.get_by_label("Name of this behaviour")).to_be_focused()
        page.keyboard.type(f"exercise {named}\n")
    ui.button(page, "Check a stretch").click()
    expect(labeling.suggestion(page)).to_be_visible()
    assert controls(page).evaluate_all(CUT_OFF) == []


def test_the_sampler_opens_for_a_teacher_and_its_settings_show_when_folded(tabs, server):
    page = tabs.open(f"{server.url}#sampler")
    expect(ui.image(page, "Traces")).to_be_visible()
    expect(ui.button(page, "Step")).to_be_visible()
    page.get_by_role("radio", name="Paper").check()
    ui.fill(page, "Number of behaviours", 5)
    ui.choose(page, "View", "Sampler")
    expect(page.get_by_label("Settings in use")).to_have_text("Paper, behaviours 5")
    expect(ui.image(page, "Traces")).to_be_hidden()


def test_the_list_finds_commands_by_name_or_key_and_runs_them_from_any_tab(page):
    options = page.get_by_role("listbox", name="Commands").get_by_role("option")
    in_menus = []
    for menu in ("Tiers", "Events", "Checking", "View", "Demo"):
        ui.button(page, menu).click()
        in_menus += page.get_by_role("menuitem").locator("span").all_inner_texts()
        page.keyboard.press("Escape")
    ui.open_view(page, "Data")
    page.keyboard.press("Control+k")
    listed = set(options.locator("span").all_inner_texts())
    assert listed > {*in_menus, "Run", "Import labels…", "Segments (CSV)", "Motion map"}

    page.keyboard.type("b")
    expect(options.first).to_contain_text("Assign a new behaviour")
    expect(options.first.locator("kbd")).to_have_text("B")
    page.keyboard.type("\nsix\n")
    expect(labeling.chip(page, "six")).to_be_visible()
    ui.command(page, "rename")
    page.keyboard.type("seven\n")
    expect(labeling.chip(page, "seven")).to_be_visible()
