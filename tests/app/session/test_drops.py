"""Telling dropped files apart, and importing labels."""

import pytest

from app.session import label_import
from app.session.permissions import Visitor
from mocap_io.errors import InputError
from tests.app.session.tabs import Tab, table

TIERS = "recording,start_frame,end_frame,label,tier\n1,1,20,wave,arms\n1,11,40,walk,legs\n"
EVENTS = "recording,frame,time_s,event,comment\n1,5,0.4,clap,loud\n"


@pytest.fixture
def tab(tmp_path):
    tab = Tab(Visitor(projects_folder=tmp_path))
    yield tab
    tab.close()


def test_attributes_are_told_from_takes_even_where_takes_are_named_by_numbers(tab):
    counted = "\n".join(["frame,a,b", *(f"{at},{at % 7},{at % 5}" for at in range(1, 50))])
    people = "take,age,condition\n1,31,rested\n2,45,tired\n"
    tab.drop({"1.csv": table(), "2.csv": counted, "people.csv": people})
    assert tab.project.attributes.to_dict("index") == {
        "1": {"age": "31", "condition": "rested"},
        "2": {"age": "45", "condition": "tired"},
    }


def test_attributes_need_no_number_and_no_usual_heading(tab):
    tab.drop({"walk.csv": table()})
    tab.drop({"people.csv": "trial,performer\nwalk.csv,p1\nabsent.csv,p2\n"})
    assert tab.project.attributes.to_dict("index") == {"walk": {"performer": "p1"}}


def test_tiers_and_events_wait_for_the_form_and_are_then_kept(tab):
    tab.drop({"1.csv": table(), "segments.csv": TIERS, "events.csv": EVENTS})
    assert tab.events == [("choose_import", {})]
    assert tab.project.reference is None
    with pytest.raises(InputError, match="one tier"):
        label_import.import_labels(tab, "reference", {})
    label_import.import_labels(tab, "reference", {"tiers": ["legs"]})
    assert tab.project.reference.query("label != ''")["label"].tolist() == ["walk"]

    label_import.import_labels(tab, "pins", {})
    pins = {tier: tab.project.tier(tier).pins() for tier in ("arms", "legs")}
    assert {tier: rows["start_frame"].tolist() for tier, rows in pins.items()} == {
        "arms": [1],
        "legs": [11],
    }
    assert tab.project.events[["frame", "label", "comment"]].values.tolist() == [
        [5, "clap", "loud"]
    ]


def test_the_main_tier_can_be_chosen_from_among_others(tab):
    tab.drop({"1.csv": table(), "segments.csv": TIERS.replace("arms", "behaviour")})
    first = label_import.read_pending(tab).tiers[0]
    label_import.import_labels(tab, "labels", {"tiers": [first]})
    assert [behavior.name for behavior in tab.project.behaviors] == ["wave"]


def test_a_folders_other_text_files_are_passed_over(tab):
    tab.drop({"day/walk.csv": table(), "day/README.txt": "Recorded on Monday."})
    assert (len(tab.project.recordings), tab.notices) == (1, [])


def test_labels_without_takes_say_what_to_do(tab):
    with pytest.raises(InputError, match="Add the takes"):
        tab.drop({"segments.csv": TIERS})
