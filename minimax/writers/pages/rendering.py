"""What the pages share: the design to show, its stations, pictures, and the template."""

import base64
import math
from datetime import date
from typing import TYPE_CHECKING, Any, NamedTuple

import jinja2
import numpy as np
from markupsafe import Markup

from minimax.errors import InputError
from minimax.model.design import Design
from minimax.model.plan import Plan
from minimax.model.region import Region
from minimax.model.stations import Status
from minimax.model.units import Unit
from minimax.plots.print.station_map import picture
from minimax.text import level_text, printable

if TYPE_CHECKING:
    from matplotlib.figure import Figure

#: The decimals of a degree, which is about a metre, and the digits of a plain coordinate. Chosen.
DEGREE_DECIMALS, PLANE_DIGITS = 5, 5


class StationEntry(NamedTuple):
    """One of a design's `all_stations`, in words."""

    row: int
    name: str
    id: str
    status: Status
    #: Whether a search had to leave it as it is: a new one in its place, and an existing one open.
    pinned: bool
    phase: int
    remark: str
    place: str
    coordinates: dict[str, str]
    #: The cells of the user's own file that say more than its name and its id.
    columns: dict[str, str]
    #: Its mean reading and its level on the surface, by what they are of, if it has them.
    levels: dict[str, str]


def _plane_decimals(region: Region) -> list[int]:
    """For each axis, enough for so many digits of the region's extent along it."""
    assert region.outline is not None
    extents = np.ptp(region.from_map(np.reshape(region.outline.bounds, (2, 2))), axis=0)
    return [max(PLANE_DIGITS - 1 - math.floor(math.log10(extent)), 0) for extent in extents]


def _levels(design: Design, row: int) -> dict[str, str]:
    brief, levels = design.brief, {}
    for name, air, heading in (
        ("level", brief.readings, "Mean {}"),
        ("surface_level", brief.pollution, "{} on the surface"),
    ):
        if air and np.isfinite(level := design.levels[name][row]):
            levels[heading.format(air.pollutant or "level")] = level_text(level, air.unit)
    return levels


def station_entries(design: Design, unit: Unit) -> list[StationEntry]:
    region, stations, places = design.region, design.all_stations, design.station_places(unit)

    decimals = [DEGREE_DECIMALS] * 2 if region.on_earth else _plane_decimals(region)
    entries = []
    for row, (name, code) in enumerate(zip(stations.names, stations.ids, strict=True)):
        numbers = zip(region.axes, stations.coordinates[row], decimals, strict=True)
        coordinates = {axis: f"{value:z.{count}f}" for axis, value, count in numbers}
        if region.on_earth:  # As receivers and web maps take them.
            coordinates = dict(reversed(coordinates.items()))
        cells = {title: column[row] for title, column in stations.columns.items()}
        entries.append(
            StationEntry(
                row,
                name,
                "" if code == name else code,
                stations.statuses[row],
                stations.pinned[row],
                stations.phases[row],
                stations.remarks[row],
                places[row],
                coordinates,
                {title: cell for title, cell in cells.items() if cell not in ("", name, code)},
                _levels(design, row),
            )
        )
    return entries


def design_on_a_map(plan: Plan, page: str) -> Design:
    """The plan's design, with the plan's title and people. `page` says what it is wanted for."""
    if plan.design is None:
        raise InputError(f"There is no design for {page} yet. Run one, or load existing stations.")
    region = plan.design.region
    if region.outline is None:
        message = f"{page.capitalize()} needs a two-dimensional region, which {region.name} is not."
        raise InputError(message)
    return plan.informed(plan.design)


def embedded(figure: "Figure") -> str:
    """The address of a picture that holds the picture itself."""
    return "data:image/png;base64," + base64.b64encode(picture(figure, "png", dpi=200)).decode()


def _as_text(value: object) -> object:
    return printable(value) if isinstance(value, str) and not isinstance(value, Markup) else value


def render(template: str, **values: Any) -> bytes:
    """Whatever a template prints is escaped, and has its control characters made visible."""
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader(__package__, ""),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        finalize=_as_text,
    )
    environment.filters["level"] = level_text
    page = environment.get_template(template).render(day=date.today().isoformat(), **values)
    return page.encode("utf-8", "replace")
