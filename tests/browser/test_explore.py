"""The Explore tab: the motion map, the charts' link to the page, figures and clips."""

from urllib.parse import quote

import pytest
from playwright.sync_api import expect

import mocapseg

ODD = "<img src=x> $$a^$$"

# Where on the screen the marks of the chart on show are, with their columns.
MARKS = """() => {
  const view = [...Bokeh.index.all_views()].find(
    (view) => view.model.name === "marks" && view.parent.el.offsetParent);
  if (!view) return null;
  const { data, selected } = view.model.data_source;
  const { left, top } = view.parent.canvas_view.el.getBoundingClientRect();
  const middle = (low, high) => Array.from(low, (value, at) => (value + high[at]) / 2);
  const [x, y] = data.left
    ? [middle(data.left, data.right), middle(data.bottom, data.top)]
    : [data.x ?? data.seconds ?? data.difference, data.y];
  const { x_scale, y_scale } = view.coordinates;
  return {
    x: Array.from(x, (value) => left + x_scale.compute(value)),
    y: Array.from(y, (value) => top + y_scale.compute(value)),
    behavior: Array.from(data.behavior ?? data.code),
    selected: Array.from(selected.indices),
  };
}"""


def marks(page, condition):
    found = f"() => {{ const marks = ({MARKS})(); return marks && {condition} && marks }}"
    return page.wait_for_function(found, polling=100).json_value()


def show(page, view):
    page.get_by_role("navigation", name="Charts").get_by_role("button", name=view).click()


def downloaded(page, button):
    with page.expect_download() as download:
        page.get_by_role("button", name=button).filter(visible=True).click()
    return download.value.path()


@pytest.fixture
def study(tmp_path):
    takes, truth = mocapseg.demo_session(takes=4, seconds=15, fps=20)
    project = mocapseg.Project(takes)
    project.import_labels(truth)
    project.rename(1, ODD)
    project.save_as(tmp_path / "study.mocapseg")
    return project


def test_from_the_map_to_a_comparison(tabs, server, study):
    page = tabs.open(f"{server.url}app?project={quote(str(study.path))}", size=(1024, 700))
    page.get_by_role("tab", name="Explore").click()
    beside = page.locator(".moments")

    # The first take's second bout: point at its middle, then draw around that place.
    bout = study.take_segments("tall_1")[1]
    middle = round(5 * (bout.start_s + bout.end_s))
    dots = marks(page, "marks.x.length === 600")
    x, y = dots["x"][middle], dots["y"][middle]
    page.mouse.move(x, y)
    expect(beside.get_by_role("heading")).to_have_text(bout.label)
    page.mouse.move(x - 15, y - 15)
    page.mouse.down()
    for across, down in ((15, -15), (15, 15), (-15, 15)):
        page.mouse.move(x + across, y + down, steps=3)
    page.mouse.up()
    expect(beside).to_contain_text("s selected")
    beside.get_by_role("button", name="Name these").click()
    page.get_by_role("menuitem", name="New behaviour").click()
    page.get_by_role("dialog").get_by_role("textbox").fill("Lassoed")
    page.keyboard.press("Enter")
    expect(beside).to_contain_text("s keep the labels that you gave them")
    beside.get_by_role("button", name="Name those too").click()
    marks(
        page, f"marks.behavior[{middle}] !== {dots['behavior'][middle]} && !marks.selected.length"
    )
    study.refresh()
    assert study.segment_at("tall_1", 2 * middle + 1).label == "Lassoed"
    assert study.segment_at("tall_1", 10).label == ODD
    page.get_by_role("button", name="Undo").click()
    marks(page, f"marks.behavior[{middle}] === {dots['behavior'][middle]}")
    study.refresh()
    assert "Lassoed" not in set(study.segments["label"])

    show(page, "Time budget")
    bars = marks(page, f"marks.x.length === {len(study.behaviors)}")
    page.mouse.click(bars["x"][0], bars["y"][0])
    marks(page, "String(marks.selected) === '0'")  # by way of the page's selection
    assert "&lt;img src=x&gt; $$a^$$" in downloaded(page, "Save SVG").read_text(encoding="utf-8")

    page.get_by_role("button", name="Export").click()
    page.get_by_role("menuitem", name="Clips of one behaviour").click()
    expect(page.get_by_role("dialog").get_by_label("Behaviour")).to_contain_text(ODD)
    page.get_by_text("An animation for slides").click()
    assert downloaded(page, "Download").read_bytes().startswith(b"GIF89a")

    show(page, "Groups")
    expect(page.get_by_text("To compare groups, give the takes attributes")).to_be_visible()
    names = [take.name for take in study.recordings]
    study.set_attributes({name: {"day": "ab"[at % 2]} for at, name in enumerate(names)})
    expect(page.get_by_role("gridcell", name=ODD)).to_be_visible()
    assert page.locator("main").evaluate("main => main.scrollWidth <= main.clientWidth")

    show(page, "Bout lengths")
    dots = marks(page, f"marks.x.length === {len(mocapseg.statistics.bouts(study))}")
    page.mouse.click(dots["x"][1], dots["y"][1])
    expect(page.get_by_role("tab", name="Segment")).to_have_attribute("aria-selected", "true")
