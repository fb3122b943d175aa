"""What the stations on a map can be coloured by."""

from minimax.dashboard.state.display import BY_COLUMN, BY_KIND, BY_LEVEL, BY_PHASE
from minimax.model.brief import Brief
from minimax.model.design import Design
from minimax.plots.arrays.colouring import Colouring, by_column, by_level, by_phase, is_colourable


def colour_choices(design: Design, brief: Brief) -> dict[str, str]:
    """A label for each value of `colour_by` that a design, with a brief's air, has values for."""
    choices = {BY_KIND: "New or existing"}
    if by_level(design, brief):
        choices[BY_LEVEL] = "Level"
    if any(design.new_stations.phases):
        choices[BY_PHASE] = "Phase"
    names = [name for name in design.all_stations.columns if is_colourable(design, name)]
    return choices | {BY_COLUMN + name: name for name in names}


def choice_in_force(choices: dict[str, str], colour_by: str) -> str:
    """What was chosen, if it is on offer; or else the levels, or else the phases."""
    return next(each for each in (colour_by, BY_LEVEL, BY_PHASE, BY_KIND) if each in choices)


def colourings_of(design: Design, brief: Brief | None, colour_by: str) -> list[Colouring]:
    """Those of that choice. Levels are left out if there is no brief, and go with any phases."""
    name = colour_by.removeprefix(BY_COLUMN)
    if colour_by == BY_KIND:
        return []
    if colour_by.startswith(BY_COLUMN) and is_colourable(design, name):
        return [by_column(design, name)]
    phases = by_phase(design)
    levels = by_level(design, brief) if brief and not (phases and colour_by == BY_PHASE) else None
    return [colouring for colouring in (levels, phases) if colouring]
