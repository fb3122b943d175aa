"""The library's entry points: check the arguments, then hand over to a method."""

import threading
import time
from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np

from minimax.errors import InputError
from minimax.geo.read import load_region, load_sites
from minimax.methods.base import Method, Workers
from minimax.methods.mmc import mmc
from minimax.methods.mmc_pso import mmc_pso
from minimax.result import Design, Snapshot
from minimax.runner import Run
from minimax.settings import Settings, check, default_counts
from minimax.warmup import compile_for

METHODS: dict[str, Method] = {"mmc-pso": mmc_pso, "mmc": mmc}


def design(
    region: Any,
    n: int,
    *,
    q: float = 10,
    seed: int = 0,
    method: str = "mmc-pso",
    polish: bool = True,
    samples: int | None = None,
    particles: int | None = None,
    iterations: int | None = None,
    post_iterations: int | None = None,
    tolerance: float = 1e-3,
    inertia: float = 0.72,
    c1: float = 1.49,
    c2: float = 1.49,
    crs: Any = None,
    threads: int | None = None,
    progress: Callable[[Snapshot], object] | None = None,
    stop: threading.Event | None = None,
) -> Design:
    """Place n sites in a region so that its farthest point is as near to one as possible.

    `region` and `crs` are as for `load_region`. `q`, `samples`, `particles`, `iterations`,
    `post_iterations`, `tolerance`, `inertia`, `c1` and `c2` are the paper's q, N, s, t_mMc, t_pp,
    ε_in, w, c₁ and c₂. A seed gives the same design on any number of `threads`. `progress` is
    called with snapshots, and setting `stop` returns the best design so far.

    >>> plan = design("cube:2", 4)
    >>> round(plan.radius, 2)
    0.35
    """
    if method not in METHODS:
        raise InputError(f"There is no method '{method}'. Use {', '.join(METHODS)}.", "method")
    given = {
        "samples": samples,
        "particles": particles,
        "iterations": iterations,
        "post_iterations": post_iterations,
    }
    counts = default_counts(int(check("n", n))) | {k: v for k, v in given.items() if v is not None}
    settings = Settings(
        n, q, seed, tolerance=tolerance, inertia=inertia, c1=c1, c2=c2, polish=polish, **counts
    )
    threads = None if threads is None else int(check("threads", threads))
    region = load_region(region, crs=crs)
    compile_for(region.space)
    with Workers(threads, stop) as workers:
        steps = METHODS[method](
            region.space, settings, np.random.default_rng(settings.seed), workers
        )
        return replace(Run(region, progress).follow(method, steps, workers), settings=settings)


def evaluate(region: Any, sites: Any, *, crs: Any = None) -> Design:
    """Measure given sites, which may lie outside the region.

    >>> round(evaluate("cube:2", [[0.5, 0.5]]).radius, 6)
    0.707107
    """
    region = load_region(region, crs=crs)
    points = load_sites(sites, region)
    compile_for(region.space)
    began = time.perf_counter()
    radius, point, site, exact = region.worst(points)
    seconds = time.perf_counter() - began
    return Design(region, "given", points, radius, exact, point, site, seconds, notes=region.notes)
