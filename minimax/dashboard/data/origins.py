"""Where each input of the plan came from, so that it can be read or drawn again."""

from collections.abc import Mapping
from typing import NamedTuple
from weakref import WeakKeyDictionary

from minimax.dashboard.data.upload_draft import UploadDraft
from minimax.dashboard.state.sketch import Sketch
from minimax.model.air.readings import Readings
from minimax.model.air.surface import Surface
from minimax.model.plan import Plan
from minimax.model.points import Points, Population
from minimax.model.region import Region
from minimax.model.zones import Zones


class Trimmed(NamedTuple):
    """The origin of a region that lost its small parts."""

    whole: Region


Input = Region | Points | Population | Zones | Readings | Surface
Origin = UploadDraft | Sketch | Trimmed


class PlanWithOrigins(NamedTuple):
    """A changed plan, and the origins of the inputs that the change made."""

    plan: Plan
    origins: Mapping[Input, Origin]


class Origins:
    """The origin of each input, for as long as the history holds that input.

    Any thread may look one up, but only the page's thread records. Work in the background returns
    a `PlanWithOrigins`, whose origins are recorded just before its plan is committed.
    """

    def __init__(self) -> None:
        self._known: WeakKeyDictionary[Input, Origin] = WeakKeyDictionary()

    def of(self, item: Input) -> Origin | None:
        """None for an input that is bundled, or that came with a saved plan."""
        return self._known.get(item)

    def record(self, origins: Mapping[Input, Origin]) -> None:
        self._known.update(origins)
