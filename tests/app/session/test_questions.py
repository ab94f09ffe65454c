"""What the page asks about new takes, and says of those that it cannot read."""

import numpy as np
import pytest

from app.session import questions
from app.session.permissions import Visitor
from app.views import data
from tests.app.session.tabs import Tab, table
from tests.mocap_io.files.exports import deeplabcut_csv, mouse, scored

SCORER = "DLC_resnet50_ratsJan1shuffle1_1000"
PAIR = deeplabcut_csv(
    np.hstack([scored(mouse(shift=by)) for by in (0, 80, 300)]), ("a", "b", "single")
)


@pytest.fixture
def tab(tmp_path):
    tab = Tab(Visitor(projects_folder=tmp_path))
    yield tab
    tab.close()


def test_labels_and_groups_wait_for_the_rate_and_for_the_pair(tab):
    files = {f"cage{SCORER}.csv": PAIR, f"cage{SCORER}_filtered.csv": PAIR}
    files["labels.csv"] = "recording,start_s,end_s,label\ncage,0,1,sniff\n"
    tab.drop(files | {"groups.csv": "recording,group\ncage,control\n"})
    names = ["cage.a", "cage.b"]
    assert tab.events == [("ask_about_takes", {"unrated": names, "hasCrowds": True})]
    assert all(take["fpsAssumed"] and take["isAnimal"] for take in data.takes(tab))

    questions.answer_about_takes(tab, names, 25, is_together=True)
    (take,) = tab.project.recordings
    assert (take.name, take.fps, list(take.individuals)) == ("cage", 25, ["a", "b"])
    assert len(take.point_names) == 9 and not data.takes(tab)[0]["fpsAssumed"]
    assert any("_filtered.csv" in note for note in take.notes)
    assert tab.events[-1][0] == "choose_import"

    tab.drop({"later.csv": PAIR})
    assert [take.name for take in tab.project.recordings] == ["cage", "later"]
    questions.set_together(tab, False)
    assert tab.project.attributes["group"].to_dict() == {
        **dict.fromkeys(names, "control"),
        **dict.fromkeys(["later.a", "later.b"], ""),
    }


def test_a_rate_that_is_not_given_stays_marked_as_assumed(tab):
    tab.drop({"one.csv": deeplabcut_csv(scored(mouse()))})
    questions.answer_about_takes(tab, ["one"])
    assert data.takes(tab)[0]["fpsAssumed"]
    questions.answer_about_takes(tab, ["one"], 100)
    assert not data.takes(tab)[0]["fpsAssumed"]


def test_each_of_many_broken_files_gets_its_cause(tab):
    broken = {f"b{at}.csv": table(at + 9) + "\n0,1,1" for at in range(12)}
    tab.drop(broken | {"good.csv": table()})
    for at in range(12):
        assert f"b{at}.csv, line {at + 11}" in tab.notices[0]
    assert "does not advance" in tab.notices[0]


def test_a_videos_attributes_go_to_each_of_its_animals(tab):
    tab.drop({f"cage{SCORER}.csv": PAIR, "groups.csv": f"file,group\ncage{SCORER}.csv,control\n"})
    questions.answer_about_takes(tab, ["cage.a", "cage.b"], 25)
    assert tab.project.attributes["group"].to_dict() == {"cage.a": "control", "cage.b": "control"}
