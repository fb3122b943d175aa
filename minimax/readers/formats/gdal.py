"""Opening a grid with rasterio: as one format, with no file beside it, and with its own PROJ."""

import os
import threading
import warnings
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import TYPE_CHECKING

import pyproj

from minimax.geo.proj import environment_names_database

if TYPE_CHECKING:
    from rasterio.io import DatasetReader

#: With these settings, GDAL looks at no file beside the one that it opens.
_ALONE = {
    "GDAL_DISABLE_READDIR_ON_OPEN": "EMPTY_DIR",
    "GDAL_PAM_ENABLED": "NO",
    "GDAL_GEOREF_SOURCES": "INTERNAL",
    "GDAL_CACHEMAX": 200 * 2**20,
}
#: Where PROJ's database is, is one setting for all threads, and each new `rasterio.Env` resets it.
_DATABASE = threading.Lock()


@contextmanager
def alone(**settings: str) -> Iterator[None]:
    """The block in which `open_as` may be called, and its datasets read."""
    import rasterio

    # Not `catch_warnings`, which is unsafe on threads. A grid with no place is refused later.
    warnings.filterwarnings("ignore", category=rasterio.errors.NotGeoreferencedWarning)
    with ExitStack() as stack:
        with _DATABASE:
            stack.enter_context(rasterio.Env(**_ALONE, **settings))
        yield


def open_as(driver: str, path: str | Path, **options: str) -> "DatasetReader":
    """A dataset, whose coordinate system is looked up in the database that rasterio came with.

    rasterio prefers the one that the environment names, which may be another program's, such as
    that of PostGIS. PROJ cannot read another version's, and the grid would lose its system.
    """
    import rasterio
    from rasterio.env import PROJDataFinder, set_proj_data_search_path

    with _DATABASE:
        if environment_names_database():
            # Outside a wheel, rasterio and pyproj share one PROJ.
            shared = pyproj.datadir.get_data_dir().split(os.pathsep)[0]
            set_proj_data_search_path(PROJDataFinder().search_wheel() or shared)
        return rasterio.open(path, driver=driver, **options)
