"""Invented wards and their people, written in many ways."""

import geopandas
import numpy as np
import pytest
import shapely

import minimax
from minimax.model.note import of_kind
from minimax.readers.inputs import read_brief

VALE = shapely.box(-0.9, 51.2, -0.1, 51.7)
REGION = minimax.load_region(VALE, crs=4326)
WARDS = [shapely.box(x, y, x + 0.4, y + 0.25) for y in (51.2, 51.45) for x in (-0.9, -0.5)]
NAMES = ["Alder", "Birch", "Cedar", "Damson"]
PEOPLE = [1000, 2000, 3000, 4000]


def frame(shapes, crs=4326, **columns):
    return geopandas.GeoDataFrame(columns, geometry=list(shapes), crs=crs)


def table(*lines, name="table.csv"):
    return {name: "\n".join(lines).encode()}


def read(population, region=REGION, **options):
    """The people in the region. The options are without their prefix."""
    keywords = {f"population_{name}": value for name, value in options.items()}
    return read_brief(region, {"population": population, **keywords}).used_population


def total(population, region=REGION, **options):
    return float(np.sum(read(population, region, **options).people))


def has(people, *kinds):
    return bool(of_kind(people.account, *kinds))


def about(count):
    """A count, but for the slivers that are lost where an area's edge is the region's."""
    return pytest.approx(count, rel=1e-4)
