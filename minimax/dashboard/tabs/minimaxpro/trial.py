"""The work behind the miniMaxPro tab. It runs in the background and never touches the page."""

import threading
from contextlib import suppress
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

from minimax import api
from minimax.analysis.metrics import Metrics, measure
from minimax.dashboard.runtime.task import Report
from minimax.methods.workers import Stopped
from minimax.model.design import Design, Snapshot
from minimax.model.region import Region
from minimax.plots.arrays.projection_arrays import AFTER, BEFORE, Shown

OTHER_METHODS = {"MaxPro": "maxpro", "FFF": "fff"}


@dataclass(frozen=True, eq=False)
class Trial:
    """One run of the tab, as far as it has got: the designs before and after, and their metrics.

    A design is a snapshot while its search is still going.
    """

    region: Region
    arguments: dict[str, Any]
    allowance: float
    before: Shown | None = None
    after: Shown | None = None
    metrics: dict[str, Metrics] = field(default_factory=dict)

    @property
    def designs(self) -> tuple[Design, Design] | None:
        """Before and after, once both are there."""
        if isinstance(self.before, Design) and isinstance(self.after, Design):
            return self.before, self.after
        return None


class TrialProgress(NamedTuple):
    """What the tab's task reports: its stage, how far it is, and the trial so far."""

    stage: str
    fraction: float
    trial: Trial


def next_trial(
    region: Region,
    arguments: dict[str, Any],
    allowance: float,
    start: Design | None,
    last: Trial | None,
) -> Trial:
    """A new trial. It reuses the results of `last` that do not depend on the allowance."""
    if last is None or last.region is not region or last.arguments != arguments:
        return Trial(region, arguments, allowance, start)
    if start is None and isinstance(last.before, Design) and not last.before.stopped:
        start = last.before
    valid = {*OTHER_METHODS, BEFORE} if start is last.before else set(OTHER_METHODS)
    known = {name: found for name, found in last.metrics.items() if name in valid}
    return Trial(region, arguments, allowance, start, metrics=known)


def complete(trial: Trial, progress: Report, stop: threading.Event) -> Trial:
    """Work out what a trial lacks. When stopped, return as much as there is."""
    work = _TrialRunner(trial, progress, stop)
    with suppress(Stopped):
        work.run()
    return work.trial


class _TrialRunner:
    """Makes the designs and metrics that a trial lacks, reporting each step."""

    def __init__(self, trial: Trial, progress: Report, stop: threading.Event) -> None:
        self.trial, self._progress, self._stop = trial, progress, stop
        wanted = OTHER_METHODS if trial.region.dimension > 2 else {}
        self._rivals = [name for name in wanted if name not in trial.metrics]
        self._searches = 1 + len(self._rivals)
        if trial.before is None:
            self._searches += 1
        self._finished = 0

    def run(self) -> None:
        arguments = self.trial.arguments
        if self.trial.before is None:
            before = self._search("before", **arguments)
            self.trial = replace(self.trial, before=before)
        refine = {"method": "minimaxpro", "allowance": self.trial.allowance}
        after = self._search("after", **arguments, **refine, start=self.trial.before)
        self.trial = replace(self.trial, after=after)
        assert after.before is not None
        self._measure(AFTER, after)
        self._measure(BEFORE, after.before)
        # The counts of the swarm mean other things to the rivals, or nothing.
        shared = {name: arguments[name] for name in ("n", "seed", "effort")}
        for name in self._rivals:
            self._measure(name, self._search("", method=OTHER_METHODS[name], **shared))

    def _report(self, stage: str, fraction: float = 0.0, **live: Any) -> None:
        trial = replace(self.trial, **live) if live else self.trial
        self._progress(TrialProgress(stage, (self._finished + fraction) / self._searches, trial))

    def _check(self) -> None:
        if self._stop.is_set():
            raise Stopped

    def _search(self, side: str, **arguments: Any) -> Design:
        """Make a design, and show it live on a side of the page if one is named."""

        def relay(snapshot: Snapshot) -> None:
            live = {side: snapshot} if side else {}
            self._report(snapshot.stage, snapshot.fraction, **live)

        self._check()
        design = api.design(self.trial.region, **arguments, progress=relay, stop=self._stop)
        self._finished += 1
        return design

    def _measure(self, name: str, design: Design) -> None:
        self._check()
        if name not in self.trial.metrics:
            self._report(f"Measuring the projections ({name})")
            found = measure(design, self._stop)
            self.trial = replace(self.trial, metrics=self.trial.metrics | {name: found})
