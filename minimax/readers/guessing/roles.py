"""Guess what an upload is for, from its content and then its name. The user has the last word."""

import re
from contextlib import suppress

import shapely

from minimax.errors import InputError
from minimax.model.source import Source
from minimax.readers.air.readings import holds_readings
from minimax.readers.areas.read import outline_layers
from minimax.readers.formats.contents import Upload
from minimax.readers.guessing.pollution import grid_roles, is_surface
from minimax.readers.people.counts import names_people
from minimax.readers.people.densities import names_density_of_people
from minimax.readers.points.lines import are_roads
from minimax.readers.roles import REGION_ROLE, ROLES, Role
from minimax.readers.tables.coordinates import spaced_words, words

#: Words in a file's name, for each role.
_HINTS = {
    "exclude": "exclu|no go|lakes?|water|wetland|swamp|protected",
    "zones": "zones",
    "candidates": "candidate|possible|potential",
    "cover": "cover|schools?|villages?|hospitals?",
    "population": "pop|people|census",
    "region": "region|boundar|outline|corners|vertices",
}
#: Up to this many areas with a count of people are taken for a region, not a census. Chosen.
FEW_AREAS = 5


def likely_roles(upload: Upload) -> list[Role]:
    """The roles to try in turn. The last is the one to stay with if none can read it."""
    contents = upload.contents
    if contents.grids:
        return [ROLES[name] for name in grid_roles(contents, upload.title)]
    if not contents.layers and holds_readings(Source(upload)):
        return [ROLES["readings"]]
    columns = [name for layer in contents.layers for name in layer.columns]
    has_areas = any(shapely.area(layer.shapes).any() for layer in contents.layers)
    has_points = any((shapely.get_dimensions(x.shapes) == 0).any() for x in contents.layers)
    features = sum(len(layer.shapes) for layer in contents.layers)
    if not contents.layers:
        has_points = True
        with suppress(InputError):
            table = contents.table()
            columns = list(table.columns)
            features = len(table.lines)
            if any(
                x and x[0].upper().lstrip().startswith(("POLY", "MULTIPOLY"))
                for x in table.columns.values()
            ):
                has_areas = bool(outline_layers(contents, Source(upload)))
                has_points = False
    title = spaced_words(upload.title)
    hinted = [name for name, pattern in _HINTS.items() if re.search(rf"\b({pattern})", title)]
    if contents.layers and "region" not in hinted and are_roads(contents.layers):
        return [ROLES["candidates" if "candidates" in hinted else "cover"]]
    about_stations = any("site" in words(x) or "station" in words(x) for x in columns)
    peopled = names_people(columns) or any(map(names_density_of_people, columns))
    peopled = peopled and not about_stations
    polluted = is_surface(upload.title, columns, features, has_areas)
    if polluted and not hinted and not (has_areas and peopled):
        return [ROLES["pollution"]]
    if has_areas or not has_points:
        names = []
        if any(re.match("max_dist|min_stat", name.lower()) for name in columns):
            names.append("zones")
        if peopled and features > FEW_AREAS:
            names.append("population")
        names += [
            name for name in hinted if name in ("exclude", "candidates", "cover", "population")
        ]
        return [*(ROLES[name] for name in names), REGION_ROLE]
    hinted = [name for name in hinted if name not in ("exclude", "zones")]
    if not hinted:
        return [ROLES["population" if peopled else "existing"]]
    return [REGION_ROLE if hinted[0] == "region" else ROLES[hinted[0]]]


def must_ask(upload: Upload) -> bool:
    """Whether the user must choose among `likely_roles`: any grid reads as people or as air."""
    return bool(upload.contents.grids) and len(likely_roles(upload)) > 1
