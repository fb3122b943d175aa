"""Open a saved plan. docs/plan-format.md describes the format."""

import json
import re
from dataclasses import replace
from typing import Any

import numpy as np
import shapely

from minimax.errors import InputError
from minimax.methods.bounds.certifier import MOST_POINTS, Certifier
from minimax.methods.registry import METHODS, title_of
from minimax.model.brief import Brief
from minimax.model.certificate import Proof
from minimax.model.design import BY_HAND, Design, Record, measured
from minimax.model.note import Note, Notes, of_kind
from minimax.model.note_kinds import Kind, Reason
from minimax.model.plan import MAX_SCENARIOS, PLAN_FORMAT, PLAN_VERSION, Plan
from minimax.model.points import Points, Population
from minimax.model.region import Region
from minimax.model.settings import EFFORTS, GOALS, LIMITS, Settings, check
from minimax.model.source import FilePath, Source
from minimax.model.tally import Tally
from minimax.model.zones import Zone, Zones
from minimax.readers.areas.named_regions import chosen
from minimax.readers.formats.contents import MALFORMED
from minimax.readers.formats.files import decode, gather
from minimax.readers.formats.geojson import geometry_of
from minimax.readers.formats.layer import Builder
from minimax.readers.inputs import load_region
from minimax.readers.limits import MAX_ZONES, check_vertices, too_deeply_nested
from minimax.readers.points.read import read_points


def _texts(values: Any, count: int | None = None) -> tuple[str, ...]:
    if not isinstance(values, list) or count not in (None, len(values)):
        raise ValueError("a list of texts has the wrong length")
    return tuple(map(str, values))


#: Plans that lack `note_kinds` hold only sentences. These are those whose kind matters.
_SENTENCES = {
    "This is an example, not the state’s real network": Kind.EXAMPLE,
    "This choice of candidates is proven optimal.": Kind.PROVEN,
    "This is the best choice of candidates that was found;": Kind.UNPROVEN,
}


def _note(sentence: str, stored: Any) -> Note:
    """The note of the stored kind or, if this release cannot make that, the bare sentence."""
    if stored is None:
        kinds = [kind for start, kind in _SENTENCES.items() if sentence.startswith(start)]
        return Note(kinds[0]) if kinds else Note(Kind.SENTENCE, text=sentence)
    try:
        return Note(Kind[stored["kind"]], **stored["values"])
    except MALFORMED:
        return Note(Kind.SENTENCE, text=sentence)


def _read_notes(content: dict[str, Any]) -> Notes:
    sentences = _texts(content["notes"])
    return tuple(map(_note, sentences, content.get("note_kinds") or [None] * len(sentences)))


def _read_tally(content: dict[str, Any]) -> Tally | None:
    if (stored := content.get("tally")) is None:
        return None
    tally = Tally(stored["read"], stored["noun"], stored["label"], tuple(stored["left_out"]))
    _ = tally.notes, tally.less(1, Reason.OUTSIDE).notes  # They fail here if it is damaged.
    return tally


def _read_region(content: dict[str, Any], builder: Builder) -> Region:
    """A bundled region is the atlas's own only if that is still the outline that was saved."""
    listed = None if content["bundled"] is None else chosen(str(content["bundled"]))
    if listed is not None and (not listed.on_earth or content["geometry"] is None):
        return listed
    shape, notes = geometry_of(content["geometry"], builder), _read_notes(content)
    if listed is not None:
        if _is_outline_of(listed, shape):
            return listed if notes == listed.notes else replace(listed, notes=notes)
        if not of_kind(notes, Kind.SMALL_PARTS, Kind.EARLIER_OUTLINE):
            notes = (*notes, Note(Kind.EARLIER_OUTLINE, region=listed.name))
    region = load_region(shape, crs="EPSG:4326" if content["on_earth"] else "none")
    crs = content["source_crs"] and str(content["source_crs"])
    return replace(
        region, name=str(content["name"]), crs=crs, notes=notes, key=listed.key if listed else None
    )


def _is_outline_of(region: Region, shape: shapely.Geometry) -> bool:
    now = region.shape_from_map(region.outline)
    measures = [[x.area, x.length, *np.add(x.bounds, 1000)] for x in (now, shape)]
    return bool(np.allclose(measures[0], measures[1], rtol=1e-6, atol=0))


def _coordinates(values: Any, region: Region) -> np.ndarray:
    # Made an array first: as a string, it would be taken for a path.
    array = np.array(values, float).reshape(len(values), region.dimension)
    return read_points(Source(array), region).coordinates if len(array) else array


def _read_people(content: dict[str, Any], region: Region) -> Population:
    coordinates = _coordinates(content["coordinates"], region)

    def counted(values: Any) -> np.ndarray:
        counts = np.array(values, float)
        if counts.shape != (len(coordinates),) or not np.all((counts >= 0) & (counts < 1e15)):
            raise ValueError("the population needs a number of people for each point")
        return counts

    groups = {name: counted(values) for name, values in content.get("groups", {}).items()}
    account = _read_notes(content), _read_tally(content)
    return Population(coordinates, counted(content["people"]), *account, groups)


class _PlanReader:
    """Reads each region, list of points and brief once, so that scenarios share them again."""

    def __init__(self, content: dict[str, Any]) -> None:
        builder = Builder()
        self.regions = [_read_region(region, builder) for region in content["regions"]]
        self.stored: list[dict[str, Any]] = content["points"]
        self.points: dict[int, Points] = {}
        self.zone_lists: dict[str, Zones] = {}
        self.briefs: dict[str, Brief] = {}
        self.inputs: dict[str, Any] = content["inputs"]
        region, people = self.regions[self.inputs["region"]], content["population"]
        self.population = None if people is None else _read_people(people, region)

    def listed(self, index: int | None, region: Region) -> Points | None:
        if index is not None and index not in self.points:
            item = self.stored[index]
            count = len(item["coordinates"])
            if not count:
                raise ValueError("a list of points is empty")
            columns = {key: list(_texts(cells, count)) for key, cells in item["columns"].items()}
            self.points[index] = Points(
                _coordinates(item["coordinates"], region),
                _texts(item["names"], count),
                columns,
                _read_notes(item),
                _read_tally(item),
            )
        return None if index is None else self.points[index]

    def zones(self, content: dict[str, Any] | None) -> Zones | None:
        if content is None:
            return None
        if (key := json.dumps(content, sort_keys=True)) not in self.zone_lists:
            if len(content["items"]) > MAX_ZONES:
                raise ValueError(f"it has more than {MAX_ZONES:,} zones")
            items = tuple(
                Zone(
                    self.regions[item["region"]],
                    None
                    if item["max_distance"] is None
                    else check("zone_distance", item["max_distance"]),
                    int(check("zone_stations", item["min_stations"])),
                )
                for item in content["items"]
            )
            self.zone_lists[key] = Zones(items, _read_notes(content), _read_tally(content))
        return self.zone_lists[key]

    def unrecorded_closures(self, inputs: dict[str, Any]) -> dict[str, Any] | None:
        """The `closed` of a plan without that key, where a design just lists fewer stations."""
        whole, region = self.inputs["existing"], self.regions[inputs["region"]]
        if whole is None or inputs | {"existing": whole} != self.inputs:
            return None
        before, after = (
            [] if points is None else list(map(tuple, points.coordinates.tolist()))
            for points in (self.listed(whole, region), self.listed(inputs["existing"], region))
        )
        if not (staying := set(after)) < set(before):
            return None
        return {"among": whole, "rows": [i for i, at in enumerate(before) if at not in staying]}

    def brief(self, inputs: dict[str, Any]) -> Brief:
        if (key := json.dumps(inputs, sort_keys=True)) not in self.briefs:
            region = self.regions[inputs["region"]]
            closed = inputs["closed"] if "closed" in inputs else self.unrecorded_closures(inputs)
            existing = self.listed(closed["among"] if closed else inputs["existing"], region)
            rows = frozenset(closed["rows"] if closed else ())
            if not rows <= set(range(len(existing.names) if existing else 0)):
                raise ValueError("a closed station is not among the existing ones")
            self.briefs[key] = Brief(
                region,
                existing,
                tuple(self.regions[index] for index in dict.fromkeys(inputs["excluded"])),
                self.listed(inputs["candidates"], region),
                self.listed(inputs["cover"], region),
                bool(inputs["across_border"]),
                self.population if inputs["region"] == self.inputs["region"] else None,
                frozenset(map(int, rows)),
                self.zones(inputs.get("zones")),
            )
        return self.briefs[key]

    def design(self, content: dict[str, Any]) -> Design:
        brief, count = self.brief(content["inputs"]), len(content["sites"])
        method = content["method"]
        if method not in METHODS | BY_HAND or count > 4 * LIMITS["n"][1]:
            raise ValueError("a design has an unknown method, or too many sites")
        settings = content["settings"] and _read_settings(content["settings"])
        # The radius is measured again, so that an edited file cannot claim a false one.
        design = measured(brief, method, _coordinates(content["sites"], brief.region))
        same = abs(design.radius - content["radius"]) <= 1e-4 * design.radius
        stages = {str(stage): float(radius) for stage, radius in content["stages"].items()}
        design = replace(design, settings=settings)
        return replace(
            design,
            proof=_read_proof(content["proof"], design) if content.get("proof") else None,
            title=BY_HAND.get(method) or title_of(METHODS[method], stages),
            labels=_texts(content["names"], count),
            pinned=tuple(k for k in range(count) if k in content["pinned"]),
            optimal=bool(content["optimal"]) if same and content["optimal"] is not None else None,
            stopped=bool(content["stopped"]),
            seconds=float(content["seconds"]),
            notes=_read_notes(content),
            stages=stages,
            history=tuple(Record(str(s), float(t), float(r)) for s, t, r in content["history"]),
        ).rechecked()


def _read_proof(content: dict[str, Any], design: Design) -> Proof:
    """It is checked again, so that an edited file cannot claim a false one."""
    weights, points = (
        np.array(content["weights"], float),
        _coordinates(content["points"], design.region),
    )
    radius = content["radius"] and check("radius", content["radius"])
    if (
        weights.shape != (len(points),)
        or len(points) > MOST_POINTS
        or not np.all(np.abs(weights) < 1e9)
    ):
        raise ValueError("a proof has too many points, or not a weight for each")
    return Certifier(design.open_brief).checked(
        radius, points, weights, bool(content["for_target"])
    )


def checked_options(options: dict[str, Any]) -> dict[str, Any]:
    """Only options that steer the search: a file must not be able to name a path."""
    known: dict[str, Any] = {
        "effort": EFFORTS,
        "goal": GOALS,
        "method": METHODS | BY_HAND,
        "polish": (True, False),
    }
    for key, value in options.items():
        if key in LIMITS:
            options[key] = None if value is None else check(key, value)
        elif value not in known.get(key, ()):
            raise ValueError(f"the option {key[:40]} is unknown, or has an unknown value")
    return options


def _read_settings(stored: dict[str, Any]) -> Settings:
    """A search that only closed stations has an n of 0, which is no option."""
    n = 0 if stored["n"] == 0 else check("n", stored["n"])
    rest = {key: value for key, value in stored.items() if key != "n"}
    return Settings(n=int(n), **checked_options(rest))


def _read_plan(content: dict[str, Any]) -> Plan:
    reader = _PlanReader(content)
    if len(content["scenarios"]) > MAX_SCENARIOS:
        raise ValueError(f"it has more than {MAX_SCENARIOS} scenarios")
    return Plan(
        reader.brief(content["inputs"]),
        None if content["design"] is None else reader.design(content["design"]),
        {str(item["name"]): reader.design(item["design"]) for item in content["scenarios"]},
        checked_options(content["options"]),
        within=None if content["within"] is None else check("within", content["within"]),
    )


def is_plan(data: bytes) -> bool:
    """Whether a file says that it is a plan, even if it is damaged."""
    return re.search(rb'"format"\s*:\s*"%s"' % PLAN_FORMAT.encode(), data) is not None


def decode_plan(data: bytes) -> Plan:
    check_vertices(data.count(b"[") / 2)
    try:
        content = json.loads(decode(data))
        if not isinstance(content, dict) or content.get("format") != PLAN_FORMAT:
            raise InputError(
                "This is not a Minimax Siting plan. Choose a file that was saved as one."
            )
        if content["version"] > PLAN_VERSION:
            raise InputError(
                f"This plan is in format {content['version']}, and this release reads up to format "
                f"{PLAN_VERSION}. Upgrade Minimax Siting to open it."
            )
        return _read_plan(content)
    except InputError:
        raise
    except RecursionError:
        raise too_deeply_nested() from None
    except MALFORMED as error:
        cause = f"it lacks {error}" if isinstance(error, KeyError) else str(error)
        raise InputError(f"The plan is damaged: {cause[:200]}. Open another copy.") from None


def open_plan(path: FilePath) -> Plan:
    """Open a plan that `minimax.save` or the dashboard wrote."""
    return decode_plan(next(iter(gather(path).values())))
