"""Drive a method: relay its progress, stop it on request, and measure what it found."""

import time
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace

from minimax.methods.steps import Step
from minimax.methods.workers import Stopped, Workers
from minimax.model.brief import Brief
from minimax.model.design import Design, Record, Snapshot, measured
from minimax.model.settings import Settings

#: Seconds between snapshots. Measuring one on the ellipsoid costs more than many steps do.
INTERVAL = 0.05
PROVEN = "This choice of candidates is proven optimal."
UNPROVEN = "This is the best choice of candidates that was found; it is not proven optimal."


class Run:
    def __init__(
        self, brief: Brief, settings: Settings, progress: Callable[[Snapshot], object] | None
    ) -> None:
        self.brief, self.settings, self.progress = brief, settings, progress
        self.began = time.perf_counter()
        self.history: list[Record] = []
        self.due = 0.0

    def report(self, step: Step) -> float:
        began = time.perf_counter()
        sites = self.brief.region.from_space(step.sites)
        radius, point, site, _ = self.brief.worst(sites, quick=True)
        now = time.perf_counter()
        seconds = now - self.began
        self.history.append(Record(step.stage, seconds, radius))
        self.due = now + max(INTERVAL, 20 * (now - began), seconds / 200)
        if self.progress:
            at = step.stage, step.step, step.fraction, seconds
            self.progress(
                Snapshot(*at, sites, radius, point, site, self.brief.used_existing.coordinates)
            )
        return radius

    def measure(self, method: str, step: Step, stopped: bool = False) -> Design:
        seconds = time.perf_counter() - self.began
        notes = [step.note] * bool(step.note)
        if self.brief.candidates and not stopped:
            notes.append(PROVEN if step.optimal else UNPROVEN)
        plan = measured(self.brief, method, self.brief.place(step.sites), notes, quick=stopped)
        stages = {record.stage: record.radius for record in self.history if record.stage != "start"}
        if step.stage in stages:
            stages[step.stage] = plan.radius
        return replace(
            plan,
            seconds=seconds,
            stopped=stopped,
            optimal=bool(step.optimal) if self.brief.listed is not None else None,
            stages=stages,
            history=tuple(self.history),
            settings=self.settings,
        )

    def follow(self, method: str, steps: Iterator[Step], workers: Workers) -> Design:
        last = best = next(steps)
        least, stopped, before = self.report(last), True, None
        with suppress(Stopped):
            workers.check()
            for step in steps:
                if step.stage != last.stage and last.stage != "start":
                    self.report(last)
                if step.stage == "minimaxpro" != last.stage:
                    before = self.measure("mmc-pso", last)
                if step.stage != last.stage or time.perf_counter() >= self.due:
                    radius = self.report(step)
                    if radius < least:
                        best, least = step, radius
                if step.stage == "minimaxpro" and not step.provisional:
                    best, least = step, 0.0  # It gives up some radius on purpose.
                last = step
                workers.check()
            stopped = False
        if self.report(last) > least and stopped:
            last = best
        plan = self.measure(method, last, stopped)
        if before is None:
            return plan
        return replace(plan, before=before, stages=plan.stages | before.stages)
