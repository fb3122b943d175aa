"""The patches of a pollution surface as zones, and its levels as weights for the people."""

from functools import lru_cache

import numpy as np

from minimax.errors import InputError
from minimax.model.air.surface import Surface
from minimax.model.note import Note
from minimax.model.note_kinds import AirNote
from minimax.model.points import Population
from minimax.model.zones import MappedZone
from minimax.text import level_text

#: The most hot spots, each of which is a rule for the search. Chosen.
MOST_HOT_SPOTS = 200


@lru_cache(maxsize=8)
def hot_spot_zones(surface: Surface, level: float) -> tuple[MappedZone, ...]:
    """A zone that needs one station for each patch at or above a level, the highest first."""
    patches = surface.patches(level)
    if len(patches) > MOST_HOT_SPOTS:
        facts = {"count": len(patches), "level": level, "unit": surface.unit}
        higher = {"hot_spots": float(np.nextafter(patches[MOST_HOT_SPOTS].level, np.inf))}
        message = Note(AirNote.TOO_MANY_HOT_SPOTS, most=MOST_HOT_SPOTS, **facts)
        raise InputError(message, "hot_spots", remedy=higher)
    return tuple(
        MappedZone(
            patch, surface.region, f"Hot spot {number}, {level_text(patch.level, surface.unit)}"
        )
        for number, patch in enumerate(patches, 1)
    )


@lru_cache(maxsize=4)
def weighed(people: Population, surface: Surface) -> Population:
    """The people, each counting in proportion to the level where they live."""
    levels = np.maximum(surface.at(people.coordinates), 0)
    known = np.isfinite(levels) & (people.people > 0)
    if not levels[known].any():
        message = "The surface has no level above 0 where anyone lives, so it cannot weigh them."
        raise InputError(message, "weigh_by_pollution", remedy={"weigh_by_pollution": False})
    usual = np.average(levels[known], weights=people.people[known])
    return Population(people.coordinates, people.people * np.where(known, levels / usual, 1))
