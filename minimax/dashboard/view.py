"""What the views have in common.

A view is a class and the Jinja template beside its module. After anything has happened, the page
renders the views that are on show again, and the browser changes only what differs. Templates
escape all that they are given, so a user's text stays text.

Markup calls a method that is marked `@action`, and passes only strings:

- `data-action` calls it on a click, a control's change or a form's submission. It passes
  `data-value`, if there is one, and then the value of the control or of each field.
- `data-live` calls it at each keystroke, or each step of a slider.
- `data-focus` and `data-blur` call it when a field gains or loses the focus.
- `data-keys="action Key Key"` calls it on those keys, with the key and whether Shift is down.
"""

import base64
import inspect
import re
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any, NamedTuple, TypeVar

import jinja2
import param

from minimax.dashboard.runtime.task import Task
from minimax.dashboard.state.store import Store
from minimax.dashboard.state.towns import too_few_towns
from minimax.errors import InputError
from minimax.methods.registry import activity_of
from minimax.model.units import titled
from minimax.plots import style
from minimax.text import counted, level_text

FOLDER = Path(__file__).parent
#: Only the kernels for maps are compiled ahead; the others wait for a run that needs them.
STARTING = "Starting… The very first run of a kind can take a minute."
#: What is typed in a box for a search or a list is cut to this many characters.
LONGEST_TEXT = 100
#: A list of ticks shows this many; typing finds the others.
MOST_TICKS = 100
#: The most characters of a region's name in the name of a file.
LONGEST_STEM = 60

_TEMPLATES = jinja2.Environment(
    loader=jinja2.FileSystemLoader(FOLDER),
    autoescape=True,
    undefined=jinja2.StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
    auto_reload=False,
)
_TEMPLATES.globals.update(style=style, counted=counted, titled=titled, numbered=enumerate)
_TEMPLATES.globals["level_text"] = level_text
_TEMPLATES.globals["too_few_towns"] = too_few_towns
_TEMPLATES.globals["among"] = lambda first, names: {"": first} | {name: name for name in names}
_TEMPLATES.globals["ui"] = _TEMPLATES.get_template("widgets/macros.html").module

Method = TypeVar("Method", bound=Callable[..., None])


def action(method: Method) -> Method:
    """Let the browser call a method. Its arguments come from there too: check them."""
    method.is_action = True  # type: ignore[attr-defined]
    return method


class RedrawGuard:
    """Remembers what something was last drawn from, so that it is drawn only when that changes.

    Strings, numbers and tuples are compared by value. Anything else is compared by identity, which
    costs nothing however large it is, so it must be replaced and never changed in place.
    """

    def __init__(self) -> None:
        self._inputs: tuple[object, ...] | None = None

    def changed(self, *inputs: object) -> bool:
        """Whether these differ from the inputs of the last call. True at the first call."""
        before, self._inputs = self._inputs, inputs
        return before is None or len(inputs) != len(before) or any(map(_differ, inputs, before))


def _differ(new: object, old: object) -> bool:
    if new is old:
        return False
    if isinstance(new, str | int | float | tuple):
        return new != old
    return True


class View:
    """A part of the page that shows the store."""

    #: The template, if it is not named as the module is.
    template = ""
    #: CSS classes for the element round it.
    look = ""

    def __init__(self, store: Store) -> None:
        self.store = store
        self._render_guard = RedrawGuard()
        self._markup: str | None = None

    def inputs(self) -> tuple[object, ...]:
        """All that the markup depends on, for a view that is slow to render.

        Such a view is rendered again only when these change. With none, it is rendered each time.
        """
        return ()

    def nested(self) -> Sequence["View"]:
        """The views that its template renders, so that the browser may call their actions."""
        return ()

    def render(self) -> str:
        inputs = self.inputs()
        if not inputs or self._render_guard.changed(*inputs):
            self._markup = None
        if self._markup is None:  # It stays None if the template raises, and is tried again.
            self._markup = self._fill_template()
        return self._markup

    def _fill_template(self) -> str:
        module = Path(inspect.getfile(type(self))).relative_to(FOLDER)
        name = module.with_name(self.template) if self.template else module.with_suffix(".html")
        template = _TEMPLATES.get_template(name.as_posix())
        markup = template.render(view=self, store=self.store, unit=self.store.unit).strip()
        if not markup:
            return ""
        own = name_of(self)
        return f'<div class="{own} {self.look}" data-view="{own}">{markup}</div>'

    def act(self, name: str, *values: str) -> None:
        """Call one of the actions. Whatever it refuses is said at the top of the page."""
        if getattr(getattr(type(self), name, None), "is_action", False):
            try:
                getattr(self, name)(*values)
            except InputError as error:
                self.store.refuse(error)

    def send_file(
        self, name: str, make: Callable[[], bytes], sent: Callable[[], object] = lambda: None
    ) -> None:
        """Make a file in the background, and have the browser save it."""
        store = self.store

        def send(data: str) -> None:
            store.outbox.append({"download": {"name": name, "data": data}})
            sent()
            store.making = ""

        def failed(error: InputError) -> None:
            store.making = ""
            store.refuse(error)

        store.making = name
        Task(store.tasks).start(lambda *_: base64.b64encode(make()).decode(), send, failed)

    def status(self, task: Task) -> "Status":
        """For the `progress` macro. The task's progress may have a `stage` and a `fraction`."""
        problem = self.store.formatter.explain(task.error) if task.error else ""
        fraction = min(max(getattr(task.progress, "fraction", 0), 0), 1)
        return Status(task.running, _activity(task, self.store), round(100 * fraction), problem)


class Starter(NamedTuple):
    """What the sidebar's main button does on one tab."""

    label: str
    start: Callable[[], None]
    task: Task


class TabView(View):
    """A tab other than the map. It is made with the store and the slot for its plots, if any."""

    def parts(self) -> dict[str, View]:
        """The view in each part of the stage and the side panel."""
        raise NotImplementedError

    def starter(self) -> Starter:
        raise NotImplementedError


def name_of(view: View) -> str:
    return type(view).__name__


class Status(NamedTuple):
    """A task's state, as the `progress` macro shows it."""

    running: bool
    words: str
    percent: int
    problem: str


def _activity(task: Task, store: Store) -> str:
    if task.stopping:
        return "Stopping…" if task.running else "Stopped."
    if not task.running:
        return ""
    if task.place:
        return waiting(task.place)
    if stage := getattr(task.progress, "stage", ""):
        return f"{activity_of(stage)}…"
    if store.tasks.compiling:
        return "Compiling the solver, which is slow only the first time."
    return STARTING


def waiting(place: int) -> str:
    """What a search says at this place in line."""
    ending = "th" if 10 < place % 100 < 14 else {1: "st", 2: "nd", 3: "rd"}.get(place % 10, "th")
    return f"Waiting for a free worker: {place}{ending} in line."


def follow(source: param.Parameterized, draw: Callable[[], None], *names: str) -> None:
    """For plots: call `draw` now, and once for each update of any of these parameters."""
    source.param.watch(lambda *events: draw(), list(names))
    draw()


def item_at(items: Any, text: str) -> int | None:
    """An index that the browser sent, if the items still have it."""
    return int(text) if text.isdecimal() and int(text) < len(items) else None


def file_stem(name: str) -> str:
    """A region's name as the start of a file's name."""
    return re.sub(r"\W+", "-", name.lower())[:LONGEST_STEM].strip("-") or "region"
