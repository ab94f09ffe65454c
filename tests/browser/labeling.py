"""The labelling controls as a user finds them; `controls` has the rest of the page."""

from playwright.sync_api import expect

from tests.browser import controls as ui

HOLD_MESSAGES = """() => {
    const [send, held] = [WebSocket.prototype.send, []];
    WebSocket.prototype.send = function (data) { held.push(() => send.call(this, data)); };
    window.release = () => {
        WebSocket.prototype.send = send;
        for (const message of held) message();
    };
}"""


def selection(page):
    return page.get_by_label("Selection", exact=True)


def progress(page):
    return page.get_by_role("status", name="Progress")


def propagation(page):
    return page.get_by_role("status", name="Propagation")


def suggestion(page):
    return page.get_by_role("group", name="Suggestion")


def chip(page, name):
    return ui.behaviors(page).and_(ui.button(page, name))


def select_range(page, take, start, stop):
    """Drag between two shares of the time axis, along the lower part of the bar."""
    box = ui.image(page, f"Segments of {take}").bounding_box()
    y = box["y"] + min(box["height"] / 2, 24)
    ui.drag(page, *((box["x"] + share * box["width"], y) for share in (start, stop)))


def seek(page, frame):
    page.get_by_role("slider", name="Playhead").fill(str(frame - 1))
    page.get_by_role("slider", name="Playhead").blur()


def import_labels(page, path, use="Labels to correct"):
    with page.expect_file_chooser() as chooser:
        ui.choose(page, "Project", "Import labels")
    chooser.value.set_files(path)
    form = page.get_by_role("dialog", name="Import labels")
    form.get_by_role("radio", name=use).check()
    ui.button(form, "Import").click()
    expect(form).to_be_hidden()


def stop_propagating(page):
    ui.choose(page, "Checking", "Propagate after each correction")


def cell(scope, row, column):
    return scope.locator(".tabulator-row").nth(row).locator(f'[tabulator-field="{column}"]')


def column(scope, name):
    return scope.locator(f'.tabulator-row [tabulator-field="{name}"]')


def type_in_cell(target, text):
    target.dblclick()
    expect(target.locator("input")).to_be_focused()
    target.locator("input").fill(text)
    target.page.keyboard.press("Enter")
