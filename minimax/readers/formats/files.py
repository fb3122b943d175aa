"""From a path or an upload to plain named bytes: sidecars, archives and text encodings."""

import gzip
import io
import json
import os
import re
import zipfile
import zlib
from pathlib import Path, PurePosixPath

from minimax.errors import InputError
from minimax.readers.formats.code_pages import likeliest_code_page
from minimax.readers.formats.other_formats import is_named_as_other
from minimax.readers.limits import MAX_ARCHIVE_DEPTH, MAX_FILES, MAX_UNPACKED

Files = dict[str, bytes]
SHAPEFILE_PARTS = (".shp", ".shx", ".dbf", ".prj", ".cpg")
MIF_PARTS = (".mif", ".mid")
TAB_PARTS = (".tab", ".dat", ".map", ".id", ".dbf")
GEODATABASE_TABLE = re.compile(r"a[0-9a-f]{8}\.gdbtabl[ex]", re.IGNORECASE)
SQLITE = b"SQLite format 3\x00"
#: What SQLite adds to a database's name, for its log of the edits that are not yet in the file.
LOG = "-wal"
#: What lies beside a grid: its coordinate system, statistics, overviews, mask and world file.
GRID_PARTS = (".prj", ".aux.xml", ".ovr", ".msk", ".tfw", ".tifw")
_TEXT_GRID = re.compile(rb"\W*(ncols|nrows|[xy]llc\w+|cellsize|north:)\s", re.IGNORECASE)
DAMAGE = (zipfile.BadZipFile, zlib.error, OSError, EOFError, ValueError, RuntimeError)
#: Text with accents in UTF-8 is still UTF-8 with up to this many bad bytes. Chosen.
STRAY_BYTES = 2


def suffix(name: str) -> str:
    return PurePosixPath(name).suffix.lower()


def stem(name: str) -> str:
    return PurePosixPath(name).stem


def too_large(name: str) -> InputError:
    return InputError(
        f"{name} holds more than {MAX_UNPACKED // 2**20} MB or {MAX_FILES:,} files. "
        "Export only the area that you need."
    )


def is_grid_part(name: str) -> bool:
    return name.lower().endswith(GRID_PARTS)


def parts_of(name: str, files: Files) -> Files:
    """The files whose names differ from this one only in their suffix or case, by suffix."""
    base = name[: -len(suffix(name)) or None].lower()
    return {
        suffix(other): data
        for other, data in files.items()
        if other.lower() == base + suffix(other)
    }


def keeps_a_log(data: bytes) -> bool:
    """Whether a file is an SQLite database whose newest edits may be in a log beside it."""
    return data.startswith(SQLITE) and data[18:19] == b"\x02"


def _read(path: Path) -> bytes:
    with path.open("rb") as file:
        if path.stat().st_size > MAX_UNPACKED:
            raise too_large(path.name)
        return file.read(MAX_UNPACKED)


def _companions(name: str, data: bytes) -> set[str]:
    """The names, in lower case, of the files that belong with this one."""
    name = name.lower()
    if suffix(name) in SHAPEFILE_PARTS:
        return {stem(name) + part for part in SHAPEFILE_PARTS}
    if suffix(name) in MIF_PARTS:
        return {stem(name) + part for part in MIF_PARTS}
    # A .tab or a .dat may also be a table of text.
    is_binary_part = suffix(name) in TAB_PARTS[1:] and data[:1] < b"\t"
    if is_binary_part or suffix(name) in (".map", ".id") or b"!table" in data[:16].lower():
        return {stem(name) + part for part in TAB_PARTS}
    if keeps_a_log(data):
        return {name + LOG}
    name = name.removesuffix(".gz")
    if suffix(name) == ".asc" or _TEXT_GRID.match(data[:1024]):
        return {f"{stem(name)}.prj", f"{name}.aux.xml"}
    if suffix(name) in (".tif", ".tiff"):
        return {f"{name}.aux.xml", f"{name}.msk", *(stem(name) + part for part in GRID_PARTS)}
    return {f"{name}.aux.xml"}


def _gather_geodatabase(folder: Path) -> Files:
    """The tables of a file geodatabase, without its indexes and locks."""
    paths = [path for path in sorted(folder.iterdir()) if ".gdbtabl" in path.name.lower()]
    if not paths:
        raise InputError(f"{folder} is a folder. Name a file in it, such as the .shp.")
    if len(paths) > MAX_FILES or sum(path.stat().st_size for path in paths) > MAX_UNPACKED:
        raise too_large(folder.name)
    return {f"{folder.resolve().name}/{path.name}": _read(path) for path in paths if path.is_file()}


def gather(path: str | os.PathLike[str]) -> Files:
    """A file, with those beside it that belong with it, such as the other parts of a shapefile."""
    path = Path(path)
    try:
        if not path.exists():
            raise InputError(f"There is no file {path}. Check its name and folder.")
        if path.is_dir():
            return _gather_geodatabase(path)
        if path.name == "gdb" or GEODATABASE_TABLE.fullmatch(path.name):
            return _gather_geodatabase(path.parent)
        files = {path.name: _read(path)}
        wanted = _companions(path.name, files[path.name]) - {path.name.lower()}
        # A folder may let its files be read, but not listed.
        for other in sorted(path.parent.iterdir()) if os.access(path.parent, os.R_OK) else ():
            if other.name.lower() in wanted and other.is_file():
                files[other.name] = _read(other)
        if keeps_a_log(files[path.name]):
            files.setdefault(path.name + LOG, b"")  # It was looked for, so no edit is missed.
        return files
    except OSError as error:
        raise InputError(f"Could not open {path} ({error.strerror}). Check the file.") from None


def _is_litter(name: str) -> bool:
    parts = PurePosixPath(name).parts
    return not parts or "__MACOSX" in parts or parts[-1].startswith(("._", ".DS_Store"))


def _open_archive(name: str, data: bytes, room: int) -> Files | None:
    """The members of a zip or gzip file; None for anything else, such as a workbook."""
    if data.startswith(b"\x1f\x8b"):
        content = gzip.GzipFile(fileobj=io.BytesIO(data)).read(room + 1)
        if len(content) > room:
            raise too_large(name)
        return {name.removesuffix(".gz"): content}
    if not data.startswith((b"PK\x03\x04", b"PK\x05\x06")) or is_named_as_other(name):
        return None
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        members = [member for member in archive.infolist() if not member.is_dir()]
        if len(members) > MAX_FILES or sum(member.file_size for member in members) > room:
            raise too_large(name)
        if "[Content_Types].xml" in archive.namelist():
            return None
        # Only deflate is sure to stop at the size that a member declares.
        if any(m.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED) for m in members):
            raise ValueError("it uses an unusual compression")
        return {
            f"{name}/{member.filename}".replace("\\", "/"): archive.open(member).read(
                member.file_size
            )
            for member in members
        }


def unpack(files: Files) -> Files:
    """Open archives, in memory, and drop what macOS adds to them."""
    room = MAX_UNPACKED
    plain: Files = {}
    waiting = [(name, data, 0) for name, data in files.items()]
    while waiting:
        name, data, depth = waiting.pop(0)
        if _is_litter(name):
            continue
        try:
            members = _open_archive(name, data, room)
        except InputError:
            raise
        except DAMAGE as error:
            raise InputError(
                f"{name} is damaged or locked ({error}). Unzip it yourself, or get a new copy."
            ) from None
        if members is None:
            plain[name] = data
            continue
        if depth == MAX_ARCHIVE_DEPTH:
            raise InputError(f"{name} lies in {depth} other archives. Unzip them first.")
        room -= sum(map(len, members.values()))
        waiting += [(member, content, depth + 1) for member, content in members.items()]
        if len(waiting) + len(plain) > MAX_FILES:
            raise too_large(name)
    if not any(plain.values()):
        raise InputError(f"{', '.join(files) or 'The upload'} is empty. Choose another file.")
    return plain


def encoding_of(data: bytes) -> str:
    """The UTF encoding that a byte-order mark, or the pattern of zero bytes, points to."""
    return json.detect_encoding(data[:4])


def decode(data: bytes) -> str:
    """UTF-8, -16 or -32 text. Raises UnicodeDecodeError for anything else."""
    return data.decode(encoding_of(data)).lstrip("\ufeff")


def guess_encoding(data: bytes) -> str:
    """The likeliest encoding of text that is not valid UTF-8."""
    lenient = data.decode("utf-8", "replace")
    if re.search("[\xa0-\u017f]", lenient) and lenient.count("\ufffd") <= STRAY_BYTES:
        return "utf-8"  # With a stray byte, or cut off within a letter.
    return likeliest_code_page(data)
