"""Everything that one browser tab knows. Views watch it and call its methods; it draws nothing."""

from collections.abc import Callable
from dataclasses import replace
from functools import cache
from typing import Any
from weakref import WeakKeyDictionary

import numpy as np
import param
from param.parameterized import batch_call_watchers

from minimax.analysis.repeating import can_be_replayed
from minimax.dashboard.runtime.task import Task, Tasks
from minimax.dashboard.state.air_stats import AirStats
from minimax.dashboard.state.answer import broken_rules
from minimax.dashboard.state.design_stats import DesignStats
from minimax.dashboard.state.display import (
    MEASURES,
    SHADED_ROLES,
    TABS,
    Display,
    Mode,
    Notice,
    PageFormatter,
)
from minimax.dashboard.state.edits import Edit, EditQueue
from minimax.dashboard.state.fields import (
    DEFAULTS,
    length_text,
    number_text,
    page_options,
    parse_field,
    value_in,
    with_field,
)
from minimax.dashboard.state.goals import goal_arguments, question_of, without_idle_rules
from minimax.dashboard.state.history import History, Moment
from minimax.dashboard.state.links import Link, read_link
from minimax.dashboard.state.refusal import Refusal
from minimax.dashboard.state.sketch import Sketch
from minimax.errors import InputError
from minimax.methods.registry import METHODS
from minimax.model.brief import Brief
from minimax.model.design import Design, Snapshot, today_of
from minimax.model.note import Note, NoteFormatter
from minimax.model.options import Part
from minimax.model.plan import Plan
from minimax.model.points import Population
from minimax.model.region import Region
from minimax.model.rules import Rule
from minimax.model.settings import OPTIONS
from minimax.model.units import Unit, unit_for

#: More characters than any number, or list of phases, needs.
LONGEST_FIELD = 100


class Store(Display):
    """The work is one immutable `plan`, and changes only through `commit`, `undo` and `redo`.

    The parameters from `region` to `redo_label` follow from the history. They are there so that a
    view can watch just the part that it draws.
    """

    plan: param.Parameter[Plan] = param.Parameter()
    region: param.Parameter[Region] = param.Parameter()
    brief: param.Parameter[Brief] = param.Parameter()
    design: param.Parameter[Design | None] = param.Parameter()
    population: param.Parameter[Population | None] = param.Parameter()
    within: param.Parameter[float | None] = param.Parameter()
    options: param.Parameter[dict[str, Any]] = param.Parameter()
    scenarios: param.Parameter[dict[str, Design]] = param.Parameter()
    today: param.Parameter[Design | None] = param.Parameter(
        doc="The existing stations alone, if any count."
    )
    sketch: param.Parameter[Sketch | None] = param.Parameter(doc="The drawing in progress, if any.")
    undo_label = param.String()
    redo_label = param.String()

    mistyped = param.Dict({}, doc="The text of each field that is no valid option.")
    mistakes = param.Dict({}, doc="What is wrong, by the field that it concerns.")
    problem = param.String("", doc="Why the last search gave no result, as plain text.")
    refusal: param.Parameter[Refusal | None] = param.Parameter(
        doc="In place of a `problem`, if the search left a nearest miss or a remedy."
    )
    saved: param.Parameter[Plan | None] = param.Parameter(
        doc="The plan as it was last saved to a file, or opened from one."
    )

    def __init__(self, link: Link | None = None) -> None:
        link = link or read_link({})
        notice = Notice(" ".join(link.problems), is_problem=True)
        super().__init__(tab=link.tab, lesson=link.lesson, notice=notice)
        #: Messages for the browser, such as a file to save. The page sends them.
        self.outbox: list[dict[str, Any]] = []
        self.tasks = Tasks()
        #: The search whose progress is on the map.
        self.search = Task(self.tasks, is_search=True)
        self.stats = DesignStats(self.tasks)
        self.air = AirStats(self.tasks)
        self.edits = EditQueue(self.tasks, lambda: self.plan, self.commit)
        #: The arguments of `minimax.design` behind each design, for as long as the history has it.
        self.search_arguments: WeakKeyDictionary[Design, dict[str, Any]] = WeakKeyDictionary()
        self._history = History(link.plan)
        self._publish()

    # The work

    def commit(self, plan: Plan, label: str) -> None:
        """Make this the plan. `label` completes "Undo: …"."""
        if plan is not self.plan:
            self._history.push(Moment(plan, label, self.sketch))
            self._publish()

    def undo(self) -> None:
        self._history.undo()
        self._publish(mistyped={}, mistakes={}, problem="")

    def redo(self) -> None:
        self._history.redo()
        self._publish(mistyped={}, mistakes={}, problem="")

    def open(
        self,
        read: Callable[[], Plan],
        label: str,
        done: Callable[[], object],
        failed: Callable[[InputError], object],
    ) -> None:
        """Read a plan in the background, and take it up in place of the work in hand."""

        @cache
        def opened() -> Plan:
            plan = read()
            given = {name: value for name, value in plan.options.items() if value is not None}
            if given.get("method") not in METHODS:
                given.pop("method", None)
            options = DEFAULTS | given
            if "radius" in given or ("close" in given and "n" not in given):
                del options["n"]
            plan = replace(plan, options=options)
            if "phases" in given and "radius" not in given:
                plan = with_field(plan, "phases", given["phases"])
            design = plan.design or today_of(plan.brief)
            return plan.with_design(design) if design else plan

        def landed(before: Plan) -> None:
            self.set_mode(Mode.ASK)
            self.param.update(mistyped={}, mistakes={})
            done()

        self.edits.submit(Edit(lambda _: opened(), label, failed, landed))

    def _publish(self, **changes: Any) -> None:
        """Bring the parameters into line with the history, all in one update."""
        plan, old = self._history.present.plan, self.plan
        brief, region = plan.brief, plan.brief.region
        if region is not self.region:
            self._history.forget_sketches()
            changes["pair"] = 0, min(1, region.dimension - 1)
            if self.mode is not Mode.ADD_DATA:  # A file in hand may be meant for the new region.
                changes["mode"] = Mode.ASK
        parts = {name: getattr(plan, name) for name in _PARTS} | {
            "plan": plan,
            "region": region,
            "sketch": self._history.present.sketch,
            "undo_label": self._history.undo_label,
            "redo_label": self._history.redo_label,
        }
        changes |= {name: new for name, new in parts.items() if new is not getattr(self, name)}
        if "plan" in changes and old is not None:
            changes["notice"] = Notice()
        if "brief" in changes:
            changes["today"] = today_of(brief)
        if "scenarios" in changes:
            changes["compared"] = []
        with batch_call_watchers(self.stats), batch_call_watchers(self.search):
            if old is None or "design" in changes or not brief.same_siting(old.brief):
                self.search.cancel()
                changes |= {"looking_back": False, "compared": [], "problem": "", "dragged": None}
                if plan.design is None or not can_be_replayed(plan.design):
                    changes["replaying"] = False
                if not _same_stations(plan, old):
                    changes["selected"] = None
            if changes.keys() & {"design", "population", "within"}:
                self.stats.renew(plan)
            self.param.update(**changes)
        self.air.renew(self.plan)

    def refuse(self, error: InputError) -> None:
        self.notice = Notice(self.formatter.explain(error), is_problem=True)

    # Options

    def value(self, name: str) -> Any:
        """An option as it is set; None if it is left to the library. With no n, none are new."""
        if name == "n":
            return self.options.get(name, 0)
        return value_in(self.plan, name)

    def setting(self, name: str) -> Any:
        """An option as it is set, or else its default."""
        value = self.value(name)
        return OPTIONS[name].default if value is None else value

    def typed(self, name: str) -> str:
        """The text of an option's field."""
        value = self.value(name)
        text = length_text(value, self.unit) if OPTIONS[name].is_length else number_text(value)
        return self.mistyped.get(name, text)

    def enter(self, name: str, text: str) -> None:
        """Take a field's new text. It becomes an option only if it is valid."""
        # A distance is shown rounded, and must not change by being left as it is.
        if text == self.typed(name):
            return
        text = text[:LONGEST_FIELD]
        mistyped = {other: old for other, old in self.mistyped.items() if other != name}
        # A complaint about two fields together is settled by changing either.
        mistakes = {other: self.mistakes[other] for other in mistyped}
        try:
            # With no new station there is still a question, if some are to close.
            if name == "n" and text.strip() == "0" and self.brief.existing:
                self.choose(name, None)
            else:
                self.choose(name, parse_field(name, text, self.unit))
        except InputError as error:
            mistyped[name], mistakes[name] = text, str(error)
        self.param.update(mistyped=mistyped, mistakes=mistakes, problem="")

    def choose(self, name: str, value: object) -> None:
        """Set an option; None leaves it to the library."""
        if value != self.value(name):
            label = OPTIONS[name].label.lower()
            plan = without_idle_rules(with_field(self.plan, name, value))
            self.commit(plan, f"change “{label}”")

    def check_fields(self, *names: str) -> None:
        """Raise `InputError` if any of these fields is mistyped."""
        labels = [f"“{OPTIONS[name].label}”" for name in names if name in self.mistyped]
        if labels:
            raise InputError(f"Correct {', '.join(labels)}, then try again.")

    def how_to_search(self, *without: str) -> dict[str, Any]:
        """The tuning, as arguments of `minimax.design`."""
        tuning = [name for name, option in page_options().items() if option.part is Part.TUNING]
        names = [name for name in tuning if name not in without]
        self.check_fields(*names)
        return {name: self.setting(name) for name in names}

    def what_is_wanted(self) -> dict[str, Any]:
        """The question, as arguments of `minimax.design`. They overrule `how_to_search`."""
        self.check_fields(*question_of(self.plan))
        arguments = goal_arguments(self.plan)
        if arguments.get("n") == 0 and not arguments.get("close"):
            raise InputError("Ask for at least one new station, or one to close.", "n")
        return arguments

    @property
    def count(self) -> int:
        """The number of stations, for a search that has no other goal."""
        self.check_fields("n")
        in_hand = len(self.design.sites) if self.design else 0
        return self.options.get("n") or in_hand or DEFAULTS["n"]

    # Modes

    def open_tab(self, name: str) -> None:
        if name in TABS:
            if self.mode is not Mode.ASK and name != "map":
                self.set_mode(Mode.ASK)
            self.tab = name

    def set_mode(self, mode: Mode, sketch: Sketch | None = None) -> None:
        """Turn the side panel to another use. A mode that draws begins with `sketch`."""
        self._history.forget_sketches()
        if sketch is not None:
            self._history.push(Moment(self.plan, "draw", sketch))
        self._publish(mode=mode, compared=[], tab=self.tab if mode is Mode.ASK else "map")

    def draw(self, sketch: Sketch) -> None:
        """Take one step of the drawing in progress."""
        if self.sketch is not None and sketch != self.sketch:
            self._history.push(Moment(self.plan, "draw", sketch))
            self._publish()

    # What is on show

    @property
    def unit(self) -> Unit:
        return unit_for(self.region, self.wanted_unit)

    @property
    def formatter(self) -> NoteFormatter:
        return PageFormatter(self.unit)

    @property
    def snapshot(self) -> Snapshot | None:
        """The search's best sites so far; None outside a search."""
        return self.search.progress

    @property
    def can_replay(self) -> bool:
        """Whether the map shows the design in hand, and that has a run to play back."""
        idle = self.mode is Mode.ASK and not self.search.running
        design = self.design
        return idle and design is not None and self.shown is design and can_be_replayed(design)

    @property
    def is_replaying(self) -> bool:
        return self.replaying and self.can_replay

    @property
    def shown(self) -> Design | Snapshot | None:
        """What is on the map: a preview, the search, today's network, or the design in hand."""
        if self.preview is not None:
            return self.preview.design
        return self.snapshot or (self.today if self.looking_back and self.today else self.design)

    @property
    def unseen(self) -> frozenset[str]:
        """What is `hidden`, and the shadings that give way to another: only one can be read."""
        plan = self.preview or self.plan
        on_offer = {
            "error": self.air.has_estimates and self.design and not self.preview,
            "shading": self.design and not self.preview,
            "pollution": plan.brief.pollution,
            "population": plan.brief.population,
        }
        order = *MEASURES, self.on_top, *SHADED_ROLES
        seen = next((x for x in order if on_offer[x] and x not in self.hidden), None)
        return self.hidden | on_offer.keys() - {seen}

    @property
    def broken_rules(self) -> dict[Rule, Note]:
        """The rules that the design on the map breaks, the worst first."""
        shown, plan = self.dragged or self.shown, self.preview or self.plan
        return broken_rules(plan, shown) if isinstance(shown, Design) else {}


_PARTS = "brief", "design", "population", "within", "options", "scenarios"


def _same_stations(plan: Plan, old: Plan | None) -> bool:
    """Whether each row of the table is still the station that it was: moved, or else renamed."""
    if not (plan.design and old and old.design):
        return False
    now, before = plan.design.all_stations, old.design.all_stations
    return now.names == before.names or np.array_equal(now.coordinates, before.coordinates)
