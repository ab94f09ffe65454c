"""The page in Chromium, from six takes to an archive: `python -m tests.benchmarks.page [CASE...]`.

Each case is a project of generated takes or, for "600-files", a folder of C3D files. It is opened
by `mocapseg serve` and sampled at the defaults on every core. Times are taken inside the browser,
from a click to its effect on the page; an edit's includes saving it. "Usable" runs from the address
to the takes' empty bars, in a tab that follows another; reading the takes is timed alone.

"First bars" runs from Run to the first behaviours,
which in a large project are a preview on its first takes; "all takes" runs until all are sampled.
Updates are changes to the status line, each of which comes with new traces; new bars are repaints
of the first take's bar. Memory is the server's resident size with one tab that has sampled, and
then what a second tab on the same project adds, before and after it has run too.
"""

import os
import re
import statistics
import sys
import tempfile
import time
from dataclasses import replace
from pathlib import Path

import psutil
from playwright.sync_api import expect

from engine import Project
from engine.run import precompile
from mocap_io.demo import demo_session
from mocap_io.loading import load_lazily
from mocap_io.writers import with_markers, write_c3d
from tests.browser.controls import button, image, set_advanced, status, takes
from tests.browser.harness import Server, Tabs, chromium

CASES = {"6": (6, 40), "60": (60, 40), "600": (600, 40), "600-files": (600, 40), "hour": (1, 3600)}
DISTINCT_TAKES = 60  # more than this are copies under other names
WATCH_SECONDS = 5
CLICKS = 3
TARGETS = {
    "takes": "target",
    "reading (s)": "",
    "usable (s)": "5 after reading, with 600",
    "first bars (s)": "2, with 6; with 600, 3 times that of 60",
    "all takes (s)": "",
    "updates a second": "4, with 6",
    "new bars a second": "4, with 6; 1, with 600",
    "replay (fps)": "30",
    "replay before Run (fps)": "",
    "Pause (ms)": "200",
    "an edit (ms)": "200",
    "slowest (ms)": "",
    "memory (MB)": "1000, with 600",
    "second tab (MB)": "",
    "its run (MB)": "",
}
ENDLESS = 100_000  # iterations, so that the sampler is still busy when the measuring ends

CLICK_UNTIL = """async ([control, status, pattern]) => {
    const began = performance.now();
    control.click();
    while (!new RegExp(pattern).test(status.textContent)) await new Promise(requestAnimationFrame);
    return performance.now() - began;
}"""
WATCH = """async ([replay, bar, status, seconds]) => {
    const [contexts, counts] = [[replay, bar].map((canvas) => canvas.getContext("2d")), [0, 0, 0]];
    for (const [at, context] of contexts.entries()) {
        const clear = context.clearRect.bind(context);
        context.clearRect = (...box) => (counts[at]++, clear(...box));
    }
    const observer = new MutationObserver(() => counts[2]++);
    observer.observe(status, { subtree: true, childList: true });
    const began = performance.now();
    await new Promise((done) => setTimeout(done, 1000 * seconds));
    observer.disconnect();
    for (const context of contexts) delete context.clearRect;
    return counts.map((count) => (1000 * count) / (performance.now() - began));
}"""


def write_case(folder, name):
    """Write the takes, and return their path and the function that reads it."""
    count, seconds = CASES[name]
    distinct, _ = demo_session(min(count, DISTINCT_TAKES), seconds)
    if as_files := name.endswith("files"):
        distinct = list(map(with_markers, distinct))
    recordings = [replace(distinct[at % len(distinct)], name=f"take_{at}") for at in range(count)]
    if not as_files:
        return Project(recordings).save_copy(folder / "takes.mocapseg"), Project.open
    (folder / "takes").mkdir()
    for take in recordings:
        write_c3d(take, folder / "takes" / f"{take.name}.c3d")
    return folder / "takes", load_lazily


def click_until(page, name, pattern, where=None):
    expect(button(page, name)).to_be_enabled()
    elements = [button(page, name).element_handle(), (where or status(page)).element_handle()]
    return page.evaluate(CLICK_UNTIL, [*elements, pattern])


def watch(page):
    parts = image(page, "Replay"), image(page, "Segments of take_0"), status(page)
    elements = [part.element_handle() for part in parts]
    return page.evaluate(WATCH, [*elements, WATCH_SECONDS])


def megabytes(server):
    return psutil.Process(server.process.pid).memory_info().rss / 1e6


def measure(tabs, server):
    url = server.url
    tabs.open(url).goto("about:blank")  # the server's imports and the browser's cache are warm
    began = time.perf_counter()
    page = tabs.open(url)
    takes(page).first.wait_for()
    usable = time.perf_counter() - began
    set_advanced(page, iterations=ENDLESS)
    idle_fps, *_ = watch(page)
    began = time.perf_counter()
    first_bars = click_until(page, "Run", r"\d behaviour") / 1000
    expect(status(page)).to_contain_text(re.compile(r"Sampling iteration [1-9]"))
    all_bars = time.perf_counter() - began
    fps, bars, updates = watch(page)
    pauses = []
    for _ in range(CLICKS):
        pauses.append(click_until(page, "Pause", "Paused"))
        page.wait_for_timeout(1000)
        click_until(page, "Run", "Sampling")
        page.wait_for_timeout(1000)
    button(page, "Play").click()  # halted, the playhead stays in the segment that is edited
    player, edits = page.get_by_role("region", name="Player"), []
    for _ in range(CLICKS):
        edits.append(click_until(page, "Not of interest", "Not of interest", player))
        edits.append(click_until(page, "Undo", "agreement", player))
        page.wait_for_timeout(500)
    click_until(page, "Stop", "Stopped")
    page.wait_for_timeout(2000)
    one_tab = megabytes(server)
    other = tabs.open(url)
    other.wait_for_timeout(2000)
    two_tabs = megabytes(server)
    set_advanced(other, seed=1, iterations=ENDLESS)
    click_until(other, "Run", r"Sampling iteration [1-9]")
    other.wait_for_timeout(2000)
    return {
        "usable (s)": f"{usable:.1f}",
        "first bars (s)": f"{first_bars:.2f}",
        "all takes (s)": f"{all_bars:.1f}",
        "updates a second": f"{updates:.1f}",
        "new bars a second": f"{bars:.1f}",
        "replay (fps)": f"{fps:.0f}",
        "replay before Run (fps)": f"{idle_fps:.0f}",
        "Pause (ms)": f"{statistics.median(pauses):.0f}",
        "an edit (ms)": f"{statistics.median(edits):.0f}",
        "slowest (ms)": f"{max(pauses + edits):.0f}",
        "memory (MB)": f"{one_tab:.0f}",
        "second tab (MB)": f"{two_tabs - one_tab:.0f}",
        "its run (MB)": f"{megabytes(server) - two_tabs:.0f}",
    }


def main(names):
    precompile.load_kernels()
    first_bars = {}
    with chromium() as browser:
        for at, name in enumerate(names):
            with tempfile.TemporaryDirectory() as folder:
                path, read = write_case(Path(folder), name)
                began = time.perf_counter()
                read(path)
                row = {"takes": name, "reading (s)": f"{time.perf_counter() - began:.1f}"}
                home = {"MOCAPSEG_HOME": folder}
                with Server(Path(folder), serve=[path], environment=home) as server:
                    tabs = Tabs(browser)
                    row |= measure(tabs, server)
                    tabs.close()
            if at == 0:
                print(f"{os.cpu_count()} cores, Chromium {browser.version} without a GPU\n")
                print("|", " | ".join(row), "|\n" + "|---" * len(row) + "|")
                print("|", " | ".join(TARGETS[column] for column in row), "|")
            print("|", " | ".join(row.values()), "|", flush=True)
            if tabs.problems:
                sys.exit("\n".join(tabs.problems))
            first_bars[name] = float(row["first bars (s)"])
    if {"60", "600"} <= first_bars.keys():
        print(f"\nFirst bars, 600 takes over 60: {first_bars['600'] / first_bars['60']:.1f} times")


if __name__ == "__main__":
    main(sys.argv[1:] or list(CASES))
