"""Zones: each feature of a file with its own rule, from its columns or from the caller."""

import math
import re
from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any

import shapely

from minimax.errors import InputError
from minimax.geo.rings import lines_of, polygons_of
from minimax.model.note import Note
from minimax.model.note_kinds import DesignNote, Reason
from minimax.model.region import Region
from minimax.model.settings import check
from minimax.model.source import Crs, Source
from minimax.model.tally import Tally
from minimax.model.typed_numbers import length_in_km
from minimax.model.zones import Zone, Zones
from minimax.readers.areas.read import (
    build_region,
    fitted_to,
    is_path,
    name_column,
    picked_outlines,
    read_area,
)
from minimax.readers.formats.contents import contents_of
from minimax.readers.formats.layer import Layer
from minimax.readers.limits import MAX_ZONES
from minimax.readers.roles import ZONE_DISTANCE, ZONE_STATIONS
from minimax.readers.tables.coordinates import MISSING, words
from minimax.text import quote

#: The column for each rule. A shapefile cuts these names to ten letters.
COLUMNS = {ZONE_DISTANCE.name: "max_distance", ZONE_STATIONS.name: "min_stations"}
Defaults = dict[str, float | None]


def _column(layer: Layer, option: str) -> str | None:
    """The rule's column. A name with a unit other than km is refused, and not read as km."""
    wanted = COLUMNS[option].replace("_", "")
    for name in layer.columns:
        plain = "".join(words(name))
        if plain in (wanted, wanted[:9], wanted[:10], f"{wanted}km"):
            return name
    for name in layer.columns:
        if "".join(words(name)).startswith(wanted[:7]):
            raise InputError(
                f"The column {quote(name)} looks like a zone's rule, but is not understood. Call "
                f"it {COLUMNS[option]}, with distances in km; or give it quite another name.",
                "zones",
            )
    return None


def _rule(
    layer: Layer, row: int, option: str, name: str, default: float | None, on_earth: bool
) -> float | None:
    """One zone's distance or number of stations: its cell's value, or else the default."""
    column = _column(layer, option)
    if column is None:
        return default
    cell = layer.columns[column][row]
    if cell.lower() in MISSING:
        return default
    try:
        if option == ZONE_DISTANCE.name and length_in_km(cell) and not re.search(r",\d{3}", cell):
            return check(option, cell, on_earth)
        # "1,500" could be either of two numbers.
        value = math.nan if re.fullmatch(r"\d+,\d{3}", cell) else float(cell.replace(",", "."))
        return check(option, value)
    except ValueError:
        kind = "a plain number above 0" if option == ZONE_DISTANCE.name else "a whole number"
        raise InputError(
            f"The zone {quote(name)} has {quote(cell)} under {quote(column)}. Write {kind}, or "
            "leave it blank.",
            "zones",
        ) from None


def _zones_of(
    layer: Layer, crs: Crs, region: Region, defaults: Defaults, first: int
) -> Iterator[Zone]:
    """A zone for each feature that is an area. Those with no name are numbered from `first`."""
    layer = fitted_to(region, layer, crs)
    rules = [_column(layer, option) for option in COLUMNS]
    others = {name: cells for name, cells in layer.columns.items() if name not in rules}
    names = others.get(name_column(layer._replace(columns=others)) or "")
    for row, shape in enumerate(layer.shapes):
        if polygons_of(shape) or any(line.is_closed for line in lines_of(shape)):
            name = names[row][:80] if names and names[row] else f"Zone {first + row}"
            one = layer._replace(shapes=layer.shapes[row : row + 1], columns={})
            distance, stations = (
                _rule(layer, row, key, name, defaults[key], region.on_earth) for key in COLUMNS
            )
            yield Zone(build_region(name, [one], crs), distance, int(stations or 0))


def read_zones(source: Source, region: Region, options: Mapping[str, Any]) -> Zones:
    """Read zones with their rules. `options` may hold the rules for those that state none."""
    data = source.data
    if isinstance(data, Zones):
        return data
    defaults = {
        key: None if options.get(key) is None else check(key, options[key], region.on_earth)
        for key in COLUMNS
    }
    is_named = isinstance(data, str) and not is_path(data)
    contents = None if is_named else contents_of(source)
    if contents is None:
        area = read_area(source, region)
        tally = Tally(1, "feature")
        if isinstance(data, shapely.Geometry):
            area = replace(area, name="Zone 1")
        distance, stations = defaults.values()
        zones = [Zone(area, distance, int(stations or 0))]
    else:
        layers, tally = picked_outlines(contents, source)
        zones = []
        if tally.used > MAX_ZONES:
            message = (
                f"There are {tally.used:,} zones, and the limit is {MAX_ZONES:,}. Filter them."
            )
            raise InputError(message, "where")
        crs = source.crs if region.on_earth or source.crs else "none"
        for layer in layers:
            zones += _zones_of(layer, crs, region, defaults, len(zones) + 1)
    ruled = tuple(zone for zone in zones if zone.max_distance or zone.min_stations)
    if not ruled:
        keywords = {"distance": ZONE_DISTANCE.name, "stations": ZONE_STATIONS.name}
        raise InputError(Note(DesignNote.ZONES_NEED_RULES, **keywords), "zones")
    tally = replace(tally, label="Zones").less(tally.used - len(zones), Reason.NOT_AN_AREA)
    notes = dict.fromkeys(note for zone in ruled for note in zone.area.notes)
    return Zones(ruled, tuple(notes), tally.less(len(zones) - len(ruled), Reason.NO_RULE))
