"""Everything that one browser tab knows. Views watch it and call its methods; it draws nothing."""

from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import TYPE_CHECKING, Any
from weakref import WeakSet

import pandas as pd
import param

import minimax
from minimax.analysis.whatif import reoptimise
from minimax.atlas import basemap, catalogue
from minimax.dashboard.fields import FIELDS, parse, text_of
from minimax.dashboard.finders import listed_region
from minimax.dashboard.jobs import Jobs
from minimax.dashboard.runner import Run
from minimax.dashboard.searches import Search, only_closes, recorded, tabulate
from minimax.errors import InputError
from minimax.methods.registry import METHODS
from minimax.model.brief import Brief
from minimax.model.design import Design, Snapshot, today_of
from minimax.model.plan import Plan
from minimax.model.region import Region
from minimax.model.settings import EFFORTS, LIMITS
from minimax.model.units import KM, MILES, Unit, unit_for
from minimax.plots.canvas import display_outline
from minimax.solve import warmup

if TYPE_CHECKING:
    from minimax.dashboard.task import Task

TABS = ("Map", "miniMaxPro", "Compare", "Learn")

#: The topic of every job that leads to a region, so that only the last request counts.
REGION_JOB = "region"


class State(param.Parameterized):
    """The question, the run that is answering it, the last answer, and how to show it."""

    tab: Any = param.Selector(objects=list(TABS))
    region: Any = param.Parameter()
    brief: Any = param.Parameter(doc="The region with its rules. A design always has this brief.")
    baseline: Any = param.Parameter(doc="The brief as given, before a what-if closed any station.")
    population: Any = param.Parameter(doc="The people to be served, or None.")
    within: Any = param.Parameter(doc="A distance that counts as near, in the region's unit.")
    origin = param.String("list", doc="Where the region came from: list, drawing, file or plan.")
    mode = param.String("ask", doc="What the sidebar is for: ask, file, or a mode named draw….")
    activity = param.String("", doc="What is being done to get a region, as plain text.")
    refusal = param.String("", doc="Why the last region asked for is not in use, as plain text.")
    typed: Any = param.Dict(doc="The text of each of `FIELDS`.")
    errors: Any = param.Dict({}, doc="A message for each field that has a mistake.")

    effort: Any = param.Selector(
        default="standard", objects={e.title(): e for e in EFFORTS}, label="Effort"
    )
    polish = param.Boolean(True, label="Exact polish")
    method: Any = param.Selector(objects={METHODS[name].title: name for name in METHODS})

    compiling = param.Boolean(False)
    running = param.Boolean(False)
    place = param.Integer(0, doc="The run's place in line for a worker; 0 unless it is waiting.")
    tasks_running = param.Boolean(False, doc="Whether any view has work of its own under way.")
    snapshot: Any = param.Parameter(doc="The run's best sites so far; None outside a run.")
    painting = param.Boolean(False, doc="Whether the browser has yet to paint the last snapshot.")
    design: Any = param.Parameter(doc="The last finished design.")
    table: Any = param.Parameter(doc="The design's table of stations; None until it is ready.")
    today: Any = param.Parameter(doc="The baseline's stations alone, as a design; None if none.")
    looking_back = param.Boolean(False, doc="Whether the map shows `today` and not the design.")
    problem = param.String("", doc="Why the last request gave no result, as plain text.")

    wanted_unit: Any = param.Selector(objects={"km": KM, "miles": MILES})
    circles = param.Boolean(False, label="Coverage circles")
    areas = param.Boolean(False, label="Service areas")
    shading = param.Boolean(False, label="Distance shading")
    streets = param.Boolean(False, label="Streets (online)")
    selected = param.List([], doc="Indices of the stations picked in the table.")
    pair = param.Tuple((0, 1), doc="The axes on show, of a region that has no map.")

    def __init__(self, **params: Any) -> None:
        super().__init__(**params)
        self._run: Run | None = None
        self._records: list[tuple[str, float, float]] = []
        # The shared settings as they were typed for the run, and for the design on the map.
        self._asking: dict[str, Any] = {}
        self._asked: dict[str, Any] = {}
        self.tasks: list[Task] = []
        self.typed = {name: field.initial for name, field in FIELDS.items()}
        self.jobs = Jobs()
        self.region = catalogue.bundled("georgia")
        self.brief = self.baseline = Brief(self.region)
        # Briefs that the user set, which are never taken for a what-if on a larger network.
        self._given = WeakSet([self.brief])
        self.compiling = not warmup.ready()

    @property
    def unit(self) -> Unit:
        return unit_for(self.region, self.wanted_unit)

    @property
    def drawing(self) -> bool:
        return self.mode.startswith("draw")

    @property
    def shown(self) -> Design | Snapshot | None:
        """What is on the map: the run in progress, or else the last design."""
        if self.snapshot is not None:
            return self.snapshot
        return self.today if self.looking_back and self.today else self.design

    @property
    def history(self) -> list[tuple[str, float, float]]:
        """The (stage, seconds, radius) records that led to what is shown."""
        if self._run is not None and self.snapshot is not None:
            return list(self._records)
        return [] if self.design is None else list(self.design.history)

    def enter(self, name: str, text: str) -> None:
        """Take a field's new text, and check it at once."""
        errors = {other: message for other, message in self.errors.items() if other != name}
        try:
            parse(name, text)
        except InputError as error:
            errors[name] = str(error)
        self.param.update(typed=self.typed | {name: text}, errors=errors, problem="")

    def open_tab(self, name: str) -> None:
        if name not in TABS:
            return
        if self.drawing and name != "Map":
            self.leave()
        self.tab = name

    def arguments(self) -> dict[str, Any] | None:
        """The settings that every tab shares, for `minimax.design`; None if there are mistakes."""
        typed = self._checked([name for name in FIELDS if name != "time_limit"])
        return typed and typed | {"effort": self.effort, "polish": self.polish}

    def minimax_design(self, arguments: dict[str, Any]) -> Design | None:
        """The mMc-PSO design behind the map, if it answers these `arguments`."""
        design = self.design and (self.design.before or self.design)
        if (
            design is None
            or design.method != "mmc-pso"
            or not design.brief.plain
            or not self._asked
            or not arguments.items() <= self._asked.items()
        ):
            return None
        # "Keep improving" polishes the design that there is, whatever has been typed since.
        same = (len(design.sites), design.settings.polish) == (arguments["n"], arguments["polish"])
        return design if same else None

    def _checked(self, names: list[str]) -> dict[str, Any] | None:
        # Check afresh: a complaint about two fields together is settled by changing either.
        for name in names:
            self.enter(name, self.typed[name])
        if labels := ", ".join(f"“{FIELDS[name].label}”" for name in names if name in self.errors):
            self.problem = f"Correct {labels}, then try again."
            return None
        return {name: parse(name, self.typed[name]) for name in names}

    def options(self, *without: str) -> dict[str, Any] | None:
        """The settings of the main run, for `minimax.design`; None if there are mistakes."""
        typed = self._checked([name for name in FIELDS if name not in without])
        chosen = {"effort": self.effort, "polish": self.polish, "method": self.method}
        return None if typed is None else typed | chosen

    def start(self, improve: bool = False) -> None:
        """Begin a run with the settings as typed, unless one is under way.

        With `improve`, the polish goes on from the design on screen, and pinned stations stay.
        """
        if self.running or (arguments := self.options()) is None:
            return
        asking, past = dict(arguments), self.design if improve else None
        if past is not None:
            # A new seed each time, or the search would only retrace its steps.
            seed = past.settings.seed if past.settings else arguments["seed"]
            arguments["seed"] = (seed + 1) % (LIMITS["seed"][1] + 1)
            if past.pinned or not len(past.sites):
                self.run(partial(reoptimise, past, **arguments))
                return
            arguments |= {"n": len(past.sites), "start": past, "polish": True, "method": "mmc-pso"}
        self.run(partial(minimax.design, self.brief, **arguments), past)
        self._asking = asking if past is None or self._asked else {}

    def run(self, search: Search, past: Design | None = None) -> None:
        """Begin any search as the main run, unless one is under way. It may carry on a `past`."""
        if self.running:
            return
        self._asking, self._records = {}, list(past.history) if past else []
        self._run = Run(partial(recorded, search, past.seconds if past else 0.0, self._records))
        self.param.update(running=True, painting=False, selected=[], problem="", looking_back=False)

    def show(self, design: Design) -> None:
        """Put a design on screen at once, in place of any run. Its table follows."""
        self._replace(design, self._adopting(design.brief))

    def set_brief(self, brief: Brief, design: Design | None = None, **changes: Any) -> None:
        """Change the question, and show a design that answers it. Any run is dropped."""
        self._given.add(brief)
        changes = self._adopting(brief) | changes
        self._replace(design, changes | {"brief": design.brief if design else brief})

    def _replace(self, design: Design | None, changes: dict[str, Any]) -> None:
        self.stop()
        self._run, self._asked = None, {}
        baseline = changes.get("baseline", self.baseline)
        if design is not None and not len(design.sites) and design.brief is baseline:
            changes["today"] = design
        self.param.update(
            running=False,
            place=0,
            snapshot=None,
            design=design,
            table=None,
            looking_back=False,
            selected=[],
            problem="",
            **changes,
        )
        self._complete()

    def _adopting(self, brief: Brief) -> dict[str, Any]:
        """Only what differs: views start afresh whenever the region or the brief is set."""
        changes: dict[str, Any] = {} if brief is self.brief else {"brief": brief}
        if brief is not self.baseline and (
            brief in self._given or not only_closes(brief, self.baseline)
        ):
            changes |= {"baseline": brief, "today": None}
        if (region := brief.region) is not self.region:
            self.jobs.forget(REGION_JOB)
            changes |= {
                "region": region,
                "origin": "list" if region.key else "plan",
                "mode": "ask",
                "activity": "",
                "refusal": "",
                "pair": (0, min(1, region.dimension - 1)),
                "population": None,
                "within": None,
            }
        return changes

    def _complete(self) -> None:
        """Work out in the background what the design on screen still lacks."""
        brief, design = self.baseline, self.design

        def measured_today(today: Design | None) -> None:
            if today is not None and self.baseline is brief:
                self.today = today
                if self.design is None and not self.running:
                    self.show(today)

        def tabulated(table: pd.DataFrame) -> None:
            if self.design is design:
                self.table = table

        def failed(error: InputError) -> None:
            self.problem = str(error)

        if brief.existing and self.today is None:
            self.jobs.submit("today", partial(today_of, brief), measured_today, failed)
        if design is not None and self.table is None:
            self.jobs.submit("table", partial(tabulate, design), tabulated, failed)

    def plan(self) -> Plan:
        """The work in hand. A field with a mistake in it is left out."""
        options = {"effort": self.effort, "polish": self.polish, "method": self.method}
        for name, text in self.typed.items():
            with suppress(InputError):
                if (value := parse(name, text)) is not None:
                    options[name] = value
        return Plan(self.baseline, self.design, {}, options, self.population, self.within)

    def restore(self, plan: Plan) -> None:
        """Take up a plan in place of the work in hand."""
        options: dict[str, Any] = {"effort": "standard", "polish": True, "method": "mmc-pso"}
        options |= plan.options
        self.jobs.forget(REGION_JOB)
        self.set_brief(
            plan.brief,
            plan.design,
            population=plan.population,
            within=plan.within,
            typed={name: text_of(name, options.get(name)) for name in FIELDS},
            errors={},
            effort=options["effort"],
            polish=bool(options["polish"]),
            method=options["method"] if options["method"] in METHODS else "mmc-pso",
            mode="ask",
            activity="",
            refusal="",
        )

    def stop(self) -> None:
        """Ask the run to end with its best design so far. Safe from any thread."""
        if run := self._run:
            run.stop.set()

    def close(self) -> None:
        """End all work, because nobody is left to see it. Safe from any thread."""
        self.stop()
        for task in self.tasks:
            task.interrupt()

    def poll(self) -> None:
        """Collect whatever the background has done since the last call."""
        self.jobs.poll()
        for task in self.tasks:
            task.poll()
        self.tasks_running = any(task.running for task in self.tasks)
        if self.compiling and warmup.ready():
            self.compiling = False
        run = self._run
        if run is None:
            return
        if run.done.is_set():
            self._run = None
            self.param.update(running=False, place=0, snapshot=None, **self._outcome(run))
            self._complete()
            return
        if (place := run.place) != self.place:
            self.place = place
        if run.latest is not self.snapshot and not self.painting:
            # A slow browser skips frames. Queued, they would delay its answer to Stop.
            self.snapshot = run.latest

    def _outcome(self, run: Run) -> dict[str, Any]:
        if run.returned:
            design, table = run.result
            self._asked = self._asking
            return self._adopting(design.brief) | {"design": design, "table": table, "selected": []}
        if run.error is None:
            return {}
        changes: dict[str, Any] = {}
        if isinstance(run.error, InputError) and run.error.field in FIELDS:
            changes["errors"] = {run.error.field: run.problem}
        kept = "" if self.design is None else " The previous result is still shown."
        return changes | {"problem": run.problem + kept}

    def pick(self, key: str) -> None:
        """Change to a bundled region. Text from the browser is never taken for a path."""
        self.adopt(partial(listed_region, key), "list")

    def adopt(
        self,
        make: Callable[[], Region],
        origin: str,
        failed: Callable[[InputError], None] | None = None,
    ) -> None:
        """Make a region in the background. Unless that succeeds, the region and design stay."""
        self.param.update(activity="" if origin == "list" else "Preparing the region…", refusal="")
        done = partial(self.set_region, origin=origin)
        self.jobs.submit(REGION_JOB, lambda: _prepared(make()), done, failed or self.refuse)

    def refuse(self, error: InputError) -> None:
        self.param.update(activity="", refusal=str(error))

    def leave(self, mode: str = "ask") -> None:
        """Give up on any region in the making, and turn the sidebar to `mode`."""
        self.jobs.forget(REGION_JOB)
        tab = "Map" if mode.startswith("draw") else self.tab
        self.param.update(mode=mode, tab=tab, activity="", refusal="")

    def set_region(self, region: Region, origin: str = "list") -> None:
        if region is self.region:
            return
        # The rules, the run and the design of the old region mean nothing on the new one.
        self.set_brief(Brief(region), origin=origin)


def _prepared(region: Region) -> Region:
    """Fill the caches that showing a region needs, which is slow for a detailed one."""
    if region.outline is not None:
        _ = region.area, display_outline(region), basemap.context(region)
    return region
