"""A worked example from bundled data."""

from dataclasses import replace

import numpy as np

from minimax.geo import catalogue
from minimax.geo.brief import Brief
from minimax.geo.points import read_points
from minimax.geo.population import read_population
from minimax.planning.plan import Plan
from minimax.result import measured

NOTE = (
    "This is an example, not the state’s real network: a station in each of Georgia’s ten largest "
    "towns. The population is that of its towns of 1,000 people or more, from GeoNames (CC BY 4.0)."
)


def example() -> Plan:
    """Georgia with a station in each of its ten largest towns, and its towns as the population."""
    region, path = catalogue.bundled("georgia"), catalogue.FOLDER / "georgia-towns.csv"
    towns = read_points(path, region)
    largest = towns.keep(np.arange(len(towns.names)) < 10)
    brief = Brief(region, replace(largest, notes=(NOTE,)))
    today = measured(brief, "given", np.empty((0, 2)))
    return Plan(brief, today, options={"n": 5}, population=read_population(path, region), within=50)
