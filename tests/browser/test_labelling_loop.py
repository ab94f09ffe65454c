"""Correcting, propagating and suggesting on the page, before any fit."""

import re

import numpy as np
from playwright.sync_api import expect

from mocap_io.demo import demo_session
from mocap_io.labels import frame_labels
from tests.browser import controls as ui
from tests.browser import labeling

FRAMES = 2400  # of each demo take
TRUTH = demo_session()[1]
# Makes the slow half of a propagation last until `release()`.
HOLD_PLANS = """() => {
    const [send, held] = [WebSocket.prototype.send, []];
    let parts = [];
    WebSocket.prototype.send = function (data) {
        parts.push(data);
        if (parts.length < 3) return;  // a Bokeh message is a header, metadata and content
        const [message, isPlan] = [parts, String(data).includes("plan_propagation")];
        const deliver = () => message.forEach((part) => send.call(this, part));
        parts = [];
        isPlan ? held.push(deliver) : deliver();
    };
    window.release = () => {
        WebSocket.prototype.send = send;
        for (const deliver of held) deliver();
    };
}"""


def give_example(page, label):
    """Name the middle of the exercise's first segment."""
    row = TRUTH[TRUTH["label"] == label].iloc[0]
    middle = (row.start_frame + row.end_frame) / 2 / FRAMES
    labeling.select_range(page, row.recording, middle - 0.035, middle + 0.035)
    page.keyboard.type(f"b{label}\n")
    expect(labeling.chip(page, label)).to_be_visible()


def settled_labels(page):
    expect(labeling.propagation(page)).to_have_attribute("aria-busy", "false")
    ui.wait_until_saved(page)
    return ui.exported_segments(page)


def share_named(rows, label):
    """The share of the exercise's true frames that have its name."""
    hits = [
        max(min(last, row.end_frame) - max(first, row.start_frame) + 1, 0)
        for row in TRUTH[TRUTH["label"] == label].itertuples()
        for take, first, last, name in rows
        if (take, name) == (row.recording, label)
    ]
    own = TRUTH[TRUTH["label"] == label]
    return sum(hits) / (own["end_frame"] - own["start_frame"] + 1).sum()


def on_show(page):
    expect(labeling.suggestion(page)).to_have_attribute("aria-busy", "false")
    found = re.match(r"(.+?) · frames (\d+).(\d+)", labeling.selection(page).text_content())
    return found[1], int(found[2]), int(found[3])


def test_names_spread_by_themselves_and_never_hold_up_an_edit(page):
    expect(labeling.progress(page)).to_be_hidden()
    page.evaluate(HOLD_PLANS)
    give_example(page, "Squats")
    give_example(page, "Jogging")
    expect(labeling.propagation(page)).to_have_text("working…")
    edited = labeling.selection(page).text_content().split(" · ")[:2]
    page.evaluate("release()")
    expect(labeling.propagation(page)).to_contain_text(re.compile(r"changed .* in \d takes"))
    assert labeling.selection(page).text_content().split(" · ")[:2] == edited
    expect(labeling.progress(page)).to_contain_text("2% confirmed")
    before = settled_labels(page)
    assert share_named(before, "Squats") > 0.7
    assert share_named(before, "Jogging") > 0.7

    give_example(page, "Twists")
    assert share_named(settled_labels(page), "Twists") > 0.7
    page.keyboard.press("Control+z")
    assert settled_labels(page) == before

    page.get_by_label("Propagate", exact=True).uncheck()
    give_example(page, "Punches")
    assert share_named(settled_labels(page), "Punches") < 0.3
    page.get_by_label("Propagate", exact=True).check()
    assert share_named(settled_labels(page), "Punches") > 0.7

    row = TRUTH[TRUTH["label"] == "Squats"].iloc[-1]
    page.mouse.click(*ui.point(page, row.recording, (row.start_frame + row.end_frame) / 2 / FRAMES))
    expect(labeling.selection(page)).to_contain_text("% likely right")


def test_suggestions_are_answered_with_one_key_and_similar_motion_together(page):
    give_example(page, "Squats")
    give_example(page, "Jogging")
    settled_labels(page)
    page.keyboard.press("n")
    first = on_show(page)
    expect(ui.button(page, "Play")).to_have_attribute("aria-pressed", "true")
    page.keyboard.press("n")
    expect(labeling.selection(page)).not_to_contain_text(f"{first[0]} · frames {first[1]}")
    take, start, end = second = on_show(page)

    likeliest = labeling.suggestion(page).get_by_role("button").first.get_attribute("title")
    page.keyboard.press("Enter")
    expect(labeling.progress(page)).to_contain_text("of the last 1 suggestion already right")
    assert on_show(page) != second
    page.keyboard.press("Control+z")
    expect(labeling.progress(page)).not_to_contain_text("already right")
    assert on_show(page) == second
    page.keyboard.press("Enter")
    covering = [r for r in settled_labels(page) if r[0] == take and r[1] <= start and end <= r[2]]
    assert [row[3] for row in covering] == [likeliest]
    take, start, end = on_show(page)
    page.keyboard.press("Space")
    labeling.seek(page, middle := (start + end) // 2)
    page.keyboard.type("sx")
    expect(labeling.suggestion(page)).to_contain_text("And the rest?")
    assert on_show(page) == (take, middle + 1, end)
    page.keyboard.press("Escape")
    expect(labeling.suggestion(page)).to_be_hidden()

    labeling.stop_propagating(page)
    give_example(page, "Side bends")
    before = settled_labels(page)
    page.keyboard.press("l")
    dialog = page.get_by_role("dialog", name="Find similar")
    expect(dialog.get_by_role("article")).to_have_count(10)
    expect(dialog.get_by_label("Accept as")).to_have_value("Side bends")
    for rank in range(3, 10):
        ui.button(dialog.get_by_role("article").nth(rank), "Reject").click()
    ui.button(dialog, "Accept the rest").click()
    expect(dialog.locator("[data-verdict=accepted]")).to_have_count(2)
    page.keyboard.press("Control+z")
    expect(dialog.locator("[data-verdict=accepted]")).to_have_count(0)
    ui.button(dialog, "Accept the rest").click()
    page.keyboard.press("Escape")
    accepted = [row for row in settled_labels(page) if row[3] == "Side bends"]
    truths = [frame_labels(TRUTH, take, FRAMES)[a - 1 : b] for take, a, b, _ in accepted]
    assert sum(map(len, truths)) > 2.5 * 0.07 * FRAMES
    assert np.mean(np.concatenate(truths) == "Side bends") > 0.9
    page.keyboard.press("Control+z")
    assert settled_labels(page) == before


def test_an_example_that_contradicts_the_others_is_pointed_out(page, tmp_path):
    rows = TRUTH[TRUTH["label"].isin(["Squats", "Jogging"])].copy()
    wrong = rows[rows["label"] == "Squats"].iloc[-1]
    rows.drop(wrong.name).to_csv(tmp_path / "examples.csv", index=False)
    labeling.import_labels(page, tmp_path / "examples.csv")
    ui.button(page, "Spread the labels").click()
    key = labeling.chip(page, "Jogging").locator("kbd").text_content()
    middle = (wrong.start_frame + wrong.end_frame) / 2 / FRAMES
    labeling.select_range(page, wrong.recording, middle - 0.03, middle + 0.03)
    page.keyboard.press(key)
    ui.choose(page, "1 contradicting example", "Jogging looks like Squats")
    assert on_show(page)[0] == wrong.recording
    labeling.chip(page, "Squats").click()
    expect(labeling.propagation(page)).to_contain_text("changed")
    expect(ui.button(page, "1 contradicting example")).to_be_hidden()
