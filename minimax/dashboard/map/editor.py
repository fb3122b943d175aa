"""Changes to the design by hand. It draws nothing."""

from collections.abc import Callable
from contextlib import suppress
from typing import Any

from numpy.typing import ArrayLike

from minimax.analysis import labelling, whatif
from minimax.dashboard.state.display import Mode
from minimax.dashboard.state.store import Store
from minimax.errors import InputError
from minimax.model.design import Design


class Editor:
    """Moves, adds, deletes, reopens and pins the stations of the design in hand.

    Stations are counted as in `Design.all_stations`. An edit that fails changes nothing.
    """

    def __init__(self, store: Store) -> None:
        self._store = store

    @property
    def design(self) -> Design | None:
        """The design to edit, if the map shows a finished one and no other tool has the mouse."""
        store = self._store
        idle = store.mode is Mode.ASK and not store.search.running and not store.looking_back
        if store.is_replaying:
            return None
        return store.design if idle and store.region.outline is not None else None

    def move(self, index: int, point: ArrayLike) -> None:
        self._edit("move a station", _move, index, point)

    def try_moving(self, index: int, point: ArrayLike) -> None:
        """Show what a move would give, and change nothing."""
        if (design := self.design) is not None:
            with suppress(InputError):  # The drop will say why.
                self._store.dragged = _move(design, index, point)

    def add(self, point: ArrayLike) -> None:
        self._edit("add a station", whatif.add, point)

    def delete(self, index: int) -> None:
        if (design := self.design) is not None and index < len(design.network):
            self._edit("delete or close a station", whatif.delete, index)

    def reopen(self, index: int) -> None:
        if (design := self.design) is not None and index >= len(design.network):
            self._edit("reopen a station", whatif.reopen, index)

    def pin(self, index: int) -> None:
        """Pin a new station, or keep an existing one open; or else stop doing so."""
        if (design := self.design) is None:
            return
        wanted = not design.all_stations.pinned[index]
        if index < len(design.sites):
            self._edit("pin or unpin a station", whatif.pin, index, wanted)
        else:
            label = "keep a station open" if wanted else "stop keeping a station open"
            self._store.commit(labelling.kept_open(self._store.plan, index, wanted), label)

    def _edit(self, label: str, change: Callable[..., Design], *arguments: Any) -> None:
        if (design := self.design) is None:
            return
        try:
            after = change(design, *arguments)
        except InputError as error:
            self._store.refuse(error)
        else:
            self._store.commit(self._store.plan.with_design(after), label)


def _move(design: Design, index: int, point: ArrayLike) -> Design:
    if index >= len(design.network):
        name = design.all_stations.names[index]
        raise InputError(f"{name} is closing. To move it, first click it and press Reopen.")
    return whatif.move(design, index, point)
