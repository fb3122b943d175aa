"""A worked example from bundled data."""

from dataclasses import replace

import numpy as np

from minimax.atlas.bundle import FOLDER
from minimax.model.brief import Brief
from minimax.model.design import today_of
from minimax.model.note import Note
from minimax.model.note_kinds import RegionNote
from minimax.model.plan import Plan
from minimax.model.source import Source
from minimax.readers.air.simulated import simulated_air
from minimax.readers.areas.named_regions import bundled
from minimax.readers.people.read import read_population
from minimax.readers.points.read import read_points
from minimax.readers.roles import ROLES


def example() -> Plan:
    """Georgia with a station in each of its ten largest towns, and its towns as the population.

    Its readings of PM2.5 and its pollution surface are simulated.
    """
    region, source = bundled("georgia"), Source(FOLDER / "georgia-towns.csv")
    towns = read_points(source, region, ROLES["existing"])
    largest = replace(
        towns.subset(np.arange(len(towns.names)) < 10), notes=(Note(RegionNote.EXAMPLE),)
    )
    readings, pollution = simulated_air(region, largest)
    people = read_population(source, region)
    brief = Brief(region, largest, population=people, readings=readings, pollution=pollution)
    return Plan(brief, today_of(brief), options={"n": 5}, within=50)
