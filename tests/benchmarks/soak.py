"""Is it safe to leave running? `python -m tests.benchmarks.soak [--minutes 30] [--tabs 50]`.

One page samples the demo without end. Meanwhile other tabs open, press Run and close, every second
one without a word, as in a crash. The server is measured after each, and again once it has settled.
"""

import argparse
import re
import statistics
import sys
import tempfile
import time
from contextlib import closing
from pathlib import Path
from typing import NamedTuple

import psutil
from playwright.sync_api import expect

from tests.browser.controls import button, iteration, set_advanced, status
from tests.browser.harness import Server, Tabs, chromium

SETTLING_SECONDS = 25  # longer than the server waits for a tab that has gone silent
MAX_GROWTH = 1.1  # of memory, from the second fifth of the run to the last
TRACEBACK = r"(?:.*\n)?.*Traceback.*(?:\n .*)*\n?.*"  # with the lines before and after it


class Reading(NamedTuple):
    minutes: float
    iteration: int
    server_megabytes: float
    page_megabytes: float
    threads: int


def start_run(tabs, url):
    page = tabs.open(url)
    set_advanced(page, iterations=10**8)
    button(page, "Run").click()
    expect(status(page)).to_contain_text(re.compile("iteration [1-9]"))
    return page


def read(server, page, began):
    tools = page.context.new_cdp_session(page)
    tools.send("HeapProfiler.collectGarbage")
    heap = tools.send("Runtime.getHeapUsage")["usedSize"]
    tools.detach()
    process = psutil.Process(server.process.pid)
    minutes, memory = (time.monotonic() - began) / 60, process.memory_info().rss
    return Reading(minutes, iteration(page), memory / 1e6, heap / 1e6, process.num_threads())


def soak(server, tabs, minutes, visits):
    """A reading before the first visit, one after each, and one when all have been cleared away."""
    page = start_run(tabs, server.url)
    page.wait_for_timeout(5000)
    began = time.monotonic()
    yield read(server, page, began)
    for visit in range(1, visits + 1):
        other = start_run(tabs, server.url)
        if visit % 2:
            other.evaluate("WebSocket.prototype.send = () => {}")
        else:
            other.goto("about:blank")
        other.close()
        page.wait_for_timeout(
            1000 * max(began + 60 * minutes * visit / visits - time.monotonic(), 0)
        )
        yield read(server, page, began)
    page.wait_for_timeout(1000 * SETTLING_SECONDS)
    yield read(server, page, began)


def is_flat(readings):
    """The first fifth is left out, since caches and the stored samples fill in it."""
    fifth = max(len(readings) // 5, 1)
    first, last = readings[0], readings[-1]
    print(f"\nThreads: {first.threads} before the tabs, {last.threads} after")
    verdicts = [last.threads <= first.threads, last.iteration > readings[-2].iteration]
    for name in ("server", "page"):
        early, late = (
            statistics.median(getattr(reading, f"{name}_megabytes") for reading in part)
            for part in (readings[fifth : 2 * fifth], readings[-fifth:])
        )
        print(
            f"Memory of the {name}: {early:.0f} MB early, {late:.0f} MB late ({late / early:.2f})"
        )
        verdicts.append(late <= MAX_GROWTH * early)
    return all(verdicts)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--minutes", type=float, default=30)
    parser.add_argument("--tabs", type=int, default=50)
    options = parser.parse_args()
    readings = []
    print("minutes  iteration  server MB  page MB  threads")
    with (
        tempfile.TemporaryDirectory() as home,
        Server(Path(home), serve=[], environment={"MOCAPSEG_HOME": home}) as server,
        chromium() as browser,
        closing(Tabs(browser)) as tabs,
    ):
        for reading in soak(server, tabs, options.minutes, options.tabs):
            print("{:7.1f} {:10} {:10.0f} {:8.1f} {:8}".format(*reading), flush=True)
            readings.append(reading)
        errors = tabs.problems + re.findall(TRACEBACK, server.log.read_text())
    flat = is_flat(readings)
    print(f"{'Flat' if flat else 'Not flat'}; {len(errors)} errors", *errors[:5], sep="\n")
    sys.exit(0 if flat and not errors else 1)


if __name__ == "__main__":
    main()
