"""The library's entry points: check the arguments, then hand over to a solver."""

import threading
from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from minimax.errors import InputError
from minimax.model.brief import Brief
from minimax.model.design import Design, Snapshot, measured
from minimax.model.note import Note
from minimax.model.note_kinds import CoordinateNote, Reason
from minimax.model.points import Points
from minimax.model.settings import OPTIONS, Settings, check
from minimax.model.source import (
    AreaInput,
    ColumnNames,
    Crs,
    Length,
    PeopleInput,
    PointInput,
    ReadingOption,
    ReadingsInput,
    SurfaceInput,
    Where,
)
from minimax.model.stations import Stations, Status
from minimax.readers.inputs import read_brief, read_role
from minimax.readers.roles import SITES_ROLE, roles_held
from minimax.solve.refusals import refuse_wrong_method
from minimax.solve.request import Request
from minimax.solve.solvers import solve
from minimax.solve.warmup import compile_for

#: The keywords of `design` that are neither an option nor one of `read_brief`'s.
_NOT_INPUTS = {"region", "start", "threads", "progress", "stop"}
#: A radius of more km than this, a quarter of the way round the Earth, is taken for a mistake.
FAR_SIDE = 10_000


def design(
    region: AreaInput | Brief,
    n: int | None = None,
    *,
    radius: Length | None = None,
    goal: str = "worst-case",
    within: Length | None = None,
    max_radius: Length | None = None,
    close: int = 0,
    keep: str | Sequence[str] | None = None,
    keep_where: Where = None,
    keep_above: float | None = None,
    close_by: str | None = None,
    hot_spots: float | None = None,
    weigh_by_pollution: bool = False,
    min_spacing: Length | None = None,
    phases: Sequence[int] | str | None = None,
    title: str | None = None,
    existing: PointInput | None = None,
    existing_where: Where = None,
    include_closed: bool = False,
    across_border: bool = True,
    exclude: AreaInput | Sequence[AreaInput] | None = None,
    candidates: PointInput | None = None,
    cover: PointInput | None = None,
    population: PeopleInput | None = None,
    zones: AreaInput | None = None,
    readings: ReadingsInput | None = None,
    pollution: SurfaceInput | None = None,
    q: float = 10,
    seed: int = 0,
    method: str = "mmc-pso",
    polish: bool = True,
    effort: str = "standard",
    time_limit: float | None = None,
    start: Design | PointInput | None = None,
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
    crs: Crs = None,
    threads: int | None = None,
    progress: Callable[[Snapshot], object] | None = None,
    stop: threading.Event | None = None,
    **more: ReadingOption,
) -> Design:
    """Place n sites in a region so that its farthest point is as near to one as possible.

    `region`, `where`, `layer`, `crs` and `min_part_area` are as for `load_region`. `q`, `samples`,
    `particles`, `iterations`, `post_iterations`, `tolerance`, `inertia`, `c1` and `c2` are the
    paper's q, N, s, t_mMc, t_pp, ε_in, w, c₁ and c₂.
    A seed gives the same design on any number of `threads`.
    `progress` is called with snapshots, and setting `stop` returns the best design so far.

    With `radius` in place of n, find the fewest sites that are within it of every point.
    `existing` stations stay, and n counts the new ones. No site goes in an `exclude` area or off
    the list of `candidates`, and with `cover` only those points need be served. `zones` are areas
    with a longest distance or a least number of stations of their own. Each input may be a
    `Source`, or have its reading options given as keywords: `candidates_layer`, `existing_crs`,
    `population_column`, `zone_distance` and so on. `population_density` says that the people are
    given per km², and `population_areas` are the areas that a census table's codes refer to.

    The `goal` "mean" is the least mean distance for the `population`, and "within" the most people
    `within` a distance; with no population they serve the area. With either, no point is farther
    than `max_radius` from a station. Stations that a goal cannot use serve the next aim.

    `close` closes that many existing stations, those that the goal misses least; n may then be 0.
    Those that `keep` names, or that the filter `keep_where` picks, stay open. A new station is at
    least `min_spacing` from every other open one. `phases`, such as (4, 4, 4), are how many to
    build first, next and so on; n is their sum. A length is in km on Earth, or is text such as
    "15mi". `title` is for the report and the map.

    With `readings`, the closures are those that the rest can best stand in for, unless `close_by`
    is "goal", and a station whose mean is at least `keep_above` stays open. Their stations are the
    existing ones, unless others are given. Each patch of a `pollution` surface at or above the
    level `hot_spots` needs a station, and `weigh_by_pollution` makes people count by their level.

    mMc-PSO ends with an exact polish unless `polish` is false. It does a fixed amount of work, by
    `effort`, or searches for `time_limit` seconds. With `start`, a design or its n sites, only the
    polish runs, and the result is never worse; or, for "minimaxpro", only its refinement, which
    may lengthen the radius by `allowance` per cent.

    >>> found = design("cube:2", 4)
    >>> round(found.radius, 5)
    0.35355
    """
    # Each keyword is an option of the table, an input, or about how the run is carried out.
    keywords = {name: value for name, value in locals().items() if name != "more"} | more
    options = {name: value for name, value in keywords.items() if name in OPTIONS}
    inputs = {name: keywords[name] for name in keywords.keys() - options.keys() - _NOT_INPUTS}
    if n is None:
        del options["n"]
    if (n is None) == (radius is None) and not ((close or phases) and n is None):
        raise InputError("Give either n, the number of sites, or the radius to be met.", "n")
    # A mistaken number is reported at once, and not after a large file has been read.
    settings = Settings.checked(**options | {"polish": bool(polish)})
    if threads is not None:
        threads = int(check("threads", threads))
    brief = read_brief(region, inputs)
    for name, value in options.items():
        if OPTIONS[name].is_length and value is not None:
            check(name, value, brief.region.on_earth)
    settings.refuse_missing_inputs(roles_held(brief))
    request = Request(brief, settings, None, threads, progress, stop)
    refuse_wrong_method(request)
    if start is not None:
        request = replace(request, start=_starting_design(request, start))
    return solve(request)


def _starting_design(request: Request, start: Design | PointInput) -> Design:
    """The design to go on from, measured for the request's brief."""
    brief, settings, method = request.brief, request.settings, request.method
    if settings.radius:
        raise InputError("start fixes the number of sites. Give n with it, not radius.", "start")
    if method.sequel is None or not (method.refines or settings.polish):
        raise InputError("start needs minimaxpro, or mmc-pso with its polish. Use one.", "start")
    if not isinstance(start, Design):
        start = evaluate(brief, start)
    elif _answers(start, brief, settings.close):
        start = replace(start, brief=brief.closing(start.brief.closed))
    else:
        measured_here = evaluate(brief, start.sites if len(start.sites) else None)
        start = replace(measured_here, new_stations=start.new_stations)
    if len(start.sites) != settings.n:
        message = f"start has {len(start.sites)} sites, but n is {settings.n}. Make them agree."
        raise InputError(message, "start")
    return start


def _answers(design: Design, brief: Brief, close: int) -> bool:
    """Whether a design is an earlier answer to this question, and so may keep its closures."""
    closed = design.brief.closed
    chosen = closed >= brief.closed and len(closed - brief.closed) == close
    return chosen and not closed & brief.kept and design.brief.same_siting(brief)


def evaluate(
    region: AreaInput | Brief,
    sites: PointInput | None = None,
    *,
    where: Where = None,
    layer: str | None = None,
    crs: Crs = None,
    existing: PointInput | None = None,
    existing_where: Where = None,
    include_closed: bool = False,
    across_border: bool = True,
    cover: PointInput | None = None,
    population: PeopleInput | None = None,
    zones: AreaInput | None = None,
    readings: ReadingsInput | None = None,
    pollution: SurfaceInput | None = None,
    sites_where: Where = None,
    sites_layer: str | None = None,
    sites_crs: Crs = None,
    sites_columns: ColumnNames = None,
    sites_name: str | None = None,
    **reading: ReadingOption,
) -> Design:
    """Measure given sites, which may lie outside the region.

    `sites` is an array, a (Geo)DataFrame, or the path of a table or a point layer. The `sites_`
    options do for it what those of `load_region` do for the region. `existing` stations count too,
    and are measured alone if there are no `sites`. The other inputs are as for `design`.

    >>> round(evaluate("cube:2", [[0.5, 0.5]]).radius, 6)
    0.707107
    """
    inputs = {
        "where": where,
        "layer": layer,
        "crs": crs,
        "existing": existing,
        "existing_where": existing_where,
        "include_closed": include_closed,
        "across_border": across_border,
        "cover": cover,
        "population": population,
        "zones": zones,
        "readings": readings,
        "pollution": pollution,
    }
    brief = read_brief(region, inputs | reading)
    region = brief.region
    about_sites = {
        "sites": sites,
        "sites_where": sites_where,
        "sites_layer": sites_layer,
        "sites_crs": sites_crs,
        "sites_columns": sites_columns,
        "sites_name": sites_name,
        "include_closed": include_closed,
    }
    points = read_role(SITES_ROLE, region, about_sites)
    if points is None:
        points = Points(np.empty((0, region.dimension)), ())
    if not across_border:
        points = points.keep(region.holds(points.coordinates), Reason.ACROSS_BORDER)
    elif region.on_earth:
        far = int(np.sum(~region.is_near(points.coordinates)))
        if far:
            note = Note(CoordinateNote.FAR_POINTS, count=far, region=region.name)
            points = replace(points, notes=(*points.notes, note))
    compile_for(region.space)
    found = measured(brief, "given", Stations.of(points, Status.NEW), points.account)
    if region.on_earth and found.radius > FAR_SIDE:
        raise InputError(
            f"The sites are on the far side of the Earth from {region.name}. "
            "Check that longitude and latitude are not swapped, and that west is negative."
        )
    return replace(found, seconds=found.radius_seconds)
