"""What recording costs a run, how fast a replay is drawn, and a class that replays at once."""

import asyncio
import sys
import tempfile
import time
import tracemalloc
from functools import partial
from pathlib import Path
from statistics import median
from typing import Any
from unittest.mock import patch

from playwright.sync_api import expect

import minimax
from benchmarks.common import row
from benchmarks.page import browser_on_dashboard
from benchmarks.service import CLASS
from benchmarks.visitor import Visitor
from minimax.solve.recorder import Recorder
from tests.browser.driver import MODEL, Tab, free_port, serving

#: Plays a replay from its start, and gives the steps that were painted in each second.
FRAME_RATE = f"""(bar) => new Promise((resolve) => {{
    const slider = bar.querySelector("input"), painted = new Set()
    let began
    function frame(now) {{
        if ({MODEL}("replay-sites").data.x.length) painted.add(slider.value)
        if (slider.value !== "0") began ??= now
        if (slider.value === slider.max) resolve(1000 * (painted.size - 2) / (now - began))
        else requestAnimationFrame(frame)
    }}
    bar.querySelector("[data-plays]").click()
    requestAnimationFrame(frame)
}})"""


def unrecorded(n: int, **options: Any) -> minimax.Design:
    with patch.object(Recorder, "add", lambda recorder, step: None):
        return minimax.design("georgia", n, **options)


def time_to_record(case: str, n: int, pairs: int, **options: Any) -> None:
    """By turns, as the machine's speed drifts."""
    ratios = [
        minimax.design("georgia", n, **options).seconds / unrecorded(n, **options).seconds
        for _ in range(pairs)
    ]
    added = median(ratios) - 1
    row(f"Recording {case}: time", f"{100 * added:+.1f} %", "≤ +10 %", added <= 0.1)


def memory_to_record(case: str, **options: Any) -> None:
    """All that the run allocates, at its peak and when it is over, beside one that records none."""
    measured = []
    for search in partial(minimax.design, "georgia"), unrecorded:
        tracemalloc.start()
        design = search(1000, **options)
        measured.append((*tracemalloc.get_traced_memory(), len(design.recording)))
        tracemalloc.stop()
    kept, peak, frames = (with_it - without for with_it, without in zip(*measured, strict=True))
    found = f"{kept / 1e6:.1f} MB for {frames} steps; {peak / 1e6:+.1f} MB at the peak"
    row(f"Recording 1,000 stations, {case}: memory", found, "≤ 20 MB", max(kept, peak) <= 20e6)


def frame_rate() -> None:
    with browser_on_dashboard() as (context, address):
        for case, query in ("polished", ""), ("the paper's ten particles", "&polish=false"):
            tab = Tab(context, f"{address}?n=100&replay=1{query}")
            # The other design of the pair is made in the background.
            expect(tab.page.locator(".above-map .switch")).to_contain_text(" km")
            expect(tab.page.locator(".above-map .switch")).not_to_contain_text("…")
            tab.go_to_step("Home")
            tab.choose("Speed", "8×")
            rate = tab.page.locator(".player").evaluate(FRAME_RATE)
            row(
                f"Replaying 100 stations at 8×, {case}",
                f"{rate:.0f} steps a second",
                "≥ 15",
                rate >= 15,
            )
            tab.page.close()


async def timed_run(visitor: Visitor) -> float:
    began = time.perf_counter()
    await visitor.act("Question", "run")
    await visitor.until("<progress")
    await visitor.until(r"With 20 stations, no point")
    seconds = time.perf_counter() - began
    await visitor.until(r"q = 10: [\d.]+ km")  # The paper's design, which follows every run.
    return seconds


async def fetch_replay(visitor: Visitor) -> float:
    began = time.perf_counter()
    await visitor.act("Toolbar", "replay")
    await visitor.until("data-replay")
    await visitor.act("Player", "fetch")
    await visitor.until('"scenes"')
    return time.perf_counter() - began


async def classroom(port: int) -> None:
    teacher, *students = visitors = [Visitor() for _ in range(CLASS + 1)]
    for visitor in visitors:
        await visitor.open(port)
        await timed_run(visitor)
    alone, opening, playing, waits = [], [], [], []
    for _ in range(3):
        alone.append(await timed_run(teacher))
        replays = asyncio.gather(*map(fetch_replay, students))
        opening.append(await timed_run(teacher))
        waits.append(max(await replays))
        playing.append(await timed_run(teacher))
        for student in students:
            await student.act("Player", "close")
            await student.until("Replay</button>")
    for visitor in visitors:
        visitor.socket.close()
    for case, times, most in ("play", playing, 1.2), ("are all opened with it", opening, 2):
        ratio = median(times) / median(alone)
        found = f"{ratio:.2f} times ({median(times):.2f} s and {median(alone):.2f} s)"
        row(
            f"A run while {CLASS} replays {case}, beside alone",
            found,
            f"≤ {most} times",
            ratio <= most,
        )
    row(f"The last of those {CLASS} replays arrives", f"after {median(waits):.1f} s")


def run() -> None:
    time_to_record("20 stations", 20, pairs=15)
    time_to_record("20 stations, the paper's method", 20, pairs=15, polish=False)
    time_to_record("1,000 stations", 1000, pairs=3)
    memory_to_record("polished")
    memory_to_record("the paper's method", polish=False)
    frame_rate()
    with tempfile.TemporaryDirectory() as folder:
        port = free_port()
        command = [sys.executable, "-m", "minimax", "serve", "--no-show", "--port", str(port)]
        with serving(command, port, Path(folder, "log")):
            time.sleep(3)
            asyncio.run(asyncio.wait_for(classroom(port), 600))
