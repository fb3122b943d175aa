"""Drive a method: relay its progress, stop it on request, and measure what it found."""

import time
from collections.abc import Callable, Iterator
from contextlib import suppress

from minimax.geo.region import Region
from minimax.methods.base import Step, Stopped, Workers
from minimax.result import Design, Record, Snapshot

#: Seconds between snapshots. Measuring one on the ellipsoid costs more than many steps do.
INTERVAL = 0.05


class Run:
    def __init__(self, region: Region, progress: Callable[[Snapshot], object] | None) -> None:
        self.region, self.progress = region, progress
        self.began = time.perf_counter()
        self.history: list[Record] = []
        self.due = 0.0

    def report(self, step: Step) -> Snapshot:
        began = time.perf_counter()
        sites = self.region.from_space(step.sites)
        radius, point, site, _ = self.region.worst(sites, quick=True)
        now = time.perf_counter()
        seconds = now - self.began
        snapshot = Snapshot(
            step.stage, step.step, step.fraction, seconds, sites, radius, point, site
        )
        self.history.append(Record(step.stage, seconds, radius))
        self.due = now + max(INTERVAL, 20 * (now - began), seconds / 200)
        if self.progress:
            self.progress(snapshot)
        return snapshot

    def follow(self, method: str, steps: Iterator[Step], workers: Workers) -> Design:
        last = best = next(steps)
        least, stopped = self.report(last).radius, True
        with suppress(Stopped):
            workers.check()
            for step in steps:
                if step.stage != last.stage and last.stage != "start":
                    self.report(last)
                if step.stage != last.stage or time.perf_counter() >= self.due:
                    radius = self.report(step).radius
                    if radius < least:
                        best, least = step, radius
                last = step
                workers.check()
            stopped = False
        if self.report(last).radius > least and stopped:
            last = best
        sites = self.region.place(last.sites)
        radius, point, site, exact = self.region.worst(sites, quick=stopped)
        stages = {record.stage: record.radius for record in self.history if record.stage != "start"}
        if last.stage in stages:
            stages[last.stage] = radius
        return Design(
            self.region,
            method,
            sites,
            radius,
            exact,
            point,
            site,
            seconds=time.perf_counter() - self.began,
            stopped=stopped,
            notes=self.region.notes,
            stages=stages,
            history=tuple(self.history),
        )
