"""The plan's layers, a line each, and the ways to add one."""

from functools import partial
from typing import Any, NamedTuple

from minimax.dashboard.data.plan_layers import count_of, items_of
from minimax.dashboard.data.uploads import Uploads
from minimax.dashboard.state.display import Mode
from minimax.dashboard.state.sketch import Sketch
from minimax.dashboard.state.towns import too_few_towns
from minimax.dashboard.view import View, action, item_at
from minimax.model.lines import Lines
from minimax.model.source import Source
from minimax.readers.bundled_layers import LAYER_FOR, read_bundled_layer
from minimax.readers.roles import ROLES, Role

#: What the menu calls each bundled layer, by its role.
BUNDLED = {
    "population": "Use the towns as people (rough)",
    "candidates": "Choose sites among the towns",
    "exclude": "Keep stations out of lakes",
}


class Listed(NamedTuple):
    """One line of the list: an input of the plan, its role, and the words for it."""

    role: Role
    item: Any
    words: str

    @property
    def mark(self) -> str:
        return f"{self.role.name}-lines" if isinstance(self.item, Lines) else self.role.name


def add_bundled(uploads: Uploads, name: str) -> None:
    role = ROLES[name]
    make = partial(read_bundled_layer, role, Source(LAYER_FOR[role.holds]), uploads.store.region)
    uploads.adopt(role, make, f"add the bundled {role.short}")


class LayerList(View):
    """The sidebar's list of the plan's inputs, under the buttons that add one."""

    def __init__(self, uploads: Uploads) -> None:
        super().__init__(uploads.store)
        self._uploads = uploads

    def inputs(self) -> tuple[object, ...]:
        return self.store.brief, tuple(sorted(self.store.unseen)), self.store.tab

    @property
    def layers(self) -> list[Listed]:
        brief = self.store.brief
        held = ((role, item) for role in ROLES.values() for item in items_of(brief, role))
        return [Listed(role, item, count_of(brief, role, item)) for role, item in held]

    @property
    def bundled(self) -> dict[str, str]:
        """The bundled layers that are on offer for this region."""
        region = self.store.region
        if not region.on_earth:
            return {}
        left_out = "population" if too_few_towns(region) else None
        return {name: words for name, words in BUNDLED.items() if name != left_out}

    @property
    def about_people(self) -> str:
        """Where real figures can be had, if the towns are no stand-in for them."""
        note = too_few_towns(self.store.region)
        return self.store.formatter.say(note) if note else ""

    @action
    def show(self, name: str, on: str) -> None:
        self.store.show_layer(name, bool(on))

    @action
    def inspect(self, index: str) -> None:
        layers = self.layers
        if (at := item_at(layers, index)) is not None:
            self._uploads.inspect(layers[at].role, layers[at].item)

    @action
    def add_bundled(self, name: str) -> None:
        if name in self.bundled:
            add_bundled(self._uploads, name)

    @action
    def click_stations(self) -> None:
        self.store.set_mode(Mode.CLICK_STATIONS)

    @action
    def draw_excluded(self) -> None:
        self.store.set_mode(Mode.DRAW_EXCLUDED, Sketch())
