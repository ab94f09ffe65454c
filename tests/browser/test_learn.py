import json
import re

import pytest
from playwright.sync_api import expect

from tests.browser.controls import button, fill, image, open_view, pixels, wait_for_change

PROJECTOR = (1280, 720)
OVERFLOWING = """lesson => [lesson, ...lesson.querySelectorAll(".card")]
    .filter((box) => box.scrollHeight > box.clientHeight + 1
        || box.scrollWidth > box.clientWidth + 1
        || box.getBoundingClientRect().bottom > innerHeight)
    .map((box) => box.innerText.slice(0, 40))"""


CHART_REACHES = """([reached, last]) => [...Bokeh.documents[0].all_models].some(
    (plot) => plot.x_range?.end >= last && plot.renderers[1].data_source.data.x.at(-1) === reached
)"""


@pytest.fixture
def step(tabs, server):
    """Opens a step by its link. At the end it must still fit the screen."""
    pages = []

    def step(link):
        pages.append(tabs.open(f"{server.url}#learn/{link}", PROJECTOR))
        return settled(pages[-1])

    yield step
    for page in pages:
        assert page.locator(".lesson:visible").evaluate(OVERFLOWING) == []


def settled(page):
    expect(page.locator(".lesson:visible")).to_have_attribute("aria-busy", "false")
    page.evaluate("new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done)))")
    return page


def slide(page, name, value):
    page.get_by_role("slider", name=name).fill(str(value))
    settled(page)


def press(page, name):
    button(page, name).click()
    settled(page)


def told(page, name):
    return page.get_by_role("status", name=name, exact=True)


def number(text):
    return float(re.search(r"-?[\d.]+", text.replace("\N{MINUS SIGN}", "-"))[0])


def test_steps_start_only_when_opened_and_each_has_a_link(page):
    asked = []
    session = page.context.new_cdp_session(page)
    session.send("Network.enable")
    session.on("Network.webSocketFrameSent", lambda sent: asked.append(json.dumps(sent)))

    def steps_asked_for():
        return set(re.findall(r"buffet|switching|moves|races|motion\W+action", "".join(asked)))

    open_view(page, "Learn")
    expect(told(settled(page), "Latest customer")).to_be_visible()
    assert steps_asked_for() == {"buffet"} and page.url.endswith("#learn/buffet/0")

    press(page, "2 Switching")
    fill(page, "Lesson seed", 7)
    series = pixels(image(settled(page), "Series from the prior"))
    assert steps_asked_for() == {"buffet", "switching"} and page.url.endswith("#learn/switching/7")
    press(page, "Copy link")
    expect(page.locator(".notice")).to_contain_text("#learn/switching/7")

    page.reload()
    assert pixels(image(settled(page), "Series from the prior")) == series
    page.evaluate("location.hash = '#learn/nonsense/-3.5'")
    expect(page.get_by_label("Lesson seed")).to_have_value("0")


def test_the_buffet(step):
    page = step("buffet/2")
    story, coins = told(page, "Latest customer"), image(page, "The beta process")
    first = story.inner_text(), pixels(coins)
    press(page, "Next customer")
    expect(story).to_contain_text("Customer 2 takes")
    slide(page, "Appetite", 10)
    expect(story).to_contain_text("/2 = 5.00")
    assert pixels(coins) != first[1]
    press(page, "Let them in")
    expect(story).to_contain_text(re.compile("Customer ([4-9]|1.|20) takes"))
    press(page, "Reset")
    assert (story.inner_text(), pixels(coins)) == first


def test_switching(step):
    page = step("switching")
    segments, series = told(page, "Segments"), image(page, "Series from the prior")
    sticky = number(segments.inner_text())
    slide(page, "Stickiness", 0)
    assert number(segments.inner_text()) > 5 * sticky
    slide(page, "Spread of dynamics", 0)
    expect(page.get_by_text("a = 0.00")).to_have_count(page.locator(".modes > div").count())
    colored = pixels(series)
    page.get_by_label("Hide the labels").check()
    wait_for_change(series, colored)


def test_one_move_at_a_time(step):
    page = step("moves")
    decision, history = told(page, "Decision"), page.get_by_role("group", name="Moves so far")
    press(page, "Split, merge")
    first = decision.inner_text()
    *terms, total, threshold = map(number, decision.locator(".number").all_inner_texts())
    assert len(terms) == 3 and sum(terms) == pytest.approx(total, abs=0.02)
    expect(decision).to_contain_text("Accepted" if total > threshold else "Rejected")
    assert pixels(image(page, "State proposed")) != pixels(image(page, "State before"))
    kept = "State proposed" if total > threshold else "State before"
    assert pixels(image(page, "State after")) == pixels(image(page, kept))

    for move in ("Flip shared", "Blind birth, death", "Fitted birth, death", "Split, merge within"):
        made = history.get_by_role("button").count()
        press(page, move)
        assert history.get_by_role("button").count() > made
    press(page, "Redraw labels")
    expect(decision).to_contain_text("Always accepted")
    history.get_by_role("button").last.press("Enter")
    assert decision.inner_text() == first
    expect(history.get_by_role("button", pressed=True)).to_be_focused()

    press(page, "Reset")
    expect(decision).to_contain_text("No move yet")
    press(page, "Split, merge")
    assert decision.inner_text() == first


def test_comparisons(step):
    page = step("races")
    clock = told(page, "Progress")
    button(page, "Compare").click()
    expect(clock).to_have_text(re.compile(r"iteration [1-9]\d+ of"))
    press(page, "Pause")
    blind, split = (number(told(page, f"Chain {chain}").inner_text()) for chain in (1, 2))
    assert split < 20 < blind

    press(page, "Two models")
    expect(clock).to_have_text("iteration 0 of 500")
    expect(told(page, "Conclusion")).to_contain_text("Press Compare")
    button(page, "Compare").click()
    expect(clock).to_have_text(re.compile(r"iteration [1-9]"))
    press(page, "1 The buffet")  # leaving a step halts its work
    expect(page.locator(".lesson-races .button.primary")).to_have_text("Compare")
    press(page, "4 Comparisons")
    reached = number(clock.inner_text())
    assert 0 < reached < 500
    page.wait_for_function(CHART_REACHES, arg=[reached, 500])


def test_motion(step):
    page = step("motion")
    result, stage = told(page, "Result"), image(page, "Three performers")

    def split_and_wrong():
        expect(result).to_contain_text("wrong")
        return map(int, re.search(r"(\d+) of \d+ .*; (\d+)%", result.inner_text()).groups())

    split, wrong = split_and_wrong()
    wait_for_change(stage, pixels(stage))
    slide(page, "Grouping", int(number(result.inner_text())) - 10)
    expect(result).to_contain_text("10 behaviours")
    grouped_split, grouped_wrong = split_and_wrong()
    assert grouped_split < split and grouped_wrong < wrong

    button(page, "Squats").press("Enter")
    expect(page.get_by_role("heading", name="Squats")).to_be_visible()
    expect(page.get_by_role("button", name="Squats", pressed=True)).to_be_focused()
    press(page, "Slow features")
    assert list(split_and_wrong())[1] < wrong
