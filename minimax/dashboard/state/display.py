"""How the work is shown. None of this is saved or undone."""

from enum import Enum
from typing import NamedTuple

import param

from minimax.errors import InputError
from minimax.model.design import Design
from minimax.model.note import ReportFormatter
from minimax.model.plan import Plan
from minimax.model.settings import OPTIONS
from minimax.model.units import KM, MILES, Unit
from minimax.plots.arrays.axis_pair import Pair
from minimax.readers.roles import ROLES

#: Titles, by the name that a link gives.
TABS = {
    "map": "Map",
    "readings": "Readings",
    "minimaxpro": "miniMaxPro",
    "compare": "Compare",
    "learn": "Learn",
}
LESSON_COUNT = 5
#: What the map can show besides the plan's own layers.
OVERLAYS = {
    "areas": "Service areas",
    "circles": "Coverage circles",
    "shading": "Distance shading",
    "error": "The map’s error",
    "streets": "Streets (online)",
    "satellite": "As a satellite view",
}
#: The overlays and the roles that shade the whole region. One of them is seen at a time.
MEASURES, SHADED_ROLES = ("error", "shading"), ("pollution", "population")
#: What stations can be coloured by, besides a column: that is `BY_COLUMN` and then its name.
BY_KIND, BY_PHASE, BY_LEVEL, BY_COLUMN = "kind", "phase", "level", "column:"


class Mode(Enum):
    """What the side panel and the mouse are for."""

    ASK = "ask"
    ADD_DATA = "data"
    DRAW_REGION = "draw"
    DRAW_EXCLUDED = "draw-excluded"
    DRAW_ZONE = "draw-zone"
    CLICK_STATIONS = "draw-stations"


class Notice(NamedTuple):
    """The line at the top of the page."""

    words: str = ""
    is_problem: bool = False


class Display(param.Parameterized):
    """The tab, the mode, and what is picked, hidden or previewed."""

    tab: param.Selector[str] = param.Selector(objects=list(TABS))
    lesson = param.Integer(1, bounds=(1, LESSON_COUNT))
    mode: param.Selector[Mode] = param.Selector(objects=list(Mode))
    wanted_unit: param.Selector[Unit] = param.Selector(objects=[KM, MILES])
    hidden: param.Parameter[frozenset[str]] = param.Parameter(
        frozenset(OVERLAYS) - {"areas"}, doc="The overlays and roles that the map leaves out."
    )
    on_top = param.String(SHADED_ROLES[0], doc="The role that is shaded, if both are wanted.")
    looking_back = param.Boolean(False, doc="Whether the map shows today's network.")
    replaying = param.Boolean(False, doc="Whether the replay of the design in hand is open.")
    selected: param.Parameter[int | None] = param.Parameter(
        doc="The station that is picked, as a row of the design's `all_stations`."
    )
    colour_by = param.String(BY_LEVEL, doc="What colours the stations, if the design has it.")
    pair: param.Parameter[Pair] = param.Parameter(
        (0, 1), doc="The axes on show, of a region that has no map."
    )
    compared = param.List([], doc="The two scenarios that are side by side, or none.")
    preview: param.Parameter[Plan | None] = param.Parameter(
        doc="The plan as it would be with the data that is being added."
    )
    dragged: param.Parameter[Design | None] = param.Parameter(
        doc="The design as it would be if the station in hand were dropped."
    )
    notice: param.Parameter[Notice] = param.Parameter(Notice())
    making = param.String("", doc="The name of the file that is being made for a download.")

    @property
    def tiles(self) -> str | None:
        """The overlay whose tiles are wanted behind a map of Earth, if any."""
        if "streets" in self.hidden:
            return None
        return "streets" if "satellite" in self.hidden else "satellite"

    def show_layer(self, name: str, wanted: bool) -> None:
        hidden, on_top = self.hidden | {name}, self.on_top
        if wanted and name in (*MEASURES, *SHADED_ROLES):
            hidden |= set(MEASURES)
        if wanted and name in SHADED_ROLES:
            on_top = name
        self.param.update(hidden=hidden - {name} if wanted else hidden, on_top=on_top)


class PageFormatter(ReportFormatter):
    """Lengths are in the unit on show, and advice names what is on the page."""

    def __init__(self, unit: Unit) -> None:
        self._unit = unit

    def convert(self, length: float, unit: str) -> tuple[float, str]:
        return (length * self._unit.factor, self._unit.symbol) if unit else (length, unit)

    def option(self, keyword: str) -> str:
        if keyword == "population":
            return "people, through Add data"
        options = OPTIONS | {each.name: each for role in ROLES.values() for each in role.extras}
        label = options[keyword].label if keyword in options else ""
        return f"“{label}”" if label else ""

    def use(self, keyword: str, value: str) -> str:
        if keyword == "close_by":
            return super().use(keyword, value)
        if keyword == "min_part_area":
            return f"open ⋯ beside the region, and set “Smallest part” to {value}"
        return "choose “Keep stations out of lakes” beside Add data"

    def explain(self, error: InputError) -> str:
        """The form shows whichever option an error asks for, so the words need not name it."""
        return self.say(error.message)

    def action(self, name: str) -> str:
        return {"open_plan": "“Open”, at the top"}[name]
