"""The zones: drawing one, and changing the label and the rule of each."""

from collections.abc import Callable
from functools import partial

from minimax.dashboard.data.zone_edits import with_zone_changed, with_zones, without_zone, zones_of
from minimax.dashboard.rules.rule_list import RuleKind
from minimax.dashboard.state.display import Mode
from minimax.dashboard.state.edits import Edit
from minimax.dashboard.state.fields import length_text, parse_zone_rule
from minimax.dashboard.state.sketch import Sketch
from minimax.dashboard.view import action, item_at
from minimax.errors import InputError
from minimax.model.plan import Plan
from minimax.model.zones import Zone
from minimax.text import counted


class ZoneRules(RuleKind):
    """One line for the zones. It opens into the fields of one of them."""

    is_open, _index = False, 0
    #: Why the last change was refused.
    mistake = ""

    def offers(self) -> dict[str, str]:
        return (
            {} if self.store.region.outline is None else {"zone": "Draw a zone with its own rule"}
        )

    def add(self, name: str) -> None:
        self.store.set_mode(Mode.DRAW_ZONE, Sketch())

    def open_last(self) -> None:
        self.is_open, self._index, self.mistake = True, len(self.zones) - 1, ""

    @property
    def zones(self) -> tuple[Zone, ...]:
        return zones_of(self.store.plan)

    @property
    def index(self) -> int:
        return min(self._index, len(self.zones) - 1)

    def words(self, zone: Zone) -> str:
        """Such as "Downtown: within 5.00 km, 2 stations"."""
        rules = []
        if zone.max_distance:
            rules.append(f"within {self.store.unit.length(zone.max_distance)}")
        if zone.min_stations:
            rules.append(counted(zone.min_stations, "station"))
        return f"{zone.area.name}: {', '.join(rules) or 'no rule'}"

    @property
    def choices(self) -> dict[int, str]:
        return dict(enumerate(map(self.words, self.zones)))

    @property
    def distance(self) -> str:
        return length_text(self.zones[self.index].max_distance, self.store.unit)

    @action
    def toggle(self) -> None:
        self.is_open, self.mistake = not self.is_open, ""

    @action
    def choose(self, index: str) -> None:
        self._index, self.mistake = item_at(self.zones, index) or 0, ""

    @action
    def rename(self, text: str) -> None:
        self._submit(partial(with_zone_changed, index=self.index, label=text), "rename a zone")

    @action
    def set_rule(self, name: str, text: str) -> None:
        try:
            value = parse_zone_rule(name, text, self.store.unit)
        except InputError as error:
            self._refuse(error)
            return
        rule = {"max_distance": value} if name == "zone_distance" else {"min_stations": value or 0}
        self._submit(partial(with_zone_changed, index=self.index, **rule), "change a zone’s rule")

    @action
    def remove_one(self) -> None:
        self._submit(partial(without_zone, index=self.index), "remove a zone")

    @action
    def remove(self) -> None:
        self.is_open = False
        self._submit(partial(with_zones, zones=None), "remove zones")

    def _submit(self, change: Callable[[Plan], Plan], label: str) -> None:
        self.mistake = ""
        self.store.edits.submit(Edit(change, label, self._refuse))

    def _refuse(self, error: InputError) -> None:
        self.mistake = self.store.formatter.explain(error)
