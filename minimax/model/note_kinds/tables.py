"""Notes on the rows and columns of a list of places."""

from enum import unique

from minimax.model.note_kinds.kind import Kind


@unique
class TableNote(Kind):
    TALLY = "{label}: used {used:,} of {read:count {noun}}. Left out {left_out:reasons}."
    CHOSEN_COLUMNS = "Of several columns that agree, {columns:list} were read as the coordinates."
    FITTING_COLUMNS = (
        "Several columns could give the places. They were read from {columns:list}, as that fits "
        "the region."
    )
    SHAPES_NOT_USED = (
        "The places were read from {columns:list}. To use the lines or outlines under "
        "{column:quote} instead, choose that column."
    )
    PARTS_OF_ANGLES = (
        "The columns after the whole degrees ({columns:list}) were read as the rest of each angle."
    )
    WHOLE_DEGREES = (
        "The columns {columns:list} have only whole degrees, which are about 100 km apart. Check "
        "that no minutes or decimals were lost."
    )
    READ_TO_FIT = "The columns {columns:list} were read as {way}, as only that fits the region."
    SIGN_ADDED = (
        "The column {column:quote} has no minus signs. It was read as degrees {side}, as only that "
        "fits the region."
    )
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
    NEVER_REPORTED = (
        "By the column {column:quote}, {count:count station} may never have reported: "
        "{stations:list}. Such a station is used, so remove any that does not work from the file."
    )
    MOBILE = (
        "The column {column:quote} marks {count:,} as mobile, and they are used where the file has "
        "them. To leave them out, use the filter {filter:filter}."
    )
    ALL_MOBILE = "The column {column:quote} marks all of them as mobile."
    MOVED = "A station whose id is at several places counts only at the latest: {stations:list}."
    AT_SEVERAL_PLACES = (
        "Some ids are at several places, with no dates to show a move: {stations:list}. Each place "
        "counts as a station, so remove any former one from the file."
    )
    INDOORS = (
        "The column {column:quote} marks {count:,} as indoors, and they are used. "
        "To leave them out, use the filter {filter:filter}."
    )
    ALL_INDOORS = "The column {column:quote} marks all of them as indoors."
