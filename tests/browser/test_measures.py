"""From a folder of walks to mean curves, measures, a comparison and clips."""

import zipfile
from dataclasses import replace

import pandas as pd
from playwright.sync_api import expect

import mocapseg
from tests.browser.test_explore import downloaded, show

# A place on the screen that lies on the first curve, and that curve's take.
ON_CURVE = """() => {
  const view = [...Bokeh.index.all_views()].find(
    (view) => view.model.name === "marks" && view.parent.el.offsetParent);
  if (!view?.model.data_source.data.xs) return null;
  const { xs, ys } = view.model.data_source.data;
  const { left, top } = view.parent.canvas_view.el.getBoundingClientRect();
  const { x_scale, y_scale } = view.coordinates;
  return [left + x_scale.compute(xs[0][70]), top + y_scale.compute(ys[0][70])];
}"""


def test_from_c3d_walks_to_curves_and_measures(tabs, page, tmp_path):
    takes, truth = mocapseg.walk_session(takes=2, seconds=6, fps=50)
    source = mocapseg.Project([replace(take, notes=()) for take in takes])
    source.import_annotations(replace(truth, segments=truth.segments[:0]))
    page.get_by_label("Add files").set_input_files(source.export("c3d", tmp_path))
    expect(page.get_by_text("2 takes came with events")).to_be_visible()
    page.get_by_role("button", name="Import", exact=True).click()
    expect(page.get_by_text(f"{len(truth.events)} point events in 2 takes")).to_be_visible()
    page.get_by_role("dialog").get_by_role("button", name="Import").click()

    page.get_by_role("tab", name="Explore").click()
    show(page, "Measures")
    page.get_by_label("For each").filter(visible=True).select_option("Foot Strike cycle")
    expect(page.get_by_role("columnheader", name="Stride time (s)")).to_be_visible()
    with zipfile.ZipFile(downloaded(page, "Save CSV")) as files:
        table = pd.read_csv(files.open("measures.csv"))
    cycles = mocapseg.statistics.measure(source, "cycle")
    assert sorted(table["start_frame"]) == sorted(cycles["start_frame"])

    show(page, "Curves")
    page.mouse.click(*page.wait_for_function(ON_CURVE, polling=100).json_value())
    expect(page.get_by_role("tab", name="Segment")).to_have_attribute("aria-selected", "true")
