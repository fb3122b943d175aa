"""What stands beside the map during a replay."""

from minimax.dashboard.replay.player import Player
from minimax.dashboard.view import View


class ReplayPanel(View):
    """The commentary, and a word on the two kinds of run that can be replayed."""

    look = "subpanel stack"

    def __init__(self, player: Player) -> None:
        super().__init__(player.store)
        self.player = player

    @property
    def is_polished(self) -> bool:
        design = self.store.design
        return design is not None and {"clustering", "polish"} <= design.stages.keys()
