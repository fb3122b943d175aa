"""Small surfaces in each form that people bring."""

import io

import geopandas as gpd
import numpy as np
import pandas as pd
import pyproj
import rasterio
import rasterio.shutil
import shapely
from scipy.io import netcdf_file

from minimax.model.source import Source
from minimax.readers.air.surface import read_surface


def read(data, region, column=None, **options):
    return read_surface(Source(data, **options), region, column)


class Grid:
    """Levels in square cells, north row first. NaN is a gap."""

    def __init__(self, levels, west, north, step, crs="EPSG:4326"):
        self.levels, self.step, self.crs = np.asarray(levels, float), step, crs
        self.transform = rasterio.Affine(step, 0, west, 0, -step, north)
        self.x = west + step * (np.arange(self.levels.shape[-1]) + 0.5)
        self.y = north - step * (np.arange(self.levels.shape[-2]) + 0.5)

    def places(self, east=0.0, north=0.0):
        """The cells' centres in degrees, or places that are some share of a step from them."""
        x, y = np.meshgrid(self.x + east * self.step, self.y + north * self.step)
        to_degrees = pyproj.Transformer.from_crs(self.crs, "OGC:CRS84", always_xy=True)
        return np.column_stack(to_degrees.transform(x.ravel(), y.ravel()))

    def geotiff(self, dtype="float32", nodata=-1, mask=None, **attributes):
        bands = np.nan_to_num(self.levels, nan=nodata or 0).reshape(-1, len(self.y), len(self.x))
        with rasterio.MemoryFile() as memory:
            layout = len(self.x), len(self.y), len(bands), self.crs, self.transform
            with memory.open("GTiff", *layout, dtype, nodata) as file:
                file.write(bands.astype(dtype))
                for name, value in attributes.items():
                    setattr(file, name, value)
                if mask is not None:
                    file.write_mask(mask)
            return memory.read()

    def netcdf4(self, folder):
        """As GDAL writes it, with a variable for each band."""
        with rasterio.open(io.BytesIO(self.geotiff())) as tiff:
            rasterio.shutil.copy(tiff, folder / "a.nc", driver="netCDF", FORMAT="NC4")
        return (folder / "a.nc").read_bytes()

    def table(self):
        x, y = np.meshgrid(self.x, self.y)
        return pd.DataFrame({"x": x.ravel(), "y": y.ravel(), "no2": self.levels.ravel()}).dropna()

    def areas(self):
        x, y, levels = self.table().to_numpy().T
        half = self.step / 2
        boxes = shapely.box(x - half, y - half, x + half, y + half)
        return gpd.GeoDataFrame({"no2": levels}, geometry=boxes, crs=self.crs)


def netcdf(**variables):
    """A classic file. Each variable is its dimensions, its values and perhaps its attributes."""
    stream = io.BytesIO()
    with netcdf_file(stream, "w") as file:
        for name, (dimensions, values, *attributes) in variables.items():
            values = np.asarray(values)
            for dimension, size in zip(dimensions.split(), values.shape, strict=True):
                if dimension not in file.dimensions:
                    file.createDimension(dimension, size)
            variable = file.createVariable(name, values.dtype, dimensions.split())
            variable[:] = values
            for key, value in dict(*attributes).items():
                setattr(variable, key, value)
        file.flush()
        return {"air.nc": stream.getvalue()}
