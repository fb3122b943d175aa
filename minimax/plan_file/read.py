"""Open a saved plan. docs/plan-format.md describes the format."""

import json
import re
from dataclasses import replace
from typing import Any

import numpy as np
import shapely

from minimax.errors import InputError
from minimax.geo.rings import polygons_of
from minimax.methods.bounds.certifier import MOST_POINTS, Certifier
from minimax.methods.registry import METHODS, title_of
from minimax.model.air.readings import Readings
from minimax.model.air.surface import Surface
from minimax.model.brief import Brief, checked_title
from minimax.model.certificate import Proof
from minimax.model.design import BY_HAND, Design, Record, measured
from minimax.model.lines import Lines
from minimax.model.note import Note, Notes, of_kind
from minimax.model.note_kinds import KINDS, DesignNote, Reason, RegionNote
from minimax.model.plan import MAX_SCENARIOS, PLAN_FORMAT, Plan
from minimax.model.points import Points, Population
from minimax.model.region import Region
from minimax.model.settings import MOST_PHASES, MOST_SITES, OPTIONS, OTHER_NUMBERS, Settings, check
from minimax.model.source import FilePath, Source
from minimax.model.stations import BLANKS, Stations, Status
from minimax.model.subdivisions import MOST_SUBDIVISIONS, Subdivisions
from minimax.model.tally import Tally
from minimax.model.zones import Zone, Zones
from minimax.plan_file.formats import Content, upgraded
from minimax.plan_file.paths import read_paths
from minimax.plan_file.readings import read_readings
from minimax.plan_file.surface import read_surface
from minimax.readers.areas.named_regions import chosen
from minimax.readers.formats.files import decode, gather
from minimax.readers.formats.geojson import geometry_of
from minimax.readers.formats.layer import Builder
from minimax.readers.formats.parsing import MALFORMED, cause_of
from minimax.readers.inputs import load_region
from minimax.readers.limits import MAX_ZONES, check_vertices, too_deeply_nested
from minimax.readers.points.read import read_points
from minimax.readers.roles import ROLES, Role

#: A design may have been given more sites than a search can place. Chosen.
MOST_STORED_SITES = 4 * MOST_SITES
#: A stored radius within this share of the one measured now is the same. Chosen, as many times the
#: few millionths to which an outline is stored.
SAME_RADIUS = 1e-4


def _texts(values: Any, count: int | None = None) -> tuple[str, ...]:
    if not isinstance(values, list) or count not in (None, len(values)):
        raise ValueError("a list of texts has the wrong length")
    return tuple(map(str, values))


def _user_columns(stored: Content, count: int) -> dict[str, list[str]]:
    return {name: list(_texts(cells, count)) for name, cells in stored.items()}


def _read_stations(stored: Content, base: Stations) -> Stations:
    """A table of stations, with the stored columns in place of its own."""
    changes: dict[str, Any] = {}
    for name in stored.keys() & BLANKS:
        if not isinstance(stored[name], list) or len(stored[name]) != len(base):
            raise ValueError(f"the stations' {name} are not one for each")
        changes[name] = tuple(map(type(BLANKS[name]), stored[name]))
    if "columns" in stored:
        changes["columns"] = _user_columns(stored["columns"], len(base))
    return replace(base, **changes)


#: Plans that lack `note_kinds` hold only sentences. These are those whose kind matters.
_SENTENCES = {
    "This is an example, not the state’s real network": RegionNote.EXAMPLE,
    "This choice of candidates is proven optimal.": DesignNote.PROVEN,
    "This is the best choice of candidates that was found;": DesignNote.UNPROVEN,
}


def _note(sentence: str, stored: Any) -> Note:
    """The note of the stored kind or, if this release cannot make that, the bare sentence."""
    if stored is None:
        kinds = [kind for start, kind in _SENTENCES.items() if sentence.startswith(start)]
        return Note(kinds[0]) if kinds else Note(DesignNote.SENTENCE, text=sentence)
    try:
        return Note(KINDS[stored["kind"]], **stored["values"])
    except MALFORMED:
        return Note(DesignNote.SENTENCE, text=sentence)


def _read_notes(content: Content) -> Notes:
    sentences = _texts(content["notes"])
    return tuple(map(_note, sentences, content.get("note_kinds") or [None] * len(sentences)))


def _read_tally(content: Content) -> Tally | None:
    if (stored := content.get("tally")) is None:
        return None
    tally = Tally(stored["read"], stored["noun"], stored["label"], tuple(stored["left_out"]))
    _ = tally.notes, tally.less(1, Reason.OUTSIDE).notes  # They fail here if it is damaged.
    return tally


def _read_region(content: Content, builder: Builder) -> Region:
    """A bundled region is the atlas's own only if that is still the outline that was saved."""
    listed = None if content["bundled"] is None else chosen(str(content["bundled"]))
    if listed is not None and (not listed.on_earth or content["geometry"] is None):
        return listed
    shape, notes = geometry_of(content["geometry"], builder), _read_notes(content)
    if listed is not None:
        if _is_outline_of(listed, shape):
            return listed if notes == listed.notes else replace(listed, notes=notes)
        if not of_kind(notes, RegionNote.SMALL_PARTS, RegionNote.EARLIER_OUTLINE):
            notes = (*notes, Note(RegionNote.EARLIER_OUTLINE, region=listed.name))
    region = load_region(shape, crs="EPSG:4326" if content["on_earth"] else "none")
    crs = content["source_crs"] and str(content["source_crs"])
    return replace(
        region,
        name=str(content["name"]),
        crs=crs,
        notes=notes,
        key=listed.key if listed else None,
        subdivisions=_read_subdivisions(content.get("subdivisions"), builder),
    )


def _read_subdivisions(content: Content | None, builder: Builder) -> Subdivisions | None:
    if content is None:
        return None
    shapes = [geometry_of(each, builder) for each in content["geometries"][: MOST_SUBDIVISIONS + 1]]
    areas = np.array([shapely.MultiPolygon(polygons_of(shape)) for shape in shapes], object)
    codes = {name: list(_texts(x, len(areas))) for name, x in content.get("codes", {}).items()}
    return Subdivisions(_texts(content["names"], len(areas)), areas, columns=codes)


def _is_outline_of(region: Region, shape: shapely.Geometry) -> bool:
    now = region.shape_from_map(region.outline)
    measures = [[x.area, x.length, *np.add(x.bounds, 1000)] for x in (now, shape)]
    return bool(np.allclose(measures[0], measures[1], rtol=1e-6, atol=0))


def _coordinates(values: Any, region: Region) -> np.ndarray:
    # Made an array first: as a string, it would be taken for a path.
    array = np.array(values, float).reshape(len(values), region.dimension)
    return read_points(Source(array), region).coordinates if len(array) else array


def _read_people(content: Content, region: Region) -> Population:
    coordinates = _coordinates(content["coordinates"], region)

    def counted(values: Any) -> np.ndarray:
        counts = np.array(values, float)
        if counts.shape != (len(coordinates),) or not np.all((counts >= 0) & (counts < 1e15)):
            raise ValueError("the population needs a number of people for each point")
        return counts

    groups = {name: counted(values) for name, values in content.get("groups", {}).items()}
    account = _read_notes(content), _read_tally(content)
    return Population(coordinates, counted(content["people"]), *account, groups)


def _read_pollution(content: Content | None, region: Region) -> Surface | None:
    if content is None:
        return None
    return read_surface(content, region, _read_notes(content), _read_tally(content))


class _PlanReader:
    """Reads each region, list of points and brief once, so that scenarios share them again."""

    def __init__(self, content: Content) -> None:
        builder = Builder()
        self.regions = [_read_region(region, builder) for region in content["regions"]]
        self.stored: list[Content] = content["points"]
        self.points: dict[int, Points] = {}
        self.zone_lists: dict[str, Zones] = {}
        self.briefs: dict[str, Brief] = {}
        self.own_region = self.regions[content["inputs"]["region"]]
        self.title = checked_title(content.get("title", ""))
        people = content["population"]
        #: The inputs that only inform, which a plan has once for all its designs.
        self.information: dict[str, Any] = {
            "population": None if people is None else _read_people(people, self.own_region),
            "readings": self.readings(content.get("readings")),
            "pollution": _read_pollution(content.get("pollution"), self.own_region),
        }

    def readings(self, content: Content | None) -> Readings | None:
        if content is None:
            return None
        stations = self.listed(content["stations"], self.own_region)
        return read_readings(content, stations, _read_notes(content), _read_tally(content))

    def listed(self, index: int, region: Region) -> Points:
        if index not in self.points:
            item = self.stored[index]
            count = len(item["coordinates"])
            if not count:
                raise ValueError("a list of points is empty")
            parts = (
                _coordinates(item["coordinates"], region),
                _texts(item["names"], count),
                _user_columns(item["columns"], count),
                _read_notes(item),
                _read_tally(item),
            )
            if "paths" in item:
                self.points[index] = Lines(*parts, paths=read_paths(item["paths"], count, region))
            else:
                self.points[index] = Points(*parts)
        return self.points[index]

    def zone(self, content: Content) -> Zone:
        distance = content["max_distance"]
        if distance is not None:
            distance = check("zone_distance", distance)
        least = int(check("zone_stations", content["min_stations"]))
        return Zone(self.regions[content["region"]], distance, least)

    def zones(self, content: Content) -> Zones:
        key = json.dumps(content, sort_keys=True)
        if key not in self.zone_lists:
            if len(content["items"]) > MAX_ZONES:
                raise ValueError(f"it has more than {MAX_ZONES:,} zones")
            items = tuple(map(self.zone, content["items"]))
            self.zone_lists[key] = Zones(items, _read_notes(content), _read_tally(content))
        return self.zone_lists[key]

    def item(self, role: Role, stored: Any, region: Region) -> Any:
        """The input that an *inputs* object has for a role."""
        if stored is None:
            return None
        if role.holds == "area":
            return self.regions[stored]
        if role.holds == "zones":
            return self.zones(stored)
        points = self.listed(stored, region)
        if isinstance(points, Lines) and not role.lines_title:
            raise ValueError(f"its {role.short} are lines")
        return points

    def brief(self, inputs: Content) -> Brief:
        key = json.dumps(inputs, sort_keys=True)
        if key not in self.briefs:
            region = self.regions[inputs["region"]]
            held: dict[str, Any] = {"across_border": bool(inputs["across_border"])}
            for role in ROLES.values():
                stored = inputs.get(role.field)
                if role.field in self.information:
                    own = region is self.own_region
                    held[role.field] = self.information[role.field] if own else None
                elif role.several:
                    items = dict.fromkeys(stored or ())
                    held[role.field] = tuple(self.item(role, each, region) for each in items)
                else:
                    held[role.field] = self.item(role, stored, region)
            brief = Brief(region, title=self.title, **held)
            stations = _read_stations(inputs.get("stations", {}), brief.stations)
            if stations.rows_of(Status.NEW):
                raise ValueError("an existing station is marked as new")
            self.briefs[key] = replace(brief, stations=stations)
        return self.briefs[key]

    def design(self, content: Content) -> Design:
        brief, method = self.brief(content["inputs"]), content["method"]
        if method not in METHODS | BY_HAND or len(content["sites"]) > MOST_STORED_SITES:
            raise ValueError("a design has an unknown method, or too many sites")
        settings = _read_settings(content["settings"]) if content["settings"] else None
        sites = _coordinates(content["sites"], brief.region)
        stations = _read_stations(content["stations"], Stations.at(sites))
        if len(stations.rows_of(Status.NEW)) != len(stations):
            raise ValueError("a new station is marked as existing")
        if not all(0 <= phase <= MOST_PHASES for phase in stations.phases):
            raise ValueError(f"a station's phase is not from 1 to {MOST_PHASES}")
        # The radius is measured again, so that an edited file cannot claim a false one.
        design = measured(brief, method, stations)
        same = abs(design.radius - content["radius"]) <= SAME_RADIUS * design.radius
        stages = {str(stage): float(radius) for stage, radius in content["stages"].items()}
        design = replace(design, settings=settings)
        return replace(
            design,
            proof=_read_proof(content["proof"], design) if content.get("proof") else None,
            title=BY_HAND.get(method) or title_of(METHODS[method], stages),
            optimal=bool(content["optimal"]) if same and content["optimal"] is not None else None,
            stopped=bool(content["stopped"]),
            seconds=float(content["seconds"]),
            notes=_read_notes(content),
            stages=stages,
            history=tuple(Record(str(s), float(t), float(r)) for s, t, r in content["history"]),
        ).rechecked()


def _read_proof(content: Content, design: Design) -> Proof:
    """It is checked again, so that an edited file cannot claim a false one."""
    weights = np.array(content["weights"], float)
    points = _coordinates(content["points"], design.region)
    radius = check("radius", content["radius"]) if content["radius"] != 0 else 0.0
    if (
        weights.shape != (len(points),)
        or len(points) > MOST_POINTS
        or not np.all(np.abs(weights) < 1e9)
    ):
        raise ValueError("a proof has too many points, or not a weight for each")
    return Certifier(design.open_brief).checked(
        radius, points, weights, bool(content["for_target"])
    )


def _read_options(stored: Content) -> Content:
    """Only options that steer the search: a file must not be able to name a path."""
    options = {}
    for name, value in stored.items():
        if name not in OPTIONS and name not in OTHER_NUMBERS:
            raise ValueError(f"the option {name[:40]} is unknown")
        if value is None or (name == "method" and value in BY_HAND):
            options[name] = value
        elif name in OPTIONS:
            options[name] = OPTIONS[name].checked(value)
        else:
            options[name] = check(name, value)
    return options


def _read_settings(stored: Content) -> Settings:
    unknown = stored.keys() - OPTIONS.keys()
    if unknown:
        raise ValueError(f"the option {min(unknown)[:40]} is unknown")
    return Settings.checked(**stored)


def _read_plan(content: Content) -> Plan:
    reader = _PlanReader(content)
    if len(content["scenarios"]) > MAX_SCENARIOS:
        raise ValueError(f"it has more than {MAX_SCENARIOS} scenarios")
    return Plan(
        reader.brief(content["inputs"]),
        None if content["design"] is None else reader.design(content["design"]),
        {str(item["name"]): reader.design(item["design"]) for item in content["scenarios"]},
        _read_options(content["options"]),
        within=None if content["within"] is None else check("within", content["within"]),
    )


def is_plan(data: bytes) -> bool:
    """Whether a file says that it is a plan, even if it is damaged."""
    return re.search(rb'"format"\s*:\s*"%s"' % PLAN_FORMAT.encode(), data) is not None


def decode_plan(data: bytes) -> Plan:
    check_vertices(data.count(b"[") / 2)
    try:
        return _read_plan(upgraded(json.loads(decode(data))))
    except InputError:
        raise
    except RecursionError:
        raise too_deeply_nested() from None
    except MALFORMED as error:
        cause = cause_of(error)[:200]
        raise InputError(f"The plan is damaged: {cause}. Open another copy.") from None


def open_plan(path: FilePath) -> Plan:
    """Open a plan that `minimax.save` or the dashboard wrote."""
    return decode_plan(next(iter(gather(path).values())))
