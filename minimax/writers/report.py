"""A plan as one printable HTML page that needs no other file and no network."""

import base64
from collections.abc import Callable
from datetime import date
from importlib.resources import files
from typing import Any

import jinja2
import numpy as np

from minimax.analysis.service import Service, measure_service
from minimax.atlas.bundle import CREDIT
from minimax.errors import InputError
from minimax.methods.registry import CONSTRAINED_SEARCH
from minimax.model.design import Design, today_of
from minimax.model.note import ReportFormatter, of_kind
from minimax.model.note_kinds import Kind
from minimax.model.plan import Plan
from minimax.model.points import Population
from minimax.model.units import Unit, unit_for
from minimax.plots.arrays.map_arrays import census
from minimax.plots.print.station_map import draw_map, picture
from minimax.writers.plain_words import (
    what_is_proven,
    what_it_cost,
    what_was_asked,
    what_was_gained,
)

MAP_WIDTH, LEGEND_HEIGHT = 4.2, 1.0  # inches


def _map(design: Design, unit: Unit, people: Population | None) -> str:
    """A PNG in base 64, drawn at half the width of a page so that its labels stay readable."""
    from matplotlib.figure import Figure

    figure = Figure()
    draw_map(axes := figure.add_axes((0.01, 0.01, 0.98, 0.98)), design, unit, people=people)
    shape = float(np.ptp(axes.get_ylim()) / np.ptp(axes.get_xlim()))
    # The legend has the same room whatever it lists, so that maps side by side share a scale.
    height = MAP_WIDTH * min(shape, 1.1) + LEGEND_HEIGHT
    below = LEGEND_HEIGHT / height
    figure.set_size_inches(MAP_WIDTH, height)
    axes.set_position((0.01, below, 0.98, 0.99 - below))
    figure.legend(
        loc="upper center", bbox_to_anchor=(0.5, below), ncols=2, frameon=False, fontsize=8
    )
    return base64.b64encode(picture(figure, "png", dpi=200)).decode()


def _outcome(title: str, design: Design, plan: Plan, unit: Unit) -> dict[str, Any]:
    return {
        "title": title,
        "design": design,
        "map": _map(plan.informed(design), unit, plan.people_for(design)),
        "served": measure_service(design, plan.people_for(design), plan.within),
    }


def _stations(served: Service, unit: Unit) -> tuple[list[str], list[list[str]]]:
    def length(value: float) -> str:
        return unit.length(value) if np.isfinite(value) else "no station left"

    columns: dict[str, tuple[str, Callable[[Any], str]]] = {
        "station": ("Station", str),
        "status": ("Status", str),
        "area": ("Area served", unit.area),
        "worst_distance": ("Its worst distance", length),
        "radius_if_closed": ("Worst case if it closed", length),
        "people": ("People served", "{:,.0f}".format),
    }
    table = served.table.drop(columns="place", errors="ignore")
    styles = [columns.get(str(name), (str(name).capitalize(), "{:.5f}".format)) for name in table]
    rows = table.itertuples(index=False)
    cells = [[show(value) for (_, show), value in zip(styles, row, strict=True)] for row in rows]
    return [title for title, _ in styles], cells


def report(plan: Plan, unit: Unit) -> bytes:
    design = plan.design
    if design is None:
        raise InputError("There is no design to report yet. Run one, or load existing stations.")
    brief, region, unit = design.brief, design.region, unit_for(design.region, unit)
    if region.outline is None:
        raise InputError(f"A report needs a two-dimensional region, which {region.name} is not.")
    today = today_of(plan.brief if plan.brief.region is region else brief.closing(()))
    proposes = len(design.sites) or (today and not today.brief.same_siting(brief)) or brief.closed
    outcomes = [_outcome("The proposal" if proposes else "Today", design, plan, unit)]
    if today and proposes:
        outcomes.insert(0, _outcome("Today", today, plan, unit))
    scenarios = [
        _outcome(name, other, plan, unit)
        for name, other in plan.scenarios.items()
        if other.region is region
    ]
    served = outcomes[-1]["served"]
    elsewhere = [
        f"The scenario “{name}” is left out, because it is for another region."
        for name, other in plan.scenarios.items()
        if other.region is not region
    ]
    notes = *brief.notes, *design.notes, *served.notes, *elsewhere
    source = files("minimax.writers").joinpath("report.html").read_text("utf-8")
    page = jinja2.Environment(autoescape=True, undefined=jinja2.StrictUndefined).from_string(source)
    return page.render(
        region=region,
        brief=brief,
        design=design,
        constrained=design.method == CONSTRAINED_SEARCH,
        proven=what_is_proven(design, unit),
        outcomes=outcomes,
        scenarios=scenarios,
        stations=_stations(served, unit),
        served=served,
        places=design.places_in(unit),
        credit=CREDIT,
        rough=of_kind(served.notes, Kind.TOWNS_AS_PEOPLE),
        example=of_kind(brief.notes, Kind.EXAMPLE),
        census=census(design),
        asked=what_was_asked(design, unit),
        gained=what_was_gained(outcomes[0]["served"], served, unit) if len(outcomes) > 1 else [],
        cost=what_it_cost(served, unit),
        closed=design.closed_names,
        notes=list(map(ReportFormatter().say, dict.fromkeys(notes))),
        unit=unit,
        day=date.today().isoformat(),
    ).encode("utf-8", "replace")
