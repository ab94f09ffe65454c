"""Running the sampler from the page, and what is shown while it runs."""

import re

import pytest
from playwright.sync_api import expect

from tests.browser import controls as ui
from tests.browser.labeling import import_labels

TAKES = ["13_29", "14_14"]
OVERFLOWING = """shell => [shell, ...shell.querySelectorAll(".top, .sidebar, .card, .tools")]
    .filter((box) => box.scrollWidth > box.clientWidth || box.scrollHeight > box.clientHeight)
    .map((box) => box.className)"""
SHOWN = """(title) => {
    const { x_range } = [...Bokeh.documents[0].all_models].find((one) => one.title?.text === title);
    return [x_range.start, x_range.end];
}"""


def test_dropped_takes_are_segmented_live(tabs, server, data):
    page = tabs.open(server.url, playing=True)
    expect(page.get_by_text("The demo is generated")).to_be_visible()
    names = ["13_29.amc", "13.asf", "14.asf", "14_14.amc"]
    ui.drop(page, *(data / "exercise" / name for name in names))
    expect(ui.takes(page)).to_have_text(TAKES)
    expect(page.get_by_text("The demo is generated")).to_be_hidden()
    import_labels(page, data / "labels" / "exercise.csv", "Reference")
    ui.open_sampler(page)
    page.get_by_role("radio", name="Paper").check()
    ui.set_advanced(page, iterations=100_000)

    views = [ui.image(page, name) for name in ("Feature matrix", "Segments of 13_29", "Traces")]
    empty = list(map(ui.pixels, views))
    ui.button(page, "Run").click()
    expect(ui.status(page)).to_contain_text(re.compile(r"iteration [1-9]\d* .* \d+ behaviours"))
    for view, before in zip(views, empty, strict=True):
        ui.wait_for_change(view, before)
    for name in ("Traces", "Segments of 13_29", "Replay", "Replay"):
        ui.wait_for_change(ui.image(page, name), ui.pixels(ui.image(page, name)))
    expect(page.get_by_text("Hamming distance")).to_contain_text(re.compile(r"0\.\d{3}"))
    expect(page.get_by_text("13_29 · 8 signals")).to_be_visible()
    ui.button(page, "Choose signals").click()
    ui.button(page, "Show what the model sees").click()
    expect(page.get_by_text(re.compile("13_29 · 12 (channels|features)"))).to_be_visible()

    ui.button(page, "Stop").click()
    expect(ui.status(page)).to_contain_text("Stopped")
    assert {row[0] for row in ui.exported_segments(page)} == set(TAKES)


def test_pause_step_resume_and_stop_leave_another_tab_alone(tabs, server):
    page, other = tabs.open(server.url), tabs.open(server.url)
    ui.set_advanced(page, chains=2, iterations=100_000)
    ui.button(page, "Run").click()
    expect(ui.status(page)).to_contain_text(re.compile(r"iteration \d\d"))
    ui.button(page, "Pause").click()
    expect(ui.status(page)).to_contain_text("Paused")
    paused = ui.iteration(page)

    ui.button(page, "Step").click()
    expect(ui.status(page)).to_contain_text(f"Paused iteration {paused + 1} ")
    ui.button(page, "Run").click()
    expect(ui.status(page)).to_contain_text("Sampling")
    assert ui.iteration(page) > paused
    ui.button(page, "Stop").click()
    expect(ui.status(page)).to_contain_text("Stopped")
    stopped = ui.iteration(page)
    ui.button(page, "Step").click()
    expect(ui.status(page)).to_contain_text(f"Paused iteration {stopped + 1} ")

    expect(ui.status(other)).to_contain_text("Ready")
    expect(ui.behaviors(other)).to_have_count(0)


def test_a_setting_out_of_range_is_refused_in_words(page):
    ui.open_sampler(page)
    ui.fill(page, "Typical duration (s)", -3)
    expect(page.get_by_role("alert")).to_contain_text("typical duration cannot be -3")
    expect(page.get_by_label("Typical duration (s)")).to_have_value("")


def test_behaviours_and_diagnostics_show_the_run(page):
    ui.run_to_end(page)
    found = ui.behaviors(page).count()
    assert found >= 5

    ui.button(page, "Play").click()
    ui.open_view(page, "Behaviours")
    cards = page.get_by_role("article")
    expect(cards).to_have_count(found)
    expect(cards.first).to_contain_text(re.compile(r"\d+%.* in \d takes?: \w+_\d"))
    gallery = cards.first.get_by_role("img")
    for _ in range(3):
        ui.wait_for_change(gallery, ui.pixels(gallery))
    tree = ui.pixels(ui.image(page, "Dendrogram"))
    page.get_by_role("slider", name="Fewer or more behaviours").fill("3")
    expect(cards).to_have_count(3)
    ui.wait_for_change(ui.image(page, "Dendrogram"), tree)
    assert ui.iteration(page) == 40
    ui.button(page, "Back to the suggested grouping").click()
    expect(cards).to_have_count(found)

    ui.open_view(page, "Diagnostics")
    expect(page.get_by_role("region", name="Agreement")).to_contain_text(re.compile(r"\d+%"))
    expect(page.get_by_role("table", name="Acceptance by move")).to_contain_text("split")
    expect(page.locator(".chains .bk-Figure")).to_have_count(6)
    matrix = ui.image(page, "Posterior feature matrix")
    box = matrix.bounding_box()
    matrix.hover(position={"x": 0.7 * box["width"], "y": 40})  # a late behaviour's column
    expect(page.locator(".tooltip")).to_contain_text("probability")
    chart = page.evaluate(
        """() => [...Bokeh.documents[0].all_models].find((model) => model.data?.ys).data.ys"""
        """.map((chain) => chain.length)"""
    )
    assert len(chart) == 2 and min(chart) > 1

    ui.open_view(page, "Segment")
    ui.image(page, "Feature matrix").click(position={"x": 65, "y": 30})
    expect(ui.behaviors(page).first).to_have_attribute("aria-pressed", "true")
    ui.open_view(page, "Behaviours")
    expect(cards.first).to_have_class(re.compile("selected"))

    for width, height in [(1280, 720), (1024, 720)]:
        page.set_viewport_size({"width": width, "height": height})
        for view in ("Segment", "Behaviours", "Diagnostics"):
            ui.open_view(page, view)
            page.wait_for_timeout(200)
            assert page.locator(".shell").evaluate(OVERFLOWING) == [], (width, view)


def test_a_zoom_survives_live_updates(page):
    ui.set_advanced(page, chains=2, iterations=100_000)
    ui.button(page, "Run").click()
    ui.open_view(page, "Diagnostics")
    expect(page.locator(".bk-Figure")).to_have_count(6)
    page.wait_for_function(f"({SHOWN})('Log probability')[1] > 5")
    box = page.locator(".chains .embedded").bounding_box()
    page.mouse.move(box["x"] + 0.25 * box["width"], box["y"] + 100)
    page.mouse.wheel(0, -400)
    page.wait_for_function(f"({SHOWN})('Log probability')[0] > 1")
    zoomed = page.evaluate(SHOWN, "Log probability")
    reached = page.evaluate(SHOWN, "Behaviours in each chain")[1]
    page.wait_for_function(f"({SHOWN})('Behaviours in each chain')[1] > {reached}")
    assert page.evaluate(SHOWN, "Log probability") == zoomed


def test_the_player_scrubs_orbits_and_loops(page):
    replay, playhead = ui.image(page, "Replay"), page.get_by_role("slider", name="Playhead")
    before = ui.pixels(replay)
    playhead.fill("1500")
    expect(page.get_by_role("region", name="Player")).to_contain_text("0:25.0")
    ui.wait_for_change(replay, before)

    box, before = replay.bounding_box(), ui.pixels(replay)
    ui.drag(page, (box["x"] + 40, box["y"] + 40), (box["x"] + 140, box["y"] + 60))
    ui.wait_for_change(replay, before)

    ui.drag(page, ui.point(page, "tall_2", 0.5), ui.point(page, "tall_2", 0.525))
    page.get_by_label("Speed").select_option("4")
    ui.button(page, "Play").click()
    frames = playhead.evaluate(
        """async (slider) => {
            const seen = [];
            while (seen.length < 40) {
                await new Promise(requestAnimationFrame);
                seen.push(slider.valueAsNumber);
            }
            return seen;
        }"""
    )
    assert len(set(frames)) > 2
    assert frames == pytest.approx([1230] * len(frames), abs=34)
