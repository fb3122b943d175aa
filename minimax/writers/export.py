"""Designs and regions as files."""

from collections.abc import Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np
import shapely

from minimax.analysis.comparison import Comparison
from minimax.analysis.service import measure_service
from minimax.analysis.trade_off import Tradeoff
from minimax.atlas.bundle import CREDIT
from minimax.errors import InputError
from minimax.model.design import Design
from minimax.model.features import geodataframe
from minimax.model.note import ReportFormatter
from minimax.model.plan import Plan
from minimax.model.points import Population
from minimax.model.region import Region
from minimax.model.source import FilePath
from minimax.model.units import KM, PLAIN, Unit, titled, unit_for
from minimax.plan_file.write import encode_plan
from minimax.plots import style
from minimax.plots.arrays.axis_pair import Pair, canvas_for
from minimax.plots.print.comparisons import comparison_figure
from minimax.plots.print.station_map import map_figure, picture
from minimax.plots.replay.scenes import replay_of
from minimax.writers import gis
from minimax.writers.disk import check_format, check_target, replace_file
from minimax.writers.spreadsheets import Columns, columns_of, to_csv, to_xlsx

if TYPE_CHECKING:
    import pandas as pd
    from geopandas import GeoDataFrame

TABLES = ("csv", "xlsx")
LAYERS = ("geojson", "gpkg", "kml")
PICTURES = ("png", "svg", "pdf")
PLANS = ("json", "html")
ANIMATION = "gif"
COMPARISONS = (*TABLES, *PICTURES, ANIMATION)
TRADE_OFFS = TABLES + PICTURES + PLANS
#: The most runs that fit side by side in an animation. Chosen.
MOST_ANIMATED = 12
COLOURS = {
    "stations": style.STATION,
    "worst_case": style.WORST,
    "service_areas": style.SERVICE_AREA,
}


def formats_for(region: Region) -> list[str]:
    """The formats, by extension, that can hold a design in this region."""
    if region.outline is None:
        return [*TABLES, ANIMATION]
    kinds = *TABLES, *LAYERS, *PICTURES, ANIMATION
    return [kind for kind in kinds if region.on_earth or kind != "kml"]


def _headed(name: str, unit: Unit, power: str = "") -> str:
    return f"{name}_{unit.symbol}{power}" if unit.symbol else name


def station_rows(design: Design, unit: Unit, people: Population | None = None) -> Columns:
    """What every format says about each station. `people` must be known to be in the region."""
    if design.region.outline is None:
        return columns_of(design.station_table())
    table = measure_service(design, people, None).table
    table[_headed("area", unit, "2")] = table.pop("area") * unit.factor**2
    for name in "worst_distance", "radius_if_closed":
        table[_headed(name, unit)] = table.pop(name).replace(np.inf, np.nan) * unit.factor
    if people is not None:
        table["people"] = table.pop("people")
    if design.region.on_earth:
        del table["place"]
        table["place"] = design.places_in(unit)[:-1]
    return columns_of(table)


def _worst_case(design: Design, unit: Unit) -> Columns:
    columns: Columns = {
        "station": [design.names[design.nearest_site]],
        _headed("distance", unit): [design.radius * unit.factor],
    }
    return columns | {"place": design.places_in(unit)[-1:]} if design.region.on_earth else columns


def _summary(design: Design, unit: Unit, people: Population | None) -> Columns:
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
    if design.region.on_earth:
        facts["Farthest point, place"] = design.places_in(unit)[-1]
        facts["Source of the places"] = CREDIT
    if people is not None and people.notes:
        facts["About the people"] = " ".join(map(ReportFormatter().say, people.notes))
    return {"item": list(facts), "value": list(facts.values())}


def _layers(design: Design, rows: Columns, unit: Unit) -> dict[str, "GeoDataFrame"]:
    region, network = design.region, design.network
    red_line = region.line(network[design.nearest_site], design.farthest_point)
    shapes = map(region.shape_from_map, region.service_areas(network))
    areas = geodataframe(rows, shapes, region.on_earth)
    return {
        "stations": geodataframe(rows, shapely.points(network), region.on_earth),
        "worst_case": geodataframe(_worst_case(design, unit), [red_line], region.on_earth),
        "service_areas": areas[~areas.is_empty],
    }


def encode_animation(
    designs: Sequence[Design],
    unit: Unit = KM,
    people: Population | None = None,
    pair: Pair = (0, 1),
    stage: str | None = None,
) -> bytes:
    """The runs that made some designs, or one `stage` of them, side by side as a GIF."""
    from minimax.plots.replay.animation import animation

    if len(designs) > MOST_ANIMATED:
        raise InputError(f"An animation has room for {MOST_ANIMATED} runs. Compare fewer.")
    region = designs[0].region
    canvas, unit = canvas_for(region, pair), unit_for(region, unit)
    return animation([replay_of(each, canvas, unit, stage) for each in designs], unit, people)


def encode_design(
    design: Design, kind: str, unit: Unit = KM, people: Population | None = None
) -> bytes:
    """A design as the content of a file. `unit` is for lengths and areas, not coordinates."""
    region = design.region
    check_format(kind, formats_for(region), f"'{kind}'")
    unit = unit_for(region, unit)
    if kind in PICTURES:
        return picture(map_figure(design, unit, people), kind)
    if kind == ANIMATION:
        return encode_animation([design], unit, people)
    rows = station_rows(design, unit, people)
    if kind == "csv":
        return to_csv(rows)
    if kind == "xlsx":
        return to_xlsx({"Stations": rows, "Summary": _summary(design, unit, people)})
    # Coordinates among the attributes would go stale when a station is moved in a GIS.
    attributes = {name: values for name, values in rows.items() if name not in region.axes}
    if kind == "geojson":
        points = shapely.points(design.network)
        return gis.to_geojson(geodataframe(attributes, points, region.on_earth))
    layers = _layers(design, attributes, unit)
    return gis.to_gpkg(layers) if kind == "gpkg" else gis.to_kml(region.name, layers, COLOURS)


def _in_unit(table: "pd.DataFrame", unit: Unit) -> Columns:
    lengths = ["radius", "mean_distance"]
    table[lengths] *= unit.factor
    return columns_of(table.rename(columns={name: _headed(name, unit) for name in lengths}))


def encode_comparison(comparison: Comparison, kind: str, unit: Unit | None = None) -> bytes:
    """The table, figure or animation. With a `unit`, a table's lengths are in it and say so."""
    if not comparison.designs:
        raise InputError("The comparison was stopped before any design was done. Run it again.")
    if kind in PICTURES:
        return picture(comparison_figure(comparison, unit or KM), kind)
    if kind == ANIMATION:
        return encode_animation(comparison.designs, unit or KM)
    rows = _in_unit(comparison.table(), unit or PLAIN)
    return to_csv(rows) if kind == "csv" else to_xlsx({"Comparison": rows})


def encode_tradeoff(found: Tradeoff, kind: str, unit: Unit = KM) -> bytes:
    """The chart, the table, or a plan or report that has each design as a scenario."""
    if not found.designs:
        raise InputError("The trade-off was stopped before any design was done. Run it again.")
    first = found.designs[0]
    if kind in PICTURES:
        from minimax.plots.interactive.printing import tradeoff_figure

        return picture(tradeoff_figure(found, unit), kind)
    unit = unit_for(first.region, unit)
    if kind in PLANS:
        scenarios = {f"Design {k}": each for k, each in enumerate(found.designs, 1)}
        return encode_plan_or_report(replace(Plan.of(first), scenarios=scenarios), kind, unit)
    rows = _in_unit(found.table(), unit)
    return to_csv(rows) if kind == "csv" else to_xlsx({"Trade-off": rows})


def encode_plan_or_report(plan: Plan, kind: str, unit: Unit = KM) -> bytes:
    """A plan as its own file ("json") or as a report ("html")."""
    if kind == "json":
        return encode_plan(plan)
    from minimax.writers.report import report

    return report(plan, unit)


def encode_region(region: Region) -> bytes:
    """A region as GeoJSON."""
    return gis.to_geojson(region.to_geodataframe())


def save(result: Design | Comparison | Tradeoff | Plan, path: FilePath) -> None:
    """Write a design, a plan, a comparison or a trade-off in the format of the path's extension.

    Tables go to .csv or .xlsx, layers to .geojson, .gpkg or .kml, and figures to .png, .svg or
    .pdf. The run itself goes to .gif, the whole plan to .json, and its report to .html. If writing
    fails, an existing file is left whole.
    """
    if isinstance(result, Comparison):
        replace_file(path, encode_comparison(result, check_target(path, COMPARISONS)))
        return
    if isinstance(result, Tradeoff):
        replace_file(path, encode_tradeoff(result, check_target(path, TRADE_OFFS)))
        return
    plan = result if isinstance(result, Plan) else Plan.of(result)
    kind = check_target(
        path, formats_for(plan.brief.region) + list(PLANS) if plan.design else PLANS
    )
    if kind in PLANS:
        replace_file(path, encode_plan_or_report(plan, kind))
    elif plan.design:
        design = plan.informed(plan.design)
        replace_file(path, encode_design(design, kind, people=plan.people_for(design)))
