"""Formats that are known but not read, each with a way to convert it."""

import re
from pathlib import PurePosixPath
from typing import NamedTuple

from minimax.errors import InputError

#: A format is told by this many of a file's first bytes. Chosen: a database's schema fits.
HEAD = 2**16

_AS_VECTORS = "Open it in QGIS, and export the layer as a GeoPackage"
_AS_DRAWING = "Open it in QGIS, and export it as a GeoPackage with its coordinate system"
_AS_GRID = "Open it in QGIS, and export it as a GeoTIFF"
_AS_TABLE = "Save it as .csv or .xlsx"
_FROM_ARCGIS = "Open it in ArcGIS, and export the layer as a shapefile"
_FROM_MAPINFO = "Open it in MapInfo, and export the data as MIF"
_ITS_DATA = "Give the data that it shows, or open it and export a layer as a GeoPackage"
_UNPACK = "Unpack it first, or pack its files as a zip"
_NO_DATA = "Ask its maker for the data, as GeoJSON, a shapefile or a CSV table"

_XML = rb"(?:\xef\xbb\xbf)?\s*(?=<)"
_SQLITE = rb"SQLite format 3\0"
_TAB = rb"(?i)(?:\xef\xbb\xbf)?\s*!table\b"


def _root(names: bytes) -> bytes:
    """The pattern of XML whose first element has one of these names."""
    return _XML + rb"(?>\s+|<\?.*?\?>|<!--.*?-->|<![^>]*>)*+<(?:\w+:)?(?:" + names + rb")[\s>/]"


class OtherFormat(NamedTuple):
    """A format, told by a pattern for its first bytes or else by its suffixes."""

    name: str
    remedy: str
    start: bytes = b""
    suffixes: str = ""
    #: Whether it holds data, so that to pass over it among other files is worth a note.
    holds_data: bool = True

    def refusal(self, file: str) -> InputError:
        return InputError(f"{file} seems to be {self.name}, which is not read. {self.remedy}.")


def _no_data(name: str, remedy: str, start: bytes = b"", suffixes: str = "") -> OtherFormat:
    return OtherFormat(name, remedy, start, suffixes, holds_data=False)


#: The first that fits is taken.
OTHER_FORMATS = (
    _no_data(
        "a web page", "A download may have failed: get the file again", rb"(?i)\s*<(!DOCTYPE )?html"
    ),
    _no_data(
        "a map server's error message",
        "Check the request, and get the file again",
        _root(b"(Service)?ExceptionReport"),
    ),
    _no_data("a QGIS project", _ITS_DATA, suffixes=".qgs .qgz"),
    _no_data("a QGIS layer or style file", _ITS_DATA, _root(b"qlr|qgis"), ".qlr .qml"),
    _no_data("an ArcGIS project", _ITS_DATA, suffixes=".aprx .mxd .mapx"),
    _no_data("an ArcGIS layer file", _ITS_DATA, suffixes=".lyr .lyrx"),
    _no_data(
        "a GDAL virtual file", "Give the files that it names", _root(b"OGRVRTDataSource|VRTDataset")
    ),
    _no_data("a MapInfo workspace", _ITS_DATA, rb"(?i)!workspace\b"),
    _no_data(
        "a MapInfo view of other tables",
        _FROM_MAPINFO,
        _TAB + rb".*\n[ \t]*(create\s+view|open\s+table)\b",
    ),
    _no_data(
        "a seamless MapInfo table",
        "Give the tables that it lists",
        _TAB + rb'.*\\IsSeamless"\s*=\s*"TRUE',
    ),
    _no_data(
        "a MapInfo link to a picture or a grid",
        _AS_GRID,
        _TAB + rb'.*\n[ \t]*type\s+"?(raster|grid|wms|wmts|tileserver)\b',
    ),
    _no_data(
        "a MapInfo link to another file",
        "Give that file itself",
        _TAB + rb'.*\n[ \t]*type\s+"?(shapefile|xlsx?|access|ascii|wfs|odbc|fme|ogr|geopackage)\b',
    ),
    OtherFormat(
        "an extended MapInfo table", _FROM_MAPINFO, _TAB + rb'.*\n[ \t]*type\s+"?nativex\b'
    ),
    OtherFormat("an ArcGIS package", _FROM_ARCGIS, suffixes=".lpk .lpkx .mpk .mpkx .ppkx .mmpk"),
    OtherFormat(
        "a compressed file geodatabase", _FROM_ARCGIS, suffixes=".gdbtable.cdf .gdbtable.sdc"
    ),
    OtherFormat(
        "a personal geodatabase or an Access database",
        _AS_VECTORS,
        rb"\0\x01\0\0Standard (Jet|ACE) DB",
    ),
    OtherFormat("a mobile geodatabase", _FROM_ARCGIS, _SQLITE + rb".*GDB_Items", ".geodatabase"),
    OtherFormat(
        "a SpatiaLite database", _AS_VECTORS, _SQLITE + rb".*(geometry_columns|spatial_ref_sys)"
    ),
    OtherFormat("an MBTiles file of map tiles", _NO_DATA, _SQLITE + rb".*zoom_level", ".mbtiles"),
    _no_data(
        "a TOML file",
        "A box of factors can be the region only on the command line and in the library",
        suffixes=".toml",
    ),
    OtherFormat("an SQLite database", "Export the table that you need as .csv", _SQLITE),
    OtherFormat("a file of map tiles", _NO_DATA, rb"PMTiles\x03", ".mvt .tpk .tpkx .vtpk"),
    OtherFormat("an OpenStreetMap XML file", _AS_VECTORS, _root(b"osm|osmChange")),
    OtherFormat("an OpenStreetMap PBF file", _AS_VECTORS, rb"\0\0..\n\tOSMHeader", ".osm.pbf"),
    OtherFormat(
        "an OpenStreetMap O5M file",
        "Convert it to .osm with osmconvert, and export a GeoPackage from QGIS",
        rb"\xff\xe0\x04o5",
    ),
    _no_data(
        "an XML schema or metadata",
        "Give the data that it describes",
        _root(
            b"schema|metadata|M[DI]_Metadata|FC_FeatureCatalogue|GMLFeatureClassList"
            b"|StyledLayerDescriptor"
        ),
    ),
    OtherFormat(
        "a GML file",
        _AS_VECTORS,
        _XML + rb"(?!.*<(\w+:)?(kml|Placemark|gpx)\b).*opengis\.net/(city)?gml",
        ".gml",
    ),
    OtherFormat(
        "a DXF drawing",
        _AS_DRAWING,
        rb"AutoCAD Binary DXF|(\s*999\r?\n[^\n]*\n)*\s*0\s*\n\s*SECTION\s*\n",
        ".dxf",
    ),
    OtherFormat(
        "a DWG drawing",
        "Save it as DXF, open that in QGIS, and export a GeoPackage",
        rb"AC10\d\d\0",
        ".dwg",
    ),
    OtherFormat("a MicroStation drawing", _AS_DRAWING, suffixes=".dgn"),
    OtherFormat("an ArcInfo E00 file", _AS_VECTORS, rb"EXP +[01] +\S+\.[Ee]00", ".e00"),
    OtherFormat(
        "part of an ArcInfo coverage or grid",
        "Open it in QGIS, and export it as a GeoPackage or a GeoTIFF",
        suffixes=".adf",
    ),
    OtherFormat("a Garmin file", "Convert it to GPX with GPSBabel", rb"MsRcf|.{8}\.FIT", ".tcx"),
    OtherFormat("a lidar point cloud", _NO_DATA, rb"LASF.{0,20}\0"),
    OtherFormat("a GRIB grid", _AS_GRID, rb"GRIB...[\x01\x02]", ".grib .grib2 .grb .grb2"),
    OtherFormat("an HDF4 grid", _AS_GRID, rb"\x0e\x03\x13\x01"),
    OtherFormat("a CDF-5 grid", "Convert it to netCDF-4 with nccopy -k nc4", rb"CDF\x05"),
    OtherFormat("an ERDAS Imagine grid", _AS_GRID, rb"EHFA_HEADER_TAG"),
    OtherFormat("a Surfer grid", _AS_GRID, rb"DSAA\s*\n|DS[BR]B.{0,8}\0"),
    OtherFormat("a raw binary grid", _AS_GRID, suffixes=".bil .bip .bsq .flt .gri .rst .sdat"),
    OtherFormat("a JPEG 2000, ECW or MrSID image", _AS_GRID, suffixes=".jp2 .ecw .sid"),
    OtherFormat(
        "part of a Zarr store",
        "Save it as netCDF with xarray",
        suffixes=".zarray .zgroup .zmetadata",
    ),
    OtherFormat(
        "an R data file",
        "In R, save it with sf::st_write or write.csv",
        rb"RD[ABX][23]\n|X\n\0\0\0[\x02\x03]",
        ".rds .rda .rdata",
    ),
    OtherFormat(
        "an Arrow or Feather file", "Save it as Parquet or .csv", rb"ARROW1\0|FEA1\0", ".feather"
    ),
    OtherFormat(
        "a Stata, SPSS or SAS file",
        _AS_TABLE,
        rb"<stata_dta>|\$FL[23]@",
        ".dta .sav .sas7bdat .xpt",
    ),
    OtherFormat(
        "a MATLAB, NumPy or pickle file",
        _AS_TABLE,
        rb"MATLAB \d\.\d MAT|\x93NUMPY",
        ".npz .pkl .pickle",
    ),
    OtherFormat(
        "an OpenDocument, Numbers or binary Excel workbook",
        _AS_TABLE,
        suffixes=".ods .numbers .xlsb",
    ),
    OtherFormat("a 7z archive", _UNPACK, rb"7z\xbc\xaf"),
    OtherFormat("a RAR archive", _UNPACK, rb"Rar!\x1a"),
    OtherFormat("a tar archive", _UNPACK, rb".{257}ustar(\0|  \0)"),
    OtherFormat(
        "a bzip2, xz or Zstandard archive", _UNPACK, rb"BZh\d1AY&SY|\xfd7zXZ|\x28\xb5\x2f\xfd"
    ),
    _no_data("a PDF document", _NO_DATA, rb"%PDF"),
    _no_data("a document or a presentation", _NO_DATA, rb"\{\\rtf", ".doc .docx .odt .ppt .pptx"),
    _no_data(
        "a picture",
        _NO_DATA,
        rb"\x89PNG|\xff\xd8\xff|GIF8[79]a|RIFF....WEBP|BM....\0\0\0\0|" + _root(b"svg"),
    ),
)


def _has_suffix(name: str, kind: OtherFormat) -> bool:
    return PurePosixPath(name).name.lower().endswith(tuple(kind.suffixes.split()))


def is_named_as_other(name: str) -> bool:
    """Whether a file's name shows that it is one of these, even if it is a zip inside."""
    return any(_has_suffix(name, kind) for kind in OTHER_FORMATS)


def other_format(name: str, data: bytes) -> OtherFormat | None:
    head = data[:HEAD]
    for kind in OTHER_FORMATS:
        if _has_suffix(name, kind) or (kind.start and re.match(kind.start, head, re.DOTALL)):
            return kind
    return None
