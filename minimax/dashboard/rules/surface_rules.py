"""The rules that come from a pollution surface: hot spots, and weighing the people."""

from functools import partial

import numpy as np

from minimax.dashboard.rules.rule_list import RuleKind
from minimax.dashboard.runtime.task import Task
from minimax.dashboard.state.air_inputs import range_of
from minimax.dashboard.state.edits import Edit
from minimax.dashboard.state.fields import with_field
from minimax.dashboard.state.goals import offered_options
from minimax.dashboard.state.store import Store
from minimax.dashboard.view import RedrawGuard, action, follow
from minimax.errors import InputError
from minimax.model.air.hot_spots import hot_spot_zones
from minimax.model.air.surface import Surface
from minimax.model.plan import Plan
from minimax.model.settings import OPTIONS
from minimax.text import counted

IN_MENU = {
    "hot_spots": "Put a station in each hot spot",
    "weigh_by_pollution": "Weigh people by pollution",
}
#: A first level leaves one of these shares of the region below it: the first that gives no more
#: than a few hot spots. Chosen.
SHARES_BELOW, FEW_HOT_SPOTS = (0.95, 0.98, 0.99, 0.998), 5
#: The points at which those shares are measured, and the most digits of a first level. Chosen.
SAMPLES, MOST_DIGITS = 5000, 6


def _round_between(level: float, low: float, high: float) -> float:
    """A level to two digits, or to as many more as keep it above `low` and at most `high`."""
    rounded = (float(f"{level:.{digits}g}") for digits in range(2, MOST_DIGITS + 1))
    return next((each for each in rounded if low < each <= high), level)


def first_level(surface: Surface) -> float:
    """A round level that only a few small parts of the region reach."""
    region, (lowest, peak) = surface.region, surface.extremes
    if lowest == peak:
        raise InputError("The surface has one level all over the region, and so no hot spot.")
    levels = np.append(surface.at(region.from_space(region.space.sample(SAMPLES))), peak)
    for share in SHARES_BELOW:
        usual, high = np.nanquantile(levels, [2 * share - 1, share]).tolist()
        level = _round_between(high if high > usual else (usual + peak) / 2, usual, peak)
        if len(surface.patches(level)) <= FEW_HOT_SPOTS:
            break
    return level


def _with_hot_spots(plan: Plan) -> Plan:
    surface = plan.brief.pollution
    return with_field(plan, "hot_spots", first_level(surface)) if surface else plan


class SurfaceRules(RuleKind):
    """A line for each that is set. The hot spots are counted in the background."""

    options = OPTIONS

    def __init__(self, store: Store) -> None:
        super().__init__(store)
        self.counting, self._counted = Task(store.tasks), RedrawGuard()
        #: What the level finds, once that is known.
        self.found = ""
        follow(store, self._count, "plan")

    def _count(self) -> None:
        surface, level = self.store.brief.pollution, self.store.value("hot_spots")
        if not self._counted.changed(surface, level):
            return
        self.counting.cancel()
        self.found, self.counting.error = "", None
        if surface is None or level is None:
            return

        def work(*_: object) -> str:
            count = len(hot_spot_zones(surface, level))
            found = counted(count, "hot spot") if count else "No hot spot"
            return f"{found}. The surface has {range_of(surface)}."

        self.counting.start(work, partial(setattr, self, "found"))

    def is_set(self, name: str) -> bool:
        return name in offered_options(self.store.plan) and bool(self.store.value(name))

    def offers(self) -> dict[str, str]:
        offered = offered_options(self.store.plan)
        return {x: words for x, words in IN_MENU.items() if x in offered and not self.is_set(x)}

    def add(self, name: str) -> None:
        if name == "hot_spots":
            self.store.edits.submit(Edit(_with_hot_spots, "add hot spots", self.store.refuse))
        else:
            self.store.choose(name, True)

    @action
    def enter(self, name: str, text: str) -> None:
        if name == "hot_spots" and self.is_set(name):
            self.store.enter(name, text)

    @action
    def remove(self, name: str) -> None:
        if name == "hot_spots":
            self.store.enter(name, "")
        elif name in IN_MENU:
            self.store.choose(name, None)
