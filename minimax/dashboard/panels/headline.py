"""The answer in one figure, what it means for people, and what the run is doing."""

from minimax.analysis.service import Service
from minimax.dashboard.state.goals import question_of
from minimax.dashboard.state.proof_task import ProofTask
from minimax.dashboard.state.store import Store
from minimax.dashboard.view import View, action
from minimax.errors import InputError
from minimax.methods.registry import CONSTRAINED_SEARCH, DEFAULT_METHOD
from minimax.model.design import BY_HAND, Design
from minimax.model.note import Note, of_kind, without_kind
from minimax.model.note_kinds import Kind
from minimax.model.rules import rules_of
from minimax.model.settings import Settings
from minimax.model.units import KM, MILES
from minimax.plots.arrays.map_arrays import census
from minimax.readers.example import example
from minimax.writers.plain_words import what_is_proven


class Headline(View):
    """The top of the side panel."""

    census, what_is_proven = staticmethod(census), staticmethod(what_is_proven)

    def __init__(self, store: Store) -> None:
        super().__init__(store)
        self.proving = ProofTask(store)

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
    def change(self) -> str | None:
        """How the design differs from today's network; None if there is nothing to compare."""
        today, design = self.store.today, self.store.design
        if today is None or design is None or not (len(design.sites) or design.brief.closed):
            return None
        change = round(100 * (design.radius / today.radius - 1)) if today.radius else 0
        if not change:
            return ""
        return f": {abs(change)} % {'shorter' if change < 0 else 'longer'}"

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
        ending = f"Finished in {design.seconds:.1f} s."
        if design.stopped:
            ending = f"Stopped after {design.seconds:.1f} s, with the best design so far."
        if design.method not in (DEFAULT_METHOD, CONSTRAINED_SEARCH, *BY_HAND):
            ending += f" Method: {design.title}."
        return ending

    @property
    def remarks(self) -> list[str]:
        """The design's own notes. Those about the inputs are with their layers."""
        design = self.design
        if design is None or design is self.store.dragged:
            return []
        notes = without_kind(design.notes, Kind.PROVEN, Kind.UNPROVEN, Kind.PROVEN_ANYWHERE)
        own = [note for note in notes if note not in design.brief.notes]
        if design.method == "edited":
            own += [note for note in self._breaches_of_question(design) if note not in own]
        remarks = [self.store.formatter.say(note) for note in own]
        if of_kind(design.notes, Kind.EXAMPLE):
            remarks.append("This is an example, not the state’s real network.")
        return remarks

    def _breaches_of_question(self, design: Design) -> list[Note]:
        """An edited design has no settings of its own, and so is held to the page's rules."""
        try:
            settings = Settings(**question_of(self.store.plan))
        except InputError:  # The question is not yet whole.
            return []
        breaches = [rule.breach(design) for rule in rules_of(design.brief, settings)]
        return [note for note in breaches if note]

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
        if text != self.store.typed("within"):
            self.store.enter("within", text[:40])

    @action
    def open_example(self) -> None:
        self.store.open(example, "open the example", lambda: None, self.store.refuse)
