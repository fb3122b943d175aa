"""Studies on two cores, a class of thirty on one server, and the time to start."""

import asyncio
import json
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from statistics import median

import psutil

from benchmarks.common import row
from benchmarks.visitor import Visitor
from tests.browser.driver import free_port, serving

COMMAND = sys.executable, "-m", "minimax"
CLASS = 30


def timed(*arguments: object, **environment: str) -> tuple[float, str]:
    began = time.perf_counter()
    output = subprocess.check_output(
        [*COMMAND, *map(str, arguments)], env=os.environ | environment, text=True
    )
    return time.perf_counter() - began, output


def counties(scratch: Path) -> None:
    study = Path(__file__).parent.parent / "examples" / "counties.toml"
    one, two = (timed("study", study, "--workers", k, "-o", scratch / str(k))[0] for k in (1, 2))
    found = f"{one / two:.2f} times ({one:.0f} s and {two:.0f} s)"
    row("159 counties: two cores beside one", found, "≥ 1.7 times", one / two >= 1.7)


def command_line(scratch: Path) -> None:
    def overhead(**environment: str) -> float:
        seconds, output = timed("design", "georgia", "-n", 20, "--json", **environment)
        return seconds - float(json.loads(output)["seconds"])

    cache = {"NUMBA_CACHE_DIR": str(scratch / "cache")}
    cold, warm = overhead(**cache), median(overhead(**cache) for _ in range(3))
    row("`minimax design`: time beyond the solve", f"{warm:.2f} s", "≤ 2 s", warm <= 2)
    row("The same, with first-time compiling", f"{cold:.0f} s", "≤ 30 s", cold <= 30)


async def page_load(port: int) -> float:
    began, visitor = time.perf_counter(), Visitor()
    await visitor.open(port)
    visitor.socket.close()
    return time.perf_counter() - began


async def lesson(port: int, server: psutil.Process) -> tuple[int, float, float]:
    """How many got their own result, a new page's time meanwhile, and the most memory in MB."""
    visitors = [Visitor() for _ in range(CLASS)]
    for n, visitor in enumerate(visitors, 5):
        await visitor.open(port)
        await visitor.act("Question", "enter", "n", str(n))
    await asyncio.sleep(1)
    for visitor in visitors:
        await visitor.act("Question", "run")
    answers = asyncio.gather(*(v.until(r"With (\d+) stations, no point") for v in visitors))
    await asyncio.sleep(3)
    busy, peak = median([await page_load(port) for _ in range(5)]), 0
    while not answers.done():
        peak = max(peak, server.memory_info().rss)
        await asyncio.sleep(0.5)
    for visitor in visitors:
        visitor.socket.close()
    return sum(int(found[1]) == n for n, found in enumerate(answers.result(), 5)), busy, peak / 1e6


async def classroom(port: int, server: psutil.Process) -> None:
    idle = median([await page_load(port) for _ in range(5)])
    own, busy, first = await lesson(port, server)
    await asyncio.sleep(35)  # Bokeh keeps a closed tab's session for up to half a minute.
    again, _, second = await lesson(port, server)
    row(f"{CLASS} visitors, twice: own results", f"{own} and {again}", "all", own == again == CLASS)
    found = f"{busy / idle:.1f} times ({busy:.2f} s)"
    row("A new page meanwhile, beside idle", found, "≤ 3 times", busy <= 3 * idle)
    steady = second < min(2000, 1.05 * first)
    row(
        "Memory in each round", f"{first:.0f} and {second:.0f} MB", "< 2,000 MB, within 5 %", steady
    )


def run() -> None:
    with tempfile.TemporaryDirectory() as folder:
        scratch, port = Path(folder), free_port()
        command_line(scratch)
        counties(scratch)
        with serving(
            [*COMMAND, "serve", "--no-show", "--port", str(port)], port, scratch / "log"
        ) as server:
            time.sleep(3)
            asyncio.run(asyncio.wait_for(classroom(port, psutil.Process(server.pid)), 600))
