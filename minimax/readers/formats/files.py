"""From a path or an upload to plain named bytes: sidecars, archives and text encodings."""

import gzip
import io
import itertools
import json
import os
import re
import zipfile
import zlib
from pathlib import Path, PurePosixPath

from minimax.errors import InputError
from minimax.readers.limits import MAX_ARCHIVE_DEPTH, MAX_FILES, MAX_UNPACKED

Files = dict[str, bytes]
SHAPEFILE_PARTS = (".shp", ".shx", ".dbf", ".prj", ".cpg")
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


def _too_large(name: str) -> InputError:
    return InputError(
        f"{name} holds more than {MAX_UNPACKED // 2**20} MB or {MAX_FILES:,} files. "
        "Export only the area that you need."
    )


def is_grid_part(name: str) -> bool:
    return name.lower().endswith(GRID_PARTS)


def _read(path: Path) -> bytes:
    with path.open("rb") as file:
        if path.stat().st_size > MAX_UNPACKED:
            raise _too_large(path.name)
        return file.read(MAX_UNPACKED)


def _companions(name: str, data: bytes) -> set[str]:
    """The names, in lower case, of the files that belong with this one."""
    name = name.lower()
    if suffix(name) in SHAPEFILE_PARTS:
        return {stem(name) + part for part in SHAPEFILE_PARTS}
    name = name.removesuffix(".gz")
    if suffix(name) == ".asc" or _TEXT_GRID.match(data[:1024]):
        return {f"{stem(name)}.prj", f"{name}.aux.xml"}
    if suffix(name) in (".tif", ".tiff"):
        return {f"{name}.aux.xml", f"{name}.msk", *(stem(name) + part for part in GRID_PARTS)}
    return {f"{name}.aux.xml"}


def gather(path: str | os.PathLike[str]) -> Files:
    """A file, with those beside it that belong with it, such as the other parts of a shapefile."""
    path = Path(path)
    try:
        if not path.exists():
            raise InputError(f"There is no file {path}. Check its name and folder.")
        if path.is_dir():
            raise InputError(f"{path} is a folder. Name a file in it, such as the .shp.")
        files = {path.name: _read(path)}
        wanted = _companions(path.name, files[path.name]) - {path.name.lower()}
        # A folder may let its files be read, but not listed.
        for other in sorted(path.parent.iterdir()) if os.access(path.parent, os.R_OK) else ():
            if other.name.lower() in wanted and other.is_file():
                files[other.name] = _read(other)
        return files
    except OSError as error:
        raise InputError(f"Could not open {path} ({error.strerror}). Check the file.") from None


def _is_litter(name: str) -> bool:
    parts = PurePosixPath(name).parts
    return not parts or "__MACOSX" in parts or parts[-1].startswith(("._", ".DS_Store"))


def _open_archive(name: str, data: bytes, room: int) -> Files | None:
    """The members of a zip or gzip file; None for anything else, and for a workbook."""
    if data.startswith(b"\x1f\x8b"):
        content = gzip.GzipFile(fileobj=io.BytesIO(data)).read(room + 1)
        if len(content) > room:
            raise _too_large(name)
        return {name.removesuffix(".gz"): content}
    if not data.startswith((b"PK\x03\x04", b"PK\x05\x06")):
        return None
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        members = [member for member in archive.infolist() if not member.is_dir()]
        if len(members) > MAX_FILES or sum(member.file_size for member in members) > room:
            raise _too_large(name)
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
            raise _too_large(name)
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
    # Western text has accents in ones and twos, too few for a statistical guess to be trusted.
    runs = list(itertools.islice(re.finditer(rb"[\x80-\xff]+", data), 1000))
    # Shift JIS has short runs too, but they start with bytes that Western text seldom uses.
    foreign = sum(len(run[0]) > 2 or 0x80 < run[0][0] < 0x8A for run in runs)
    if 4 * foreign <= len(runs):
        return "cp1252"
    from charset_normalizer import from_bytes

    common = ["cp1252", "cp1250", "cp1251", "cp1253", "cp1255", "cp1256", "cp874"]
    best = from_bytes(data, cp_isolation=[*common, "cp932", "gb18030", "cp949", "big5"]).best()
    return best.encoding if best else "cp1252"
