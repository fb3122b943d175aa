"""The figures about the design in hand that take too long for the page's thread."""

import threading
from functools import partial
from typing import TYPE_CHECKING

import param

from minimax.analysis.service import Service, measure_service
from minimax.dashboard.runtime.task import Report, Task, Tasks
from minimax.model.design import Design, today_of
from minimax.model.plan import Plan

if TYPE_CHECKING:
    import pandas as pd


class DesignStats(param.Parameterized):
    """The station table and the service of the design in hand, measured in the background."""

    table: param.Parameter["pd.DataFrame | None"] = param.Parameter(
        doc="The stations; None until it is ready."
    )
    service: param.Parameter[Service | None] = param.Parameter(
        doc="None until it is ready, and without a map."
    )
    service_today: param.Parameter[Service | None] = param.Parameter(
        doc="The same for today's network, if there are people."
    )

    def __init__(self, tasks: Tasks) -> None:
        super().__init__()
        self.task = Task(tasks)
        self._design: Design | None = None
        # The table is ready sooner, and comes as the task's progress.
        self.task.param.watch(lambda event: self._take(event.new), "progress")

    def renew(self, plan: Plan) -> None:
        """Drop what no longer holds, and begin on the figures for this plan."""
        table = self.table if plan.design is self._design else None
        self._design = plan.design
        self.param.update(table=table, service=None, service_today=None)
        if plan.design is None:
            self.task.cancel()
        else:
            self.task.start(
                partial(_measure, plan.design, plan), lambda all_three: self._take(*all_three)
            )

    def _take(
        self,
        table: "pd.DataFrame | None",
        service: Service | None = None,
        today: Service | None = None,
    ) -> None:
        if table is not None and self.table is None:
            self.table = table
        if service is not None:
            self.param.update(service=service, service_today=today)


def _measure(
    design: Design, plan: Plan, report: Report, stop: threading.Event
) -> tuple["pd.DataFrame", Service | None, Service | None]:
    if len(design.sites):
        _ = design.lower_bound  # Cached, for the headline.
    table = design.station_table()
    report(table)
    if design.region.outline is None:
        return table, None, None
    people, today = plan.brief.used_population, today_of(plan.brief)
    service = measure_service(design, people, plan.within, stop)
    _ = service.groups, design.zones  # Cached, for the page.
    if today is None or people is None:
        return table, service, None
    return table, service, measure_service(today, people, plan.within, stop)
