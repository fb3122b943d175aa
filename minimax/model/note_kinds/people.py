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
    # Only plans that were saved by earlier releases have this one.
    MAY_BE_DENSITY = "By its name, {file} may hold densities. It was read as numbers of people."
    THOUSANDS_DOTS = "Dots in {column:quote}, as in {example}, were read as marking thousands."

    DENSITY_GIVEN = "The values were read as people per km², and multiplied by their areas."
    DENSITY_STATED = (
        "Going by {label:quote}, the values are people per {unit}. They were multiplied by their "
        "areas."
    )
    DENSITY_ASSUMED = (
        "Going by {label:quote}, the values are densities. No unit is stated, so they were read as "
        "people per km², and multiplied by their areas."
    )
    DENSITY_OVERRULED = (
        "As asked, the values were read as numbers of people, despite {label:quote}."
    )
    COUNTS_BY_COLUMN = (
        "The file is named like one of densities, but {column:quote} was read as numbers of "
        "people. If they are per km², use {option:option}."
    )
    TRY_DENSITY = "If the values are people per km², use {option:option}."
    TOO_FEW_PEOPLE = (
        "Check the population: it has {total:,.0f} people in {region}, where the atlas's towns "
        "alone have about {towns:,.0f}. It may be of one group, in thousands, or of only a part "
        "of the region."
    )
    TOO_MANY_PEOPLE = (
        "Check the population: it has {total:,.0f} people in {region}, where the atlas's towns "
        "have about {towns:,.0f}. It may be of something else, or have a large number for “no "
        "data”."
    )
    ONLY_WEIGHTS = (
        "The population's values add up to {total:,.6g}, and look like weights. Mean distances and "
        "shares hold, but the numbers are not those of people."
    )

    LAYER_REPEATS = "The layer {layer:quote} has the same people as {others:list}, and is left out."
    PARENTS_LEFT_OUT = (
        "The areas or points within {count:count larger area} have the same people, and are used "
        "instead."
    )
    PARENTS_REDUCED = (
        "The areas or points within {count:count larger area} were taken to be parts, so their "
        "people were subtracted from the whole."
    )
    AREAS_CROSS = (
        "The areas overlap: about {share:.0%} of the people are on ground that another covers too, "
        "and may be counted twice. If there are several kinds of area, keep one with a filter."
    )
    TOTALS_KEPT = (
        "The rows with {value:quote} under {column:quote} sum up the others, and are used."
    )
    ROWS_ADDED = (
        "For {count:count area}, several rows were added up. If they are the same people, keep one "
        "with a filter."
    )
    PARTS_SHARE = (
        "For {count:count feature}, every part has the same count. It was shared among the parts."
    )

    JOINED = (
        "The table was joined to {count:count area} of {file}, by its {column:quote} and their "
        "{other:quote}."
    )
    GIVE_AREAS = (
        "The coordinates were not found, nor the codes of areas in the region's own file. If this "
        "is a census table, give its areas with {option:option}. Otherwise choose the columns of "
        "the coordinates, among {columns:list}."
    )
    CELL_IDS = "The ids under {column:quote} were read as square cells in {crs}."


#: The warnings that a total may be wrong.
DOUBT_KINDS = PeopleNote.TOO_FEW_PEOPLE, PeopleNote.TOO_MANY_PEOPLE, PeopleNote.AREAS_CROSS
#: One of these is among the notes of any population that was read as densities.
DENSITY_KINDS = PeopleNote.DENSITY_GIVEN, PeopleNote.DENSITY_STATED, PeopleNote.DENSITY_ASSUMED
