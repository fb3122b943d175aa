"""Notes on how a file was read, and on the outlines in it."""

from enum import unique

from minimax.model.note_kinds.kind import Kind


@unique
class FileNote(Kind):
    LINKS_NOT_FOLLOWED = (
        "The file has {count:count link} to data outside it, which is never opened."
    )
    WRONG_ENCODING = "{file} states another encoding, but its text is UTF-8, and was read so."
    GUESSED_ENCODING = (
        "{file} is not valid UTF-8, and was read in the encoding {encoding}. "
        "If names look wrong, save it as UTF-8."
    )
    LOG_READ = "{file} is open in another program. Its saved edits were read from {file}-wal."
    LOG_MISSING = (
        "{file} may be open in a program such as QGIS, which keeps saved edits in {file}-wal. "
        "If so, close it there first, or give both files."
    )
    NO_ATTRIBUTES = "{file} is missing, so the shapes have no names or other columns."
    NOT_READ = "Left out {files:list}, in a format that is not read."
    ONLY_USABLE_TABLE = "Read {file}, the only one of {count:,} tables that names coordinates."
    CUT_SHORT_BY_SERVER = "The file says that its server left some features out."
    LAYERS_TOGETHER = "Read the layers {layers:list} together."
    UNCLOSED_RING = "Closed a ring whose last point was not its first."
    OPEN_LINE = "The outline was an open line, so its ends were joined."
    CLOSED_LINE = "The outline was a closed line, so the area inside it is used."
    LINE_AS_HOLE = "A line inside another was taken as a hole."
    UNION = "The region is the union of {count:,} features."
    SEVERAL_OUTLINES = "Read {count} outlines, told apart by {columns:list}."
    REPAIRED = "Repaired {count:count outline} with crossing or touching edges."
    OVERLAP = "Some polygons overlap; the overlap counts once."
    HAIRLINES = "Closed {count:count hairline gap} between features."
    ACROSS_180 = "The region lies on both sides of longitude 180°."
    IS_A_PLAN = "{file} is a saved plan, not map data. Open it with {how:action}."
