"""What the commands do."""

import os
import signal
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import Any

from tqdm import tqdm

from minimax import api
from minimax.analysis import comparison
from minimax.analysis.metrics import metrics
from minimax.analysis.service import service
from minimax.cli.output import length, print_design, print_json, print_notes
from minimax.cli.terminal import say
from minimax.errors import InputError
from minimax.model.design import STAGES, Snapshot
from minimax.model.plan import Plan
from minimax.model.region import Region
from minimax.model.settings import check
from minimax.readers.areas import load_region
from minimax.readers.example import example
from minimax.readers.people import read_population
from minimax.readers.saved_plans import open_plan
from minimax.text import listing
from minimax.writers.export import COMPARISONS, PLANS, check_target, kinds, save


@contextmanager
def _watch(region: Region) -> Iterator[tuple[Callable[[Snapshot], None], threading.Event]]:
    """A progress bar on a terminal, and a first Ctrl-C that keeps the best design so far."""
    stop = threading.Event()

    def interrupt(*_: object) -> None:
        signal.signal(signal.SIGINT, previous)
        stop.set()

    def show(snapshot: Snapshot) -> None:
        bar.n = snapshot.fraction
        bar.set_description_str(f"{STAGES[snapshot.stage]}, {length(snapshot.radius, region)}")

    previous = signal.signal(signal.SIGINT, interrupt)
    layout = "{desc} {percentage:3.0f}%|{bar}| {elapsed}"
    first = "Starting (the first run compiles for about half a minute)"
    try:
        with tqdm(desc=first, total=1, bar_format=layout, disable=None, leave=False) as bar:
            yield show, stop
    finally:
        signal.signal(signal.SIGINT, previous)


def _load(options: dict[str, Any]) -> Region:
    """The region, taking its flags out of `options`."""
    flags = {key: options.pop(key, None) for key in ("where", "layer", "crs", "columns")}
    return load_region(options.pop("source"), **flags)


class _Wishes:
    """What to print and save, read and checked before the run so that no result is wasted."""

    def __init__(self, area: Region, options: dict[str, Any]) -> None:
        self.as_json, self.output = options.pop("as_json"), options.pop("output", None)
        self.metrics, self.service = options.pop("metrics", False), options.pop("service", False)
        source, column = options.pop("population", None), options.pop("population_column", None)
        self.population = None if source is None else read_population(source, area, column)
        self.within = options.pop("within", None)
        if self.within is not None and (check("within", self.within) and source is None):
            raise InputError("--within is a share of people. Give --population too.")
        if self.output:
            check_target(self.output, [*kinds(area), *PLANS])

    def grant(self, whole: Plan, list_sites: bool) -> None:
        found = whole.design
        assert found is not None
        if self.population:
            whole = replace(whole, population=self.population, within=self.within)
        served = None
        if self.service or whole.population:
            served = service(
                found, whole.population, within=whole.within if whole.population else None
            )
        scores = metrics(found) if self.metrics else None
        # Printed first, so that a failed write does not lose the result.
        print_design(found, self.as_json, list_sites and not self.output, scores, served)
        if self.output:
            save(whole, self.output)


def design(**options: Any) -> None:
    area = _load(options)
    wishes = _Wishes(area, options)
    with _watch(area) as (progress, stop):
        found = api.design(area, progress=progress, stop=stop, **options)
    wishes.grant(Plan.of(found), list_sites=True)


def evaluate(**options: Any) -> None:
    if "sites" not in options and "existing" not in options:
        raise InputError("There is nothing to measure. Give --sites FILE.")
    area = _load(options)
    wishes = _Wishes(area, options)
    wishes.grant(Plan.of(api.evaluate(area, **options)), list_sites=False)


def plan(source: str, scenario: str | None = None, **options: Any) -> None:
    whole = example() if source == "example" and not os.path.isfile(source) else open_plan(source)
    known = f"Its scenarios are: {listing(list(whole.scenarios)) or 'none'}."
    if scenario is not None:
        if scenario not in whole.scenarios:
            raise InputError(f"The plan has no scenario '{scenario}'. {known}")
        whole = replace(whole, design=whole.scenarios[scenario])
    if whole.design is None:
        raise InputError(f"The plan has no design in hand. Choose a --scenario. {known}")
    if whole.scenarios:
        print_notes([known])
    _Wishes(whole.design.region, options).grant(whole, list_sites=True)


def compare(as_json: bool, output: str = "comparison.png", **options: Any) -> None:
    area = _load(options)
    check_target(output, COMPARISONS)
    with _watch(area) as (progress, stop):
        found = comparison.compare(area, progress=progress, stop=stop, **options)
    notes = list(dict.fromkeys(note for plan in found.designs for note in plan.notes))
    print_notes(notes)
    if as_json:
        rows = found.table().to_dict("records")
        print_json({"unit": area.unit, "designs": rows, "stopped": found.stopped, "notes": notes})
    elif found.designs:
        say(area.name + ", distances in km" * area.on_earth)
        print(found.table().to_string(index=False, float_format="{:.4g}".format))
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
    return int(len(failed) > 0)


def region(as_json: bool, **options: Any) -> None:
    area = _load(options)
    print_notes(area.notes)
    if as_json:
        keys = "name", "area", "unit", "dimension", "parts", "crs", "notes"
        print_json({key: getattr(area, key) for key in keys})
        return
    say(area.name)
    size = f"{area.area:,.7g}" + " sq km" * area.on_earth
    print(f"{'Area' if area.dimension == 2 else 'Volume'}: {size}")
    print(f"Parts: {area.parts}")
    say(f"Coordinate system: {area.crs or 'none'}")
