"""The buttons that save a plan, open one, and make its report."""

from collections.abc import Callable
from functools import partial
from html import escape

from minimax.dashboard.downloads import Downloads, file_stem
from minimax.dashboard.meeting.work import Work
from minimax.dashboard.upload import Upload
from minimax.dashboard.view import View, button, column, html, row
from minimax.errors import InputError
from minimax.writers import export

_KEPT = "This browser tab keeps your work through a reload. To keep it longer, save the plan."
_LIKE_THE_OTHERS = ".row { gap: 8px; } button { flex: 1; height: 32px; font-size: 13px; }"


class PlanFiles(View):
    def __init__(self, work: Work, start_afresh: Callable[[], None]) -> None:
        super().__init__(work.state)
        self._work = work
        self._kept = html(margin=(14, 0, 2, 0))
        self._notice = html(margin=(8, 0, 0, 0), visible=False)
        downloads = Downloads(
            self.state.jobs,
            self.file,
            rows=[["", [["json", "Save plan"], ["html", "Download report"]]]],
            stylesheets=[_LIKE_THE_OTHERS],
            sizing_mode="stretch_width",
            margin=0,
        )
        upload = Upload(
            self.open,
            self._refuse,
            label="Open plan",
            hint="A .json file from “Save plan”. It takes the place of the work on screen.",
            sizing_mode="stretch_width",
            margin=0,
        )
        self.layout = column(
            self._kept, downloads, row(upload, button("Start afresh", start_afresh)), self._notice
        )
        self.follow(self._draw, "unkept", of=work)
        self.follow(partial(self._say, ""), "design")

    def file(self, kind: str) -> tuple[str, Callable[[], bytes]]:
        plan = self._work.plan()
        name = f"{file_stem(plan.brief.region)}-{'plan' if kind == 'json' else 'report'}.{kind}"
        return name, partial(export.encode_plan_or_report, plan, kind, self.state.wanted_unit)

    def open(self, files: dict[str, bytes]) -> None:
        if len(files) != 1:
            self._refuse(InputError("Open one plan at a time."))
            return
        ((name, data),) = files.items()
        self._say(f"Opening {name}…")
        self._work.open(data, partial(self._say, f"Opened {name}."), self._refuse)

    def _refuse(self, error: InputError) -> None:
        self._say(f"{error} Your work is unchanged.", 'class="problem" role="alert"')

    def _say(self, words: str, kind: str = 'class="prompt"') -> None:
        self._notice.param.update(object=f"<p {kind}>{escape(words)}</p>", visible=bool(words))

    def _draw(self) -> None:
        unkept = self._work.unkept
        words = f"A reload would lose the latest work. {unkept}" if unkept else _KEPT
        self._kept.object = f'<p class="step">Keep it</p><p class="muted">{escape(words)}</p>'
