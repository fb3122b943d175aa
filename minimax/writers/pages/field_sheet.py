"""The field sheet: a block for each new station, for the team that goes to see its site."""

from minimax.errors import InputError
from minimax.model.plan import Plan
from minimax.model.units import Unit, unit_for
from minimax.plots import style
from minimax.plots.print.local_maps import LocalMaps
from minimax.writers.pages.rendering import (
    StationEntry,
    design_on_a_map,
    render,
    station_entries,
)


def _map_link(station: StationEntry) -> str:
    latitude, longitude = station.coordinates.values()
    return f"https://www.openstreetmap.org/?mlat={latitude}&mlon={longitude}&zoom=17"


def field_sheet(plan: Plan, unit: Unit) -> bytes:
    design = design_on_a_map(plan, "a field sheet")
    if not len(design.sites):
        message = "A field sheet is for new stations, and this design has none. Save the report."
        raise InputError(message)
    region, unit = design.region, unit_for(design.region, unit)
    stations = station_entries(design, unit)[: len(design.sites)]
    return render(
        "field_sheet.html",
        title=plan.title,
        region=region,
        design=design,
        stations=sorted(stations, key=lambda station: station.phase),
        maps=LocalMaps(design, unit),
        map_link=_map_link,
        style=style,
    )
