"""How the work is shown. None of this is saved or undone."""

from enum import Enum

import param

from minimax.model.note import ReaderVoice
from minimax.model.units import KM, MILES, Unit
from minimax.plots.shadow import Pair

TABS = ("Map", "miniMaxPro", "Compare", "Learn")


class Mode(Enum):
    """What the sidebar and the mouse are for."""

    ASK = "ask"
    READ_FILE = "file"
    DRAW_REGION = "draw"
    DRAW_EXCLUDED = "draw-excluded"
    CLICK_STATIONS = "draw-stations"

    @property
    def uses_map(self) -> bool:
        return self not in (Mode.ASK, Mode.READ_FILE)


class Display(param.Parameterized):
    tab: param.Selector[str] = param.Selector(objects=list(TABS))
    mode: param.Selector[Mode] = param.Selector(objects=list(Mode))
    wanted_unit: param.Selector[Unit] = param.Selector(objects=[KM, MILES])
    circles = param.Boolean(False, label="Coverage circles")
    areas = param.Boolean(False, label="Service areas")
    shading = param.Boolean(False, label="Distance shading")
    streets = param.Boolean(False, label="Streets (online)")
    looking_back = param.Boolean(False, doc="Whether the map shows today's network.")
    selected = param.List([], doc="Indices of the stations picked in the table.")
    pair: param.Parameter[Pair] = param.Parameter(
        (0, 1), doc="The axes on show, of a region that has no map."
    )
    compared = param.List([], doc="The two scenarios that are side by side, or none.")


class PageVoice(ReaderVoice):
    """Lengths are in the unit on show, and advice names what is on the page."""

    def __init__(self, unit: Unit) -> None:
        self._unit = unit

    def convert(self, length: float, unit: str) -> tuple[float, str]:
        return (length * self._unit.factor, self._unit.symbol) if unit else (length, unit)

    def action(self, name: str) -> str:
        return {"open_plan": "“Open plan”, under “Plan a real network”"}[name]
