"""Whether the page may offer the atlas's towns as people."""

from weakref import WeakKeyDictionary

from minimax.model.note import Note
from minimax.model.note_kinds import PeopleNote
from minimax.model.region import Region
from minimax.readers.bundled_layers import towns_are_enough

_ENOUGH: WeakKeyDictionary[Region, bool] = WeakKeyDictionary()


def too_few_towns(region: Region) -> Note | None:
    """Where real figures can be had, for a region on Earth whose towns are no stand-in for them.

    It is slow only the first time for each region.
    """
    if not region.on_earth:
        return None
    if region not in _ENOUGH:
        _ENOUGH[region] = towns_are_enough(region)
    return None if _ENOUGH[region] else Note(PeopleNote.TOO_FEW_TOWNS, region=region.name)
