"""A worked example from bundled data."""

from dataclasses import replace

import numpy as np

from minimax.atlas import bundle, catalogue
from minimax.model.brief import Brief
from minimax.model.design import measured
from minimax.model.plan import Plan
from minimax.readers.people import read_population
from minimax.readers.point_layers import read_points

NOTE = (
    "This is an example, not the state’s real network: a station in each of Georgia’s ten largest "
    "towns. The population is that of its towns of 1,000 people or more, from GeoNames (CC BY 4.0)."
)


def example() -> Plan:
    """Georgia with a station in each of its ten largest towns, and its towns as the population."""
    region, path = catalogue.bundled("georgia"), bundle.FOLDER / "georgia-towns.csv"
    towns = read_points(path, region)
    largest = towns.keep(np.arange(len(towns.names)) < 10)
    brief = Brief(region, replace(largest, notes=(NOTE,)))
    today = measured(brief, "given", np.empty((0, 2)))
    return Plan(brief, today, options={"n": 5}, population=read_population(path, region), within=50)
