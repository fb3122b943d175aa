"""What the map, the table and the card say of the air that takes too long for the page's thread."""

import threading
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import Any

import param

from minimax.dashboard.runtime.task import Report, Task, Tasks
from minimax.errors import InputError
from minimax.model.air.checks import cautions
from minimax.model.air.effects import Closure
from minimax.model.design import Design
from minimax.model.note import Notes
from minimax.model.plan import Plan
from minimax.model.settings import Settings
from minimax.model.zones import ZoneResult


def own_hot_spots(design: Design) -> float | None:
    """The level of the hot spots that a design was made for, if any."""
    return design.settings.hot_spots if design.settings else None


def with_hot_spots(plan: Plan, design: Design) -> Design:
    """A design that was made for no hot spots, held to those that the plan now asks for."""
    level = plan.options.get("hot_spots")
    if level is None or plan.brief.pollution is None or own_hot_spots(design) is not None:
        return design
    settings = (design.settings or Settings()).replace(hot_spots=level)
    return replace(plan.informed(design), settings=settings)


class AirStats(param.Parameterized):
    """The estimates' worth, and the closures and hot spots of the design in hand."""

    has_estimates = param.Boolean(False, doc="False until the readings are known to allow them.")
    cautions: param.Parameter[Notes] = param.Parameter((), doc="About the estimates.")
    closures: param.Parameter[tuple[Closure, ...] | None] = param.Parameter(
        doc="None until they are ready, and without readings or a surface."
    )
    zones: param.Parameter[tuple[ZoneResult, ...] | None] = param.Parameter(
        doc="The zones of `with_hot_spots`. None likewise."
    )

    def __init__(self, tasks: Tasks) -> None:
        super().__init__()
        self.task = Task(tasks)
        self._plan: Plan | None = None

    def renew(self, plan: Plan) -> None:
        """Drop what no longer holds, and begin on the figures for this plan."""
        old, self._plan, brief = self._plan, plan, plan.brief
        if old is not None and _inputs(old) == _inputs(plan):
            return
        self.param.update(closures=None, zones=None)
        if old is None or (old.brief.readings, old.brief.region) != (brief.readings, brief.region):
            self.param.update(has_estimates=False, cautions=())
        if brief.readings or brief.pollution:
            self.task.start(partial(_measure, plan), lambda found: self.param.update(**found))
        else:
            self.task.cancel()


def _inputs(plan: Plan) -> tuple[object, ...]:
    return plan.brief, plan.design, plan.options.get("hot_spots")


def _measure(plan: Plan, report: Report, stop: threading.Event) -> dict[str, Any]:
    found: dict[str, Any] = {}
    if (kriging := plan.brief.monitors.kriging) is not None:
        found |= {"has_estimates": True, "cautions": cautions(kriging)}
    if (design := plan.design) is not None:
        found["closures"] = plan.informed(design).closures
        with suppress(InputError):  # There are too many hot spots, which a run will say.
            found["zones"] = with_hot_spots(plan, design).zones
    return found
