"""The library's entry points: check the arguments, then hand over to a method."""

import threading
import time
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from minimax.errors import InputError
from minimax.methods.bip import bip
from minimax.methods.fff import fff
from minimax.methods.maxpro import maxpro
from minimax.methods.minimaxpro import minimaxpro, refine
from minimax.methods.mmc import mmc
from minimax.methods.mmc_pso import mmc_pso
from minimax.methods.polish import polish as polish_sites
from minimax.methods.principal_points import principal_points
from minimax.methods.steps import Method, Sequel
from minimax.methods.workers import Workers
from minimax.model.brief import Brief, within
from minimax.model.design import Design, Snapshot, measured
from minimax.model.points import Points
from minimax.model.settings import Settings, check, make_settings
from minimax.readers.filters import Where
from minimax.readers.inputs import make_brief
from minimax.readers.point_layers import read_points
from minimax.solve.driver import Run
from minimax.solve.fewest import fewest
from minimax.solve.warmup import compile_for

METHODS: dict[str, Method] = {
    "mmc-pso": mmc_pso,
    "minimaxpro": minimaxpro,
    "mmc": mmc,
    "principal-points": principal_points,
    "fff": fff,
    "bip": bip,
    "maxpro": maxpro,
}
#: The methods that can work with existing stations and the other rules.
RULED = "mmc-pso", "mmc", "principal-points"
#: What a method does with a design that it is given to start from.
SEQUELS: dict[str, Sequel] = {"mmc-pso": polish_sites, "minimaxpro": refine}


def design(
    region: Any,
    n: int | None = None,
    *,
    radius: float | None = None,
    existing: Any = None,
    existing_where: Where = None,
    include_closed: bool = False,
    across_border: bool = True,
    exclude: Any = None,
    candidates: Any = None,
    cover: Any = None,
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

    With `radius` in place of n, find the fewest sites that are within it of every point.
    `existing` stations stay, and n counts the new ones. No site goes in an `exclude` area or off
    the list of `candidates`, and with `cover` only those points need be served.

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
    if (n is None) == (radius is None):
        raise InputError("Give either n, the number of sites, or the radius to be met.", "n")
    settings = partial(
        make_settings,
        method=method,
        polish=polish,
        effort=effort,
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
    first = settings(1 if n is None else n)
    threads = None if threads is None else int(check("threads", threads))
    brief = make_brief(
        region,
        where=where,
        layer=layer,
        crs=crs,
        existing=existing,
        existing_where=existing_where,
        include_closed=include_closed,
        across_border=across_border,
        exclude=exclude,
        candidates=candidates,
        cover=cover,
    )
    if not brief.plain and method not in RULED:
        raise InputError(
            f"{method} cannot work with existing stations, excluded areas, candidates or points to "
            f"cover. Use {', '.join(RULED)}.",
            "method",
        )
    solve = partial(_solve, brief, method, threads=threads, progress=progress, stop=stop)
    if radius is None:
        return solve(first, start)
    if start is not None:
        raise InputError("start fixes the number of sites. Give n with it, not radius.", "start")
    target, began = check("radius", radius), time.perf_counter()
    if len(brief.used_existing.coordinates):
        today = evaluate(brief, None)
        if today.radius <= target:
            return replace(today, notes=(*today.notes, "The existing stations are enough."))

    def attempt(size: int, number: int) -> Design:
        if number == 0:
            return solve(settings(size, effort="quick", time_limit=None), None)
        return solve(settings(size, seed=(first.seed + number - 1) % 2**32), None)

    return replace(fewest(brief, target, attempt), seconds=time.perf_counter() - began)


def _solve(
    brief: Brief,
    method: str,
    settings: Settings,
    start: Any,
    threads: int | None,
    progress: Callable[[Snapshot], object] | None,
    stop: threading.Event | None,
) -> Design:
    if brief.listed is not None and settings.n > len(brief.listed):
        message = (
            f"n is {settings.n}, but there are only {len(brief.listed)} points to choose from."
        )
        raise InputError(f"{message} Use fewer.", "n")
    given = None if start is None else _starting_design(brief, start, method, settings)
    compile_for(brief.space, method)
    with Workers(threads, stop, settings.time_limit) as workers:
        space, rng = brief.space, np.random.default_rng(settings.seed)
        if given is None:
            steps = METHODS[method](space, settings, rng, workers)
        else:
            sites = space.project(brief.region.to_space(given.sites))
            steps = SEQUELS[method](space, sites, settings, rng, workers)
        plan = Run(brief, settings, progress).follow(method, steps, workers)
    return plan if given is None else _continued(plan, given)


def _starting_design(brief: Brief, start: Any, method: str, settings: Settings) -> Design:
    if method not in SEQUELS or (method == "mmc-pso" and not settings.polish):
        raise InputError("start needs minimaxpro, or mmc-pso with its polish. Use one.", "start")
    if not isinstance(start, Design):
        start = evaluate(brief, start)
    elif start.brief is not brief and not (
        start.brief.plain and brief.plain and start.region is brief.region
    ):
        start = replace(evaluate(brief, start.sites), labels=start.labels)
    if len(start.sites) != settings.n:
        message = f"start has {len(start.sites)} sites, but n is {settings.n}. Make them agree."
        raise InputError(message, "start")
    return start


def _continued(plan: Design, start: Design) -> Design:
    """A design joined to the past of the one that it started from."""
    placed = plan.region.to_space(start.sites)
    legal = np.allclose(plan.brief.space.project(placed), placed, 0, 1e-12)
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
        labels=start.labels,
    )


def evaluate(
    region: Any,
    sites: Any = None,
    *,
    where: Where = None,
    layer: str | None = None,
    crs: Any = None,
    existing: Any = None,
    existing_where: Where = None,
    include_closed: bool = False,
    across_border: bool = True,
    cover: Any = None,
    sites_where: Where = None,
    sites_layer: str | None = None,
    sites_crs: Any = None,
    sites_columns: Sequence[str] | None = None,
) -> Design:
    """Measure given sites, which may lie outside the region.

    `sites` is an array, a (Geo)DataFrame, or the path of a table or a point layer. The `sites_`
    options do for it what those of `load_region` do for the region. `existing` stations count too,
    and are measured alone if there are no `sites`.

    >>> round(evaluate("cube:2", [[0.5, 0.5]]).radius, 6)
    0.707107
    """
    brief = make_brief(
        region,
        where=where,
        layer=layer,
        crs=crs,
        existing=existing,
        existing_where=existing_where,
        include_closed=include_closed,
        across_border=across_border,
        cover=cover,
    )
    region = brief.region
    points = Points(np.empty((0, region.dimension)), ())
    if sites is not None:
        points = read_points(
            sites,
            region,
            where=sites_where,
            layer=sites_layer,
            crs=sites_crs,
            columns=sites_columns,
            closed=include_closed,
        )
    if not across_border:
        points = points.keep(within(region, points.coordinates), "site", "across the border")
    compile_for(region.space)
    plan = measured(brief, "given", points.coordinates, points.notes)
    if region.on_earth and plan.radius > 10_000:
        raise InputError(
            f"The sites are on the far side of the Earth from {region.name}. "
            "Check that longitude and latitude are not swapped, and that west is negative."
        )
    return replace(plan, seconds=plan.radius_seconds, labels=points.names)
