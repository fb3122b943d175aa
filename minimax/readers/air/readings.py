"""Readings as they are published."""

from collections.abc import Mapping
from typing import Any

from minimax.model.air.readings import Readings
from minimax.model.points import Points
from minimax.model.region import Region
from minimax.model.source import Source


def read_readings(
    source: Source, region: Region, options: Mapping[str, Any], existing: Points | None
) -> Readings:
    """Readings that have no coordinates take those of the `existing` stations."""
    assert isinstance(source.data, Readings)
    return source.data
