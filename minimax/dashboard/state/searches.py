"""The searches whose progress is shown on the map, and whose design goes into the plan."""

import threading
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import Any

from minimax import api
from minimax.analysis.whatif import reoptimise
from minimax.dashboard.runtime.task import Report
from minimax.dashboard.state.fields import FIELDS
from minimax.dashboard.state.store import SearchProgress, Store
from minimax.errors import InputError
from minimax.methods.registry import DEFAULT_METHOD
from minimax.model.design import Design, Record, Snapshot
from minimax.model.plan import Plan
from minimax.model.settings import GOALS, LIMITS

#: Called with `progress=` and `stop=`, as `minimax.design` is.
Search = Callable[..., Design]


def run(store: Store) -> None:
    """Place n stations, with the options as they are set."""
    with suppress(InputError):  # The store says which field is mistyped.
        arguments = store.arguments()
        search = partial(api.design, store.plan.brief_in_hand, **arguments)
        _start(store, search, "run", origin=arguments)


def improve(store: Store) -> None:
    """Go on with the polish from the design in hand. Pinned stations and its goal stay."""
    if (past := store.design) is None:
        return
    with suppress(InputError):
        arguments = store.arguments()
        # A new seed each time, or the search would only retrace its steps.
        seed = past.settings.seed if past.settings else arguments["seed"]
        arguments["seed"] = (seed + 1) % (LIMITS["seed"][1] + 1)
        if past.pinned or not len(past.sites) or past.goal != GOALS[0]:
            _start(store, partial(reoptimise, past, **arguments), "keep improving")
            return
        arguments |= {"n": len(past.sites), "start": past, "polish": True, "method": DEFAULT_METHOD}
        search = partial(api.design, past.brief, **arguments)
        _start(store, search, "keep improving", past, store.origins.get(past))


def optimise_unpinned(store: Store, design: Design) -> None:
    with suppress(InputError):
        arguments = store.arguments("n")
        options = {name: arguments[name] for name in ("q", "seed", "effort")}
        _start(store, partial(reoptimise, design, **options), "optimise unpinned")


def find_fewest(store: Store, radius: float) -> None:
    """Find the fewest stations for a distance. Raises `InputError` if an option is mistyped."""
    search = partial(api.design, store.plan.brief_in_hand, radius=radius, **store.arguments("n"))
    _start(store, search, "find the fewest", sets_n=True)


def with_count(plan: Plan) -> Plan:
    """The plan with n set to the number of new stations in its design, if it has any."""
    count = len(plan.design.sites) if plan.design else 0
    return replace(plan, options=plan.options | {"n": count}) if count else plan


def minimax_design(store: Store, arguments: dict[str, Any]) -> Design | None:
    """The mMc-PSO design behind the map, if it was made with these `arguments`."""
    if store.design is None or not isinstance(asked := store.origins.get(store.design), dict):
        return None
    design = store.design.before or store.design
    if design.method != DEFAULT_METHOD or not design.brief.plain or design.settings is None:
        return None
    # "Keep improving" polishes a design even if the options say not to.
    same = arguments.items() <= asked.items() and design.settings.polish == arguments["polish"]
    return design if same else None


def _start(
    store: Store,
    search: Search,
    label: str,
    past: Design | None = None,
    origin: object = None,
    sets_n: bool = False,
) -> None:
    """Begin a search, unless one is under way. Its chart carries on from that of `past`."""
    if store.search.running:
        return

    def found(design: Design) -> None:
        store.origins[design] = origin
        plan = store.plan.with_design(design)
        store.commit(with_count(plan) if sets_n else plan, label)

    def failed(error: InputError) -> None:
        words = store.voice.explain(error)
        kept = "" if store.design is None else " The previous result is still shown."
        if error.field in FIELDS:
            store.mistakes = store.mistakes | {error.field: words}
        store.problem = words + kept

    store.search.start(partial(_recorded, search, past), found, failed)
    store.param.update(selected=[], looking_back=False, compared=[], problem="")


def _recorded(search: Search, past: Design | None, report: Report, stop: threading.Event) -> Design:
    records, began = (list(past.history), past.seconds) if past else ([], 0.0)

    def record(snapshot: Snapshot) -> None:
        # A search for the fewest stations is many runs, each with its own clock.
        if records and not began and snapshot.seconds < records[-1].seconds:
            records.clear()
        records.append(Record(snapshot.stage, began + snapshot.seconds, snapshot.radius))
        report(SearchProgress(snapshot, tuple(records)))

    return search(progress=record, stop=stop)
