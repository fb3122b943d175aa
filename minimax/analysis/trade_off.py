"""Designs from the shortest worst case to the best for people, none beaten on both counts."""

import math
import threading
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import TYPE_CHECKING, Any

from minimax.analysis.service import figures
from minimax.api import design
from minimax.errors import InputError
from minimax.model.brief import Brief
from minimax.model.design import Design, Snapshot, today_of
from minimax.model.goal import ForPeople
from minimax.model.note import Note
from minimax.model.note_kinds import Kind
from minimax.model.settings import GOALS, check
from minimax.model.source import AreaInput
from minimax.readers.inputs import BRIEF_KEYWORDS, read_brief

if TYPE_CHECKING:
    import pandas as pd

#: The designs that are wanted, and the most searches that are spent on them.
POINTS, SEARCHES = 8, 10
#: Where a new limit goes between two designs. The gain for people is steepest near the tighter.
SPLIT = 0.3


@dataclass(frozen=True)
class Tradeoff:
    """Designs by rising worst case, each better for people than the last, and today's network."""

    designs: tuple[Design, ...]
    today: Design | None = None
    goal: str = "mean"
    within: float | None = None
    stopped: bool = False

    def row(self, found: Design) -> dict[str, Any]:
        """The figures of one of the designs, or of `today`."""
        people = found.brief.used_population
        assert people is not None
        mean, share = figures(found.nearest_to_people[0], people.people, self.within)
        shares = {} if share is None else {"share_within": share}
        return {"radius": found.radius, "mean_distance": mean, **shares}

    def table(self) -> "pd.DataFrame":
        """A row for each design, and then one for today. `mean_distance` is for a person."""
        import pandas as pd

        named = [(str(k), each) for k, each in enumerate(self.designs, 1)]
        named += [("today", self.today)] if self.today else []
        return pd.DataFrame([{"design": name, **self.row(each)} for name, each in named])


def _undominated(designs: Iterable[Design], goal: ForPeople) -> list[Design]:
    """One that is better for people takes the place of another with all but the same radius."""
    kept: list[Design] = []
    for each in sorted(designs, key=lambda each: (each.radius, goal.cost(each))):
        if not kept or goal.cost(each) < goal.cost(kept[-1]) * (1 - 1e-4):
            kept[len(kept) - bool(kept and each.radius <= kept[-1].radius * (1 + 1e-5)) :] = [each]
    return kept


def _next_limit(
    curve: list[Design], goal: ForPeople, tried: list[float]
) -> tuple[float, Design] | None:
    """A limit in the longest stretch of the curve that is not yet explored, and its tighter end."""
    width, height = curve[-1].radius - curve[0].radius, goal.cost(curve[0]) - goal.cost(curve[-1])
    offers = []
    for tight, loose in pairwise(curve):
        # A limit that brought nothing new shows that the curve is flat up to there.
        low = max([tight.radius, *(limit for limit in tried if limit < loose.radius)])
        across, down = (loose.radius - low) / width, (goal.cost(tight) - goal.cost(loose)) / height
        if loose.radius > 1.002 * low:
            share = SPLIT if low < 1.01 * tight.radius else 0.6
            offers.append((math.hypot(across, down), low + share * (loose.radius - low), tight))
    return max(offers, key=lambda offer: offer[0])[1:] if offers else None


def tradeoff(
    region: AreaInput | Brief,
    n: int | None = None,
    *,
    goal: str = "mean",
    within: float | None = None,
    progress: Callable[[Snapshot], object] | None = None,
    stop: threading.Event | None = None,
    **options: Any,
) -> Tradeoff:
    """About eight designs of n sites, from the minimax one to the best for the `population`.

    The `goal` is "mean" or "within". Other options are those of `design`; a `max_radius` is where
    the curve ends.
    """
    brief = read_brief(region, {key: options.pop(key) for key in BRIEF_KEYWORDS & options.keys()})
    if goal not in GOALS[1:]:
        raise InputError(f"A trade-off needs the goal {' or '.join(GOALS[1:])}. Use one.", "goal")
    for what, option, missing in (
        ("A trade-off", "population", brief.population is None),
        ("The goal 'within'", "within", goal == "within" and within is None),
    ):
        if missing:
            raise InputError(Note(Kind.NEEDS_OPTION, what=what, option=option), option)
    within = None if within is None else check("within", within)
    aim, loosest = (
        ForPeople(n or 0, within if goal == "within" else None),
        options.pop("max_radius", None),
    )
    found: list[Design] = []

    def search(**more: Any) -> None:
        def relay(snapshot: Snapshot) -> None:
            if progress:
                progress(replace(snapshot, fraction=(len(found) + snapshot.fraction) / SEARCHES))

        found.append(design(brief, n, within=within, progress=relay, stop=stop, **options | more))

    search()
    tried: list[float] = []
    # Stations that touch no worst gap can serve people for nothing.
    ends = (
        [loosest]
        if brief.plain
        else [min(found[0].radius * (1 + 5e-6), loosest or math.inf), loosest]
    )
    while not found[-1].stopped and len(found) < SEARCHES:
        curve = _undominated(found, aim)
        if ends:
            limit, start = ends.pop(0), found[-1]
        elif len(curve) < POINTS and (offer := _next_limit(curve, aim, tried)):
            limit, start = offer
            tried.append(limit)
        else:
            break
        search(goal=goal, max_radius=limit, start=start)
    done = _undominated((each for each in found if not each.stopped), aim)
    return Tradeoff(tuple(done), today_of(brief.closing(())), goal, within, found[-1].stopped)
