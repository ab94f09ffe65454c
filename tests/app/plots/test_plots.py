"""Every chart draws the right numbers in the behaviours' colours, and saves without a browser."""

import inspect
import re
import subprocess
import sys
from dataclasses import replace
from pathlib import Path
from xml.etree import ElementTree

import holoviews as hv
import matplotlib
import numpy as np
import param
import pytest
from PIL import Image

import mocapseg
from app.plots.saving import figure_bytes
from app.plots.style import MARKS
from engine.export import fonts
from engine.statistics import map_layout
from mocapseg import plots
from tests.engine.project.samples import fitted_project, take
from tests.engine.statistics.motions import project_of, walk
from tests.support import ROOT

CHARTS = sorted(set(plots.__all__) - {"save", "mean_curves"})
ODD = r"_$$\x^$$ {a} <b>"  # broken TeX, a format field and markup; a legend would skip the "_"
COLOR = "#123456"


@pytest.fixture(scope="module", autouse=True)
def small_maps_and_no_warnings():
    with pytest.MonkeyPatch.context() as patch:
        # HoloViews only logs an error in a hook.
        patch.setattr(param.parameterized, "warnings_as_exceptions", True)
        patch.setattr(map_layout, "MAX_ANCHORS", 100)
        yield


@pytest.fixture(scope="module")
def study():
    takes, truth = mocapseg.demo_session(takes=4, seconds=15, fps=20)
    project = mocapseg.Project(takes)
    project.import_labels(truth)
    project.rename(1, ODD)
    project.recolor(1, COLOR)
    project.set_attributes({take.name: {"day": "$^$"[at % 2 :]} for at, take in enumerate(takes)})
    return project


@pytest.mark.parametrize("name", CHARTS)
def test_a_chart_is_saved_and_drawn_with_names_as_text(study, tmp_path, name):
    chart = getattr(plots, name)(study)
    svg = plots.save(chart, tmp_path / "chart.svg")
    assert ODD in [text.strip() for text in ElementTree.parse(svg).getroot().itertext()]
    assert COLOR in svg.read_text(encoding="utf-8") or name in ("transitions", "feature_matrix")

    figure = hv.render(chart, backend="bokeh")
    assert len(figure.select_one({"name": MARKS}).data_source.data) > 2
    ticks = [text for axis in figure.axis for text in axis.major_label_overrides.values()]
    legend = [item.label.value for legend in figure.legend for item in legend.items]
    assert ODD in legend or ODD in [text.replace("\u200b", "") for text in ticks]
    assert not [text for text in ticks if "$$" in text]


def test_png_is_written_by_save_and_by_holoviews(study, tmp_path):
    chart = plots.time_budget(study, by="day")
    plots.save(chart, tmp_path / "ours.png", dpi=60)
    hv.save(chart, tmp_path / "theirs.png", backend="matplotlib")
    for name in ("ours.png", "theirs.png"):
        pixels = np.array(Image.open(tmp_path / name).convert("RGB"))
        assert (pixels == list(bytes.fromhex(COLOR[1:]))).all(axis=2).sum() > 100
    with pytest.raises(mocapseg.InputError, match=r"use \.svg, \.png or \.pdf"):
        plots.save(chart, tmp_path / "chart.docx")


def test_the_charts_hold_the_projects_numbers():
    project = fitted_project()  # one: aaaabbbbcccc; two: ccccbbbb..aa; half a second a letter

    def marks(chart, *columns):
        return chart.values()[0].data[list(columns)].to_numpy().tolist()

    assert marks(plots.segments(project), "x0", "x1", "behavior")[3:] == [
        [0, 2, 3],
        [2, 4, 2],
        [5, 6, 1],
    ]
    assert marks(plots.time_budget(project), "x1") == [[3], [4], [4]]
    ends = marks(plots.time_budget(project, by="take"), "x1")
    np.testing.assert_allclose(np.ravel(ends), np.array([2, 4, 6, 1, 3, 5]) / 6 * 100)
    assert marks(plots.durations(project), "seconds") == [[2]] * 5 + [[1]]
    histogram = plots.durations(project, histogram=True)
    assert np.sum(marks(histogram, "count")) == 6
    for chart in (histogram, plots.durations(mocapseg.Project(), histogram=True)):
        assert hv.render(chart, backend="bokeh").yaxis[0].ticker.min_interval == 1
    assert np.ravel(marks(plots.transitions(project), "count")).tolist() == [
        0,
        1,
        0,
        0,
        0,
        1,
        0,
        1,
        0,
    ]
    assert marks(plots.feature_matrix(project), "share", "color")[0] == [
        pytest.approx(1 / 3),
        project.behavior(1).color,
    ]


def test_mean_curves_show_each_cycle_under_the_mean_of_its_side():
    each, bands, means = plots.mean_curves(project_of(walk()), "knee").values()
    assert len(each.split()) == 7 and len(bands.split()) == 2
    assert [line["y"].max() for line in means.split()] == pytest.approx([60, 40])


def test_a_saved_chart_names_every_row_in_full():
    takes = [take(f"{at:02d} {'of a session with a long name ' * 2}end") for at in range(60)]
    project = mocapseg.Project(takes)
    names = [each.name for each in takes]
    project.import_labels(mocapseg.label_table(names, [0] * 60, [50] * 60, 20, "Go"))
    svg = ElementTree.fromstring(figure_bytes(plots.feature_matrix(project), "svg"))
    assert set(names) <= set(svg.itertext())


def test_a_machines_font_draws_what_ours_lacks_or_else_that_is_said(tmp_path, monkeypatch):
    other = str(Path(matplotlib.get_data_path(), "fonts/ttf/STIXGeneral.ttf"))
    monkeypatch.setattr(fonts, "_installed", lambda: [other])
    assert list(fonts.fonts_for(["aの"]).runs("aの"))[1] == (other, "の")
    project = fitted_project()
    project.rename(1, "の跳")
    with pytest.warns(UserWarning, match="can draw 跳,"):
        pdf = plots.save(plots.time_budget(project), tmp_path / "chart.pdf")
    assert b"STIXGeneral" in pdf.read_bytes()


def test_very_unequal_bouts_get_a_log_axis(tmp_path):
    project = fitted_project()
    project.relabel("one", 1, 119, "Long")
    svg = plots.save(plots.durations(project), tmp_path / "bouts.svg")
    assert {"0.05", "0.5", "5"} <= set(ElementTree.parse(svg).getroot().itertext())
    assert hv.render(plots.durations(project), backend="bokeh").xaxis[0].ticker.ticks[0] == 0.05


def test_the_map_colours_each_moment_by_its_label(study):
    data = hv.render(plots.motion_map(study), backend="bokeh").select_one({"name": MARKS})
    data = data.data_source.data
    assert len(data["x"]) == 600
    for at in range(0, 600, 7):
        name, frame = study.recordings[data["take"][at]].name, data["start"][at] + 2
        assert data["code"][at] == study.segment_at(name, frame).behavior
    assert len(set(plots.motion_map(study, "take").values()[0]["color"])) == 4
    with pytest.raises(mocapseg.InputError, match="no attribute 'age'; use day"):
        plots.motion_map(study, "age")


def test_the_map_needs_no_labels_and_leaves_gaps_out(study, tmp_path):
    take = study.recordings[0]
    points = take.points.copy()
    points[100:200] = np.nan
    chart = plots.motion_map(mocapseg.Project([replace(take, points=points)]))
    data = hv.render(chart, backend="bokeh").select_one({"name": MARKS}).data_source.data
    assert set(data["code"]) == {0}
    assert data["start"].tolist() == [*range(0, 100, 2), *range(200, 300, 2)]
    assert "no label" in plots.save(chart, tmp_path / "map.svg").read_text(encoding="utf-8")


def test_a_fit_is_plotted_and_shown_as_its_project_is(study):
    fit = mocapseg.segment(study.recordings, chains=1, iterations=10)
    project = mocapseg.Project(study.recordings)
    project.set_fit(fit)
    for name in ("segments", "motion_map"):
        ours, theirs = (getattr(plots, name)(source).values()[0] for source in (fit, project))
        assert ours.dframe().equals(theirs.dframe())
    plots.compare(fit, attributes=study.attributes)
    assert all(behavior.color in fit._repr_html_() for behavior in project.behaviors)


@pytest.mark.parametrize("name", CHARTS)
def test_a_project_with_nothing_to_plot_says_so(name):
    with pytest.raises(mocapseg.InputError, match=r"no behaviours|needs the motion"):
        getattr(plots, name)(mocapseg.Project())


def test_the_manuals_example_runs_and_its_signatures_are_the_codes(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    text, names = (ROOT / "docs" / "explore.md").read_text(encoding="utf-8"), {}
    exec(re.search(r"```python\n(.*?)```", text, re.DOTALL)[1], names)
    assert (tmp_path / "days.svg").exists()
    assert list(tmp_path.glob("clips/*.c3d"))
    calls = re.findall(r"`(plots|statistics|mocapseg)\.(\w+)\((.*?)\)`", text)
    assert len(calls) == 13
    for module, function, arguments in calls:
        parameters = inspect.signature(getattr(names[module], function)).parameters
        assert re.findall(r"\w+", arguments) == list(parameters), function


def test_plotting_loads_only_when_used_and_then_suits_a_script():
    program = (
        "import sys, mocapseg; mocapseg.Project(); mocapseg.statistics; mocapseg.export_clips\n"
        "assert not {'holoviews', 'bokeh', 'matplotlib'} & set(sys.modules)\n"
        "mocapseg.plots; assert sys.modules['holoviews'].Store.current_backend == 'matplotlib'"
    )
    subprocess.run([sys.executable, "-c", program], cwd=ROOT, check=True)
