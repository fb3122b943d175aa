"""The answer in one figure, what it means for people, and what the run is doing."""

from minimax.analysis.service import Service
from minimax.dashboard.state.proof_task import ProofTask
from minimax.dashboard.state.store import Store
from minimax.dashboard.view import View, action
from minimax.methods.registry import DEFAULT_METHOD
from minimax.model.design import BY_HAND, Design
from minimax.model.note import of_kind, without_kind
from minimax.model.note_kinds import Kind
from minimax.model.units import KM, MILES
from minimax.plots.arrays.map_arrays import census
from minimax.readers.example import example
from minimax.writers.plain_words import what_is_proven


class Headline(View):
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
        figures = self.store.stats
        return (
            figures.service
            if self.design is self.store.design
            else figures.service_today
            if self.design is self.store.today
            else None
        )

    @property
    def change(self) -> str | None:
        """How the design differs from today's network; None if there is nothing to compare."""
        today, design = self.store.today, self.store.design
        if today is None or design is None or not (len(design.sites) or design.brief.closed):
            return None
        change = round(100 * (design.radius / today.radius - 1)) if today.radius else 0
        return f": {abs(change)} % {'shorter' if change < 0 else 'longer'}" * bool(change)

    @property
    def ending(self) -> str:
        """How the design came about."""
        if (design := self.design) is None:
            return ""
        if design.method == "edited":
            return "Edited by hand."
        if not len(design.sites) and not design.settings:
            return "Today’s network." + " Press Run to add stations." * (
                not self.store.looking_back
            )
        ending = f"Finished in {design.seconds:.1f} s."
        if design.stopped:
            ending = f"Stopped after {design.seconds:.1f} s, with the best design so far."
        return ending + f" Method: {design.title}." * (
            design.method not in (DEFAULT_METHOD, *BY_HAND)
        )

    @property
    def remarks(self) -> list[str]:
        """The design's own notes. Those about the inputs are with their layers."""
        if (design := self.design) is None or design is self.store.dragged:
            return []
        own = without_kind(design.notes, Kind.PROVEN, Kind.UNPROVEN, Kind.PROVEN_ANYWHERE)
        remarks = [self.store.formatter.say(x) for x in own if x not in design.brief.notes]
        limit = self.store.options.get("max_radius")
        if design.method == "edited" and limit and design.radius > limit:
            remarks.append(f"This breaks the limit of {self.store.unit.length(limit)}.")
        if of_kind(design.notes, Kind.EXAMPLE):
            remarks.append("This is an example, not the state’s real network.")
        return remarks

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
