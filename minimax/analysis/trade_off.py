"""Designs from the shortest worst case to the best for people, none beaten on both counts."""

import math
import threading
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import TYPE_CHECKING, Any

from minimax.api import design
from minimax.errors import InputError
from minimax.model.brief import Brief
from minimax.model.design import Design, Snapshot, today_of
from minimax.model.note import Note
from minimax.model.note_kinds import DesignNote
from minimax.model.objectives import OBJECTIVES, DemandObjective, Objective
from minimax.model.points import figures
from minimax.model.settings import Settings, check
from minimax.model.source import AreaInput, Length
from minimax.readers.inputs import BRIEF_KEYWORDS, read_brief

if TYPE_CHECKING:
    import holoviews
    import pandas as pd

#: The designs that are wanted, and the most searches that are spent on them. Chosen.
POINTS, SEARCHES = 8, 10
#: Where a new limit goes between two designs: near the tighter, where the gain for people is
#: steepest, unless a limit more than this share beyond that has brought nothing. Tuned.
SPLIT, SPLIT_IF_FLAT, FLAT_BEYOND = 0.3, 0.6, 1.01
#: A stretch of the curve is explored until its radii are within this ratio. Tuned.
SHORTEST_STRETCH = 1.002
#: Values, and radii, that differ by a smaller share count as the same. Chosen.
SAME_VALUE, SAME_RADIUS = 1e-4, 1e-5


@dataclass(frozen=True)
class Tradeoff:
    """Designs by rising worst case, each better for people than the last, and today's network."""

    designs: tuple[Design, ...]
    today: Design | None = None
    goal: str = "mean"
    within: float | None = None
    stopped: bool = False

    @property
    def objective(self) -> DemandObjective:
        """What is traded against the radius."""
        made = self.designs[-1].settings if self.designs else None
        objective = (made or Settings()).replace(goal=self.goal, within=self.within).objective
        assert isinstance(objective, DemandObjective)
        return objective

    def row(self, found: Design) -> dict[str, Any]:
        """The figures of one of the designs, or of `today`."""
        people = found.brief.used_population
        assert people is not None
        mean, share = figures(found.nearest_to_people[0], people.people, self.within)
        shares = {} if share is None else {"share_within": share}
        return {"radius": found.radius, "mean_distance": mean, **shares}

    def plot(self) -> "holoviews.Overlay":
        """What people gain against the worst case, as a HoloViews object."""
        from minimax.plots.interactive.results import plot_tradeoff

        return plot_tradeoff(self)

    def table(self) -> "pd.DataFrame":
        """A row for each design, and then one for today. `mean_distance` is for a person."""
        import pandas as pd

        named = [(str(k), each) for k, each in enumerate(self.designs, 1)]
        if self.today:
            named.append(("today", self.today))
        return pd.DataFrame([{"design": name, **self.row(each)} for name, each in named])


def _undominated(designs: Iterable[Design], objective: Objective) -> list[Design]:
    """One that is better for people takes the place of another with all but the same radius."""
    kept: list[Design] = []
    for each in sorted(designs, key=lambda each: (each.radius, objective.value(each))):
        if kept and objective.value(each) >= objective.value(kept[-1]) * (1 - SAME_VALUE):
            continue
        if kept and each.radius <= kept[-1].radius * (1 + SAME_RADIUS):
            kept.pop()
        kept.append(each)
    return kept


def _next_limit(
    curve: list[Design], objective: Objective, tried: list[float]
) -> tuple[float, Design] | None:
    """A limit in the longest stretch of the curve that is not yet explored, and its tighter end."""
    width = curve[-1].radius - curve[0].radius
    height = objective.value(curve[0]) - objective.value(curve[-1])
    offers = []
    for tight, loose in pairwise(curve):
        # A limit that brought nothing new shows that the curve is flat up to there.
        low = max([tight.radius, *(limit for limit in tried if limit < loose.radius)])
        across = (loose.radius - low) / width
        down = (objective.value(tight) - objective.value(loose)) / height
        if loose.radius > SHORTEST_STRETCH * low:
            share = SPLIT if low < FLAT_BEYOND * tight.radius else SPLIT_IF_FLAT
            offers.append((math.hypot(across, down), low + share * (loose.radius - low), tight))
    return max(offers, key=lambda offer: offer[0])[1:] if offers else None


def tradeoff(
    region: AreaInput | Brief,
    n: int | None = None,
    *,
    goal: str = "mean",
    within: Length | None = None,
    progress: Callable[[Snapshot], object] | None = None,
    stop: threading.Event | None = None,
    **options: Any,
) -> Tradeoff:
    """About eight designs of n sites, from the minimax one to the best for the `population`.

    The `goal` is "mean" or "within". Other options are those of `design`; a `max_radius` is where
    the curve ends.
    """
    brief = read_brief(region, {key: options.pop(key) for key in BRIEF_KEYWORDS & options.keys()})
    goals = [name for name, kind in OBJECTIVES.items() if issubclass(kind, DemandObjective)]
    if goal not in goals:
        raise InputError(f"A trade-off needs the goal {' or '.join(goals)}. Use one.", "goal")
    if brief.population is None:
        missing = Note(DesignNote.NEEDS_OPTION, what="A trade-off", option="population")
        raise InputError(missing, "population")
    loosest = options.pop("max_radius", None)
    if loosest is not None:
        loosest = check("max_radius", loosest, brief.region.on_earth)
    if within is not None:
        within = check("within", within, brief.region.on_earth)
    own = {name: options.pop(name) for name in options.keys() & OBJECTIVES[goal].options}
    settings = Settings.checked(goal=goal, within=within, **own)
    objective = settings.objective
    found: list[Design] = []

    def search(**more: Any) -> None:
        def relay(snapshot: Snapshot) -> None:
            if progress:
                progress(replace(snapshot, fraction=(len(found) + snapshot.fraction) / SEARCHES))

        found.append(design(brief, n, within=within, progress=relay, stop=stop, **options | more))

    search()
    tried: list[float] = []
    ends = [loosest]
    if not brief.plain:  # Stations that touch no worst gap can serve people for nothing.
        ends.insert(0, min(found[0].radius * (1 + SAME_RADIUS / 2), loosest or math.inf))
    while not found[-1].stopped and len(found) < SEARCHES:
        if ends:
            limit, start = ends.pop(0), found[-1]
        else:
            curve = _undominated(found, objective)
            offer = _next_limit(curve, objective, tried) if len(curve) < POINTS else None
            if offer is None:
                break
            limit, start = offer
            tried.append(limit)
        search(goal=goal, max_radius=limit, start=start, **own)
    done = _undominated((each for each in found if not each.stopped), objective)
    return Tradeoff(tuple(done), today_of(brief.closing(())), goal, within, found[-1].stopped)
