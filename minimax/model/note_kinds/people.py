"""Notes on a population."""

from enum import unique

from minimax.model.note_kinds.kind import Kind


@unique
class PeopleNote(Kind):
    TOWNS_AS_PEOPLE = (
        "The people are those of towns in GeoNames (CC BY 4.0). This is a rough stand-in for a "
        "census: it knows nothing of the countryside, and counts some districts of cities twice."
    )
    TOWNS_SPREAD = (
        "Each town’s people are spread round its centre, and {even:.0%} of everyone evenly over "
        "the region."
    )
    TOO_FEW_TOWNS = (
        "The atlas knows too little of where people live in {region}. Real figures can be had "
        "from the census office, or as a free grid from WorldPop (worldpop.org) or GHSL "
        "(human-settlement.emergency.copernicus.eu)."
    )
    SERVED_EVENLY = "No population is given, so the goal serves {whom} evenly."
    PEOPLE_COLUMN = "The people are those in the column {column:quote}."
    BLANKS_AS_NOBODY = "{count:count blank} under {column:quote} counted as nobody."
    SPREAD_AREAS = "People are spread evenly over each area, and cut at the region's border."
    SPREAD_CELLS = "People are spread evenly over each cell, and cut at the region's border."
    PEOPLE_CUT_OFF = "Areas on the border have {people:,.0f} more people outside the region."
    GRID_TOO_SMALL = "The grid covers only {share:.0%} of the region. The rest counts as empty."
    MAY_BE_DENSITY = "By its name, {file} may hold densities. It was read as numbers of people."
    THOUSANDS_DOTS = "Dots in {column:quote}, as in {example}, were read as marking thousands."
