"""Read all of a caller's inputs into a brief."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import shapely

from minimax.errors import InputError
from minimax.model.brief import Brief
from minimax.model.region import Region
from minimax.readers.areas import load_region
from minimax.readers.point_layers import read_points


def _areas(exclude: Any, region: Region) -> tuple[Region, ...]:
    """Excluded areas. Where they cannot say what their coordinates are, they are the region's."""
    areas = []
    for source in (
        exclude if isinstance(exclude, Sequence) and not isinstance(exclude, str) else [exclude]
    ):
        crs = "EPSG:4326" if isinstance(source, shapely.Geometry) else None
        if isinstance(source, Region):
            areas.append(source)
        else:
            areas.append(load_region(source, crs=crs if region.on_earth else "none"))
    return tuple(areas)


def make_brief(
    region: Any,
    *,
    where: Any = None,
    layer: str | None = None,
    crs: Any = None,
    existing: Any = None,
    existing_where: Any = None,
    include_closed: bool = False,
    across_border: bool = True,
    exclude: Any = None,
    candidates: Any = None,
    cover: Any = None,
) -> Brief:
    """Read a caller's inputs, and add them to a region or to a brief."""
    brief = (
        region
        if isinstance(region, Brief)
        else Brief(load_region(region, where=where, layer=layer, crs=crs))
    )
    if existing_where and existing is None:
        raise InputError(
            "existing_where filters the existing stations. Give those too.", "existing"
        )
    changes: dict[str, Any] = {} if across_border else {"across_border": False}
    if existing is not None:
        changes["existing"] = read_points(
            existing, brief.region, where=existing_where, closed=include_closed
        )
    for name, source in ("candidates", candidates), ("cover", cover):
        if source is not None:
            changes[name] = read_points(source, brief.region, closed=True)
    if exclude is not None:
        changes["excluded"] = _areas(exclude, brief.region)
    return replace(brief, **changes) if changes else brief


#: The options that `make_brief` takes.
INPUTS = set(make_brief.__kwdefaults__ or ())
