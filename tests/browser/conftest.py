"""One real `panel serve app.py` and one Chromium for all the browser tests."""

import os
import re
import shutil
import sys

import pytest
from playwright.sync_api import Error, expect, sync_playwright

from minimax import load_region
from minimax.solve import warmup
from tests.browser.driver import Tab, free_port, serving

QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-sync"]

# With no graphics card, emulating one takes the cores that the server needs.
NO_GPU = "--disable-gpu"

# No other host can be reached. Intercepting requests would do too, but turns off the cache.
OFFLINE = "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE localhost, EXCLUDE 127.0.0.1"

PATIENCE_MS = 40_000


@pytest.fixture(scope="session")
def chromium():
    path = os.environ.get("MINIMAX_CHROMIUM") or shutil.which("chromium")
    expect.set_options(timeout=PATIENCE_MS)
    with sync_playwright() as playwright:
        try:
            browser = playwright.chromium.launch(
                executable_path=path, args=[*QUIET, NO_GPU, OFFLINE]
            )
        except Error as error:
            if "CI" in os.environ:
                raise
            pytest.skip(f"No Chromium to test in: {error.message.splitlines()[0]}")
        yield browser
        browser.close()


@pytest.fixture(scope="session")
def server_port(chromium, tmp_path_factory):
    # Into the disk cache, so that no test waits for the compiler.
    warmup.compile_for(load_region("cube:3").space, ["crowding"])
    port = free_port()
    command = [sys.executable, "-m", "panel", "serve", "app.py", "--warm", "--address", "127.0.0.1"]
    log = tmp_path_factory.mktemp("server") / "log.txt"
    with serving([*command, "--port", str(port)], port, log):
        yield port
    # Tornado reports a write to a tab that has just closed, which is no fault of the page.
    raised = re.findall(r"^[\w.]+(?:Error|Exception)\b.*", log.read_text(), re.MULTILINE)
    assert [line for line in raised if "ClosedError" not in line] == [], log.read_text()


@pytest.fixture(scope="session")
def context(chromium):
    context = chromium.new_context(viewport={"width": 1366, "height": 768})
    context.set_default_timeout(PATIENCE_MS)
    return context


@pytest.fixture
def open_tab(chromium, context, server_port):
    """Open the dashboard. The test fails on a console error or a request to another machine."""
    tabs, others = [], []

    def open_one(query="", **device):
        """`device` holds the options of a browser context other than the usual one."""
        if device:
            others.append(chromium.new_context(**device))
            others[-1].set_default_timeout(PATIENCE_MS)
        address = f"http://localhost:{server_port}/{query}"
        tabs.append(Tab(others[-1] if device else context, address))
        return tabs[-1]

    yield open_one
    for each in *context.pages, *others:
        each.close()
    for tab in tabs:
        assert tab.errors == []
        assert tab.outside == []
