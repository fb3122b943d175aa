"""A surface from a netCDF file: which variable it is, its time steps, and where its cells lie."""

import math
import re
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np
import pyproj

from minimax.arrays import Floats
from minimax.errors import InputError
from minimax.geo.crs import DEGREES, parse_crs
from minimax.model.air.cells import CellSurface
from minimax.model.note import Note
from minimax.model.note_kinds import AirNote, Reason
from minimax.model.region import Region
from minimax.model.source import Source
from minimax.model.tally import Tally
from minimax.readers.air.surface_grids import Field, labels_of, surface_of_field
from minimax.readers.air.surface_levels import misses, named_choice, surroundings, which_one
from minimax.readers.air.surface_points import surface_of_points
from minimax.readers.formats.files import stem
from minimax.readers.formats.netcdf import NetCdf, open_netcdf
from minimax.readers.grids import Layout, layout_of, own_crs
from minimax.readers.limits import MAX_PLACED_CELLS
from minimax.text import quote

if TYPE_CHECKING:
    from rasterio import Affine
    from rasterio.io import DatasetReader

#: For longitude and latitude: the usual names, and the units and standard names that mark one.
_AXES = (
    (("lon", "longitude", "long", "lons", "xlong", "nav_lon"), "degrees?_?e(ast)?|longitude"),
    (("lat", "latitude", "lats", "xlat", "nav_lat"), "degrees?_?n(orth)?|latitude"),
)
_NOT_LEVELS = re.compile(r".*(bnds|bounds|vertices)|tflag|times?", re.IGNORECASE)
_TIME = re.compile(r"t|.*(time|step|date|hour|day|week|month|season|year).*", re.IGNORECASE)
#: Coordinates are evenly spaced if none is off by this share of a step. Chosen.
UNEVEN = 0.02
#: Cells with coordinates of their own are read this many beyond the region's surroundings, so that
#: their spacing can be judged. Chosen.
SPARE_CELLS = 3


def _is_axis(name: str, tags: dict[str, str], axis: int) -> bool:
    names, marks = _AXES[axis]
    said = (tags.get(key, "").lower() for key in ("units", "standard_name"))
    return name.rpartition("/")[2].lower() in names or any(re.fullmatch(marks, x) for x in said)


def _chosen_variable(file: NetCdf, wanted: str | None) -> str:
    names = [name for name in file.grids if not _NOT_LEVELS.fullmatch(name.rpartition("/")[2])]
    names = [name for name in names if not any(_is_axis(name, {}, axis) for axis in (0, 1))]
    if not names:
        raise InputError(f"{file.name} has no grid of concentrations. Choose another file.")
    if wanted is not None:
        return named_choice(wanted, names, "variable")
    if len(names) > 1:
        raise which_one(f"It is not clear which variable of {file.name} is meant.", names)
    return names[0]


def _field(name: str, grid: "DatasetReader") -> Field:
    """All of a variable's bands, which must be its time steps and not its heights."""
    tags = grid.tags()
    others = list(filter(None, tags.get("NETCDF_DIM_EXTRA", "").strip("{}").split(",")))
    for other in others:
        key = f"NETCDF_DIM_{other}"
        if _TIME.fullmatch(other) or " since " in tags.get(f"{other}#units", ""):
            continue
        if len(steps := {grid.tags(band).get(key) for band in grid.indexes}) > 1:
            raise InputError(
                f"{name} has {len(steps):,} layers along {quote(other)}, which is not time, so "
                "they cannot be averaged. Export just the one at the ground."
            )
    sizes = (tags.get(f"NETCDF_DIM_{x}_DEF", "{1").strip("{").partition(",")[0] for x in others)
    if math.prod(map(int, sizes)) > grid.count:
        raise InputError(f"{name} has more than {grid.count:,} time steps. Use daily means.")
    missing = re.findall(r"[^{},\s]+", grid.tags(1).get("missing_value", ""))
    numbers = [float(text) for text in missing if re.fullmatch(r"[-+]?\d[\d.]*(e[-+]?\d+)?", text)]
    return Field(grid, grid.indexes, numbers)


def _degrees(file: NetCdf, name: str, grid: "DatasetReader", axis: int) -> Floats | None:
    """A variable's longitudes or latitudes: one for each row or column, or one for each cell."""
    group = name[: name.rfind("/") + 1]
    described = dict.fromkeys(key.partition("#")[0] for key in grid.tags() if "#" in key)
    listed = [*described, *grid.tags(1).get("coordinates", "").split()]
    usual = [spell(x) for spell in (str.lower, str.title, str.upper) for x in _AXES[axis][0]]
    others = [other for other in file.grids if _is_axis(other, {}, axis)]
    for other in [*(group + x for x in listed), *listed, *others, *(group + x for x in usual)]:
        found = None if other == "NC_GLOBAL" else file.variable(other)
        if found is None or not _is_axis(other, found.tags(1), axis):
            continue
        if found.shape not in (grid.shape, (1, grid.width), (1, grid.height)):
            continue
        if found.width * found.height > MAX_PLACED_CELLS:
            raise _too_many_places(file.name)
        values = found.read(1, masked=True).astype(float).filled(np.nan)
        values = values * found.scales[0] + found.offsets[0]
        values[~(np.abs(values) <= (720, 90)[axis])] = np.nan
        return values[0] if found.height == 1 else values
    return None


def _too_many_places(name: str) -> InputError:
    return InputError(
        f"{name} has more than {MAX_PLACED_CELLS:,} cells that are not evenly spaced. "
        "Export only the area that you need, or a GeoTIFF."
    )


def _rows_are_longitudes(
    grid: "DatasetReader", lon: Floats, lat: Floats, notes: list[Note]
) -> bool:
    if len(lon) != len(lat):
        return len(lon) != grid.width
    # GDAL takes the last dimension for x, whichever it is.
    first = grid.transform.c + grid.transform.a / 2
    is_first = [abs((first - x[0] + 180) % 360 - 180) < 1e-4 for x in (lon, lat)]
    if grid.transform.is_identity or is_first[0] == is_first[1]:
        notes.append(Note(AirNote.ROWS_AS_LATITUDES))
        return False
    return is_first[1]


def _even_transform(lon: Floats, lat: Floats, turned: bool) -> "Affine | None":
    """The transform of a grid with these coordinates along its sides, if they are evenly spaced."""
    from rasterio import Affine

    if min(len(lon), len(lat)) < 2:
        return None
    rows = []
    for values in np.unwrap(lon, period=360), lat:
        even, step = np.linspace(values[0], values[-1], len(values), retstep=True)
        if not np.all(np.abs(values - even) < UNEVEN * abs(step)):
            return None
        rows.append((step, values[0] - step / 2))
    (east, west), (north, south) = rows
    if turned:
        return Affine(0, east, west, north, 0, south)
    return Affine(east, 0, west, 0, north, south)


def _surface_of_places(
    name: str, field: Field, lon: Floats, lat: Floats, region: Region
) -> CellSurface:
    """The surface of cells that each have their own coordinates."""
    grid = field.grid
    if not lon.shape == lat.shape == grid.shape:
        raise ValueError("its coordinates do not fit its cells")
    places = np.stack([(lon + 180) % 360 - 180, lat], axis=-1)
    low, high = np.reshape(surroundings(region).bounds, (2, 2))
    xy = region.to_map(places).reshape(places.shape)
    beyond = np.maximum(np.maximum(low - xy, xy - high), 0).max(axis=-1)
    if np.isnan(beyond).all():
        raise misses(name, region)
    rows, columns = np.nonzero(beyond == np.nanmin(beyond))
    top, left = max(rows.min() - SPARE_CELLS, 0), max(columns.min() - SPARE_CELLS, 0)
    places = places[top : rows.max() + SPARE_CELLS + 1, left : columns.max() + SPARE_CELLS + 1]
    height, width = places.shape[:2]
    field.check_size(name, width * height)
    placed = np.isfinite(places).all(axis=-1)
    levels = field.read(int(left), int(top), width, height)[placed]
    tally = Tally(grid.width * grid.height, "cell", "Pollution")
    tally = tally.less(tally.read - width * height, Reason.OUTSIDE)
    tally = tally.less(width * height - np.isfinite(levels).sum(), Reason.NO_DATA)
    return surface_of_points(name, places[placed], levels, region, tally)


def _placed(
    file: NetCdf, variable: str, field: Field, source: Source, region: Region, notes: list[Note]
) -> CellSurface:
    """The surface, by the file's longitudes and latitudes or else by its projection."""
    name, grid = file.name, field.grid
    crs = own_crs(grid) if source.crs is None else parse_crs(source.crs)
    projected = crs is not None and crs.is_projected and not grid.transform.is_identity
    lon = _degrees(file, variable, grid, 0) if region.on_earth and not projected else None
    lat = None if lon is None else _degrees(file, variable, grid, 1)
    if lon is None or lat is None:
        north_up = file.variable(variable, north_up=True)
        assert north_up is not None
        layout = layout_of(name, north_up, source, region, notes)
        return surface_of_field(name, field._replace(grid=north_up), layout, region)
    if lon.ndim == lat.ndim == 1 and {len(lon), len(lat)} == set(grid.shape):
        turned = _rows_are_longitudes(grid, lon, lat, notes)
        if transform := _even_transform(lon, lat, turned):
            if crs is None or not crs.is_geographic or crs.is_derived:
                crs = pyproj.CRS(DEGREES)
            layout = Layout(transform, grid.width, grid.height, crs)
            return surface_of_field(name, field, layout, region)
        if grid.width * grid.height > MAX_PLACED_CELLS:
            raise _too_many_places(name)
        lon, lat = np.meshgrid(lon, lat, indexing="ij" if turned else "xy")
    return _surface_of_places(name, field, lon, lat, region)


def surface_of_netcdf(
    name: str, data: bytes, source: Source, region: Region, wanted: str | None
) -> CellSurface:
    notes: list[Note] = []
    with open_netcdf(name, data) as file:
        variable = _chosen_variable(file, wanted)
        if (grid := file.variable(variable)) is None:
            raise ValueError("its variable cannot be opened")
        surface = _placed(file, variable, _field(name, grid), source, region, notes)
        pollutant, unit = labels_of(grid, 1, variable, stem(name))
        if grid.count > 1:
            notes.append(Note(AirNote.STEPS_AVERAGED, count=grid.count))
    return replace(surface, pollutant=pollutant, unit=unit, notes=(*notes, *surface.notes))
