"""PROJ as this package needs it, whatever the environment says: offline, and with a database."""

import os
import sys
import threading
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import pyproj

#: pyproj's switch for the network is also the default of each new thread.
_NETWORK = threading.Lock()


@contextmanager
def offline() -> Iterator[None]:
    """A block in which PROJ fetches no datum grid. The user's own setting is put back after it."""
    with _NETWORK:
        if pyproj.network.is_network_enabled():
            pyproj.network.set_network_enabled(False)
            try:
                yield
            finally:
                pyproj.network.set_network_enabled(True)
            return
    yield


def environment_names_database() -> bool:
    return "PROJ_DATA" in os.environ or "PROJ_LIB" in os.environ


def _has_database() -> bool:
    try:
        return pyproj.CRS("EPSG:4326").is_geographic
    except pyproj.exceptions.CRSError:
        return False


def mend_database() -> None:
    """Use the database that pyproj was installed with, if it cannot read the one that it found.

    Outside a wheel it prefers that of `PROJ_DATA` or `PROJ_LIB`, which other programs set.
    """
    if not environment_names_database():
        return
    with warnings.catch_warnings(action="ignore"):
        for folder in "share/proj", "Library/share/proj":
            if Path(sys.prefix, folder, "proj.db").is_file() and not _has_database():
                pyproj.datadir.set_data_dir(Path(sys.prefix, folder))
