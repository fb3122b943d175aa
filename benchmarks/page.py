"""How quick the page is in headless Chromium, which shares the server's cores."""

import re
import shutil
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from statistics import median

import numpy as np
import pandas as pd
from playwright.sync_api import BrowserContext, expect, sync_playwright

import minimax
from benchmarks.common import row
from tests.browser.driver import MODEL, Tab, free_port, serving

QUIET = ["--disable-gpu", "--disable-background-networking", "--disable-component-update"]
#: Counts the changes to the red line that are painted.
COUNT_FRAMES = f"""() => {{
    let changed = false
    window.painted = 0;
    {MODEL}("worst").properties.data.change.connect(() => {{ changed = true }})
    const frame = () => {{ painted += changed; changed = false; requestAnimationFrame(frame) }}
    frame()
}}"""
#: Presses Run, and gives the seconds until it can be pressed again.
TIME_A_RUN = """(run) => new Promise((resolve) => {
    const began = performance.now()
    new MutationObserver(() => run.ariaDisabled || resolve((performance.now() - began) / 1000))
        .observe(run, {attributeFilter: ["aria-disabled"]})
    run.click()
})"""


def first_map(context: BrowserContext, address: str) -> None:
    """With the base map, and beside it a page whose region has none."""
    page = context.new_page()

    def seconds(query: str, drawn: str) -> float:
        page.goto("about:blank")
        began = time.perf_counter()
        page.goto(address + query, wait_until="commit")
        ready = (
            f"() => window.Bokeh?.documents?.length && {MODEL}('map')?.x_range.start < 0 && {drawn}"
        )
        page.wait_for_function(ready, polling=20)
        return time.perf_counter() - began

    ground = f"{MODEL}('land').data.x.length"
    first = seconds("", ground)
    pairs = [(seconds("", ground), seconds("?region=square", "true")) for _ in range(20)]
    warm, bare = map(median, zip(*pairs, strict=True))
    row(
        "First map on screen",
        f"{warm:.2f} s ({first:.1f} s on the first visit)",
        "≤ 2 s",
        warm <= 2,
    )
    row(
        "The same beside the square's, which has no atlas",
        f"{warm / bare:.2f} times",
        "≤ 1.2 times",
        warm <= 1.2 * bare,
    )
    page.close()


def run_in_page(tab: Tab) -> None:
    """By turns with the library, because the machine's speed drifts. The first pair warms up."""
    pairs = []
    for _ in range(8):
        seconds = tab.page.locator("#run").evaluate(TIME_A_RUN)
        expect(tab.page.get_by_role("button", name=re.compile("q = 10: .* km"))).to_be_visible()
        time.sleep(1)
        pairs.append((seconds, minimax.design("georgia", 20).seconds))
    in_page, library = map(median, zip(*pairs[1:], strict=True))
    found = f"{in_page / library:.2f} times ({in_page:.2f} s and {library:.2f} s)"
    row(
        "From Run to the answer, beside a plain run", found, "≤ 1.5 times", in_page <= 1.5 * library
    )


def drag(tab: Tab, scratch: Path) -> None:
    region, rng = minimax.load_region("georgia"), np.random.default_rng(0)
    x, y = region.from_space(region.space.sample(100_000)).T
    people = pd.DataFrame({"lon": x, "lat": y, "people": rng.lognormal(3, 1.5, len(x)).round()})
    minimax.save(
        minimax.design(region, 100, population=people, effort="quick"), scratch / "plan.json"
    )
    tab.open_plan(scratch / "plan.json")
    tab.until_stations(100)
    expect(tab.page.locator(".people")).to_contain_text(re.compile(r"\d km away"))
    time.sleep(4)  # Until the browser has its copy of the plan.
    start = tab.pixel(*(tab.column("stations", axis)[50] for axis in "xy"))
    tab.page.evaluate(COUNT_FRAMES)
    tab.page.mouse.move(*start)
    tab.page.mouse.down()
    began = time.perf_counter()
    while (seconds := time.perf_counter() - began) < 4:
        tab.page.mouse.move(start[0] + 40 * np.sin(3 * seconds), start[1] + 10 + 10 * seconds)
    assert not tab.errors, tab.errors
    rate = tab.page.evaluate("painted") / seconds
    row(
        "Dragging one of 100 stations, with 10⁵ cells of people",
        f"{rate:.0f} redraws a second",
        "≥ 10",
        rate >= 10,
    )


@contextmanager
def browser_on_dashboard() -> Iterator[tuple[BrowserContext, str]]:
    """A browser of 1366 × 768 pixels, and the address of a `minimax serve` on loopback."""
    port = free_port()
    command = [sys.executable, "-m", "minimax", "serve", "--no-show", "--port", str(port)]
    expect.set_options(timeout=60_000)
    with (
        tempfile.TemporaryDirectory() as folder,
        serving(command, port, Path(folder, "log")),
        sync_playwright() as playwright,
    ):
        time.sleep(3)
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"), args=QUIET)
        yield (
            browser.new_context(viewport={"width": 1366, "height": 768}),
            f"http://127.0.0.1:{port}/",
        )
        browser.close()


def run() -> None:
    with tempfile.TemporaryDirectory() as folder, browser_on_dashboard() as (context, address):
        first_map(context, address)
        run_in_page(tab := Tab(context, address))
        drag(tab, Path(folder))
