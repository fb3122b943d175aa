"""How much is read. Each limit is well above what people bring, and is checked before the work.

All of them are chosen, not derived.
"""

from minimax.errors import InputError

MAX_UPLOAD = 100 * 2**20
MAX_UNPACKED = 500 * 2**20
MAX_VERTICES = 5_000_000
MAX_ROWS = 1_000_000
MAX_COLUMNS = 2000
MAX_CELLS = 50_000_000
#: Of a grid: the cells in the rectangle round the region, and in one of the file's tiles or strips.
MAX_WINDOW_CELLS = 1_000_000_000
MAX_BLOCK_CELLS = 50_000_000
#: No place has this many people: it is a placeholder, as a negative number is.
TOO_MANY_PEOPLE = 1e10
#: A pollution surface with more cells or points than this round the region is averaged in blocks.
MAX_SURFACE_CELLS = 100_000
#: Of a netCDF file whose cells are not evenly spaced, so that each has its own coordinates.
MAX_PLACED_CELLS = 10_000_000
#: Of readings: the bytes of a text file on disk, its values, and the daily table that they make.
MAX_READINGS_BYTES = 3 * 2**30
MAX_READINGS = 10_000_000
MAX_READING_STATIONS = 5000
MAX_STATION_DAYS = 10_000_000
#: No concentration is this high, in any unit: it is a placeholder.
TOO_HIGH_A_READING = 1e9
#: The different places in a file of readings, near the region or not.
MAX_READING_PLACES = 50_000
MAX_ZONES = 1000
MAX_FILES = 2_000
#: Archives within archives.
MAX_ARCHIVE_DEPTH = 3
#: Folders within folders, or collections within collections.
MAX_NESTING = 64


def check_vertices(count: float) -> None:
    if count > MAX_VERTICES:
        raise InputError(
            f"The file has more than {MAX_VERTICES:,} vertices. "
            "Export only the area that you need, or simplify it."
        )


def too_deeply_nested() -> InputError:
    return InputError(
        f"The file is nested more than {MAX_NESTING} levels deep. Export it as plain features."
    )


def check_nesting(depth: int) -> None:
    if depth > MAX_NESTING:
        raise too_deeply_nested()


def check_table_size(name: str, rows: int, columns: int) -> None:
    if rows > MAX_ROWS or columns > MAX_COLUMNS or rows * columns > MAX_CELLS:
        raise InputError(
            f"{name} is too large: the limits are {MAX_ROWS:,} rows, {MAX_COLUMNS:,} columns "
            f"and {MAX_CELLS:,} cells. Keep only the rows and columns that you need."
        )


def check_readings_size(
    name: str,
    *,
    size: int = 0,
    values: int = 0,
    columns: int = 0,
    places: int = 0,
    stations: int = 0,
    station_days: int = 0,
) -> None:
    for count, most, what in (
        (size / 2**30, MAX_READINGS_BYTES // 2**30, "GB"),
        (values, MAX_READINGS, "readings"),
        (columns, MAX_READING_STATIONS, "columns"),
        (places, MAX_READING_PLACES, "places"),
        (stations, MAX_READING_STATIONS, "stations"),
        (station_days, MAX_STATION_DAYS, "stations times days"),
    ):
        if count > most:
            raise InputError(
                f"{name} is too large: the limit is {most:,} {what}. Keep one pollutant, and only "
                "the fixed stations and the period that you need."
            )
