"""What the commands do. Results go to standard output; progress and notes to standard error."""

import json
import signal
import sys
import threading
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import asdict
from typing import Any

from tqdm import tqdm

from minimax import api, comparison, projection
from minimax.cli.terminal import say
from minimax.export import COMPARISONS, check_target, kinds, save
from minimax.geo.read import load_region
from minimax.geo.region import Region
from minimax.result import STAGES, Design, Snapshot


def _length(value: float, region: Region) -> str:
    if region.on_earth:
        return f"{value:,.2f} km" if value >= 10 else f"{value:.4g} km"
    return f"{value:.6g}"


def _print_notes(notes: Iterable[str]) -> None:
    for note in notes:
        say(f"Note: {note}", sys.stderr)


def _print_json(content: dict[str, Any]) -> None:
    # JSON has no NaN or infinity, which the metrics of one site or of equal coordinates are.
    print(json.dumps(json.loads(json.dumps(content), parse_constant=lambda _: None)))


@contextmanager
def _watch(region: Region) -> Iterator[tuple[Callable[[Snapshot], None], threading.Event]]:
    """A progress bar on a terminal, and a first Ctrl-C that keeps the best design so far."""
    stop = threading.Event()

    def interrupt(*_: object) -> None:
        signal.signal(signal.SIGINT, previous)
        stop.set()

    def show(snapshot: Snapshot) -> None:
        bar.n = snapshot.fraction
        bar.set_description_str(f"{STAGES[snapshot.stage]}, {_length(snapshot.radius, region)}")

    previous = signal.signal(signal.SIGINT, interrupt)
    layout = "{desc} {percentage:3.0f}%|{bar}| {elapsed}"
    first = "Starting (the first run compiles for about half a minute)"
    try:
        with tqdm(desc=first, total=1, bar_format=layout, disable=None, leave=False) as bar:
            yield show, stop
    finally:
        signal.signal(signal.SIGINT, previous)


def _report(plan: Design, as_json: bool, list_sites: bool, metrics: bool) -> None:
    scores = projection.metrics(plan) if metrics else None
    _print_notes(plan.notes)
    if as_json:
        summary = {
            "method": plan.method,
            "radius": plan.radius,
            "unit": plan.unit,
            "exact": plan.exact,
            "seconds": plan.seconds,
            "radius_seconds": plan.radius_seconds,
            "optimal": plan.optimal,
            "sites": plan.sites.tolist(),
            "names": plan.names,
            "existing": [],
            "farthest_point": plan.farthest_point.tolist(),
            "nearest_site": plan.nearest_site,
            "lower_bound": plan.lower_bound,
            "stages": plan.stages,
            "stopped": plan.stopped,
            "notes": list(plan.notes),
        }
        if scores:
            summary["metrics"] = asdict(scores)
        _print_json(summary)
        return
    kind = "exact" if plan.exact else "an estimate; the true distance may be longer"
    point = ", ".join(f"{x:.6f}" for x in plan.farthest_point)
    say(f"{plan.region.name}, {len(plan.sites)} site{'s' * (len(plan.sites) != 1)}")
    print(f"Worst-case distance: {_length(plan.radius, plan.region)} ({kind})")
    # A little is taken off, so that rounding cannot lift the bound.
    least = _length(0.9995 * plan.lower_bound, plan.region)
    print(f"No layout of as many sites can do better than {least}")
    if len(plan.stages) > 1:
        stages = (
            f"{stage} {_length(radius, plan.region)}" for stage, radius in plan.stages.items()
        )
        print(f"After each stage: {', '.join(stages)}")
    say(f"Farthest point: {point}, served by {plan.names[plan.nearest_site]}")
    if scores:
        _print_notes(scores.notes)
        print(f"\nLog MaxPro criterion: {scores.log_maxpro:.3f}")
        print(f"{'k':>3}{'mM_k':>12}{'avg_k':>12}{'Mm_k':>12}")
        for k, *values in zip(
            scores.k, scores.minimax, scores.average, scores.maximin, strict=True
        ):
            print(f"{k:3}" + "".join(f"{value:12.5g}" for value in values))
    if list_sites:
        print("\n" + "".join(f"{axis:>14}" for axis in plan.region.axes))
        for site in plan.sites:
            print("".join(f"{x:14.6f}" for x in site))


def _load(options: dict[str, Any]) -> Region:
    """The region, taking its flags out of `options`."""
    flags = {key: options.pop(key, None) for key in ("where", "layer", "crs", "columns")}
    return load_region(options.pop("source"), **flags)


def design(as_json: bool, output: str | None = None, metrics: bool = False, **options: Any) -> None:
    area = _load(options)
    if output:
        check_target(output, kinds(area))
    with _watch(area) as (progress, stop):
        plan = api.design(area, progress=progress, stop=stop, **options)
    # Printed first, so that a failed write does not lose the result.
    _report(plan, as_json, list_sites=not output, metrics=metrics)
    if output:
        save(plan, output)


def evaluate(
    as_json: bool, output: str | None = None, metrics: bool = False, **options: Any
) -> None:
    plan = api.evaluate(_load(options), **options)
    _report(plan, as_json, list_sites=False, metrics=metrics)
    if output:
        save(plan, output)


def compare(as_json: bool, output: str = "comparison.png", **options: Any) -> None:
    area = _load(options)
    check_target(output, COMPARISONS)
    with _watch(area) as (progress, stop):
        found = comparison.compare(area, progress=progress, stop=stop, **options)
    notes = list(dict.fromkeys(note for plan in found.designs for note in plan.notes))
    _print_notes(notes)
    if as_json:
        rows = found.table().to_dict("records")
        _print_json({"unit": area.unit, "designs": rows, "stopped": found.stopped, "notes": notes})
    elif found.designs:
        say(area.name + ", distances in km" * area.on_earth)
        print(found.table().to_string(index=False, float_format="{:.4g}".format))
    if found.designs:
        save(found, output)
        say(f"Saved {output}", sys.stderr)


def region(as_json: bool, **options: Any) -> None:
    area = _load(options)
    _print_notes(area.notes)
    if as_json:
        keys = "name", "area", "unit", "dimension", "parts", "crs", "notes"
        print(json.dumps({key: getattr(area, key) for key in keys}))
        return
    say(area.name)
    size = f"{area.area:,.7g}" + " sq km" * area.on_earth
    print(f"{'Area' if area.dimension == 2 else 'Volume'}: {size}")
    print(f"Parts: {area.parts}")
    say(f"Coordinate system: {area.crs or 'none'}")
