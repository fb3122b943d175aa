"""Read a caller's inputs, each as its role says, into a region or a brief."""

import os
from collections.abc import Collection, Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any

from minimax.errors import InputError
from minimax.model.brief import Brief, checked_title
from minimax.model.outlines import without_small_parts
from minimax.model.points import Points, Population
from minimax.model.region import Region
from minimax.model.settings import check
from minimax.model.source import AreaInput, ColumnNames, Crs, Source, Where, is_given
from minimax.readers.air.readings import read_readings
from minimax.readers.air.surface import read_surface
from minimax.readers.areas.read import read_area
from minimax.readers.areas.zones import read_zones
from minimax.readers.bundled_layers import is_bundled_layer, read_bundled_layer
from minimax.readers.formats.contents import Upload
from minimax.readers.formats.files import gather
from minimax.readers.formats.geotiff import is_tiff_on_disk
from minimax.readers.guessing.roles import likely_roles
from minimax.readers.people.read import read_population
from minimax.readers.points.keeping import rows_above, rows_to_keep
from minimax.readers.points.read import named_by, read_points
from minimax.readers.roles import (
    AREAS_OPTIONS,
    INCLUDE_CLOSED,
    MIN_PART_AREA,
    POLLUTION_COLUMN,
    POPULATION_AREAS,
    POPULATION_COLUMN,
    POPULATION_DENSITY,
    READING_OPTIONS,
    REGION_ROLE,
    ROLES,
    Role,
)

#: The keywords that `read_brief` takes.
BRIEF_KEYWORDS = frozenset(
    {"across_border", "keep", "keep_where", "keep_above", "title"}.union(
        REGION_ROLE.keywords - {"region"}, *(r.keywords for r in ROLES.values())
    )
)


#: The areas of a census table. They are no input of their own, but take the same options.
_AREAS_ROLE = replace(REGION_ROLE, name=POPULATION_AREAS.name, extras=())


def source_for(role: Role, data: Any, keywords: Mapping[str, Any]) -> Source:
    """Data or a `Source`, with the reading options that were given as keywords."""
    source = data if isinstance(data, Source) else Source(data)
    for option in READING_OPTIONS:
        keyword = role.keyword(option.name)
        value = keywords.get(keyword)
        if not is_given(value):
            continue
        if option.name in source.options:
            raise InputError(f"{keyword} is also set in the Source. Give it once.", keyword)
        source = replace(source, **{option.name: value})
    return source


def _is_set(value: object) -> bool:
    """Whether an option is given, and is not a switch that is off."""
    return is_given(value) and value is not False


def _read_people(source: Source, region: Region, extras: Mapping[str, Any]) -> Population:
    areas, density = extras.get(POPULATION_AREAS.name), extras.get(POPULATION_DENSITY.name)
    if density not in (None, True, False):
        raise InputError(f"{POPULATION_DENSITY.name} is true or false.", POPULATION_DENSITY.name)
    if areas is None and any(is_given(extras.get(option.name)) for option in AREAS_OPTIONS):
        areas = region
    if areas is not None:
        areas = source_for(_AREAS_ROLE, areas, extras)
    return read_population(source, region, extras.get(POPULATION_COLUMN.name), density, areas)


def read_input(
    role: Role,
    source: Source,
    region: Region | None,
    extras: Mapping[str, Any],
    existing: Points | None = None,
) -> Any:
    """Read a source in a role, and return the area, points or other input that it holds.

    `region` is the one that the input is for, or None when the input is the region itself.
    `extras` may hold the role's own options, by their keywords. Readings with no coordinates are
    matched to the `existing` stations.
    """
    try:
        if is_bundled_layer(source.data):
            layer = read_bundled_layer(role, source, region)
            column = extras.get(role.names_keyword)
            return named_by(layer, column, role) if column and isinstance(layer, Points) else layer
        if region is None:
            area = read_area(source)
            if least := extras.get(MIN_PART_AREA.name):
                return without_small_parts(area, check(MIN_PART_AREA.name, least))
            return area
        if role.holds == "area":
            return read_area(source, region, role.title)
        if role.holds == "zones":
            return read_zones(source, region, extras)
        if role.holds == "readings":
            return read_readings(source, region, extras, existing)
        if role.holds == "surface":
            return read_surface(source, region, extras.get(POLLUTION_COLUMN.name))
        if role.holds == "people":
            return _read_people(source, region, extras)
        include_closed = bool(extras.get(INCLUDE_CLOSED.name))
        return read_points(source, region, role, include_closed, extras.get(role.names_keyword))
    except InputError as error:
        given = {*source.options, *(name for name, value in extras.items() if _is_set(value))}
        unused = {option.name for option in role.options} - given
        if error.field in unused:
            error.option = role.keyword(error.field)
        raise


def load_region(
    source: AreaInput,
    *,
    where: Where = None,
    layer: str | None = None,
    crs: Crs = None,
    columns: ColumnNames = None,
    min_part_area: float | None = None,
) -> Region:
    """Read a region once, to use it in many calls.

    `source` is a bundled name, "cube:P", a path, a shapely geometry, a GeoDataFrame or a `Source`.
    Of a file, the union of all features is taken unless `layer` or `where` ({"NAME": "Georgia"})
    picks some. `crs` says what the coordinates are; "none" is a plain plane, as is a bare shapely
    geometry. `columns` names the x and y columns of a table of vertices. Parts of less than
    `min_part_area`, in km² on Earth, are left out.
    """
    options = {"where": where, "layer": layer, "crs": crs, "columns": columns}
    extras = {MIN_PART_AREA.name: min_part_area}
    return read_input(REGION_ROLE, source_for(REGION_ROLE, source, options), None, extras)


def _likelier_role(role: Role, source: Source, region: Region) -> Role | None:
    """A role of another kind that a file's name or columns suggest, and in which it reads."""
    path = source.data
    # A grid may be too large to read whole, and its own error says what it is for.
    if not isinstance(path, str | os.PathLike) or is_tiff_on_disk(path):
        return None
    with suppress(InputError):
        upload = Upload(gather(path))
        guess = likely_roles(upload)[0]
        # Any areas are guessed to be the region, and any points to be stations: that is no news.
        if guess.holds != role.holds and guess not in (REGION_ROLE, ROLES["existing"]):
            read_input(guess, replace(source, data=upload), region, {})
            return guess
    return None


def _read_or_advise(
    role: Role, source: Source, region: Region, extras: Mapping[str, Any], existing: Points | None
) -> Any:
    """Like `read_input`, but the error for a file in the wrong role names the likely one."""
    try:
        return read_input(role, source, region, extras, existing)
    except InputError as error:
        # An error that names an argument already has its remedy.
        guess = None if error.field else _likelier_role(role, source, region)
        if guess is None:
            raise
        advice = f"It can be read as the {guess.title.lower()}, if that is what you meant."
        raise InputError(f"{error.message} {advice}") from None


def read_role(
    role: Role, region: Region, keywords: Mapping[str, Any], existing: Points | None = None
) -> Any:
    """What a caller's keywords give for one role: None, an item, or a tuple of several."""
    data = keywords.get(role.name)
    if data is None:
        for keyword in role.keywords - {INCLUDE_CLOSED.name}:
            if _is_set(keywords.get(keyword)):
                message = f"{keyword} says how to read {role.name}, which is missing. Give it too."
                raise InputError(message, role.name)
        return None
    listed = role.several and isinstance(data, Sequence) and not isinstance(data, str)
    extras = {option.name: keywords.get(option.name) for option in role.extras}
    items = tuple(
        _read_or_advise(role, source_for(role, each, keywords), region, extras, existing)
        for each in (data if listed else [data])
    )
    return items if role.several else items[0]


def refuse_unknown(keywords: Iterable[str], known: Collection[str]) -> None:
    """Treat a misspelt keyword as Python would."""
    for keyword in keywords:
        if keyword not in known:
            raise TypeError(f"unexpected keyword argument '{keyword}'")


def read_brief(region: AreaInput | Brief, keywords: Mapping[str, Any]) -> Brief:
    """A region or a brief, with the inputs that some of `BRIEF_KEYWORDS` add to it."""
    refuse_unknown(keywords, BRIEF_KEYWORDS)
    options = {option.name: keywords.get(option.name) for option in REGION_ROLE.options}
    loaded = load_region(region.region if isinstance(region, Brief) else region, **options)
    brief = region if isinstance(region, Brief) else Brief(loaded)
    brief = brief.with_input("region", loaded)
    for role in ROLES.values():
        item = read_role(role, loaded, keywords, brief.existing)
        if item is not None:
            brief = brief.with_input(role.field, item)
    if brief.existing is None and brief.readings and keywords.get("readings") is not None:
        brief = brief.with_input("existing", brief.readings.open_stations)
    if brief.across_border and not keywords.get("across_border", True):
        brief = replace(brief, across_border=False)
    if is_given(keywords.get("keep")) or is_given(keywords.get("keep_where")):
        brief = brief.keeping(rows_to_keep(brief, keywords.get("keep"), keywords.get("keep_where")))
    if keywords.get("keep_above") is not None:
        brief = brief.keeping(rows_above(brief, check("keep_above", keywords["keep_above"])))
    if keywords.get("title") is not None:
        brief = brief.with_input("title", checked_title(keywords["title"]))
    _ = brief.used_population, brief.used_zones  # If all lie elsewhere, refuse before any search.
    return brief
