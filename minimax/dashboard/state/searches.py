"""The searches whose progress is shown on the map, and whose design goes into the plan."""

import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from typing import Any

from minimax import api
from minimax.analysis.whatif import numbered_like, reoptimise
from minimax.dashboard.runtime.task import Report
from minimax.dashboard.state.edits import Edit
from minimax.dashboard.state.fields import is_typed
from minimax.dashboard.state.goals import for_closures, question_of
from minimax.dashboard.state.refusal import Refusal
from minimax.dashboard.state.store import Store
from minimax.errors import InputError
from minimax.methods.registry import DEFAULT_METHOD
from minimax.model.brief import Brief
from minimax.model.design import Design
from minimax.model.objectives import PCentre
from minimax.model.plan import Plan
from minimax.model.settings import MOST_SEED, OPTIONS, fitted_phases

#: Called with `progress=` and `stop=`, as `minimax.design` is.
Search = Callable[..., Design]
#: What Undo calls each search.
RUN, IMPROVE = "run", "keep improving"


def open_question(store: Store) -> Brief:
    """What a new search is asked. Stations that were closed by hand stay closed."""
    made = store.design.settings if store.design else None
    if store.options.get("close") or (made and made.close):
        return store.brief
    return store.plan.brief_in_hand


def run(store: Store) -> None:
    """Search for the goal, with the options as they are set."""
    with _explaining(store):
        arguments = store.how_to_search() | store.what_is_wanted()
        search = partial(api.design, open_question(store), **arguments)
        _start(store, search, RUN, arguments)


def run_and_replay(store: Store) -> None:
    """Search, and open the replay as soon as there is a design."""
    run(store)
    store.replaying = store.search.running


def improve(store: Store) -> None:
    """Search on from the design in hand. Pinned stations stay."""
    past = store.design
    if past is None:
        return
    with _explaining(store):
        question = question_of(store.plan)
        # The design has settled these.
        for name in "n", "radius", "close", *for_closures(question["goal"]):
            question.pop(name, None)
        store.check_fields(*question)
        arguments = store.how_to_search() | question
        # A new seed each time, or the search would only retrace its steps.
        seed = past.settings.seed if past.settings else arguments["seed"]
        arguments["seed"] = (seed + 1) % (MOST_SEED + 1)
        if past.pinned or not len(past.sites) or question["goal"] != PCentre.name:
            search = partial(reoptimise, store.plan.informed(past), **arguments)
            _start(store, search, IMPROVE)
            return
        arguments |= {"n": len(past.sites), "start": past, "polish": True, "method": DEFAULT_METHOD}
        arguments["phases"] = fitted_phases(arguments.get("phases"), len(past.sites))
        search = partial(api.design, store.plan.informed(past).brief, **arguments)
        _start(store, search, IMPROVE, store.search_arguments.get(past))


def apply_remedy(store: Store, refusal: Refusal) -> None:
    """Change the question as the refusal advises, and search again."""
    remedy = refusal.error.remedy
    # Only a fresh run can change the number of stations or the inputs.
    goes_on = refusal.was_improving and "n" not in remedy and remedy.keys() <= OPTIONS.keys()

    def search_again(before: Plan) -> None:
        store.param.update(mistyped={}, mistakes={})
        if goes_on:
            improve(store)
        else:
            run(store)

    edit = Edit(refusal.remedied, "follow the advice", store.refuse, search_again, topic=Refusal)
    store.edits.submit(edit)


@contextmanager
def _explaining(store: Store) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        _explain(store, error)


def _explain(store: Store, error: InputError, more: str = "") -> None:
    """Say why a search gave nothing, and mark the field to correct."""
    words = store.formatter.explain(error)
    if error.field and is_typed(error.field):
        store.mistakes = store.mistakes | {error.field: words}
    store.problem = words + more


def minimax_design(store: Store, arguments: dict[str, Any]) -> Design | None:
    """The mMc-PSO design behind the map, if it was made with these `arguments`."""
    if store.design is None or store.design not in store.search_arguments:
        return None
    asked, design = store.search_arguments[store.design], store.design.before or store.design
    if design.method != DEFAULT_METHOD or not design.brief.plain or design.settings is None:
        return None
    # "Keep improving" polishes a design even if the options say not to.
    same = arguments.items() <= asked.items() and design.settings.polish == arguments["polish"]
    return design if same else None


def _start(
    store: Store,
    search: Search,
    label: str,
    arguments: dict[str, Any] | None = None,
) -> None:
    """Begin a search, unless one is under way."""
    if store.search.running:
        return

    def found(design: Design) -> None:
        if arguments is not None:
            store.search_arguments[design] = arguments
        store.commit(store.plan.with_design(design), label)

    def failed(error: InputError) -> None:
        if error.nearest:
            store.commit(store.plan.with_design(error.nearest), label)
        if error.nearest or error.remedy:
            store.refusal = Refusal(error, store.plan, label == IMPROVE)
        else:
            _explain(store, error, " The previous result is still shown." if store.design else "")

    last = store.design

    def work(report: Report, stop: threading.Event) -> Design:
        try:
            return numbered_like(search(progress=report, stop=stop), last)
        except InputError as error:
            error.nearest = error.nearest and numbered_like(error.nearest, last)
            raise

    store.search.start(work, found, failed)
    store.param.update(selected=None, looking_back=False, replaying=False, compared=[])
    store.param.update(problem="", refusal=None)
