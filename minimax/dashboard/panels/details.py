"""The strip of panels below the headline, one of which is open; or a station's card."""

from minimax.dashboard.panels.station_card import StationCard
from minimax.dashboard.panels.stations import Stations
from minimax.dashboard.state.store import Store
from minimax.dashboard.view import View, action


class Details(View):
    """A row of tabs for the panels, and the panel that is open."""

    def __init__(self, store: Store, panels: dict[str, View]) -> None:
        super().__init__(store)
        self.panels, self._chosen = panels, next(iter(panels))
        (stations,) = (panel for panel in panels.values() if isinstance(panel, Stations))
        self.card = StationCard(stations.toolbar)

    def nested(self) -> list[View]:
        return [*self.panels.values(), self.card]

    @property
    def titles(self) -> list[str]:
        """The panels that have something to say."""
        store = self.store
        if store.design is None and not store.scenarios and store.population is None:
            return []
        mapped = store.region.outline is not None
        return [title for title in self.panels if mapped or title not in ("Trade-off", "Scenarios")]

    @property
    def chosen(self) -> str:
        return self._chosen if self._chosen in self.titles else next(iter(self.panels))

    @action
    def choose(self, title: str) -> None:
        self._chosen, self.store.selected = title, None
