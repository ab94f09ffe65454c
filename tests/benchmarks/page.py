"""The page in Chromium, from six takes to an archive: `python -m tests.benchmarks.page [CASE...]`.

Each case is a project of generated takes, opened by `mocapseg serve` and sampled at the defaults
on every core. Times are taken inside the browser, from a click to its effect on the page.
"""

import os
import statistics
import sys
import tempfile
import time
from dataclasses import replace
from pathlib import Path

from playwright.sync_api import expect

from engine import Project, Settings, warm_up
from mocap_io.demo import demo_session
from tests.browser.controls import button, image, status, takes
from tests.browser.harness import Server, Tabs, chromium

CASES = {"6": (6, 40), "60": (60, 40), "600": (600, 40), "hour": (1, 3600)}
DISTINCT_TAKES = 60  # more than this are copies under other names
WATCH_SECONDS = 5
CLICKS = 5
ENDLESS = 100_000  # iterations, so that the sampler is still busy when the measuring ends

CLICK_UNTIL = """async ([control, status, pattern]) => {
    const began = performance.now();
    control.click();
    while (!new RegExp(pattern).test(status.textContent)) await new Promise(requestAnimationFrame);
    return performance.now() - began;
}"""
WATCH = """async ([replay, status, seconds]) => {
    const context = replay.getContext("2d");
    let [frames, updates] = [0, 0];
    const clear = context.clearRect.bind(context);
    context.clearRect = (...box) => (frames++, clear(...box));
    const observer = new MutationObserver(() => updates++);
    observer.observe(status, { subtree: true, childList: true });
    const began = performance.now();
    await new Promise((done) => setTimeout(done, 1000 * seconds));
    observer.disconnect();
    delete context.clearRect;
    return [frames, updates].map((count) => (1000 * count) / (performance.now() - began));
}"""


def write_project(path, count, seconds):
    distinct, _ = demo_session(min(count, DISTINCT_TAKES), seconds)
    recordings = [replace(distinct[at % len(distinct)], name=f"take_{at}") for at in range(count)]
    Project(recordings, Settings(iterations=ENDLESS)).save_as(path)


def click_until(page, name, pattern):
    expect(button(page, name)).to_be_enabled()
    elements = [button(page, name).element_handle(), status(page).element_handle()]
    return page.evaluate(CLICK_UNTIL, [*elements, pattern])


def watch(page):
    elements = [image(page, "Replay").element_handle(), status(page).element_handle()]
    return page.evaluate(WATCH, [*elements, WATCH_SECONDS])


def measure(tabs, url):
    tabs.open(url).goto("about:blank")  # the server's imports and the browser's cache are warm
    began = time.perf_counter()
    page = tabs.open(url)
    takes(page).first.wait_for()
    usable = time.perf_counter() - began
    idle_fps, _ = watch(page)
    first_bars = click_until(page, "Run", r"\d behaviour") / 1000
    fps, updates = watch(page)
    pauses = []
    for _ in range(CLICKS):
        pauses.append(click_until(page, "Pause", "Paused"))
        page.wait_for_timeout(1000)
        click_until(page, "Run", "Sampling")
        page.wait_for_timeout(1000)
    return {
        "usable (s)": f"{usable:.1f}",
        "first bars (s)": f"{first_bars:.2f}",
        "updates a second": f"{updates:.1f}",
        "player (fps)": f"{fps:.0f}",
        "against idle": f"{fps / idle_fps:.2f}",
        "Pause answers (ms)": f"{statistics.median(pauses):.0f}",
        "slowest (ms)": f"{max(pauses):.0f}",
    }


def main(names):
    warm_up.load_kernels()
    with chromium() as browser:
        for at, name in enumerate(names):
            with tempfile.TemporaryDirectory() as folder:
                project = Path(folder, "takes.mocapseg")
                write_project(project, *CASES[name])
                home = {"MOCAPSEG_HOME": folder}
                with Server(Path(folder), serve=[project], environment=home) as server:
                    tabs = Tabs(browser)
                    row = {"takes": name} | measure(tabs, server.url)
                    tabs.close()
            if at == 0:
                print(f"{os.cpu_count()} cores, Chromium {browser.version} without a GPU\n")
                print("|", " | ".join(row), "|\n" + "|---" * len(row) + "|")
            print("|", " | ".join(row.values()), "|", flush=True)
            if tabs.problems:
                sys.exit("\n".join(tabs.problems))


if __name__ == "__main__":
    main(sys.argv[1:] or list(CASES))
