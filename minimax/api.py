"""The library's entry points: check the arguments, then hand over to a method."""

import threading
import time
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from minimax.errors import InputError
from minimax.geo.layers import Where, conditions
from minimax.geo.points import read_points
from minimax.geo.read import load_region
from minimax.geo.region import Region
from minimax.methods.base import Method, Sequel, Workers
from minimax.methods.bip import bip
from minimax.methods.fff import fff
from minimax.methods.maxpro import maxpro
from minimax.methods.minimaxpro import minimaxpro, refine
from minimax.methods.mmc import mmc
from minimax.methods.mmc_pso import mmc_pso
from minimax.methods.polish import polish as polish_sites
from minimax.methods.principal_points import principal_points
from minimax.result import Design, Snapshot
from minimax.runner import Run
from minimax.settings import Settings, check, make_settings
from minimax.warmup import compile_for

METHODS: dict[str, Method] = {
    "mmc-pso": mmc_pso,
    "minimaxpro": minimaxpro,
    "mmc": mmc,
    "principal-points": principal_points,
    "fff": fff,
    "bip": bip,
    "maxpro": maxpro,
}
#: What a method does with a design that it is given to start from.
SEQUELS: dict[str, Sequel] = {"mmc-pso": polish_sites, "minimaxpro": refine}


def design(
    region: Any,
    n: int,
    *,
    q: float = 10,
    seed: int = 0,
    method: str = "mmc-pso",
    polish: bool = True,
    effort: str = "standard",
    time_limit: float | None = None,
    start: Any = None,
    allowance: float = 5,
    samples: int | None = None,
    particles: int | None = None,
    iterations: int | None = None,
    post_iterations: int | None = None,
    tolerance: float = 1e-3,
    inertia: float = 0.72,
    c1: float = 1.49,
    c2: float = 1.49,
    where: Where = None,
    layer: str | None = None,
    crs: Any = None,
    threads: int | None = None,
    progress: Callable[[Snapshot], object] | None = None,
    stop: threading.Event | None = None,
) -> Design:
    """Place n sites in a region so that its farthest point is as near to one as possible.

    `region`, `where`, `layer` and `crs` are as for `load_region`. `q`, `samples`, `particles`,
    `iterations`, `post_iterations`, `tolerance`, `inertia`, `c1` and `c2` are the paper's q, N, s,
    t_mMc, t_pp, ε_in, w, c₁ and c₂. A seed gives the same design on any number of `threads`.
    `progress` is called with snapshots, and setting `stop` returns the best design so far.

    mMc-PSO ends with an exact polish unless `polish` is false. It does a fixed amount of work, by
    `effort`, or searches for `time_limit` seconds. With `start`, a design or its n sites, only the
    polish runs, and the result is never worse; or, for "minimaxpro", only its refinement, which
    may lengthen the radius by `allowance` per cent.

    >>> plan = design("cube:2", 4)
    >>> round(plan.radius, 5)
    0.35355
    """
    if method not in METHODS:
        raise InputError(f"There is no method '{method}'. Use {', '.join(METHODS)}.", "method")
    settings = make_settings(
        n,
        method,
        polish,
        effort,
        q=q,
        seed=seed,
        time_limit=time_limit,
        samples=samples,
        particles=particles,
        iterations=iterations,
        post_iterations=post_iterations,
        tolerance=tolerance,
        inertia=inertia,
        c1=c1,
        c2=c2,
        allowance=allowance,
    )
    threads = None if threads is None else int(check("threads", threads))
    region = load_region(region, where=where, layer=layer, crs=crs)
    if region.listed is not None and settings.n > len(region.listed):
        raise InputError(
            f"n is {n}, but there are only {len(region.listed)} points. Use fewer.", "n"
        )
    given = None if start is None else _starting_design(region, start, method, settings)
    compile_for(region.space, method)
    with Workers(threads, stop, settings.time_limit) as workers:
        space, rng = region.space, np.random.default_rng(settings.seed)
        if given is None:
            steps = METHODS[method](space, settings, rng, workers)
        else:
            sites = space.project(region.to_space(given.sites))
            steps = SEQUELS[method](space, sites, settings, rng, workers)
        plan = Run(region, settings, progress).follow(method, steps, workers)
    return plan if given is None else _continued(plan, given)


def _starting_design(region: Region, start: Any, method: str, settings: Settings) -> Design:
    if method not in SEQUELS or (method == "mmc-pso" and not settings.polish):
        raise InputError("start needs minimaxpro, or mmc-pso with its polish. Use one.", "start")
    if not isinstance(start, Design) or start.region is not region:
        start = evaluate(region, start.sites if isinstance(start, Design) else start)
    if len(start.sites) != settings.n:
        message = f"start has {len(start.sites)} sites, but n is {settings.n}. Make them agree."
        raise InputError(message, "start")
    return start


def _continued(plan: Design, start: Design) -> Design:
    """A design joined to the past of the one that it started from."""
    placed = plan.region.to_space(start.sites)
    legal = np.allclose(plan.region.space.project(placed), placed, 0, 1e-12)
    if plan.method == "minimaxpro":
        plan = replace(plan, before=start)
    elif legal and start.radius <= plan.radius and start.exact >= plan.exact:
        # Nudging sites off the boundary can cost a millionth where the polish gained nothing.
        kept = "sites", "radius", "exact", "farthest_point", "nearest_site"
        plan = replace(
            plan, stages={"polish": start.radius}, **{k: getattr(start, k) for k in kept}
        )
    later = (record._replace(seconds=start.seconds + record.seconds) for record in plan.history)
    return replace(
        plan,
        seconds=start.seconds + plan.seconds,
        stages=start.stages | plan.stages,
        history=(*start.history, *later),
    )


def evaluate(
    region: Any,
    sites: Any,
    *,
    where: Where = None,
    layer: str | None = None,
    crs: Any = None,
    sites_where: Where = None,
    sites_layer: str | None = None,
    sites_crs: Any = None,
    sites_columns: Sequence[str] | None = None,
) -> Design:
    """Measure given sites, which may lie outside the region.

    `sites` is an array, a (Geo)DataFrame, or the path of a table or a point layer. The `sites_`
    options do for it what those of `load_region` do for the region.

    >>> round(evaluate("cube:2", [[0.5, 0.5]]).radius, 6)
    0.707107
    """
    region = load_region(region, where=where, layer=layer, crs=crs)
    points = read_points(
        sites,
        region,
        where=conditions(sites_where) or None,
        layer=sites_layer,
        crs=sites_crs,
        columns=sites_columns,
    )
    compile_for(region.space)
    began = time.perf_counter()
    radius, point, site, exact = region.worst(points.coordinates)
    if region.on_earth and radius > 10_000:
        raise InputError(
            f"The sites are on the far side of the Earth from {region.name}. "
            "Check that longitude and latitude are not swapped, and that west is negative."
        )
    return Design(
        region,
        "given",
        points.coordinates.copy(),
        radius,
        exact,
        point,
        site,
        seconds=time.perf_counter() - began,
        notes=(*region.notes, *points.notes),
        labels=points.names,
    )
