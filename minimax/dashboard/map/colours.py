"""What the stations on a map can be coloured by."""

from minimax.dashboard.state.display import BY_COLUMN, BY_KIND, BY_PHASE
from minimax.model.design import Design
from minimax.plots.arrays.colouring import Colouring, by_column, by_phase, is_colourable


def colour_choices(design: Design) -> dict[str, str]:
    """A label for each value of `colour_by` that this design has something for."""
    choices = {BY_KIND: "New or existing"}
    if any(design.new_stations.phases):
        choices[BY_PHASE] = "Phase"
    names = [name for name in design.all_stations.columns if is_colourable(design, name)]
    return choices | {BY_COLUMN + name: name for name in names}


def choice_in_force(design: Design, colour_by: str) -> str:
    """What was chosen, if the design has it; or else its phases, if it has those."""
    name = colour_by.removeprefix(BY_COLUMN)
    if colour_by == BY_KIND or (colour_by.startswith(BY_COLUMN) and is_colourable(design, name)):
        return colour_by
    return BY_PHASE if any(design.new_stations.phases) else BY_KIND


def colouring_of(design: Design, colour_by: str) -> Colouring | None:
    """None leaves each station the colour of its kind."""
    choice = choice_in_force(design, colour_by)
    if choice.startswith(BY_COLUMN):
        return by_column(design, choice.removeprefix(BY_COLUMN))
    return by_phase(design) if choice == BY_PHASE else None
