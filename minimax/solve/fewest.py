"""How many stations bring every point within a given distance?"""

import math
from collections.abc import Callable
from dataclasses import replace

from minimax.errors import InputError
from minimax.model.brief import Brief
from minimax.model.design import Design
from minimax.model.settings import LIMITS

#: A design for some n: a rough one if the attempt is 0, and a different full one for each other.
Attempt = Callable[[int, int], Design]
#: A miss by a smaller share than this earns another attempt, twice at most.
NEAR = 0.01


def _length(brief: Brief, value: float) -> str:
    """Rounded up, so that the distance named does work."""
    step = 10.0 ** (math.floor(math.log10(value)) - 3)
    return f"{math.ceil(value / step) * step:,.6g} {brief.region.unit or ''}".strip()


def _out_of_reach(brief: Brief, target: float) -> None:
    if brief.floor and brief.floor[0] > target:
        least, point = brief.floor
        place = ", ".join(
            f"{axis} {x:.4f}" for axis, x in zip(brief.region.axes, point, strict=True)
        )
        works = _length(brief, least if brief.listed is not None else 1.001 * least)
        raise InputError(
            f"No number of stations can do that: the point at {place} is too far from anywhere "
            f"that one may go. A distance of {works} would work, as might allowing more sites.",
            "radius",
        )


def fewest(brief: Brief, target: float, attempt: Attempt) -> Design:
    """The design with the fewest sites that is found to have a radius of at most `target`."""
    most = int(LIMITS["n"][1] if brief.listed is None else min(LIMITS["n"][1], len(brief.listed)))
    _out_of_reach(brief, target)
    p, fixed = brief.space.dimension, len(brief.used_existing.coordinates)
    # Too few is `low`; `best` is enough. Between them, the radius goes about as n^(−1/p).
    low, n, best = 0, 1 + fixed // 4, None
    while best is None or len(best.sites) > low + 1:
        plan = attempt(min(n, most), 0)
        n = len(plan.sites)
        if plan.stopped:
            return _noted(replace(best or plan, stopped=True), target)
        if plan.radius <= target:
            best = plan
        elif n == most:
            raise InputError(
                f"That takes more than {most:,} stations, the most that can be placed. "
                f"They reach {_length(brief, plan.radius)}: use that distance or a longer one.",
                "radius",
            )
        else:
            low = n
        guess = round(
            min((n + fixed / 2) * min(plan.radius / target, 1e3) ** p - fixed / 2, 10 * n)
        )
        n = max(low + 1, min(guess, len(best.sites) - 1 if best else most))

    # A full search may succeed where a rough one failed.
    for n in range(len(best.sites) - 1, 0, -1):
        for number in 1, 2, 3:
            plan = attempt(n, number)
            if plan.stopped or plan.optimal or not target < plan.radius < target * (1 + NEAR):
                break
        if plan.radius > target or plan.stopped:
            break
        best = plan
    if best.settings and best is not plan and not plan.stopped and best.settings.effort == "quick":
        plan = attempt(len(best.sites), 1)
        best = plan if plan.radius < best.radius else best
    return _noted(replace(best, stopped=plan.stopped), target)


def _noted(plan: Design, target: float) -> Design:
    goal = f"{target:,.6g} {plan.unit or ''}".strip()
    n, new = len(plan.sites), "new " * bool(len(plan.existing))
    if plan.radius > target:
        note = f"The search was stopped before any design was within {goal}."
    else:
        verb = "station is" if n == 1 else "stations are"
        note = f"{n:,} {new}{verb} the fewest found that bring every point within {goal}."
    return replace(plan, notes=(*plan.notes, note))
