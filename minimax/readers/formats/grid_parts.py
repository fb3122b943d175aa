"""A grid together with what its other bands and the files beside it say about it."""

import re
from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple
from xml.etree.ElementTree import Element

import numpy as np
import pyproj

from minimax.arrays import Flags
from minimax.geo.crs import stated_crs
from minimax.readers.formats.files import encoding_of
from minimax.readers.formats.xml_tree import parse_xml

if TYPE_CHECKING:
    from rasterio import Affine
    from rasterio.io import DatasetReader
    from rasterio.windows import Window


class Sidecars(NamedTuple):
    """What the files beside a grid say about it."""

    #: The .aux.xml, which is empty if there is none.
    auxiliary: Element
    prj: str
    world_file: str
    mask: "DatasetReader | None"


def sidecar_text(data: bytes) -> str:
    return data.decode(encoding_of(data), "replace").lstrip("\ufeff").strip()


def parse_auxiliary(data: bytes) -> Element:
    return parse_xml(re.sub(r"^<\?xml[^>]*>", "", sidecar_text(data)) or "<PAMDataset/>")


def _number(text: str) -> float:
    return float(text.replace(",", "."))


def _placement(dataset: "DatasetReader", beside: Sidecars) -> "Affine":
    """From columns and rows to coordinates. As in GDAL, a world file is the last resort."""
    from rasterio import Affine

    if stated := beside.auxiliary.findtext("GeoTransform", "").strip():
        c, a, b, f, d, e = map(float, stated.split(","))
        return Affine(a, b, c, d, e, f)
    if beside.world_file and dataset.transform.is_identity:
        a, d, b, e, x, y = map(_number, beside.world_file.split())
        return Affine(a, b, x - (a + b) / 2, d, e, y - (d + e) / 2)
    return dataset.transform


class Grid:
    """A rasterio dataset, with what its sidecars add. As in QGIS, an .aux.xml overrules the file.

    `read` knows every way in which a cell can be marked as empty. GDAL heeds only one of them at
    a time, and an alpha band only if it is of whole numbers.
    """

    def __init__(self, dataset: "DatasetReader", beside: Sidecars) -> None:
        self._dataset = dataset
        self._beside = beside
        self._has_alpha = dataset.count > 1 and dataset.colorinterp[-1].name == "alpha"
        bands = beside.auxiliary.findall("PAMRasterBand")
        self._bands = {int(band.get("band", "1")): band for band in bands}
        self.transform = _placement(dataset, beside)
        #: These have an item for each band but an alpha band.
        self.descriptions = self._by_band("Description", dataset.descriptions, str)
        self.units = self._by_band("UnitType", dataset.units, str)
        self.scales = self._by_band("Scale", dataset.scales, _number)
        self.offsets = self._by_band("Offset", dataset.offsets, _number)
        self.nodatavals = self._by_band("NoDataValue", dataset.nodatavals, _number)

    def __getattr__(self, name: str) -> Any:
        return getattr(self._dataset, name)

    def _by_band(self, key: str, own: Sequence[Any], parse: Callable[[str], Any]) -> list[Any]:
        values = list(own[:-1] if self._has_alpha else own)
        for number, band in self._bands.items():
            if 1 <= number <= len(values) and (text := band.findtext(key, "").strip()):
                values[number - 1] = parse(text)
        return values

    def tags(self, band: int = 0) -> dict[str, str]:
        """The metadata of a band, or with 0 of the whole grid."""
        owner = self._bands.get(band) if band else self._beside.auxiliary
        items = [] if owner is None else owner.findall("Metadata/MDI")
        return self._dataset.tags(band) | {item.get("key", ""): item.text or "" for item in items}

    @property
    def crs(self) -> pyproj.CRS | None:
        inside = self._dataset.crs and self._dataset.crs.to_wkt(version="WKT2_2019")
        stated = self._beside.auxiliary.findtext("SRS")
        return stated_crs(stated) or stated_crs(inside) or stated_crs(self._beside.prj)

    def read(self, band: int, window: "Window") -> np.ndarray:
        """A band's values in a window, with NaN in the empty cells."""
        raw = self._dataset.read(band, window=window)
        empty = self._masked(band, window)
        for nodata in self._dataset.nodatavals[band - 1], self.nodatavals[band - 1]:
            if nodata is not None:
                with np.errstate(over="ignore"):
                    empty |= raw == nodata
        values = raw.astype(np.promote_types(raw.dtype, np.float32), copy=False)
        np.putmask(values, empty, np.nan)
        return values

    def _masked(self, band: int, window: "Window") -> Flags:
        dataset = self._dataset
        empty = np.zeros((window.height, window.width), bool)
        if [flag.name for flag in dataset.mask_flag_enums[band - 1]] == ["per_dataset"]:
            empty |= dataset.read_masks(band, window=window) == 0
        if self._has_alpha:
            empty |= dataset.read(dataset.count, window=window) == 0
        if (mask := self._beside.mask) is not None:
            empty |= mask.read(min(band, mask.count), window=window) == 0
        return empty
