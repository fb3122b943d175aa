"""Undo and Redo, for every step of the store's history."""

from minimax.dashboard.state.store import Store
from minimax.dashboard.view import View
from minimax.dashboard.widgets.undo_buttons import UndoButtons


class UndoRedo(View):
    def __init__(self, store: Store) -> None:
        super().__init__(store)
        self.layout = self._buttons = UndoButtons(
            store.undo, store.redo, margin=(0, 0, 0, 32), align="center"
        )
        self.follow(self._draw, "undo_label", "redo_label", "tab")

    def _draw(self) -> None:
        store = self.store
        self._buttons.param.update(
            undo=store.undo_label, redo=store.redo_label, visible=store.tab != "Learn"
        )
