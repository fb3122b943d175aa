"""Notes on the rows and columns of a list of places."""

from enum import unique

from minimax.model.note_kinds.kind import Kind


@unique
class TableNote(Kind):
    TALLY = "{label}: used {used:,} of {read:count {noun}}. Left out {left_out:reasons}."
    CHOSEN_COLUMNS = "Of several columns that agree, {columns:list} were read as the coordinates."
    CHOSEN_SHEET = "Read the sheet {sheet:quote} of {file}."
    SHORT_ROWS = (
        "{file} has {count:count row} with too few cells, first row {row}. "
        "Check that nothing was cut off."
    )
    NO_HEADER = "There is no header: {columns:list} were read as the coordinates."
    INSIDE_OUTLINES = "A point inside stands for each of {count:count outline}."
    SEVERAL_POINTS = "{count:count feature} with several points count as {points:,}."
    UNCLEAR_STATUS = (
        "The column {column:quote} may say which are closed, but its values ({examples:list}) were "
        "not understood, so those rows are used. To keep only the open ones, use a filter such as "
        "{filter:filter}."
    )
    CLOSED_BUT_USED = (
        "The column {column:quote} marks {count:,} as closed, and they are used. "
        "To leave them out, use a filter such as {filter:filter}."
    )
    OLD_DATES = "The newest date under {column:quote} is in {year}. Check which are still open."
    INDOORS = (
        "The column {column:quote} marks {count:,} as indoors, and they are used. "
        "To leave them out, use the filter {filter:filter}."
    )
    ALL_INDOORS = "The column {column:quote} marks all of them as indoors."
