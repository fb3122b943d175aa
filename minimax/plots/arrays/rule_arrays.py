"""The rules on a map: the labels of zones, and the marks of the rules that a design breaks."""

from collections.abc import Collection, Sequence

import numpy as np
import shapely

from minimax.model.air.surface import Patch
from minimax.model.design import Design
from minimax.model.rules import MoreStations, Rule, ZoneStations
from minimax.model.units import Unit
from minimax.model.zones import MappedZone, Zone
from minimax.plots.arrays.canvas import Canvas, lighten
from minimax.plots.arrays.map_arrays import Arrays, edges, shortened, zone_shape
from minimax.text import counted

#: The most characters of a zone's name on a map. Chosen.
LONGEST_ZONE_NAME = 24
#: Only so many of the worst breaches have words beside their marks. Chosen.
MOST_WORDED = 5


def zone_kind(zone: MappedZone) -> str:
    """What a legend calls it."""
    return "Zone" if isinstance(zone.given, Zone) else "Hot spot"


def zone_label(zone: MappedZone, unit: Unit) -> str:
    """Its name, and on a second line its rule; or for a hot spot, its peak."""
    if isinstance(zone.given, Patch):
        name, _, peak = zone.name.partition(", ")
        return f"{name}\n{shortened(peak, LONGEST_ZONE_NAME)}"
    rules = [f"within {unit.length(zone.max_distance)}"] if zone.max_distance else []
    if zone.min_stations:
        rules.append(counted(zone.min_stations, "station"))
    return f"{shortened(zone.name, LONGEST_ZONE_NAME)}\n{', '.join(rules)}"


def zone_labels(canvas: Canvas, zones: Sequence[MappedZone], unit: Unit) -> Arrays:
    """For each zone: a point inside it, its label, and its width on the canvas."""
    shapes = [canvas.place(lighten(zone_shape(zone))) for zone in zones]
    x, y = shapely.get_coordinates(shapely.point_on_surface(shapes)).T
    west, _, east, _ = shapely.bounds(shapes).T
    labels = [zone_label(zone, unit) for zone in zones]
    return {"x": x.copy(), "y": y.copy(), "label": labels, "width": east - west}


def breaches(
    canvas: Canvas, design: Design, unit: Unit, broken: Collection[Rule] | None = None
) -> Arrays:
    """A row for each broken rule, the worst first: a line, and a label at (x, y).

    The line is the distance that breaks the rule, or the edge of a zone that lacks stations.
    `broken` takes the place of the design's own `broken_rules`.
    """
    columns: Arrays = {"xs": [], "ys": [], "x": [], "y": [], "label": []}
    if broken is None:
        broken = design.broken_rules
    for rank, rule in enumerate(broken, 1):
        if isinstance(rule, ZoneStations):
            line = edges([canvas.place(lighten(zone_shape(rule.zone)))])
            xs, ys = line["x"], line["y"]
            x, y = xs[np.nanargmax(ys)], np.nanmax(ys)
            words = f"lacks {counted(rule.least - rule.count_in(design), 'station')}"
        elif (ends := rule.breach_line(design)) is not None:
            xs, ys = canvas.project(ends).T.copy()
            x, y = xs.mean(), ys.mean()
            side = "close" if rule.more_stations is MoreStations.HURT else "far"
            words = f"{unit.length(rule.miss(design))} too {side}"
        else:
            continue
        if rank > MOST_WORDED:
            words = ""
        elif rank == 1 and len(broken) > 1:
            words = f"Worst: {words}"
        for name, value in zip(columns, (xs, ys, x, y, words), strict=True):
            columns[name].append(value)
    return columns
