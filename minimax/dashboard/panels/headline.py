"""The answer to the question, the rules that it breaks, and what the run is doing."""

from functools import partial

from minimax.analysis.service import Service
from minimax.dashboard.panels.air_answer import SAID_HERE, AirAnswer
from minimax.dashboard.runtime.task import Task
from minimax.dashboard.state import searches
from minimax.dashboard.state.answer import Answer, Figures, measure_answer, objective_for
from minimax.dashboard.state.proof_task import ProofTask
from minimax.dashboard.state.refusal import Refusal
from minimax.dashboard.state.store import Store
from minimax.dashboard.view import RedrawGuard, View, action, follow
from minimax.methods.registry import CONSTRAINED_SEARCH, DEFAULT_METHOD
from minimax.model.design import BY_HAND, Design, Snapshot
from minimax.model.note import Note, of_kind, without_kind
from minimax.model.note_kinds import PROOF_KINDS, PeopleNote, RegionNote
from minimax.model.objectives import DemandObjective, Objective
from minimax.model.rules import breach_kinds
from minimax.model.units import KM, MILES
from minimax.plots.arrays.map_arrays import census
from minimax.readers.example import example
from minimax.writers.plain_words import what_is_proven

#: What stands for a figure that is still being worked out.
PENDING = "…"


class Headline(View):
    """The top of the side panel."""

    census, what_is_proven = staticmethod(census), staticmethod(what_is_proven)
    #: The most broken rules that are listed. Chosen.
    MOST_BREACHES = 4

    def __init__(self, store: Store) -> None:
        super().__init__(store)
        self.proving, self.air = ProofTask(store), AirAnswer(store)
        self._measuring, self._measured = Task(store.tasks), RedrawGuard()
        self._answer: Answer | None = None
        follow(store, self._measure, "plan")

    def _measure(self) -> None:
        """Begin on the figures, unless only a name or the like has changed."""
        plan, design = self.store.plan, self.store.design
        objective = objective_for(plan, design)
        stations = (design.network.tobytes(), design.phase) if design else ()
        goal = objective.name, objective.kernel_parameters
        weights = plan.brief.pollution if objective.settings.weigh_by_pollution else None
        inputs = plan.brief.region, plan.brief.existing, plan.brief.cover, plan.population
        if self._measured.changed(stations, goal, weights, plan.brief.across_border, *inputs):
            self._answer = None
            self._measuring.cancel()
            if design is not None:
                keep = partial(setattr, self, "_answer")
                self._measuring.start(lambda *_: measure_answer(plan, objective), keep)

    @property
    def design(self) -> Design | None:
        """What is on the map, if it is finished."""
        shown = self.store.dragged or self.store.shown
        return shown if isinstance(shown, Design) else None

    @property
    def service(self) -> Service | None:
        """The people's figures for what is on the map, once they are ready."""
        if self.design is self.store.design:
            return self.store.stats.service
        if self.design is self.store.today:
            return self.store.stats.service_today
        return None

    @property
    def objective(self) -> Objective:
        store = self.store
        return objective_for(store.plan, None if store.search.running else store.design)

    def _value(self, network: Design | Snapshot) -> float | None:
        """The objective's value; None until it is known."""
        if self.objective.is_radius:
            return network.radius
        if self._answer and network is self.store.design:
            return self._answer.after.value
        if self._answer and self._answer.today and network is self.store.today:
            return self._answer.today.value
        return None

    def figure(self, network: Design | Snapshot) -> str:
        value = self._value(network)
        return PENDING if value is None else self.objective.shown(value, self.store.unit)

    @property
    def has_before(self) -> bool:
        """Whether there is a network today, and the design in hand differs from it."""
        today, design = self.store.today, self.store.design
        return bool(today and design and (len(design.sites) or design.brief.closed))

    @property
    def change(self) -> str:
        """How much shorter or longer the design makes a figure that is a length."""
        store, objective = self.store, self.objective
        if isinstance(objective, DemandObjective) and objective.higher_is_better:
            return ""
        design = store.dragged or store.design
        if store.today is None or design is None:
            return ""
        before, after = self._value(store.today), self._value(design)
        change = round(100 * (after / before - 1)) if before and after is not None else 0
        if not change:
            return ""
        return f": {abs(change)} % {'shorter' if change < 0 else 'longer'}"

    def worst_case(self, shown: Design | Snapshot) -> str:
        """Such as "120.6 km → 98.0 km", for the line below another goal's figure."""
        store = self.store
        now = store.unit.length(shown.radius)
        if store.today is None or store.looking_back or not self.has_before:
            return now
        before = store.unit.length(store.today.radius)
        return f"{now}, as today" if now == before else f"{before} → {now}"

    @property
    def proof(self) -> str:
        """Whether the headline's figure is proven to be the best."""
        design = self.design
        if design is None or design.optimal is None:
            return ""
        if not design.objective.is_radius and design.brief.population is not self.store.population:
            return ""  # It was made for other people than those of the figure.
        choice = "of candidates" if len(design.sites) else "of stations to close"
        if not design.optimal:
            return f"This choice {choice} is not proven optimal."
        if not len(design.sites):
            return f"This choice {choice} is proven optimal."
        if design.brief.listed is None:
            return "Proven optimal."
        return "Proven optimal among the candidates."

    @property
    def phases(self) -> dict[int, Figures]:
        in_hand = self.design is self.store.design
        return self._answer.phases if self._answer and in_hand else {}

    @property
    def who_is(self) -> str:
        """The start of a sentence about the people, which names their group if they have one."""
        people = self.store.population
        if people is None or not people.groups:
            return "A person is"
        return f"The {DemandObjective.whom(self.store.brief)} are"

    @property
    def refusal(self) -> Refusal | None:
        """That of the last search, for as long as the plan is as it left it."""
        refusal = self.store.refusal
        return refusal if refusal and refusal.plan is self.store.plan else None

    @property
    def breaches(self) -> list[Note]:
        """How the design on the map breaks the rules, the worst first."""
        notes = list(self.store.broken_rules.values())
        if self.refusal and self.design is self.store.design:
            notes += [note for note in self.refusal.breaches if note not in notes]
        return notes

    @property
    def failure(self) -> str:
        """Why some figures could not be worked out."""
        error = self.store.stats.task.error or self._measuring.error
        return self.store.formatter.explain(error) if error else ""

    @property
    def ending(self) -> str:
        """How the design came about."""
        design = self.design
        if design is None:
            return ""
        if design.method == "edited":
            return "Edited by hand."
        if not len(design.sites) and not design.settings:
            if self.store.looking_back:
                return "Today’s network."
            return "Today’s network. Press Run to add stations."
        if self.refusal and self.refusal.error.nearest:
            return "Undo brings back what was on the map."
        ending = f"Finished in {design.seconds:.1f} s."
        if design.stopped:
            ending = f"Stopped after {design.seconds:.1f} s, with the best design so far."
        if design.method not in (DEFAULT_METHOD, CONSTRAINED_SEARCH, *BY_HAND):
            ending += f" Method: {design.title}."
        return ending

    @property
    def remarks(self) -> list[str]:
        """The design's notes that stand nowhere else. Those about inputs are with their layers."""
        design = self.design
        if design is None or design is self.store.dragged:
            return []
        elsewhere = *PROOF_KINDS, *breach_kinds(), *SAID_HERE, PeopleNote.SERVED_EVENLY
        notes = without_kind(design.notes, *elsewhere)
        own = [note for note in notes if note not in design.brief.notes]
        remarks = [self.store.formatter.say(note) for note in own]
        if of_kind(design.notes, RegionNote.EXAMPLE):
            remarks.append("This is an example, not the state’s real network.")
        return remarks

    @action
    def apply_remedy(self) -> None:
        if self.refusal:
            searches.apply_remedy(self.store, self.refusal)

    @action
    def prove(self) -> None:
        """Begin the proof, or stop the one that is under way."""
        if self.proving.running:
            self.proving.stop()
        else:
            self.proving.begin()

    @action
    def choose_unit(self, symbol: str) -> None:
        self.store.wanted_unit = MILES if symbol == MILES.symbol else KM

    @action
    def look_at(self, when: str) -> None:
        self.store.looking_back = when == "before"

    @action
    def enter_within(self, text: str) -> None:
        self.store.enter("within", text)

    @action
    def open_example(self) -> None:
        self.store.open(example, "open the example", lambda: None, self.store.refuse)
