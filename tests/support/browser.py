"""Chromium for page tests. A console error or a request beyond loopback fails the test."""

import re
import shutil
from urllib.parse import urlsplit

import pytest
from playwright.sync_api import expect, sync_playwright

from tests.support.shared import unavailable

DESKTOP = {"viewport": {"width": 1360, "height": 850}}
PHONE = {"viewport": {"width": 390, "height": 800}, "is_mobile": True, "has_touch": True}
# Jobs run at low priority, so on busy cores a plan takes many times as long.
PATIENCE_MS = 240_000
# The shell is the same engine without the window's own pages, which cost more than most tests.
PROGRAMS = ("chromium-headless-shell", "chromium", "chromium-browser")
FLAGS = [
    "--disable-quic",
    "--disable-background-networking",
    "--disable-component-update",
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1, EXCLUDE localhost",
]


class Watcher:
    """Collects what went wrong in the pages of one test."""

    def __init__(self):
        self.faults = []
        self._allowed = []

    def allow(self, pattern):
        """Expect console errors that match, such as `status of 422` after a refused request."""
        self._allowed.append(pattern)

    def watch(self, context):
        context.on("console", self._on_console)
        context.on("weberror", lambda failure: self.faults.append(failure.error.stack))
        context.on("request", self._on_request)

    def unexpected(self):
        return [
            fault
            for fault in self.faults
            if not any(re.search(pattern, fault) for pattern in self._allowed)
        ]

    def _on_console(self, message):
        if message.type == "error":
            self.faults.append(f"{message.text} ({message.location.get('url')})")

    def _on_request(self, request):
        address = urlsplit(request.url)
        if address.scheme.startswith("http") and address.hostname not in ("127.0.0.1", "localhost"):
            self.faults.append(f"request beyond loopback: {request.url}")


@pytest.fixture(scope="module")
def browser():
    # Not per session: Playwright's event loop would still be running under other modules' tests.
    path = next(filter(None, map(shutil.which, PROGRAMS)), None)
    if path is None:
        unavailable("chromium is not on PATH")
    expect.set_options(timeout=PATIENCE_MS)
    with sync_playwright() as playwright:
        chromium = playwright.chromium.launch(executable_path=path, args=FLAGS)
        yield chromium
        chromium.close()


@pytest.fixture
def watcher():
    watcher = Watcher()
    yield watcher
    assert not watcher.unexpected(), "; ".join(watcher.unexpected())


@pytest.fixture
def new_page(browser, watcher):
    """Opens a page with its own cookies. Takes Playwright's context options, such as PHONE."""
    contexts = []

    def open_page(**options):
        context = browser.new_context(**DESKTOP | {"locale": "en-GB"} | options)
        context.set_default_timeout(PATIENCE_MS)
        watcher.watch(context)
        contexts.append(context)
        return context.new_page()

    yield open_page
    for context in contexts:
        context.close()


@pytest.fixture
def page(new_page):
    return new_page()
