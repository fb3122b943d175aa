"""The whole of a tab's work as one plan: the state, and the named scenarios beside it."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from itertools import count

import param

from minimax.dashboard.state import State
from minimax.errors import InputError
from minimax.model.plan import MAX_SCENARIOS, Plan
from minimax.readers.saved_plans import decode_plan

MAX_NAME = 60


class Work(param.Parameterized):
    scenarios = param.Dict({}, doc="Designs by name, oldest first.")
    compared = param.List([], doc="The names of the two scenarios side by side, or none.")
    problem = param.String("", doc="Why a scenario was not kept or shown, as plain text.")
    unkept = param.String("", doc="Why the browser has no copy of the work, as plain text.")

    def __init__(self, state: State) -> None:
        super().__init__()
        self.state = state
        # Whatever changes the map must not happen out of sight.
        self.state.param.watch(lambda *events: self.close(), ["design", "running", "mode"])

    def keep(self, name: str) -> bool:
        """Keep the design on screen under a name, and say whether that worked."""
        design, name = self.state.design, " ".join(name.split())[:MAX_NAME]
        unused = (f"Scenario {k}" for k in count(len(self.scenarios) + 1))
        name = name or next(label for label in unused if label not in self.scenarios)
        if design is None or self.state.running:
            self.problem = "There is no finished design to keep. Run one first."
        elif design.region.outline is None:
            self.problem = "Scenarios need a two-dimensional region. Download the stations instead."
        elif name in self.scenarios:
            self.problem = f"There is a scenario called “{name}” already. Choose another name."
        elif len(self.scenarios) >= MAX_SCENARIOS:
            self.problem = f"A plan holds at most {MAX_SCENARIOS} scenarios. Remove one."
        else:
            self.param.update(scenarios=self.scenarios | {name: design}, problem="")
        return not self.problem

    def show(self, name: str) -> None:
        if self.state.running:
            self.problem = "A search is under way. Stop it first, or wait for it."
        elif name in self.scenarios:
            self.param.update(compared=[], problem="")
            self.state.open_tab("Map")
            self.state.show(self.scenarios[name])

    def remove(self, name: str) -> None:
        self.param.update(
            scenarios={other: design for other, design in self.scenarios.items() if other != name},
            compared=[] if name in self.compared else self.compared,
            problem="",
        )

    def compare(self, names: list[str]) -> None:
        names = [name for name in self.scenarios if name in names]
        if len(names) != 2:
            self.problem = "Tick two scenarios to compare."
        elif any(self.scenarios[name].region.outline is None for name in names):
            self.problem = "Only scenarios on a map can be shown side by side."
        else:
            self.state.open_tab("Map")
            self.param.update(compared=names, problem="")

    def close(self) -> None:
        self.compared = []

    def plan(self) -> Plan:
        return replace(self.state.plan(), scenarios=dict(self.scenarios))

    def open(
        self,
        data: bytes,
        done: Callable[[], None],
        failed: Callable[[InputError], None],
        topic: str = "open plan",
    ) -> None:
        """Read a plan in the background. Unless that succeeds, nothing changes."""

        def adopt(plan: Plan) -> None:
            self.param.update(scenarios=dict(plan.scenarios), compared=[], problem="")
            self.state.restore(plan)
            done()

        self.state.jobs.submit(topic, partial(_read, data), adopt, failed)


def _read(data: bytes) -> Plan:
    plan = decode_plan(data)
    # Here, and not on the page's thread: it is slow, and rules that conflict are refused by it.
    _ = plan.brief.space, plan.design and plan.design.lower_bound
    return plan
