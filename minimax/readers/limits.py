"""How much is read. Each limit is well above what people bring, and is checked before the work."""

from minimax.errors import InputError

MAX_UPLOAD = 100 * 2**20
MAX_UNPACKED = 500 * 2**20
MAX_VERTICES = 5_000_000
MAX_ROWS = 1_000_000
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


def check_nesting(depth: int) -> None:
    if depth > MAX_NESTING:
        raise InputError(
            f"The file is nested more than {MAX_NESTING} levels deep. Export it as plain polygons."
        )
