"""The report, the statistics files, and how a project shows in a notebook."""

from html.parser import HTMLParser

import pandas as pd
import pytest

from engine.export.report import summary_html
from engine.project import Project
from mocap_io.errors import InputError
from tests.engine.project.samples import fitted_project, take

ODD_NAMES = ["=1+1", "<b>x</b>", "../x", "跳", 'a, "b"; & c', "</style><script>x</script>"]


class Page(HTMLParser):
    def __init__(self, html):
        super().__init__()
        self.tags, self.attributes, self.texts = set(), [], []
        self.feed(html)

    def handle_starttag(self, tag, attributes):
        self.tags.add(tag)
        self.attributes += attributes

    def handle_data(self, text):
        self.texts += [text.strip()] if text.strip() else []


def report(project):
    return Page(project.export_download("html")[1].decode())


@pytest.fixture(scope="module")
def study():
    """Two tiers. The second group of takes jogs for 3 s of 6, and the first for 1 s."""
    project = Project([take(name) for name in ODD_NAMES])
    for at, name in enumerate(ODD_NAMES):
        project.relabel(name, 1, 60 if at >= 3 else 20, "Jog")
        project.relabel(name, 101, 120, name)
    project.add_tier("<u>arms", manual=True).relabel("../x", 1, 10, "Wave")
    groups = ["<u>a"] * 3 + ["=b"] * 3
    project.set_attributes({n: {"@<u>day": g} for n, g in zip(ODD_NAMES, groups, strict=True)})
    return project


def test_the_report_keeps_names_as_text_and_needs_nothing_from_outside(study):
    page = report(study)
    assert {*ODD_NAMES, "Tier: <u>arms", "@<u>day", "<u>a", "Wave"} <= set(page.texts)
    assert "animate" in page.tags
    assert not {"b", "u", "script"} & page.tags
    assert [value for name, value in page.attributes if name in ("src", "href")] == ["data:,"]
    ids = [value for name, value in page.attributes if name == "id"]
    assert len(ids) == len(set(ids))


def test_the_report_compares_groups(study):
    words = " ".join(report(study).texts)
    assert "1 Jog 16.7 50.0 +33.3 33.3 to 33.3 0.1 0.1" in words
    assert "no corrected p can be under 0.1" in words


def test_the_report_counts_time_bouts_and_transitions():
    project = fitted_project()
    project.move_boundary("one", 41, 38)
    project.split("one", 100)
    words = " ".join(report(project).texts)
    assert "2 behaviour 2 2.1 35.8% 1 2.1 2.1 2.1 1.9 0 0 1" in words
    assert "3 behaviour 3 2.0 33.3% 2 1.0 1.0 1.0 4.0 0 0 0" in words


def test_takes_with_no_labels_have_a_report_but_no_statistics():
    project = Project([take("one")])
    assert "0 behaviours in 1 take" in report(project).texts
    with pytest.raises(InputError, match="no behaviours"):
        project.export_download("statistics")


def test_the_statistics_files_carry_tiers_and_attributes_as_text(study, tmp_path):
    tables = {path.stem: pd.read_csv(path) for path in study.export("statistics", tmp_path)}
    assert list(tables) == ["statistics", "bouts", "transitions", "comparisons"]
    first = tables["statistics"].iloc[0]
    assert first[:5].tolist() == ["behaviour", "'=1+1", "<u>a", "Jog", 1]
    assert first.index[2] == "'@<u>day"
    assert tables["bouts"]["tier"].value_counts().to_dict() == {"behaviour": 12, "<u>arms": 1}
    jog = tables["comparisons"].iloc[0]
    assert (jog.group_b, jog.measure, jog.difference) == ("'=b", "share", 0.333333)

    plain = fitted_project().export("statistics", tmp_path / "plain")
    assert [path.name for path in plain] == ["statistics.csv", "bouts.csv", "transitions.csv"]
    assert plain[0].read_text().startswith("recording,label,seconds,share,bouts,")


def test_a_project_shows_its_takes_and_behaviours_in_a_notebook(study):
    page = Page(summary_html(study.labeled_takes()))
    assert {*ODD_NAMES, "<u>arms", "Jog", "33%"} <= set(page.texts)
    assert not {"u", "script", "style"} & page.tags
    assert "0 takes" in summary_html(Project().labeled_takes())
    assert "No behaviours yet" in summary_html(Project([take("one")]).labeled_takes())
