"""The box that finds a region, and what is known about the one in use."""

from functools import partial

from minimax.dashboard.data.drawing import DrawTool
from minimax.dashboard.data.finders import DRAW_AT, TOWN, Found, find_region
from minimax.dashboard.data.uploads import Uploads
from minimax.dashboard.view import LONGEST_TEXT, View, action
from minimax.readers.areas.named_regions import listed_region
from minimax.readers.roles import REGION_ROLE
from minimax.text import counted


class RegionPanel(View):
    """The top of the sidebar: the box that finds a region, and the size of the one in use."""

    def __init__(self, uploads: Uploads, tool: DrawTool) -> None:
        super().__init__(uploads.store)
        self.uploads, self.tool = uploads, tool
        #: What has been typed, if anything; the list that is open, if any; and its marked row.
        self.text: str | None = None
        self.found: Found | None = None
        self.at = 0

    @property
    def size(self) -> str:
        region = self.store.region
        size = self.store.unit.area(region.area)
        if not region.on_earth:
            measure = {1: "Length", 2: "Area"}.get(region.dimension, "Volume")
            size = f"{measure} {size}"
        if region.parts > 1:
            size += f" in {counted(region.parts, 'part')}"
        return size

    @action
    def open(self) -> None:
        self.found, self.at = find_region(""), -1

    @action
    def find(self, text: str) -> None:
        self.text, self.found, self.at = text, find_region(text[:LONGEST_TEXT]), 0

    @action
    def close(self) -> None:
        self.text = self.found = None

    @action
    def press(self, key: str, shift: str) -> None:
        if key == "Escape":
            self.close()
        elif self.found is None:
            self.open()
        elif key == "Enter":
            if 0 <= self.at < len(self.found.matches):
                self.choose(self.found.matches[self.at].choice)
        else:
            step = 1 if key == "ArrowDown" else -1
            self.at = min(max(self.at + step, 0), len(self.found.matches) - 1)

    @action
    def choose(self, choice: str) -> None:
        if choice.startswith(TOWN):
            self.found, self.at = find_region(choice), 0
        else:
            self.close()
            self.pick(choice)

    def pick(self, key: str) -> None:
        """Change to a bundled region. A name is never taken for a path."""
        make = partial(listed_region, key.removeprefix(DRAW_AT))
        then = self.tool.start if key.startswith(DRAW_AT) else None
        self.uploads.adopt(REGION_ROLE, make, "change the region", then=then)

    @action
    def draw(self) -> None:
        self.tool.start()

    @action
    def inspect(self) -> None:
        self.uploads.inspect(REGION_ROLE, self.store.region)
