"""The top of the page: the tabs, Undo, the link, and all that is saved or exported."""

from collections.abc import Callable
from functools import partial

from minimax.analysis.repeating import can_be_replayed
from minimax.analysis.trade_off import Tradeoff
from minimax.dashboard.state.autosave import Autosave
from minimax.dashboard.state.display import TABS, Notice
from minimax.dashboard.state.edits import Edit
from minimax.dashboard.state.links import holds_all
from minimax.dashboard.state.store import Store
from minimax.dashboard.view import View, action, file_stem
from minimax.model.plan import Plan
from minimax.writers import export

EXPORTS = {
    "To print": {"html": "Report", export.FIELD_SHEET: "Field sheet"},
    "The stations": {
        "csv": "CSV",
        "xlsx": "Excel",
        "geojson": "GeoJSON",
        "gpkg": "GeoPackage",
        "kml": "KML",
        "gpx": "GPX, for a hand-held receiver",
    },
    "The map": {"png": "PNG", "svg": "SVG", "pdf": "PDF"},
    "The run, for slides": {"gif": "Animation (GIF)"},
}


class TopBar(View):
    """The header: the tabs, Undo and Redo, the link, and the buttons for files.

    `tradeoff` gives the trade-off that was worked out, if any, for the report.
    """

    #: Whether CSV and GeoJSON get rows for the closed stations.
    lists_closed = False

    def __init__(
        self, store: Store, autosave: Autosave, tradeoff: Callable[[], Tradeoff | None]
    ) -> None:
        super().__init__(store)
        self._autosave, self._tradeoff = autosave, tradeoff

    @property
    def tabs(self) -> dict[str, str]:
        """Readings is one once there are some; or while it is open, as after Undo or a reload."""
        if self.store.brief.readings or self.store.tab == "readings":
            return TABS
        return {name: title for name, title in TABS.items() if name != "readings"}

    @property
    def exports(self) -> dict[str, dict[str, str]]:
        """Those that can hold the design in hand."""
        if (design := self.store.design) is None:
            return {}
        possible = list(export.formats_for(design.region))
        if design.region.outline is not None:
            possible.append("html")
            if len(design.sites):
                possible.append(export.FIELD_SHEET)
        if not can_be_replayed(design):
            possible.remove("gif")
        groups = {
            title: {k: v for k, v in kinds.items() if k in possible}
            for title, kinds in EXPORTS.items()
        }
        return {title: kinds for title, kinds in groups.items() if kinds}

    @action
    def open_tab(self, name: str) -> None:
        self.store.open_tab(name)

    @action
    def undo(self) -> None:
        self.store.undo()

    @action
    def redo(self) -> None:
        self.store.redo()

    @action
    def link_copied(self) -> None:
        store = self.store
        words = "The link is copied. It holds the set-up, and starts no run."
        if store.tab == "map" and store.replaying and holds_all(store.plan):
            words = "The link is copied. It runs this set-up, and plays the run back."
        if store.tab != "learn" and not holds_all(store.plan):
            words += " Your own files and drawings are not in it: to pass those on, save the plan."
        store.notice = Notice(words)

    @action
    def set_title(self, text: str) -> None:
        store = self.store
        if text != store.plan.title:
            change = partial(Plan.with_title, title=text)
            store.edits.submit(Edit(change, "change the title", store.refuse))

    @property
    def _stem(self) -> str:
        return file_stem(self.store.plan.title or self.store.region.name)

    @action
    def save(self) -> None:
        # Behind the edits, since a title that was typed just before is among them.
        def send(before: Plan) -> None:
            store, plan = self.store, self.store.plan
            make = partial(export.encode_plan, plan)
            self.send_file(f"{self._stem}-plan.json", make, partial(setattr, store, "saved", plan))

        self.store.edits.submit(Edit(lambda plan: plan, "save", self.store.refuse, send))

    @action
    def download(self, kind: str) -> None:
        store, design = self.store, self.store.design
        if design is None or not any(kind in kinds for kinds in self.exports.values()):
            return
        stem = self._stem
        if kind in ("html", export.FIELD_SHEET):
            about = store.plan, kind, store.wanted_unit, self._tradeoff()
            name = f"{stem}-{'report' if kind == 'html' else kind}.html"
            self.send_file(name, partial(export.encode_plan_or_report, *about))
        else:
            design, people = store.plan.informed(design), store.brief.used_population
            make = partial(
                export.encode_design, design, kind, store.unit, people, self.lists_closed
            )
            self.send_file(f"{stem}-{len(design.network)}-stations.{kind}", make)

    @action
    def list_closed(self, on: str) -> None:
        self.lists_closed = bool(on)

    @action
    def start_afresh(self) -> None:
        self._autosave.storage.start_afresh()


class NoticeBar(View):
    """The line below the header: a problem, a notice, or the file that is being made."""

    template = "notice_bar.html"

    def __init__(self, store: Store, autosave: Autosave) -> None:
        super().__init__(store)
        self.autosave = autosave

    @property
    def problem(self) -> str:
        if self.store.notice.is_problem:
            return self.store.notice.words
        if self.autosave.problem:
            return f"A reload would lose the latest work. {self.autosave.problem}"
        return self.autosave.caution

    @action
    def dismiss(self) -> None:
        self.store.notice = Notice()
        self.autosave.param.update(problem="", caution="")
