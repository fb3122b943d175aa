"""The tabs. Each view but the map is imported and built when its tab is first opened."""

from importlib import import_module

import panel as pn

from minimax.dashboard.runtime.workarounds import on_edit
from minimax.dashboard.state.display import TABS
from minimax.dashboard.state.store import Store
from minimax.dashboard.view import View
from minimax.dashboard.widgets.tab_strip import TabStrip

_VIEWS = {
    "miniMaxPro": ("minimaxpro.minimaxpro_tab", "MiniMaxProTab"),
    "Compare": ("compare.compare_tab", "CompareTab"),
    "Learn": ("learn.learn_tab", "LearnTab"),
}


class TabHost(View):
    """Shows the view of the store's tab. The others are only hidden, and so keep their zoom."""

    def __init__(self, store: Store, first: pn.viewable.Viewable) -> None:
        super().__init__(store)
        self.views: dict[str, View] = {}
        self.strip = TabStrip(names=list(TABS), margin=(0, 0, 0, 40), align="center")
        on_edit(self.strip, "value", store.open_tab)
        # A slot for each from the start: adding one later would make the browser redraw them all.
        self._slots = {
            name: pn.Column(sizing_mode="stretch_both", margin=0, styles={"min-width": "0"})
            for name in TABS
        }
        self._slots[TABS[0]].append(first)
        self.layout = pn.Column(
            *self._slots.values(),
            sizing_mode="stretch_both",
            styles={"min-width": "0"},
            margin=(8, 16, 10, 12),
        )
        self.follow(self._show, "tab")

    def _show(self) -> None:
        tab = self.strip.value = self.store.tab
        for name, slot in self._slots.items():
            slot.visible = name == tab
        if tab in _VIEWS and tab not in self.views:
            module, view = _VIEWS[tab]
            self.views[tab] = getattr(import_module(f"{__package__}.{module}"), view)(self.store)
            self._slots[tab].append(self.views[tab].layout)
