"""Real servers and a real Chromium, for browser tests, benchmarks and the README's pictures."""

import os
import shutil
import socket
import subprocess
import sys
import time
from contextlib import contextmanager
from urllib.parse import urlsplit

from playwright.sync_api import expect, sync_playwright

from tests.support import ROOT, unavailable

PATIENCE_SECONDS = 90  # covers compiling the sampler on a busy machine
CHROMIUM_FLAGS = [
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
]


@contextmanager
def chromium():
    executable = shutil.which("chromium") or shutil.which("chromium-browser")
    if executable is None:
        unavailable("Chromium is not on the PATH")
    expect.set_options(timeout=PATIENCE_SECONDS * 1000)
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=executable, args=CHROMIUM_FLAGS)
        yield browser
        browser.close()


class Server:
    """`panel serve app`, or with `serve=[ARGUMENT, ...]`, `mocapseg serve ARGUMENT...`."""

    def __init__(self, folder, *, serve=None, environment=None):
        with socket.socket() as probe:
            probe.bind(("127.0.0.1", 0))
            self.port = probe.getsockname()[1]
        if serve is None:
            self._command = ["-m", "panel", "serve", "app", "--address", "127.0.0.1"]
        else:
            self._command = ["-m", "app", "serve", *map(str, serve), "--no-show"]
        self.url = f"http://localhost:{self.port}/"
        self.log = folder / "server.log"
        self._environment = os.environ | (environment or {})

    def start(self):
        with self.log.open("ab") as log:
            self.process = subprocess.Popen(
                [sys.executable, *self._command, "--port", str(self.port)],
                cwd=ROOT,
                env=self._environment,
                stdout=log,
                stderr=subprocess.STDOUT,
            )
        deadline = time.monotonic() + PATIENCE_SECONDS
        while self.process.poll() is None and time.monotonic() < deadline:
            with socket.socket() as probe:
                if probe.connect_ex(("127.0.0.1", self.port)) == 0:
                    return self
            time.sleep(0.1)
        self.kill()
        raise RuntimeError(f"The server did not start:\n{self.log.read_text()}")

    def kill(self):
        self.process.kill()
        self.process.wait()

    def __enter__(self):
        return self.start()

    def __exit__(self, *exception):
        self.kill()


class Tabs:
    """Pages of one browser profile. `problems` lists console errors and outside requests."""

    def __init__(self, browser, **context_options):
        self._context = browser.new_context(**context_options)
        self._context.set_default_timeout(PATIENCE_SECONDS * 1000)
        self.problems = []

    def open(self, url, size=(1440, 900), wait=True, playing=False):
        """With `wait`, returns once the workbench has drawn its first state.

        With `playing`, the replay starts by itself even in a profile that asks for reduced motion.
        """
        page = self._context.new_page()
        if playing:
            page.emulate_media(reduced_motion="no-preference")
        page.set_viewport_size({"width": size[0], "height": size[1]})
        page.on("console", self._on_console)
        page.on("pageerror", lambda error: self.problems.append(error.stack or str(error)))
        page.on("request", self._on_request)
        page.goto(url)
        if wait:
            wait_until_ready(page)
        return page

    def close(self):
        for page in self._context.pages:
            page.goto("about:blank")  # unlike closing, this always tells the server at once
        self._context.close()

    def _on_console(self, message):
        if message.type == "error":
            self.problems.append(f"{message.text} ({message.location['url']})")

    def _on_request(self, request):
        address = urlsplit(request.url)
        if address.scheme.startswith("http") and address.hostname not in ("localhost", "127.0.0.1"):
            self.problems.append(f"outside request: {request.url}")


def wait_until_ready(page):
    page.locator(".shell[data-ready]").wait_for()
