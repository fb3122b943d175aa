"""The buttons that save a plan, open one, and make its report."""

from collections.abc import Callable
from functools import partial
from html import escape

from minimax.dashboard.state.autosave import Autosave
from minimax.dashboard.state.store import Store
from minimax.dashboard.view import View, button, column, html, row, tell
from minimax.dashboard.widgets.downloads import Downloads, file_stem
from minimax.dashboard.widgets.upload_button import UploadButton
from minimax.errors import InputError
from minimax.readers.saved_plans import decode_plan
from minimax.writers import export

_KEPT = "This browser tab keeps your work through a reload. To keep it longer, save the plan."


class PlanFiles(View):
    def __init__(self, store: Store, autosave: Autosave) -> None:
        super().__init__(store)
        self._autosave = autosave
        self._kept = html(margin=(14, 0, 7, 0))
        self._notice = html(margin=(8, 0, 0, 0))
        rows = [["", [["json", "Save plan"], ["html", "Download report"]]]]
        upload = UploadButton(
            self.open,
            self._refuse,
            label="Open plan",
            hint="A .json file from “Save plan”. It takes the place of the work on screen.",
        )
        self.layout = column(
            self._kept,
            Downloads(store.tasks, self.file, rows=rows, css_classes=["large"]),
            row(upload, button("Start afresh", autosave.keeper.start_afresh)),
            self._notice,
        )
        self.follow(self._draw, "problem", of=autosave)
        self.follow(partial(tell, self._notice, ""), "plan")

    def file(self, kind: str) -> tuple[str, Callable[[], bytes]]:
        plan, unit = self.store.plan, self.store.wanted_unit
        name = (
            f"{file_stem(plan.brief.region.name)}-{'plan' if kind == 'json' else 'report'}.{kind}"
        )
        return name, partial(export.encode_plan_or_report, plan, kind, unit)

    def open(self, files: dict[str, bytes]) -> None:
        if len(files) != 1:
            self._refuse(InputError("Open one plan at a time."))
            return
        ((name, data),) = files.items()
        tell(self._notice, "", f"Opening {name}…")
        opened = partial(tell, self._notice, "", f"Opened {name}.")
        self.store.open(partial(decode_plan, data), "open a plan", opened, self._refuse)

    def _refuse(self, error: InputError) -> None:
        tell(self._notice, f"{self.store.voice.explain(error)} Your work is unchanged.")

    def _draw(self) -> None:
        problem = self._autosave.problem
        words = f"A reload would lose the latest work. {problem}" if problem else _KEPT
        self._kept.object = f'<p class="step">Keep it</p><p class="muted">{escape(words)}</p>'
