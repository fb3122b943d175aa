"""Today's worst case beside the design's, and the switch between their maps."""

from minimax.dashboard.state.store import Store
from minimax.dashboard.view import View
from minimax.dashboard.widgets.pair_switch import PairSwitch


class BeforeAfter(View):
    def __init__(self, store: Store) -> None:
        super().__init__(store)
        self.layout = self.pair = PairSwitch(sizing_mode="stretch_width", margin=(8, 0, 0, 0))
        self.bind(self.pair, "first", "looking_back")
        self.follow(self._draw, "today", "design", "wanted_unit")
        self.follow(self._draw, "running", of=store.search)

    def _draw(self) -> None:
        store, today, design = self.store, self.store.today, self.store.design
        if today is None or design is None or not (len(design.sites) or design.brief.closed):
            self.pair.visible = False
            return
        change = round(100 * (design.radius / today.radius - 1)) if today.radius else 0
        words = f": {abs(change)} % {'shorter' if change < 0 else 'longer'}" * bool(change)
        texts = [
            ["Before: today", store.unit.length(today.radius)],
            [f"After{words}", store.unit.length(design.radius)],
        ]
        self.pair.param.update(texts=texts, visible=not store.search.running)
