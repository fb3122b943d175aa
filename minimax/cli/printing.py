"""Results for a terminal or as JSON. Notes go to standard error."""

import json
import sys
from collections.abc import Iterable
from dataclasses import asdict
from typing import Any

from minimax.analysis.metrics import Metrics
from minimax.analysis.service import Service
from minimax.analysis.trade_off import Tradeoff
from minimax.cli.air import air_json, air_notes, print_air
from minimax.cli.notes import FORMATTER
from minimax.cli.terminal import say
from minimax.model.design import Design, today_of
from minimax.model.plan import Plan
from minimax.model.region import Region
from minimax.model.units import KM, unit_for
from minimax.plan_file.write import proof_content
from minimax.text import counted, listing
from minimax.writers.plain_words import headline, phase_figures, what_is_optimal, what_is_proven

#: The attributes of a design that go into its JSON as they are.
PLAIN_KEYS = (
    *("method", "radius", "unit", "exact", "seconds", "radius_seconds", "optimal", "names"),
    *("nearest_site", "lower_bound", "stages", "stopped", "notes", "goal", "places"),
    *("farthest_place", "closed_names", "phase"),
)


def length(value: float, region: Region) -> str:
    if region.on_earth:
        return f"{value:,.2f} km" if value >= 10 else f"{value:.4g} km"
    return f"{value:.6g}"


def print_heading(region: Region) -> None:
    """The line above a table of designs."""
    say(f"{region.name}, distances in km" if region.on_earth else region.name)


def print_notes(notes: Iterable[str]) -> None:
    for note in notes:
        say(f"Note: {FORMATTER.say(note)}", sys.stderr)


def _worded(content: dict[str, Any]) -> dict[str, Any]:
    """The content with its notes, at any depth, in the command line's words."""
    inner = {key: _worded(value) for key, value in content.items() if isinstance(value, dict)}
    notes = {"notes": list(map(FORMATTER.say, content["notes"]))} if "notes" in content else {}
    return content | inner | notes


def print_json(content: dict[str, Any]) -> None:
    # JSON has no NaN or infinity, which the metrics of one site or of equal coordinates are.
    print(json.dumps(json.loads(json.dumps(_worded(content)), parse_constant=lambda _: None)))


def _summary(design: Design, scores: Metrics | None, served: Service | None) -> dict[str, Any]:
    summary = {key: getattr(design, key) for key in PLAIN_KEYS}
    summary |= {
        key: getattr(design, key).tolist()
        for key in ("sites", "existing", "closed", "farthest_point")
    }
    summary["zones"] = [asdict(zone) for zone in design.zones]
    summary["phases"] = [asdict(phase) for phase in design.phases]
    if design.proof:
        summary["proof"] = proof_content(design.proof)
    if scores:
        summary["metrics"] = asdict(scores)
    if served:
        figures = "people", "mean_distance", "within", "share_within", "notes"
        summary["service"] = {key: getattr(served, key) for key in figures}
        summary["service"]["stations"] = served.table.to_dict("records")
        summary["service"]["groups"] = [asdict(group) for group in served.groups]
    return summary


def _print_groups(served: Service, region: Region) -> None:
    """Each group's figures before and after, unless the lines above have said it all."""
    changed = len(served.design.sites) or len(served.design.closed)
    for group in served.groups:
        before = group.mean_distance_before if changed else None
        after = group.mean_distance
        if after is None or (before is None and len(served.groups) == 1):
            continue
        was = "" if before is None else f"{length(before, region)} -> "
        line = f"  {group.name} ({group.people:,.0f}): mean {was}{length(after, region)}"
        if group.share_within is not None:
            was = "" if before is None else f"{group.share_within_before:.2%} -> "
            line += f", within {was}{group.share_within:.2%}"
        say(line)


def _kept_open(design: Design) -> list[str]:
    existing = design.brief.used_stations
    return [name for name, kept in zip(existing.names, existing.pinned, strict=True) if kept]


def _print_rules(design: Design) -> None:
    unit = unit_for(design.region, KM)
    if design.closed_names:
        say(f"Closed: {', '.join(design.closed_names)}")
    if kept := _kept_open(design):
        say(f"Kept open: {', '.join(kept)}")
    for phase, figures in zip(design.phases, phase_figures(design, unit), strict=True):
        words = "; ".join(f"{heading}: {figure}" for heading, figure in figures.items())
        say(f"Phase {phase.number}, {counted(phase.stations, 'station')}. {words}")
        built = zip(design.site_names, design.phase, strict=True)
        say(f"  {listing([name for name, number in built if number == phase.number])}")
    for zone in design.zones:
        line = f"Zone {zone.name}: worst case {length(zone.radius, design.region)}"
        if zone.max_distance:
            line += f" (at most {length(zone.max_distance, design.region)})"
        line += f", {counted(zone.stations, 'station')}"
        if zone.min_stations:
            line += f" (at least {zone.min_stations})"
        if not zone.kept:
            line += ": NOT KEPT"
        say(line)


def print_tradeoff(found: Tradeoff, as_json: bool) -> None:
    notes = [note for each in found.designs for note in each.notes]
    people = found.designs[0].brief.used_population if found.designs else None
    if people:
        notes += people.account
    notes = list(dict.fromkeys(notes))
    print_notes(notes)
    if as_json:
        designs = [
            _worded(_summary(each, None, None)) | air_json(each) | found.row(each)
            for each in found.designs
        ]
        for each, summary in zip(found.designs, designs, strict=True):
            summary["service"] = {"within": found.within, "share_within": None} | found.row(each)
            del summary["service"]["radius"]
        today = found.today and found.row(found.today)
        print_json(
            {
                "goal": found.goal,
                "within": found.within,
                "designs": designs,
                "today": today,
                "stopped": found.stopped,
                "notes": notes,
            }
        )
    elif found.designs:
        print_heading(found.designs[0].region)
        print(found.table().to_string(index=False, float_format="{:.4g}".format))


def _print_service(served: Service, region: Region) -> None:
    if served.mean_distance is not None:
        print(f"People: {served.people:,.0f}, at a mean of {length(served.mean_distance, region)}")
    if served.within is not None:
        print(f"Within {length(served.within, region)}: {served.share_within:.2%} of them")
    _print_groups(served, region)
    print()
    for line in served.table.to_string(index=False, float_format="{:.7g}".format).splitlines():
        say(line)


def _print_headline(design: Design) -> None:
    """The goal's figure and then the worst case, each with today's and above its own proof."""
    region, unit = design.region, unit_for(design.region, KM)
    changes = len(design.sites) or len(design.closed)
    today = today_of(design.brief.closing(())) if changes else None
    if not design.objective.is_radius:
        goal = headline(design, today, unit)[0]
        say(f"{goal.heading}: {' -> '.join(filter(None, [goal.before, goal.after]))}")
        if goal.proof:
            print(goal.proof)
    # Scripts read the design's own figure at the start of this line.
    before = f"; today {length(today.radius, region)}" if today else ""
    kind = "exact" if design.exact else "an estimate; the true distance may be longer"
    if "cover" in design.brief.along_lines:
        kind = "at points along the lines"
    print(f"Worst-case distance: {length(design.radius, region)} ({kind}){before}")
    if design.proof:
        print(what_is_proven(design, unit))
    elif design.optimal and design.objective.is_radius:
        print(what_is_optimal(design))
    else:  # A little is taken off, so that rounding cannot lift the bound.
        least = length(0.9995 * design.lower_bound, region)
        print(f"No layout of as many sites can do better than {least}")


def _print_sites(design: Design) -> None:
    """A line for each new site, with its own name if it has one, and where it is."""
    print("\n" + "".join(f"{axis:>14}" for axis in design.region.axes))
    named = any(design.new_stations.names) or design.phases
    for site, name, place in zip(design.sites, design.names, design.places, strict=False):
        words = "  ".join(filter(None, [name if named else "", place]))
        say("".join(f"{x:14.6f}" for x in site) + f"  {words}".rstrip())


def print_design(
    plan: Plan,
    as_json: bool,
    list_sites: bool,
    scores: Metrics | None,
    served: Service | None,
) -> None:
    """The plan's design in hand, with the readings and the surface that the plan has now."""
    design, title = plan.design, plan.title
    assert design is not None
    informed = plan.informed(design)
    notes = list(dict.fromkeys([*informed.notes, *air_notes(informed)]))
    print_notes(dict.fromkeys([*notes, *(served.notes if served else ())]))
    if as_json:
        print_json(_summary(design, scores, served) | air_json(informed) | {"notes": notes})
        return
    point = ", ".join(f"{x:.6f}" for x in design.farthest_point)
    heading = f"{design.region.name}, {counted(len(design.sites), 'site')}"
    if len(design.existing):
        heading += f" and {len(design.existing)} existing"
    say(f"{title} ({heading})" if title else heading)
    _print_headline(design)
    if len(design.stages) > 1:
        stages = (
            f"{stage} {length(radius, design.region)}" for stage, radius in design.stages.items()
        )
        print(f"After each stage: {', '.join(stages)}")
    if design.region.on_earth:
        point += f" ({design.farthest_place})"
    say(f"Farthest point: {point}, served by {design.names[design.nearest_site]}")
    _print_rules(design)
    print_air(informed)
    if scores:
        print_notes(scores.notes)
        print(f"\nLog MaxPro criterion: {scores.log_maxpro:.3f}")
        print(f"{'k':>3}{'mM_k':>12}{'avg_k':>12}{'Mm_k':>12}")
        for k, *values in zip(
            scores.k, scores.minimax, scores.average, scores.maximin, strict=True
        ):
            print(f"{k:3}" + "".join(f"{value:12.5g}" for value in values))
    if served:
        _print_service(served, design.region)
    elif list_sites and len(design.sites):
        _print_sites(design)
