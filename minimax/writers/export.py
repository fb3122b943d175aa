"""Results and regions as files."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, TypeVar

import shapely

from minimax.analysis.air.assessment import Assessment
from minimax.analysis.comparison import Comparison
from minimax.analysis.trade_off import Tradeoff
from minimax.atlas.bundle import CREDIT
from minimax.errors import InputError
from minimax.model.brief import checked_title
from minimax.model.design import Design
from minimax.model.features import geodataframe
from minimax.model.note import ReportFormatter
from minimax.model.plan import Plan
from minimax.model.points import Population
from minimax.model.region import Region
from minimax.model.source import FilePath
from minimax.model.stations import Status
from minimax.model.units import KM, PLAIN, Unit, titled, unit_for
from minimax.plan_file.write import encode_plan
from minimax.plots import style
from minimax.plots.arrays.axis_pair import Pair, canvas_for
from minimax.plots.print.comparisons import comparison_figure
from minimax.plots.print.station_map import map_figure, picture
from minimax.plots.replay.scenes import replay_of
from minimax.writers import gis
from minimax.writers.air_words import measure_of
from minimax.writers.assessment_sheets import assessed_rows, assessment_sheets
from minimax.writers.disk import check_format, check_target, replace_file
from minimax.writers.spreadsheets import Columns, columns_of, to_csv, to_xlsx
from minimax.writers.station_columns import headed, rows_without_figures, station_rows

if TYPE_CHECKING:
    import pandas as pd
    from geopandas import GeoDataFrame

_Titled = TypeVar("_Titled", Design, Assessment)

TABLES = ("csv", "xlsx")
LAYERS = ("geojson", "gpkg", "kml")
WAYPOINTS = "gpx"
PICTURES = ("png", "svg", "pdf")
PLANS = ("json", "html")
#: The other HTML page of a plan, beside its report.
FIELD_SHEET = "field-sheet"
ANIMATION = "gif"
COMPARISONS = (*TABLES, *PICTURES, ANIMATION)
TRADE_OFFS = TABLES + PICTURES + PLANS
ASSESSMENTS = (*TABLES, *PICTURES, "html")
#: The most runs that fit side by side in an animation. Chosen.
MOST_ANIMATED = 12
COLOURS = {
    "stations": style.STATION,
    "worst_case": style.WORST,
    "service_areas": style.SERVICE_AREA,
    "closed": style.MUTED,
}


def formats_for(region: Region) -> list[str]:
    """The formats, by extension, that can hold a design in this region."""
    if region.outline is None:
        return [*TABLES, ANIMATION]
    kinds = *TABLES, *LAYERS, WAYPOINTS, *PICTURES, ANIMATION
    return [kind for kind in kinds if region.on_earth or kind not in ("kml", WAYPOINTS)]


def _worst_case(design: Design, unit: Unit) -> Columns:
    columns: Columns = {
        "station": [design.names[design.nearest_site]],
        headed("distance", unit): [design.radius * unit.factor],
    }
    return columns | {"place": design.places_in(unit)[-1:]} if design.region.on_earth else columns


def _exactness(design: Design) -> str:
    if "cover" in design.brief.along_lines:
        return "at points along the lines, whose step the notes give"
    return "yes" if design.exact else "no: the true distance may be longer"


def _summary(design: Design, unit: Unit, people: Population | None) -> Columns:
    facts = {
        "Region": design.region.name,
        "Stations": len(design.network),
        "Method": design.method,
        titled("Worst-case distance", unit.symbol): design.radius * unit.factor,
        "Exact": _exactness(design),
        "Farthest from": design.names[design.nearest_site],
    }
    for axis, value in zip(design.region.axes, design.farthest_point.tolist(), strict=True):
        facts[f"Farthest point, {axis}"] = value
    if design.region.on_earth:
        facts["Farthest point, place"] = design.places_in(unit)[-1]
        facts["Source of the places"] = CREDIT
    if not design.objective.is_radius:
        goal = design.objective
        facts[goal.heading(design.brief, unit)] = goal.shown(goal.value(design), unit)
    if design.brief.title:
        facts["Title"] = design.brief.title
    if people is not None and people.notes:
        facts["About the people"] = " ".join(map(ReportFormatter().say, people.notes))
    return {"item": list(facts), "value": list(facts.values())}


def _phases(design: Design, unit: Unit) -> Columns:
    """The figures once each phase is built."""
    phases = design.phases
    columns: Columns = {
        "phase": [phase.number for phase in phases],
        "stations": [phase.stations for phase in phases],
        headed("radius", unit): [phase.radius * unit.factor for phase in phases],
        headed("mean_distance", unit): [
            phase.mean_distance and phase.mean_distance * unit.factor for phase in phases
        ],
        "share_within": [phase.share_within for phase in phases],
    }
    return {name: cells for name, cells in columns.items() if cells[0] is not None}


def _stand_ins(design: Design) -> Columns:
    closures, readings = design.closures, design.brief.readings
    assert readings is not None
    return {
        "station": [each.name for each in closures],
        "level": [each.level for each in closures],
        "among_highest": [each.among_highest for each in closures],
        "error": [each.error for each in closures],
        "stand_ins": ["; ".join(each.stand_ins) for each in closures],
        "level_of": [measure_of(readings)] * len(closures),
    }


def _sheets(design: Design, unit: Unit, people: Population | None) -> dict[str, Columns]:
    sheets = {
        "Stations": station_rows(design, unit, people),
        "Summary": _summary(design, unit, people),
    }
    if len(design.closed):
        sheets["Closed"] = rows_without_figures(design, unit, Status.CLOSED)
    if design.closure_error is not None:
        sheets["Stand-ins"] = _stand_ins(design)
    if design.phases:
        sheets["Phases"] = _phases(design, unit)
    return sheets


def _features(
    region: Region, rows: Columns, shapes: Iterable[shapely.Geometry] | None = None
) -> "GeoDataFrame":
    """Some stations' rows, each with a shape or else with the station's point."""
    if shapes is None:
        shapes = shapely.points(*(rows[axis] for axis in region.axes))
    # Coordinates among the attributes would go stale when a station is moved in a GIS.
    attributes = {name: values for name, values in rows.items() if name not in region.axes}
    layer = geodataframe(attributes, shapes, region.on_earth)
    # Beside a blank, pandas would turn phase 1 into 1.0.
    if None in rows.get("phase", ()):
        layer["phase"] = layer["phase"].astype("Int64")
    return layer


def _layers(design: Design, rows: Columns, unit: Unit) -> dict[str, "GeoDataFrame"]:
    region, network = design.region, design.network
    red_line = region.line(network[design.nearest_site], design.farthest_point)
    shapes = map(region.shape_from_map, region.service_areas(network))
    areas = _features(region, rows, shapes)
    layers = {
        "stations": _features(region, rows),
        "worst_case": geodataframe(_worst_case(design, unit), [red_line], region.on_earth),
        "service_areas": areas[~areas.is_empty],
    }
    if len(design.closed):
        layers["closed"] = _features(region, rows_without_figures(design, unit, Status.CLOSED))
    return layers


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
    design: Design,
    kind: str,
    unit: Unit = KM,
    people: Population | None = None,
    list_closed: bool = False,
) -> bytes:
    """A design as the content of a file. `unit` is for lengths and areas, not coordinates.

    `list_closed` adds the closed stations to the formats that have no sheet or layer for them.
    """
    region = design.region
    check_format(kind, formats_for(region), f"'{kind}'")
    unit = unit_for(region, unit)
    if kind in PICTURES:
        return picture(map_figure(design, unit, people), kind)
    if kind == ANIMATION:
        return encode_animation([design], unit, people)
    if kind == "xlsx":
        return to_xlsx(_sheets(design, unit, people))
    title = design.brief.title or region.name
    if kind == WAYPOINTS:
        rows = rows_without_figures(design, unit, Status.NEW, Status.EXISTING)
        return gis.to_gpx(title, _features(region, rows))
    rows = station_rows(design, unit, people, list_closed and kind in ("csv", "geojson"))
    if kind == "csv":
        return to_csv(rows)
    if kind == "geojson":
        return gis.to_geojson(_features(region, rows))
    layers = _layers(design, rows, unit)
    return gis.to_gpkg(layers) if kind == "gpkg" else gis.to_kml(title, layers, COLOURS)


def _in_unit(table: "pd.DataFrame", unit: Unit) -> Columns:
    lengths = ["radius", "mean_distance"]
    table[lengths] *= unit.factor
    return columns_of(table.rename(columns={name: headed(name, unit) for name in lengths}))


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
        plan = replace(Plan.of(first), scenarios=scenarios)
        return encode_plan_or_report(plan, kind, unit, found)
    rows = _in_unit(found.table(), unit)
    return to_csv(rows) if kind == "csv" else to_xlsx({"Trade-off": rows})


def encode_assessment(assessment: Assessment, kind: str, unit: Unit = KM) -> bytes:
    """The stations' table, the workbook, the correlation matrix or the report."""
    check_format(kind, ASSESSMENTS, f"'{kind}'")
    unit = unit_for(assessment.brief.region, unit)
    if kind in PICTURES:
        from minimax.plots.interactive.printing import correlation_figure

        return picture(correlation_figure(assessment), kind)
    if kind == "html":
        from minimax.writers.pages.report import assessment_report

        return assessment_report(assessment, unit)
    if kind == "csv":
        return to_csv(assessed_rows(assessment))
    return to_xlsx(assessment_sheets(assessment, unit))


def encode_plan_or_report(
    plan: Plan, kind: str, unit: Unit = KM, tradeoff: Tradeoff | None = None
) -> bytes:
    """A plan as its own file ("json"), its FIELD_SHEET, or a report ("html") with any trade-off."""
    if kind == "json":
        return encode_plan(plan)
    from minimax.writers.pages.field_sheet import field_sheet
    from minimax.writers.pages.report import report

    return field_sheet(plan, unit) if kind == FIELD_SHEET else report(plan, unit, tradeoff)


def encode_region(region: Region) -> bytes:
    """A region as GeoJSON."""
    return gis.to_geojson(region.to_geodataframe())


def check_choices(kind: str, list_closed: bool, field_sheet: bool) -> None:
    """Refuse a choice that a format would ignore."""
    if field_sheet and kind != "html":
        raise InputError("The field sheet is a page to print. Save it as .html.", "field_sheet")
    if list_closed and kind == WAYPOINTS:
        message = "Waypoints cannot be marked as closed. List closed stations in .csv or .geojson."
        raise InputError(message, "list_closed")


def _with_title(result: _Titled, title: str) -> _Titled:
    return replace(result, brief=result.brief.with_input("title", checked_title(title)))


def save(
    result: Design | Comparison | Tradeoff | Assessment | Plan,
    path: FilePath,
    *,
    title: str | None = None,
    list_closed: bool = False,
    field_sheet: bool = False,
) -> None:
    """Write a result or a plan in the format of the path's extension.

    Tables go to .csv or .xlsx, layers to .geojson, .gpkg or .kml, waypoints to .gpx, and figures to
    .png, .svg or .pdf. The run itself goes to .gif, the whole plan to .json, and its report to
    .html. An assessment has a table, a workbook, a figure and a report. If writing fails, an
    existing file is left whole.

    `title` takes the place of the result's own. `list_closed` adds the closed stations to .csv and
    .geojson. With `field_sheet`, .html has a block for each new station, in place of the report.
    """
    if field_sheet and not isinstance(result, Design | Plan):
        raise InputError("A field sheet is for one design. Save one of those.", "field_sheet")
    if isinstance(result, Assessment):
        if title is not None:
            result = _with_title(result, title)
        replace_file(path, encode_assessment(result, check_target(path, ASSESSMENTS)))
        return
    if isinstance(result, Comparison | Tradeoff):
        if title is not None:
            result = replace(result, designs=tuple(_with_title(x, title) for x in result.designs))
        if isinstance(result, Comparison):
            replace_file(path, encode_comparison(result, check_target(path, COMPARISONS)))
        else:
            replace_file(path, encode_tradeoff(result, check_target(path, TRADE_OFFS)))
        return
    plan = result if isinstance(result, Plan) else Plan.of(result)
    if title is not None:
        plan = plan.with_title(title)
    kind = check_target(
        path, formats_for(plan.brief.region) + list(PLANS) if plan.design else PLANS
    )
    check_choices(kind, list_closed, field_sheet)
    if kind in PLANS:
        replace_file(path, encode_plan_or_report(plan, FIELD_SHEET if field_sheet else kind))
    elif plan.design:
        design = plan.informed(plan.design)
        replace_file(path, encode_design(design, kind, KM, plan.people_for(design), list_closed))
