"""What stands above the map: the paper's design beside the polished one, and the Layers menu."""

import threading
from typing import Any

from minimax import api
from minimax.analysis.whatif import numbered_like
from minimax.dashboard.map.colours import choice_in_force, colour_choices
from minimax.dashboard.map.streets import SETTINGS, tiles_for
from minimax.dashboard.runtime.task import Report, Task
from minimax.dashboard.state.display import BY_LEVEL, OVERLAYS
from minimax.dashboard.state.fields import with_field
from minimax.dashboard.state.store import Store
from minimax.dashboard.view import RedrawGuard, View, action, follow, item_at
from minimax.methods.registry import DEFAULT_METHOD
from minimax.model.design import Design
from minimax.model.note import of_kind
from minimax.model.note_kinds import RegionNote

#: With more stations than this, the other design is slow to make, and waits to be asked for.
MOST_UNASKED = 100


class AxisChoice(View):
    """A view that lets the user choose the two axes on show, of a region that has no map."""

    @action
    def choose_axis(self, side: str, index: str) -> None:
        pair = list(self.store.pair)
        own = 1 if side == "up" else 0
        axis = item_at(self.store.region.axes, index)
        if axis is not None:
            # An axis against itself shows nothing, so taking the other one's swaps them.
            if axis == pair[1 - own]:
                pair[1 - own] = pair[own]
            pair[own] = axis
            self.store.pair = pair[0], pair[1]


class MapHeader(AxisChoice):
    """After a run with the polish, it makes the same design without; and the other way round."""

    def __init__(self, store: Store) -> None:
        super().__init__(store)
        self.task = Task(store.tasks, is_search=True)
        self._colours: dict[str, str] = {}
        self._colours_guard = RedrawGuard()
        #: The two designs of one set-up, by whether they are polished.
        self.pair: dict[bool, Design] = {}
        self._arguments: dict[str, Any] = {}
        follow(store, self._follow_design, "design")
        follow(store.search, self._make_way, "running")

    @property
    def comparing(self) -> bool:
        return self.store.design in self.pair.values() and not self.store.search.running

    @property
    def q(self) -> float:
        return self._arguments["q"]

    @property
    def overlays(self) -> dict[str, str]:
        """Those on offer. Tiles need a map of Earth, and a satellite view needs streets on."""
        store, left_out = self.store, set[str]()
        if not store.region.on_earth:
            left_out.update(SETTINGS)
        if not store.tiles:
            left_out.add("satellite")
        if not (store.air.has_estimates and store.design):
            left_out.add("error")
        return {name: label for name, label in OVERLAYS.items() if name not in left_out}

    @property
    def colours(self) -> dict[str, str]:
        design, brief = self.store.design, self.store.brief
        if self._colours_guard.changed(design, brief):
            self._colours = colour_choices(design, brief) if design else {}
        return self._colours

    @property
    def coloured_by(self) -> str:
        return choice_in_force(self.colours, self.store.colour_by)

    @property
    def cautions(self) -> list[str]:
        """What is wrong with the outline on the map."""
        notes = of_kind(self.store.region.notes, RegionNote.COARSE_OUTLINE)
        return [self.store.formatter.say(note) for note in notes]

    def _follow_design(self) -> None:
        design = self.store.design
        if design is None or design in self.pair.values():
            return
        asked = self.store.search_arguments.get(design)
        if asked is None or "radius" in asked or asked["method"] != DEFAULT_METHOD:
            return
        if design.method != DEFAULT_METHOD or design.brief.listed is not None or design.stopped:
            return
        assert design.settings is not None
        self.task.cancel()
        self.pair, self._arguments = {design.settings.polish: design}, asked
        if len(design.sites) <= MOST_UNASKED and not asked["time_limit"]:
            self._make_other(show=False)

    def _make_way(self) -> None:
        if self.store.search.running:
            self.task.cancel()

    def _make_other(self, show: bool) -> None:
        ((polished, known),) = self.pair.items()
        arguments: dict[str, Any] = self._arguments | {"polish": not polished}

        def work(report: Report, stop: threading.Event) -> Design:
            return numbered_like(api.design(known.brief, **arguments, stop=stop), known)

        def done(other: Design) -> None:
            if not other.stopped:
                self.pair[not polished] = other
                self.store.search_arguments[other] = arguments
                if self._wanted:
                    self._show(not polished)

        self._wanted = show
        self.task.start(work, done, self.store.refuse)

    def _show(self, polished: bool) -> None:
        if self.comparing and self.pair[polished] is not self.store.design:
            plan = with_field(self.store.plan.with_design(self.pair[polished]), "polish", polished)
            self.store.commit(plan, "switch the polish")

    @action
    def choose_design(self, which: str) -> None:
        polished = which == "polished"
        self._wanted = polished not in self.pair
        if not self._wanted:
            self._show(polished)
        elif self.comparing and not self.task.running:
            self._make_other(show=True)

    @action
    def show_overlay(self, name: str, on: str) -> None:
        if name not in OVERLAYS:
            return
        if on and name in SETTINGS:
            tiles_for(name)  # It refuses a provider that the map could not use.
        self.store.show_layer(name, bool(on))

    @action
    def choose_colours(self, choice: str) -> None:
        if choice in self.colours:
            self.store.colour_by = choice
            if choice == BY_LEVEL:
                self.store.show_layer("readings", True)
