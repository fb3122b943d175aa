"""What the commands do."""

import os
import signal
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, fields, replace
from typing import Any, Self

from tqdm import tqdm

from minimax import api
from minimax.analysis import comparison, trade_off
from minimax.analysis.air import assessment
from minimax.analysis.metrics import metrics
from minimax.analysis.proving import prove
from minimax.analysis.repeating import refuse_without_picture
from minimax.analysis.service import service
from minimax.atlas import gazetteer
from minimax.cli.air import assessment_json, print_assessment
from minimax.cli.printing import (
    length,
    print_design,
    print_heading,
    print_json,
    print_notes,
    print_tradeoff,
)
from minimax.cli.terminal import say
from minimax.errors import InputError
from minimax.methods.bounds.certifier import refuse_unprovable
from minimax.methods.registry import DEFAULT_METHOD, STAGES
from minimax.model.brief import Brief, checked_title
from minimax.model.design import Snapshot
from minimax.model.objectives import OBJECTIVES
from minimax.model.plan import Plan
from minimax.model.region import Region
from minimax.model.settings import check
from minimax.plan_file.read import open_plan
from minimax.readers.example import example
from minimax.readers.inputs import BRIEF_KEYWORDS, load_region, read_brief
from minimax.readers.roles import REGION_ROLE
from minimax.text import listing, quote
from minimax.writers.disk import check_target
from minimax.writers.export import (
    ANIMATION,
    ASSESSMENTS,
    COMPARISONS,
    PLANS,
    TRADE_OFFS,
    check_choices,
    formats_for,
    save,
)


@contextmanager
def _bar_and_stop(first: str) -> Iterator[tuple[Callable[..., None], threading.Event]]:
    """A progress bar on a terminal, and a first Ctrl-C that keeps the best result so far."""
    stop = threading.Event()

    def interrupt(*_: object) -> None:
        signal.signal(signal.SIGINT, previous)
        stop.set()

    def show(fraction: float, words: str = first) -> None:
        bar.n = fraction
        bar.set_description_str(words)

    previous = signal.signal(signal.SIGINT, interrupt)
    layout = "{desc} {percentage:3.0f}%|{bar}| {elapsed}"
    try:
        with tqdm(desc=first, total=1, bar_format=layout, disable=None, leave=False) as bar:
            yield show, stop
    finally:
        signal.signal(signal.SIGINT, previous)


@contextmanager
def _progress_and_stop(
    region: Region,
) -> Iterator[tuple[Callable[[Snapshot], None], threading.Event]]:
    def progress(at: Snapshot) -> None:
        show(at.fraction, f"{STAGES[at.stage].activity}, {length(at.radius, region)}")

    with _bar_and_stop("Starting (the first run compiles for about half a minute)") as (show, stop):
        yield progress, stop


def _take_region(options: dict[str, Any]) -> Region:
    """The region, taking its flags out of `options`."""
    flags = {option.name: options.pop(option.name, None) for option in REGION_ROLE.options}
    return load_region(options.pop("source"), **flags)


@dataclass(frozen=True)
class Output:
    """The flags that say what to print and to save."""

    as_json: bool
    output: str | None = None
    metrics: bool = False
    service: bool = False
    prove: bool = False
    within: float | None = None
    title: str | None = None
    list_closed: bool = False
    field_sheet: bool = False

    @classmethod
    def take(cls, options: dict[str, Any], region: Region) -> Self:
        """Take these flags out of `options`, and check them before any search is spent."""
        names = options.keys() & {each.name for each in fields(cls)}
        wanted = cls(**{name: options.pop(name) for name in names})
        if wanted.within is not None:
            wanted = replace(wanted, within=check("within", wanted.within, region.on_earth))
            goal = OBJECTIVES.get(options.get("goal", ""))
            if "population" not in options and not (goal and "within" in goal.needs):
                raise InputError("--within is a share of people. Give --population too.")
        if wanted.title is not None:
            checked_title(wanted.title)
        if wanted.prove:
            refuse_unprovable(region)
        if wanted.output:
            kind = check_target(wanted.output, [*formats_for(region), *PLANS])
            check_choices(kind, wanted.list_closed, wanted.field_sheet)
        elif wanted.field_sheet:
            raise InputError("--field-sheet is a page to save. Give -o FILE.html too.")
        elif wanted.list_closed:
            raise InputError("--list-closed is about a saved file. Give -o FILE.csv too.")
        return wanted

    def deliver(self, plan: Plan, list_sites: bool, target: float | None = None) -> None:
        """Print the plan's design, and then save, so that a failed write does not lose it."""
        found, plan = plan.design, replace(plan, within=self.within or plan.within)
        assert found is not None
        if self.title is not None:
            plan = plan.with_title(self.title)
        if self.prove:
            with _bar_and_stop("Proving") as (show, stop):
                found = prove(found, radius=target, progress=show, stop=stop)
            plan = replace(plan, design=found)
        served = None
        if self.service or plan.population:
            within = plan.within if plan.population else None
            served = service(found, plan.population, within=within)
        scores = metrics(found) if self.metrics else None
        try:
            listed = list_sites and not self.output
            print_design(plan, self.as_json, listed, scores, served)
        finally:  # A reader that stops early, as `head` does, must not cost the file.
            if self.output:
                save(plan, self.output, list_closed=self.list_closed, field_sheet=self.field_sheet)


def design(**options: Any) -> None:
    if options.keys().isdisjoint({"n", "radius", "close", "phases"}):
        raise InputError(
            "Say how many stations: one of -n, --radius, --close or --phases is required."
        )
    area = _take_region(options)
    output = Output.take(options, area)
    if output.output and output.output.lower().endswith(f".{ANIMATION}"):
        refuse_without_picture(area.dimension, options.get("method", DEFAULT_METHOD))
    with _progress_and_stop(area) as (progress, stop):
        found = api.design(area, within=output.within, progress=progress, stop=stop, **options)
    target = check("radius", options["radius"]) if "radius" in options else None
    output.deliver(Plan.of(found), list_sites=True, target=target)


def evaluate(**options: Any) -> None:
    if options.keys().isdisjoint({"sites", "existing", "readings"}):
        raise InputError("There is nothing to measure. Give --sites FILE.")
    area = _take_region(options)
    output = Output.take(options, area)
    output.deliver(Plan.of(api.evaluate(area, **options)), list_sites=False)


def _saved_plan(source: str) -> Plan:
    return example() if source == "example" and not os.path.isfile(source) else open_plan(source)


def _assessed_brief(options: dict[str, Any]) -> Region | Brief:
    """The region of some readings, or else the brief of a plan that has its own."""
    source = options["source"]
    if "readings" in options:
        return _take_region(options)
    if source != "example" and not source.lower().endswith(".json"):
        raise InputError("There is nothing to assess. Give --readings FILE.")
    return _saved_plan(options.pop("source")).brief


def assess(as_json: bool, output: str | None = None, **options: Any) -> None:
    if output:
        check_target(output, ASSESSMENTS)
    found = assessment.assess(_assessed_brief(options), **options)
    try:
        print_notes(found.notes)
        if as_json:
            print_json(assessment_json(found))
        else:
            print_assessment(found, list_stations=not output)
    finally:
        if output:
            save(found, output)


def plan(source: str, scenario: str | None = None, **options: Any) -> None:
    saved = _saved_plan(source)
    if air := {name: options.pop(name) for name in options.keys() & BRIEF_KEYWORDS - {"title"}}:
        saved = saved.with_brief(read_brief(saved.brief, air))
    known = f"Its scenarios are: {listing(list(saved.scenarios)) or 'none'}."
    if scenario is not None:
        if scenario not in saved.scenarios:
            raise InputError(f"The plan has no scenario '{scenario}'. {known}")
        saved = replace(saved, design=saved.scenarios[scenario])
    if saved.design is None:
        raise InputError(f"The plan has no design in hand. Choose a --scenario. {known}")
    if saved.scenarios:
        print_notes([known])
    Output.take(options, saved.design.region).deliver(saved, True, saved.options.get("radius"))


def compare(as_json: bool, output: str = "comparison.png", **options: Any) -> None:
    area = _take_region(options)
    if check_target(output, COMPARISONS) == ANIMATION:
        refuse_without_picture(area.dimension, DEFAULT_METHOD)
    with _progress_and_stop(area) as (progress, stop):
        found = comparison.compare(area, progress=progress, stop=stop, **options)
    notes = list(dict.fromkeys(note for each in found.designs for note in each.notes))
    try:
        print_notes(notes)
        if as_json:
            rows = found.table().to_dict("records")
            print_json(
                {"unit": area.unit, "designs": rows, "stopped": found.stopped, "notes": notes}
            )
        elif found.designs:
            print_heading(area)
            print(found.table().to_string(index=False, float_format="{:.4g}".format))
    finally:
        if found.designs:
            save(found, output)
            say(f"Saved {output}", sys.stderr)


def tradeoff(as_json: bool, output: str = "tradeoff.png", **options: Any) -> None:
    if options.keys().isdisjoint({"n", "close", "phases"}):
        raise InputError("Say how many stations: -n, --close or --phases is required.")
    area = _take_region(options)
    check_target(output, TRADE_OFFS)
    with _progress_and_stop(area) as (progress, stop):
        found = trade_off.tradeoff(area, progress=progress, stop=stop, **options)
    try:
        print_tradeoff(found, as_json)
    finally:
        if found.designs:
            save(found, output)
            say(f"Saved {output}", sys.stderr)


def study(**options: Any) -> int:
    from minimax import studies

    with tqdm(unit="case", disable=None, leave=False) as bar:

        def show(done: int, total: int) -> None:
            if bar.total is None:  # What was done before must not count towards the pace.
                bar.total = total
                bar.initial = bar.n = bar.last_print_n = done
            bar.update(done - bar.n)
            bar.refresh()

        table = studies.study(progress=show, **options)
    failed = table[table["error"].notna()]
    for row in failed.head(5).itertuples():
        say(f"Failed: {row.region}, {row.method}, n = {row.n}: {row.error}", sys.stderr)
    done, folder = len(table) - len(failed), table.attrs["folder"]
    say(f"{done:,} of {len(table):,} cases are done. See {folder}")
    return 1 if len(failed) else 0


def region(as_json: bool, **options: Any) -> None:
    area = _take_region(options)
    print_notes(area.notes)
    if as_json:
        keys = "name", "area", "unit", "dimension", "parts", "crs", "notes"
        print_json({key: getattr(area, key) for key in keys})
        return
    say(area.name)
    size = f"{area.area:,.7g}"
    if area.on_earth:
        size += " sq km"
    print(f"{'Area' if area.dimension == 2 else 'Volume'}: {size}")
    print(f"Parts: {area.parts}")
    say(f"Coordinate system: {area.crs or 'none'}")


def search(words: list[str], as_json: bool) -> None:
    text = " ".join(words)
    places = gazetteer.search(text)
    if as_json:
        print_json({"places": [place._asdict() for place in places]})
    elif not places:
        raise InputError(f"No place is called {quote(text)}. Try a larger one nearby.")
    else:
        width = max(len(place.region) for place in places)
        for place in places:
            say(f"{place.region:{width}}  {place.name} ({place.kind})")
