"""Behaviours' names, colours, keys and descriptions, and carrying them to another project."""

from string import ascii_lowercase

import pytest

from engine.project import Project
from mocap_io.errors import InputError
from tests.engine.project.samples import appearance, fitted_project, rows, segmentation, take

TWELVE = {"one": ascii_lowercase[:12], "two": ascii_lowercase[:12], "joins": (), "behaviors": 12}


def keys(project):
    return {behavior.id: behavior.key for behavior in project.behaviors}


def test_a_behaviour_made_before_the_fit_stays_with_no_segments():
    project = Project([take("one"), take("two")])
    sit = project.add_behavior("Sit", "#AABBCC", "s", "On a chair.\r\nNot the floor.")
    project.adopt(segmentation())
    assert project.behavior(sit)[1:5] == ("Sit", "Sit", "#aabbcc", 0)
    assert project.behavior(sit)[8:10] == ("s", "On a chair.\nNot the floor.")
    assert len(project.behaviors) == 4


@pytest.mark.parametrize(
    "arguments", [("Jog",), ("",), ("behaviour 7",), ("Sit", "red"), ("Sit", None, "F1")]
)
def test_a_bad_new_behaviour_is_refused(arguments):
    project = fitted_project()
    project.rename(1, "Jog")
    with pytest.raises(InputError):
        project.add_behavior(*arguments)
    assert len(project.behaviors) == 3


def test_colours_stay_distinct_after_adding_behaviours_and_running_again():
    project = fitted_project()
    project.recolor(1, "#17b3c4")  # the colour that behaviour 6 would get
    for number in range(40):
        project.add_behavior(f"Mine {number}")
    before = {b.label: b.color for b in project.behaviors if b.name}
    project.adopt(segmentation(**TWELVE))
    assert len({b.color for b in project.behaviors}) == len(project.behaviors) == 52
    assert before.items() <= {b.label: b.color for b in project.behaviors}.items()


def test_a_digit_is_the_behaviours_number_and_only_named_ones_get_letters():
    project = fitted_project(**TWELVE)
    assert list(keys(project).values()) == [*"1234567890", "", ""]
    project.rename(12, "Last")
    named = [project.add_behavior(f"Mine {number}") for number in range(10)]
    assert [keys(project)[each] for each in (11, 12, *named)] == ["", *"qwyupadghjk"]


def test_a_key_outlasts_merges_names_and_runs():
    project = fitted_project(**TWELVE)
    project.rename(12, "Last")
    sit, stand = project.add_behavior("Sit"), project.add_behavior("Stand")
    project.rename(11, "Earlier")
    project.merge([12, sit, 9])
    project.adopt(segmentation())
    assert [keys(project)[each] for each in (12, stand, 11)] == ["q", "y", "u"]


def test_a_chosen_key_is_taken_from_whoever_had_it():
    project = fitted_project()
    project.rename(1, "Jog")
    project.set_key(2, "1")
    assert keys(project) == {1: "q", 2: "1", 3: "3"}
    project.set_key(3, "q")
    project.set_key(2, "")
    assert keys(project) == {1: "w", 2: "", 3: "q"}


@pytest.mark.parametrize("pinned", [None, {"a": "Jog"}])
def test_removing_a_behaviour_drops_its_name_and_the_labels_given_with_it(pinned):
    project = fitted_project(names=pinned)
    project.rename(1, "Jog")
    project.relabel("one", 50, 60, "Jog")
    wave = project.relabel("one", 100, 110, "Wave")
    project.remove_behavior(1)
    project.remove_behavior(wave)
    assert rows(project, "one") == rows(fitted_project(), "one")
    assert not project.ethogram


@pytest.mark.parametrize("as_project", [False, True], ids=["csv", "project"])
def test_an_ethogram_is_carried_to_another_project(tmp_path, as_project):
    source = Project()
    source.add_behavior("=Sit; down", "#f28a1e", "+", 'Knees bent, "relaxed"\n12')
    source.add_behavior("12", "#123456", ",")
    source.add_tier("arms").add_behavior("Wave")
    path = (
        source.save_copy(tmp_path / "x") if as_project else source.export("ethogram", tmp_path)[0]
    )

    fresh = Project()
    fresh.import_ethogram(path)
    assert fresh.ethogram == source.ethogram

    fitted = fitted_project()
    before = appearance(fitted)
    fitted.import_ethogram(path)
    assert fitted.ethogram == source.ethogram
    assert len({b.color for b in fitted.behaviors}) == len(fitted.behaviors) == 5
    fitted.undo()
    assert (appearance(fitted), fitted.tiers) == (before, ("behaviour",))


def test_an_ethogram_that_repeats_colours_and_keys_gets_distinct_ones(tmp_path):
    path = tmp_path / "ethogram.tsv"
    path.write_text(
        "Behavior code\tBehavior type\tKey\tColor\n"
        "Sit\tState event\ts\t#112233\nStand\tState event\ts\t#112233\nClap\tPoint event\tF1\t\n"
    )
    project = Project()
    project.import_ethogram(path)
    assert [(e.name, e.key, e.color, e.is_point) for e in project.ethogram] == [
        ("Sit", "s", "#112233", False),
        ("Stand", "2", "#f28a1e", False),
        ("Clap", "F1", "", True),
    ]
