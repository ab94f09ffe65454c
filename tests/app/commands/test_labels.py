"""score, export and apply, as a script would call it."""

import json

import pytest

from app.cli import main
from engine import Project, Settings
from mocap_io.demo import limb_session
from mocap_io.labels import frame_labels, label_table, read_annotations
from mocap_io.writers import write_asf_amc
from tests.engine.project.samples import fitted_project
from tests.mocap_io.labels.samples import take

FRAMES = "recording,start_frame,end_frame,label\n"
SECONDS = "recording,start_s,end_s,label\n"
BOTH = "recording,start_frame,end_frame,start_s,end_s,label\n"
OURS = FRAMES + "a,1,30,x\na,31,100,y\n"
OURS_IN_BOTH = BOTH + "a,1,30,0,0.3,x\na,31,100,0.3,1,y\n"
TRUE = FRAMES + "a,1,50,x\na,51,100,y\n"
TRUE_IN_SECONDS = SECONDS + "a,0,0.5,x\na,0.5,1,y\n"


@pytest.fixture
def score(tmp_path, capsys):
    def score(predicted, true, *options, status=0):
        (tmp_path / "a.csv").write_text(predicted)
        (tmp_path / "true.csv").write_text(true)
        with pytest.raises(SystemExit) as exit:
            main(["score", str(tmp_path / "a.csv"), str(tmp_path / "true.csv"), *options])
        printed = capsys.readouterr()
        assert exit.value.code == status, printed.err
        return printed

    return score


@pytest.mark.parametrize(
    ("predicted", "true", "options"),
    [
        (OURS, TRUE + "b,1,9,p\n", ""),
        (SECONDS + "a,0,0.3,x\na,0.3,1,y\n", TRUE_IN_SECONDS, ""),
        (OURS, TRUE_IN_SECONDS, "--fps 100"),
        (OURS_IN_BOTH, TRUE_IN_SECONDS.replace("a,", "A.c3d,"), ""),
        ("start,end,label\n0,30,x\n30,100,y\n", TRUE, ""),
        ("start,end,label\n0,300,x\n300,1000,y\n", TRUE_IN_SECONDS, ""),
        ("start,end,label\n0,0.005,x\n0.005,0.05,y\n", TRUE_IN_SECONDS, "--time-unit min"),
        ("label\n" + "x\n" * 30 + "y\n" * 70, TRUE, ""),
        (OURS_IN_BOTH, TRUE, "--frame-base 1"),
        ("tier,start_frame,end_frame,label\nA,1,30,x\nA,31,100,y\nB,1,99,z\n", TRUE, "--tier A"),
        (
            OURS,
            "take,subject,start_frame,end_frame,label\na,A,1,50,x\na,A,51,100,y\na,B,1,9,z",
            "--subject A",
        ),
    ],
)
def test_the_score_is_the_same_however_the_files_tell_the_time(score, predicted, true, options):
    found = json.loads(score(predicted, true, "--json", *options.split()).out)
    scores = {"hamming": 0.2, "adjusted_rand_index": 0.354, "boundary_f1": 1, "kappa": 0.6}
    assert {name: found[name] for name in scores} == pytest.approx(scores, abs=0.006)
    assert found["confusion"]["x"]["y"] / found["confusion"]["x"]["x"] == pytest.approx(2 / 3)


def test_score_prints_kappa_a_confusion_table_and_notes(score):
    printed = score(OURS, TRUE + "b,1,9,p\n")
    assert printed.out.startswith("Hamming distance     0.2000\n")
    assert "Cohen's kappa        0.6000" in printed.out
    assert printed.out.split()[-8:] == ["x", "y", "x", "30", "20", "y", "0", "50"]
    assert "only one of the files labels them: b" in printed.err


def test_the_frame_base_applies_to_the_file_that_leaves_it_open(score):
    late = FRAMES + "a,10,49,x\na,50,99,y\n"
    found = json.loads(score(late, TRUE, "--json", "--frame-base", "0").out)
    assert found["confusion"] == {"x": {"x": 40, "": 10}, "y": {"y": 50}}


def test_too_many_labels_get_one_line(score):
    many = FRAMES + "".join(f"a,{frame},{frame},n{frame}\n" for frame in range(1, 4001))
    assert "4,000 distinct labels" in score(many, many, status=2).err


def run(*arguments):
    with pytest.raises(SystemExit) as exit:
        main(list(map(str, arguments)))
    assert exit.value.code == 0


def test_apply_names_each_tier_from_examples_and_leaves_other_motion_unnamed(tmp_path):
    (*known, new), truth = limb_session(takes=3, fps=20)
    project = Project(known, Settings(channels="arms"), tier="arms")
    project.add_tier("legs", "legs")
    project.import_labels(
        truth[(truth["recording"] != new.name) & (truth["label"] != "Reaching up")]
    )
    project.save_as(tmp_path / "a.mocapseg")
    run("apply", project.path, write_asf_amc(new, tmp_path / f"{new.name}.amc"), "--out", tmp_path)
    found = read_annotations(tmp_path / "segments.csv", [new])
    assert found.tiers == ("arms", "legs")
    for tier in found.tiers:
        ours, true = (
            frame_labels(table, new.name, new.frames)
            for table in (found.of_tier(tier), truth[truth["tier"] == tier])
        )
        unseen = true == "Reaching up"
        assert (ours == true)[~unseen].mean() > 0.75
        assert unseen.any() == (tier == "arms")
        assert sum(label in set(truth["label"]) for label in ours[unseen]) <= 0.3 * unseen.sum()


def test_export_warns_of_what_other_programs_will_not_show(tmp_path, capsys):
    project = Project([take("long", 300)])
    project.import_labels(
        label_table("long", range(0, 300, 2), range(2, 301, 2), 20, ["a", "b"] * 75)
    )
    project.save_as(tmp_path / "a.mocapseg")
    run("export", project.path, "--format", "c3d", "--out", tmp_path)
    printed = capsys.readouterr()
    assert printed.out.strip().endswith("long.c3d") and "300 events" in printed.err


def test_export_says_how_much_is_guessed_and_can_leave_that_out(tmp_path, capsys):
    project = fitted_project()
    project.relabel("one", 5, 24, "Walk")
    project.save_as(tmp_path / "a.mocapseg")
    run("export", project.path, "--out", tmp_path)
    assert "91% of the labelled time is guessed" in capsys.readouterr().err
    run("export", project.path, "--checked-only", "--out", tmp_path)
    assert read_annotations(tmp_path / "segments.csv").segments["label"].tolist() == [
        "",
        "Walk",
        "",
    ]
    assert "guessed" not in capsys.readouterr().err
