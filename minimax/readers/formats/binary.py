"""Shapefiles and FlatGeobuf, through GDAL.

GDAL picks its driver by content, and some drivers open other files or URLs. So it sees only bytes
whose signature was checked here, under names of our own, in an otherwise empty folder.
"""

import codecs
import itertools
import re
import struct
import tempfile
import warnings
from contextlib import suppress
from pathlib import Path

import numpy as np
import shapely

from minimax.errors import InputError
from minimax.geo.crs import horizontal_part, names_a_file, stated_crs
from minimax.model.note import Note, Notes
from minimax.model.note_kinds import FileNote
from minimax.readers.formats.code_pages import WESTERN
from minimax.readers.formats.files import Files, guess_encoding, parts_of, stem
from minimax.readers.formats.layer import UNCLOSED, Layer, as_text, declared_crs
from minimax.readers.limits import MAX_ROWS, check_vertices

SHAPEFILE, FLATGEOBUF = b"\x00\x00\x27\x0a", b"fgb\x03fgb"
#: In this encoding every byte is a letter, so the true one can be chosen afterwards.
BYTES_AS_LETTERS = "ISO-8859-1"
#: The code page that each usual value of a .dbf's 30th byte stands for.
_LANGUAGE_DRIVERS = {
    0x01: 437, 0x02: 850, 0x08: 865, 0x13: 932, 0x1F: 852, 0x22: 852, 0x23: 852, 0x24: 860,
    0x26: 866, 0x40: 852, 0x4D: 936, 0x4E: 949, 0x4F: 950, 0x50: 874, 0x64: 852, 0x65: 866,
    0x66: 865, 0x67: 861, 0x6A: 737, 0x6B: 857, 0x6C: 863, 0x78: 950, 0x79: 949, 0x7A: 936,
    0x7B: 932, 0x7C: 874, 0x7D: 1255, 0x7E: 1256, 0x86: 737, 0x87: 852, 0x88: 857, 0xC8: 1250,
    0xC9: 1251, 0xCA: 1254, 0xCB: 1253, 0xCC: 1257,
}  # fmt: skip
#: The values for Western text, which programs also write by default, whatever the text is in.
_DEFAULT_DRIVERS = 0x03, 0x57, 0x58, 0x59


def linked_crs(name: str) -> InputError:
    return InputError(
        f"{name} has a coordinate system that refers to another file, which is never opened. "
        "Export it with a standard EPSG code."
    )


def shapes_from_wkb(encoded: np.ndarray) -> tuple[np.ndarray, Notes]:
    """The shapes, with open rings closed, and an empty one for each that is missing."""
    with np.errstate(invalid="ignore"):
        shapes = shapely.from_wkb(encoded, on_invalid="ignore")
        broken = shapely.is_missing(shapes) & encoded.astype(bool)
        shapes[broken] = shapely.from_wkb(encoded[broken], on_invalid="fix")
    check_vertices(shapely.get_num_coordinates(shapes).sum())
    missing = shapely.is_missing(shapes)
    shapes[missing] = shapely.GeometryCollection()
    return shapes, (UNCLOSED,) if (broken & ~missing).any() else ()


def read_with_gdal(
    path: Path, name: str, layer: str | None = None, encoding: str | None = None
) -> Layer:
    import pyogrio

    # Not `catch_warnings`, which is unsafe on threads. The notes say what matters.
    warnings.filterwarnings("ignore", module=r"pyogrio\.raw")
    about, _, encoded, fields = pyogrio.raw.read(
        path,
        layer=layer,
        encoding=encoding,
        force_2d=True,
        datetime_as_string=True,
        max_features=MAX_ROWS + 1,
    )
    if encoded is None:
        raise ValueError("it has no geometry")
    if len(encoded) > MAX_ROWS:
        raise InputError(f"{name} has over {MAX_ROWS:,} features. Export only those that you need.")
    shapes, notes = shapes_from_wkb(encoded)
    columns = {
        str(key): [as_text(value) for value in values.tolist()]
        for key, values in zip(about["fields"], fields, strict=True)
    }
    return Layer(name, shapes, columns, stated_crs(about["crs"]), notes)


def read_shapefile(name: str, files: Files) -> Layer:
    parts = parts_of(name, files) | {".shp": files[name]}
    if missing := [part for part in (".shx", ".dbf") if part not in parts]:
        if ".prj" not in parts:
            missing.append(".prj")
        needed = [stem(name) + part for part in missing]
        raise InputError(
            f"A shapefile is several files, and these are missing: {', '.join(needed)}. "
            "Give them all together, or as one zip."
        )
    shp, shx = parts[".shp"], parts[".shx"]
    check_vertices(len(shp) / 40)
    if any(
        len(part) < 100 or 2 * struct.unpack(">I", part[24:28])[0] > len(part)
        for part in (shp, shx)
    ):
        raise ValueError("it is cut short")
    # Records may not overlap, or a small file could unfold into a huge one.
    lengths = np.frombuffer(shx, ">u4", (len(shx) - 100) // 8 * 2, 100)[1::2]
    if 2 * int(lengths.sum(dtype=np.uint64)) > len(shp):
        raise ValueError("its .shx does not match its .shp")
    with tempfile.TemporaryDirectory() as folder:
        for part in (".shp", ".shx", ".dbf"):
            Path(folder, f"data{part}").write_bytes(parts[part])
        layer = read_with_gdal(Path(folder, "data.shp"), stem(name), encoding=BYTES_AS_LETTERS)
    notes = set(layer.notes)
    crs = declared_crs(parts.get(".prj", b"").decode("utf-8-sig", "replace"), notes)
    layer = layer._replace(crs=crs, notes=tuple(sorted(notes)))
    driver = int.from_bytes(parts[".dbf"][29:30])
    declared = encoding_named(parts.get(".cpg", b"").decode("utf-8-sig", "ignore").strip())
    declared = declared or encoding_named(f"cp{_LANGUAGE_DRIVERS.get(driver)}")
    return recoded(layer, f"{layer.name}.dbf", declared, driver in _DEFAULT_DRIVERS)


def encoding_named(text: str) -> str | None:
    """The encoding that a file names, as in UTF-8, 65001, ANSI 1251 or 88591."""
    text = re.sub(r"(?i)^(iso)?[ _-]*8859[ _-]*(\d+)$", r"iso8859-\2", text)
    text = re.sub(r"(?i)^(ansi|oem|cp|windows)?[ _-]*(\d+)$", r"cp\2", text)
    with suppress(LookupError, ValueError):
        if b"a".decode(text) == "a":
            return codecs.lookup(text).name
    return None


def recoded(layer: Layer, file: str, declared: str | None, marked_western: bool) -> Layer:
    """A layer in its true encoding: UTF-8 if it can be, the declared one, or a guess.

    `marked_western` says that the file has the mark for Western text, which is a mere default.
    """
    texts = {*layer.columns, *itertools.chain(*layer.columns.values())}
    raw = {text: text.encode(BYTES_AS_LETTERS) for text in texts if not text.isascii()}
    if not raw:
        return layer
    sample = b"\n".join(sorted(raw.values()))
    encoding = next((name for name in ("utf-8", declared) if name and _fits(sample, name)), None)
    stated = declared or (WESTERN if marked_western else None)
    notes = layer.notes
    if encoding is None:
        encoding = guess_encoding(sample)
        if encoding != stated:
            notes += (Note(FileNote.GUESSED_ENCODING, file=file, encoding=encoding),)
    elif stated not in (None, encoding):
        notes += (Note(FileNote.WRONG_ENCODING, file=file),)
    true = {text: data.decode(encoding, "replace") for text, data in raw.items()}
    columns = {
        true.get(key, key): [true.get(cell, cell) for cell in cells]
        for key, cells in layer.columns.items()
    }
    return layer._replace(columns=columns, notes=notes)


def _fits(lines: bytes, encoding: str) -> bool:
    """Whether it decodes, but for letters that a field's width has cut in half."""
    text = lines.decode(encoding, "replace")
    whole = re.sub("(?m)\ufffd$", "", text)
    return "\ufffd" not in whole and not whole.isascii()


def read_flatgeobuf(name: str, data: bytes) -> Layer:
    (header,) = struct.unpack("<I", data[8:12])
    text = data[12 : 12 + header].decode("latin-1")
    text = re.sub(r"(COMPD_CS|COMPOUNDCRS)\[[^\0]*", lambda found: horizontal_part(found[0]), text)
    if names_a_file(text.lstrip("{ \t\r\n")):
        raise linked_crs(name)
    data = data[:12] + text.encode("latin-1") + data[12 + header :]
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "data.fgb")
        # A zero for the patch version ends the text in which other drivers look for their marks.
        path.write_bytes(FLATGEOBUF + b"\0" + data[8:])
        return read_with_gdal(path, stem(name))
