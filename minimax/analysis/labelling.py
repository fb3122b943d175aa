"""What a planner says of one station: its name, a remark, and that it must stay open.

Each takes the station's index in `all_stations` of the design in hand, and returns a new plan.
What is said of an existing station holds in every scenario that has it.
"""

from collections.abc import Callable
from dataclasses import replace

from minimax.analysis.whatif import reopen
from minimax.errors import InputError
from minimax.model.brief import Brief
from minimax.model.design import Design
from minimax.model.note import without_kind
from minimax.model.note_kinds import PROOF_KINDS
from minimax.model.plan import Plan

#: The most characters in a name, and in a remark. Chosen.
LONGEST_NAME, LONGEST_REMARK = 200, 2000


def _in_every_brief(plan: Plan, change: Callable[[Brief], Brief]) -> Plan:
    """The plan with a change to the table of its existing stations, wherever that is."""

    def changed(design: Design) -> Design:
        if design.brief.existing is not plan.brief.existing:
            return design
        return replace(design, brief=change(design.brief))

    scenarios = {name: changed(design) for name, design in plan.scenarios.items()}
    design = plan.design and changed(plan.design)
    return replace(plan, brief=change(plan.brief), design=design, scenarios=scenarios)


def _row_of(design: Design, index: int) -> int:
    return design.brief.used_rows[index - len(design.sites)]


def _with_cells(plan: Plan, index: int, **cells: str) -> Plan:
    design = plan.design
    assert design is not None
    if index < len(design.sites):
        stations = design.new_stations.with_cells([index], **cells)
        return replace(plan, design=replace(design, new_stations=stations).rechecked())
    row = _row_of(design, index)
    return _in_every_brief(
        plan, lambda brief: brief.with_stations(brief.stations.with_cells([row], **cells))
    )


def renamed(plan: Plan, index: int, name: str) -> Plan:
    """A blank name gives back the one in the station's file, or else its number."""
    design, name = plan.design, " ".join(name.split())
    assert design is not None
    if len(name) > LONGEST_NAME:
        raise InputError(f"A name has at most {LONGEST_NAME} characters. Shorten it.", "name")
    if name and name != design.all_stations.names[index] and name in design.all_stations.names:
        raise InputError(f"Another station is called {name}. Choose another name.", "name")
    if not name and index < len(design.sites):
        name = design.brief.new_stations_at(design.sites[[index]]).names[0]
    elif not name and design.brief.existing:
        name = design.brief.existing.names[_row_of(design, index)]
    return _with_cells(plan, index, names=name)


def remarked(plan: Plan, index: int, remark: str) -> Plan:
    if len(remark) > LONGEST_REMARK:
        message = f"A remark has at most {LONGEST_REMARK:,} characters. Shorten it."
        raise InputError(message, "remark")
    return _with_cells(plan, index, remarks=remark.strip())


def kept_open(plan: Plan, index: int, keep: bool = True) -> Plan:
    """Keep an existing station open in every later search, or stop doing so.

    If the design in hand has closed it, it opens again. Scenarios that close it stay as they are.
    """
    design = plan.design
    assert design is not None
    row = _row_of(design, index)
    if keep and row in design.brief.closed:
        design = reopen(design, index)
    elif not keep and design.settings and design.settings.close:  # A better closure may now exist.
        design = replace(design, optimal=None, notes=without_kind(design.notes, *PROOF_KINDS))

    def change(brief: Brief) -> Brief:
        if row in brief.closed:
            return brief
        return brief.with_stations(brief.stations.with_cells([row], pinned=keep))

    return _in_every_brief(replace(plan, design=design), change)
