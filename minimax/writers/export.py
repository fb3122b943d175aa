"""Designs and regions as files."""

import os
import shutil
import uuid
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

import shapely

from minimax.analysis.comparison import Comparison
from minimax.analysis.service import service_areas, station_table
from minimax.errors import InputError
from minimax.model.design import Design
from minimax.model.plan import Plan
from minimax.model.region import Region
from minimax.model.units import KM, Unit, titled, unit_for
from minimax.plots import style
from minimax.writers import gis
from minimax.writers.gis import Features
from minimax.writers.plan_json import encode_plan
from minimax.writers.spreadsheets import Columns, to_csv, to_xlsx

TABLES = ("csv", "xlsx")
LAYERS = ("geojson", "gpkg", "kml")
PICTURES = ("png", "svg", "pdf")
PLANS = ("json", "html")
COMPARISONS = TABLES + PICTURES


def kinds(region: Region) -> list[str]:
    """The formats, by extension, that can hold a design in this region."""
    if region.outline is None:
        return list(TABLES)
    return [kind for kind in TABLES + LAYERS + PICTURES if region.on_earth or kind != "kml"]


def _check_kind(kind: str, allowed: Sequence[str], called: str) -> None:
    if kind not in allowed:
        listed = ", ".join(f".{name}" for name in allowed)
        raise InputError(f"{called} is not a format for this result. Use one of {listed}.")


def _headed(name: str, unit: Unit, power: str = "") -> str:
    return f"{name}_{unit.symbol}{power}" if unit.symbol else name


def station_rows(design: Design, unit: Unit) -> Columns:
    """What every format says about each station."""
    table = station_table(design)
    if "area" in table:
        table[_headed("area", unit, "2")] = table.pop("area") * unit.factor**2
        table[_headed("worst_distance", unit)] = table.pop("worst_distance") * unit.factor
    return {str(name): column.tolist() for name, column in table.items()}


def _worst_case(design: Design, unit: Unit) -> Columns:
    return {
        "station": [design.names[design.nearest_site]],
        _headed("distance", unit): [design.radius * unit.factor],
    }


def _summary(design: Design, unit: Unit) -> Columns:
    facts = {
        "Region": design.region.name,
        "Stations": len(design.network),
        "Method": design.method,
        titled("Worst-case distance", unit.symbol): design.radius * unit.factor,
        "Exact": "yes" if design.exact else "no: the true distance may be longer",
        "Farthest from": design.names[design.nearest_site],
    }
    for axis, value in zip(design.region.axes, design.farthest_point.tolist(), strict=True):
        facts[f"Farthest point, {axis}"] = value
    return {"item": list(facts), "value": list(facts.values())}


def _layers(design: Design, stations: Features, unit: Unit) -> list[Features]:
    region = design.region
    red = region.line(design.network[design.nearest_site], design.farthest_point)
    areas = [region.shape_from_map(area) for area in service_areas(design)]
    served = [index for index, area in enumerate(areas) if not area.is_empty]
    columns = {name: [values[i] for i in served] for name, values in stations.columns.items()}
    return [
        stations,
        Features("worst_case", [red], _worst_case(design, unit), style.WORST),
        Features("service_areas", [areas[i] for i in served], columns, style.SERVICE_AREA),
    ]


def encode(design: Design, kind: str, unit: Unit = KM) -> bytes:
    """A design as the content of a file. `unit` is for lengths and areas, not coordinates."""
    region = design.region
    _check_kind(kind, kinds(region), f"'{kind}'")
    unit = unit_for(region, unit)
    if kind in PICTURES:
        from minimax.plots.printed_map import map_figure, picture

        return picture(map_figure(design, unit), kind)
    rows = station_rows(design, unit)
    if kind == "csv":
        return to_csv(rows)
    if kind == "xlsx":
        return to_xlsx({"Stations": rows, "Summary": _summary(design, unit)})
    # Coordinates among the attributes would go stale when a station is moved in a GIS.
    attributes = {name: values for name, values in rows.items() if name not in region.axes}
    stations = Features("stations", shapely.points(design.network), attributes, style.STATION)
    if kind == "geojson":
        return gis.to_geojson(stations, region.on_earth)
    if kind == "gpkg":
        return gis.to_gpkg(_layers(design, stations, unit), region.on_earth)
    return gis.to_kml(region.name, _layers(design, stations, unit))


def encode_comparison(comparison: Comparison, kind: str) -> bytes:
    if not comparison.designs:
        raise InputError("The comparison was stopped before any design was done. Run it again.")
    if kind in PICTURES:
        from minimax.plots.comparison_figures import comparison_figure
        from minimax.plots.printed_map import picture

        return picture(
            comparison_figure(comparison, unit_for(comparison.designs[0].region, KM)), kind
        )
    rows = {str(name): column.tolist() for name, column in comparison.table().items()}
    return to_csv(rows) if kind == "csv" else to_xlsx({"Comparison": rows})


def encode_whole(plan: Plan, kind: str, unit: Unit = KM) -> bytes:
    """A plan as its own file ("json") or as a report ("html")."""
    if kind == "json":
        return encode_plan(plan)
    from minimax.writers.report import report

    return report(plan, unit)


def encode_region(region: Region) -> bytes:
    """A region as GeoJSON."""
    if region.outline is None:
        raise InputError(f"{region.name} has no outline to write: it is not two-dimensional.")
    outline = Features("region", [region.shape_from_map(region.outline)], {"name": [region.name]})
    return gis.to_geojson(outline, region.on_earth)


def check_target(path: str | os.PathLike[str], allowed: Sequence[str]) -> str:
    """The format that a path asks for; checked before a run, so that no result is wasted."""
    path = Path(path)
    kind = path.suffix.lower().lstrip(".")
    _check_kind(kind, allowed, path.name)
    if not os.path.isdir(path.parent):
        raise InputError(f"The folder {path.parent} does not exist. Create it or choose another.")
    if os.path.isdir(path):
        raise InputError(f"{path} is a folder. Give the name of a file.")
    return kind


def save(result: Design | Comparison | Plan, path: str | os.PathLike[str]) -> None:
    """Write a design, a plan or a comparison in the format that the path's extension names.

    Tables go to .csv or .xlsx, layers to .geojson, .gpkg or .kml, and figures to .png, .svg or
    .pdf. The whole plan goes to .json, and its report to .html. If writing fails, an existing
    file is left whole.
    """
    if isinstance(result, Comparison):
        replace_file(path, encode_comparison(result, check_target(path, COMPARISONS)))
        return
    plan = result if isinstance(result, Plan) else Plan.of(result)
    kind = check_target(path, kinds(plan.brief.region) + list(PLANS) if plan.design else PLANS)
    if kind in PLANS:
        replace_file(path, encode_whole(plan, kind))
    elif plan.design:
        replace_file(path, encode(plan.design, kind))


def replace_file(path: str | os.PathLike[str], content: bytes) -> None:
    """Write beside the target and then rename, so that nobody sees half a file."""
    target = Path(os.path.realpath(path))
    draft = target.with_name(f".{uuid.uuid4().hex}.tmp")
    try:
        with draft.open("wb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        if target.exists():
            shutil.copymode(target, draft)
        draft.replace(target)
    except OSError as error:
        raise InputError(
            f"Could not write {path} ({error.strerror}). Close it if it is open, "
            "or choose another path."
        ) from None
    finally:
        with suppress(OSError):
            draft.unlink()
