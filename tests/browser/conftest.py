import os
import shutil

import pytest
from playwright.sync_api import expect, sync_playwright

from benchmarks.dashboard import Server, chromium

expect.set_options(timeout=60_000)


def _need_chromium():
    if not shutil.which("chromium") and not os.environ.get("CI"):
        pytest.skip("Chromium is not installed")


@pytest.fixture(scope="module")
def browser():
    _need_chromium()
    with sync_playwright() as playwright:
        yield chromium(playwright)


@pytest.fixture(scope="session")
def server(tmp_path_factory):
    """One for all tests, each of which has its own workspace in it."""
    _need_chromium()
    with Server(tmp_path_factory.mktemp("home")) as server:
        yield server
    assert "Traceback" not in server.log.read_text()


@pytest.fixture
def visit(browser):
    """Opens a page in a new browser profile. A request to any other host fails the test."""
    contexts, faults = [], []

    def open_page(server, path="", locale="en-GB"):
        permissions = ["clipboard-read", "clipboard-write"]
        context = browser.new_context(
            base_url=server.url,
            locale=locale,
            viewport={"width": 1366, "height": 900},
            permissions=permissions,
        )
        contexts.append(context)
        context.set_default_timeout(60_000)

        def check(request):  # Not `route`, which turns the cache off and holds up each request.
            if request.url.startswith("http") and not request.url.startswith(server.url):
                faults.append(request.url)

        context.on("request", check)
        page = context.new_page()
        page.on("pageerror", lambda error: faults.append(str(error)))
        page.goto(f"/{path}")
        return page

    yield open_page
    for context in contexts:
        context.close()
    assert faults == []
