"""A tab's half of the server, driven by messages as the browser would send them."""

import base64
import json
import queue
import threading
import time
from itertools import count

import pytest

from app.server.connection import Connection
from app.session import label_import, sampling
from app.session.permissions import Visitor
from engine import Project, segment
from engine.run import precompile, runner
from mocap_io import InputError
from mocap_io.demo import demo_session
from mocap_io.writers import write_asf_amc

PATIENCE_SECONDS = 90


class Browser:
    def __init__(self, visitor):
        self.topics, self.notices = {}, []
        self._messages, self._ids = queue.SimpleQueue(), count(1)
        self._others = set(threading.enumerate())
        self.connection = Connection(visitor, self._messages.put)
        self.connection.receive({"action": "drawn"})

    def ask(self, action, **values):
        id = next(self._ids)
        self.connection.receive({"id": id, "action": action, "values": values})
        while (reply := self._next()).get("id") != id:
            pass
        return reply

    def wait_for(self, condition):
        while not condition(self.topics):
            self._next()

    def drop(self, number, files):
        for name, content in files.items():
            data = base64.b64encode(content).decode()
            assert "error" not in self.ask("upload", drop=number, name=name, offset=0, data=data)
        return self.ask("add_dropped", drop=number, names=list(files), purpose="takes")

    def own_threads(self):
        """The sampling pool is shared by all tabs, and stays."""
        ours = ("mocapseg-tab", "mocapseg-query", "mocapseg-runner")
        return [t for t in set(threading.enumerate()) - self._others if t.name.startswith(ours)]

    def leave(self):
        self.connection.receive({"action": "leave"})
        deadline = time.monotonic() + PATIENCE_SECONDS
        while self.own_threads() and time.monotonic() < deadline:
            time.sleep(0.01)

    def _next(self):
        message = self._messages.get(timeout=PATIENCE_SECONDS)
        for name, value in message.get("topics", {}).items():
            self.topics[name] = json.loads(value) if isinstance(value, str) else value
        self.notices += message.get("notices", [])
        self.connection.receive({"action": "drawn"})
        return message.get("reply", {})


@pytest.fixture
def tab(tmp_path):
    tab = Browser(Visitor(projects_folder=tmp_path / "projects"))
    tab.ask("start", project=None)
    yield tab
    tab.leave()


@pytest.fixture
def acclaim(tmp_path):
    """The bytes of an AMC file and of its ASF file."""
    motion = write_asf_amc(demo_session(1, 4)[0][0], tmp_path / "a.amc")
    return motion.read_bytes(), motion.with_suffix(".asf").read_bytes()


def finish_a_run(tab):
    tab.ask("change_settings", chains=2, iterations=20)
    tab.ask("run")
    tab.wait_for(lambda topics: topics["run"]["status"] == "finished" and topics["behaviors"])


def test_leaving_ends_the_threads_and_keeps_the_run(tab):
    tab.ask("change_settings", chains=2, iterations=100_000)
    tab.ask("run")
    tab.ask("motion", take="tall_1", start=0, stop=10, stride=1)
    tab.wait_for(lambda topics: topics["project"]["path"])
    assert len(tab.own_threads()) == 3
    tab.leave()
    assert tab.own_threads() == []
    assert Project.open(tab.topics["project"]["path"]).fit.iterations > 0


def test_a_saved_run_shows_its_traces_and_goes_on(tab):
    finish_a_run(tab)
    tab.wait_for(lambda topics: topics["project"]["path"])
    path = tab.topics["project"]["path"]
    tab.ask("new_project")
    assert tab.topics["traces"] is None
    tab.ask("open_project", path=path)
    tab.wait_for(lambda topics: topics["traces"])
    assert tab.topics["traces"]["iterations"][-1] == 20
    assert not tab.topics["run"]["stale"]
    tab.ask("step")
    tab.wait_for(lambda topics: topics["run"]["iteration"] == 21)


@pytest.mark.parametrize(
    ("action", "values"),
    [
        ("confirm", {"take": "tall_1", "start": 60, "stop": 200, "confirmed": True}),
        ("change_settings", {"seed": 5}),
        ("remove_takes", {"takes": ["tall_2"]}),
    ],
)
def test_a_reopened_run_has_its_diagnostics_whatever_changed_after_it(tab, action, values):
    tab.ask("show", view="diagnostics")
    finish_a_run(tab)
    tab.wait_for(lambda topics: topics["project"]["path"])
    before = tab.topics["diagnostics"]["acceptance"]
    assert "error" not in tab.ask(action, **values)
    path = tab.topics["project"]["path"]
    tab.ask("new_project")
    tab.ask("open_project", path=path)
    assert tab.topics["diagnostics"]["acceptance"] == before
    assert tab.topics["run"]["stale"]
    tab.ask("show", view="segment")
    assert tab.topics["traces"]["iterations"][-1] == 20


def test_the_chosen_duration_is_shown_and_a_number_of_behaviors_is_kept_to(tab):
    tab.ask("change_settings", behaviors=4)
    finish_a_run(tab)
    assert len(tab.topics["behaviors"]) == 4
    assert 1 < tab.topics["run"]["chosenDuration"] < 20
    tab.ask("change_settings", typical_duration=2.0)
    tab.ask("step")
    assert tab.topics["run"]["chosenDuration"] is None


@pytest.mark.parametrize("halts", [False, True])
def test_a_large_project_shows_its_first_takes_while_the_rest_are_read(tab, monkeypatch, halts):
    monkeypatch.setattr(sampling, "LARGE_SECONDS", 200)
    monkeypatch.setattr(sampling, "PREVIEW_SECONDS", 70)
    project, read = tab.connection.session.project, threading.Event()
    describe = Project.motion_description
    monkeypatch.setattr(Project, "motion_description", lambda tier: read.wait() and describe(tier))

    def labeled():
        return set(project.segments.query("behavior > 0")["recording"])

    try:
        tab.ask("change_settings", chains=2, iterations=20)
        tab.ask("run")
        tab.wait_for(lambda topics: topics["behaviors"] and topics["run"]["iteration"] == 20)
        assert labeled() == {"tall_1", "tall_2"} and tab.topics["run"]["previewTakes"] == 2
        assert tab.topics["run"]["status"] == "running" and project.fit is None
        if halts:
            tab.ask("stop")
    finally:
        read.set()
    if halts:
        tab.wait_for(lambda topics: topics["run"]["status"] == "ready")
        tab.ask("run")
    tab.wait_for(lambda topics: topics["run"]["status"] == "finished")
    assert len(labeled()) == 6
    assert project.fit.segments.equals(
        segment(project.recordings, chains=2, iterations=20).segments
    )


def test_run_and_settings_apply_to_the_current_tier(tab):
    session = tab.connection.session
    project = session.project
    second = project.add_tier("second")
    project.add_tier("notes", manual=True)
    tab.ask("choose_tier", tier="second")
    tab.ask("change_settings", chains=2, iterations=20)
    tab.ask("run")
    tab.wait_for(lambda topics: topics["run"]["status"] == "finished")
    assert second.fit.iterations == 20
    assert project.fit is None and project.settings.iterations is None

    tab.ask("choose_tier", tier="notes")
    assert "by hand" in tab.ask("run")["error"]
    tab.ask("choose_tier", tier="second")
    tab.ask("change_settings", iterations=100_000)
    tab.ask("run")
    running = session.sampling.runner
    project.remove_tier("second")
    tab.wait_for(lambda topics: topics["project"]["tier"] == project.tiers[0])
    assert running.wait(PATIENCE_SECONDS).status == "stopped"
    assert tab.topics["run"]["status"] == "ready" and tab.notices == []


def test_a_guest_is_refused_what_is_declared_for_the_owner(tmp_path):
    tab = Browser(Visitor(projects_folder=tmp_path, shared=True))
    refusal = tab.ask("save_as", path="mine.mocapseg")
    tab.leave()
    assert "Only the owner" in refusal["error"]
    assert list(tmp_path.iterdir()) == []


def test_a_sampler_error_is_shown_and_the_next_run_works(tab, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(runner, "advance_chains", lambda *_: 1 / 0)
        tab.ask("run")
        tab.wait_for(lambda topics: topics["run"]["status"] == "failed")
    assert tab.topics["run"]["error"] == "division by zero"
    finish_a_run(tab)


def test_the_page_answers_and_says_so_while_the_sampler_compiles(tab, monkeypatch):
    monkeypatch.setattr(precompile, "is_compiling", lambda: True)
    monkeypatch.setattr(precompile, "is_ready", lambda timeout=0: time.sleep(timeout))
    tab.ask("run")
    tab.wait_for(lambda topics: topics["run"]["status"] == "compiling")
    tab.ask("relabel", take="tall_1", start=0, stop=60, behavior="wave")
    assert [behavior["name"] for behavior in tab.topics["behaviors"]] == ["wave"]


def test_changes_since_the_run_are_flagged(tab):
    finish_a_run(tab)
    assert not tab.topics["run"]["stale"]
    tab.ask("confirm", take="tall_1", start=60, stop=200, confirmed=True)
    assert tab.topics["run"]["stale"]
    tab.ask("undo")
    assert not tab.topics["run"]["stale"]
    tab.ask("change_settings", typical_duration=2.0)
    assert tab.topics["run"]["stale"]


@pytest.mark.parametrize("order", [(0, 1), (1, 0)])
@pytest.mark.parametrize("skeleton", ["07.asf", "performer.ASF"])
def test_a_skeleton_may_come_before_or_after_its_take(tab, acclaim, order, skeleton):
    # Bones that are not in the CMU layout leave no stock skeleton to fall back on.
    contents = [content.replace(b"femur", b"thigh") for content in acclaim]
    files = list(zip(("07_01.amc", skeleton), contents, strict=True))
    for at in order:
        tab.drop(at, dict([files[at]]))
    assert [take["name"] for take in tab.topics["takes"]] == ["07_01"]


def test_a_dropped_folder_gives_takes_and_reference_labels(tab, acclaim):
    labels = b"recording,start_s,end_s,label\nwave,0,2,waving\n"
    tab.drop(1, {"day/wave.amc": acclaim[0], "day/wave.asf": acclaim[1], "day/true.csv": labels})
    assert not len(tab.topics["referenceRows"])  # until the form says what they are for
    label_import.import_labels(tab.connection.session, "reference", {})
    tab.wait_for(lambda topics: len(topics["referenceRows"]))
    assert memoryview(tab.topics["referenceRows"]).cast("i").tolist() == [0, 0, 120, 0]
    assert tab.topics["behaviors"] == []


def test_faulty_labels_are_refused_for_their_fault(tab):
    labels = b"recording,start_frame,end_frame,label\ntall_1,1,50,a\ntall_1,20,80,b\n"
    tab.drop(1, {"mine.csv": labels})
    with pytest.raises(InputError, match=r"mine\.csv, line 3"):
        label_import.read_pending(tab.connection.session)
    assert tab.notices == []


def test_takes_added_after_a_run_get_its_names(tab, tmp_path):
    recordings, _ = demo_session(takes=3, seconds=30)
    files = [write_asf_amc(take, tmp_path / f"{take.name}.amc") for take in recordings[:2]]
    for file in files:
        tab.ask("add_path", path=str(file))
    finish_a_run(tab)
    for behavior in tab.topics["behaviors"]:
        tab.ask("rename", behavior=behavior["id"], name=f"named {behavior['id']}")
    tab.ask("add_path", path=str(files[0]))
    segments = Project.open(tab.topics["project"]["path"]).segments
    again = segments[segments["recording"] == f"{recordings[0].name} (2)"]
    assert again["label"].str.startswith("named").sum() >= 3


def test_a_take_without_the_runs_channels_waits(tab, tmp_path):
    [take], _ = demo_session(takes=1, seconds=30)
    tab.ask("add_path", path=str(write_asf_amc(take, tmp_path / "own.amc")))
    finish_a_run(tab)
    rows = (f"{at / 10},{at % 7},{at % 5}" for at in range(50))
    tab.drop(1, {"dial.csv": "\n".join(["time,a,b", *rows]).encode()})
    assert len(tab.topics["takes"]) == 2
    assert any(text.startswith("dial: not labelled") for text, *_ in tab.notices)


def test_an_upload_stays_in_its_folder_and_within_the_limit(tmp_path):
    tab = Browser(Visitor(projects_folder=tmp_path, max_upload_bytes=100))
    tab.drop(1, {f"../../../..{tmp_path}/escaped.bvh": b"x" * 60})
    refusal = tab.ask("upload", drop=2, name="b.bvh", offset=0, data="A" * 80)
    tab.leave()
    assert not (tmp_path / "escaped.bvh").exists()
    assert "escaped.bvh" in tab.notices[0][0]
    assert "limit" in refusal["error"]
