"""The workbench as a user finds it: by role and name, and by seconds along a take's bar."""

import csv
import io
import re
from pathlib import Path

from playwright.sync_api import expect

DROP = """(input, target) => {
    const dataTransfer = new DataTransfer();
    for (const file of input.files) dataTransfer.items.add(file);
    target.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true, cancelable: true }));
    input.remove();
}"""


def button(page, name):
    return page.get_by_role("button", name=name, exact=True)


def image(page, name):
    return page.get_by_role("img", name=name, exact=True)


def status(page):
    return page.get_by_role("status", name="Run status")


def takes(page):
    return page.get_by_role("list", name="Segmentation bars").get_by_role("listitem")


def behaviors(page):
    return page.get_by_role("group", name="Behaviours").get_by_role("button")


def containing(text):
    return re.compile(re.escape(text))


def open_view(page, name):
    page.get_by_role("tab", name=name).click()


def choose(page, menu, item):
    button(page, menu).click()
    page.get_by_role("menuitem", name=item).click()


def fill(page, label, value):
    box = page.get_by_label(label, exact=True)
    box.fill(str(value))
    box.press("Enter")


def command(page, name):
    """Run a command from the searchable list."""
    button(page, "Commands").click()
    page.get_by_role("combobox", name="Search commands").fill(name)
    page.keyboard.press("Enter")


def pane_button(page, verb, pane):
    """One of the buttons that a pane shows under the pointer."""
    name = f"{verb} {pane}"
    page.locator(".pane", has=page.get_by_label(name, exact=True)).hover()
    return button(page, name)


def open_sampler(page):
    if page.get_by_role("radiogroup", name="Recipe").is_hidden():
        page.locator("summary", has_text="Sampler").click()


def set_advanced(page, **settings):
    open_sampler(page)
    page.get_by_text("Advanced").click()
    for name, value in settings.items():
        fill(page, name.capitalize(), value)
    page.get_by_text("Advanced").click()


def run_to_end(page, chains=2, iterations=40):
    set_advanced(page, chains=chains, iterations=iterations)
    page.locator("summary", has_text="Sampler").click()
    button(page, "Run").click()
    expect(status(page)).to_contain_text("Finished")
    wait_until_saved(page)


def iteration(page):
    return int(re.search(r"iteration (\d+)", status(page).inner_text())[1])


def wait_until_saved(page):
    expect(page.get_by_role("status", name="Saving")).to_have_text("Saved")


def drop(page, *paths):
    """A real drop event, carrying files from disk."""
    carrier = page.evaluate_handle(
        """() => document.body.appendChild(
            Object.assign(document.createElement("input"), { type: "file", multiple: true }))"""
    )
    carrier.set_input_files([str(path) for path in paths])
    carrier.evaluate(DROP, page.get_by_text("Drop takes here").element_handle())


def point(page, take, share):
    """The place on a take's bar that is this share of the way along the time axis."""
    box = image(page, f"Segments of {take}").bounding_box()
    return box["x"] + share * box["width"], box["y"] + 12


def drag(page, start, end):
    page.mouse.move(*start)
    page.mouse.down()
    page.mouse.move(*end, steps=4)
    page.mouse.up()


def rename(page, take, share, name):
    page.mouse.click(*point(page, take, share))
    expect(page.get_by_label("Selection")).to_contain_text(take)
    page.keyboard.press("r")
    page.keyboard.type(name)
    page.keyboard.press("Enter")
    expect(button(page, name)).to_be_visible()


def pixels(canvas):
    return canvas.evaluate("canvas => canvas.toDataURL()")


def wait_for_change(canvas, before):
    canvas.page.wait_for_function(
        "([canvas, before]) => canvas.toDataURL() !== before", arg=[canvas.element_handle(), before]
    )


def download(page, menu, item):
    with page.expect_download() as started:
        choose(page, menu, item)
    return started.value.suggested_filename, Path(started.value.path()).read_bytes()


def exported_segments(page, take=None):
    """Rows of (recording, start_frame, end_frame, label) from the Export menu."""
    _, content = download(page, "Export", "Segments (CSV)")
    return [
        (row["recording"], int(row["start_frame"]), int(row["end_frame"]), row["label"])
        for row in csv.DictReader(io.StringIO(content.decode("utf-8-sig")))
        if take in (None, row["recording"])
    ]
