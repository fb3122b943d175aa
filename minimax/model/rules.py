"""What a design must keep, whatever its objective. Each kind of rule is one class."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from enum import Enum
from typing import TYPE_CHECKING, Any, ClassVar, NamedTuple, Protocol, Self

import numpy as np

from minimax.arrays import Flags, Floats
from minimax.errors import InputError
from minimax.model.air.surface import Patch
from minimax.model.brief import Brief
from minimax.model.note import Note
from minimax.model.note_kinds import AirNote, DesignNote, Kind
from minimax.model.region import SAME_PLACE
from minimax.model.settings import Settings
from minimax.model.typed_numbers import rounded_down, rounded_up
from minimax.model.units import Unit
from minimax.model.zones import LEAST_OVERLAP, MappedZone, Zone
from minimax.spaces.polygon import Polygon
from minimax.spaces.siting import DemandPoints

if TYPE_CHECKING:
    from minimax.model.design import Design

#: The shortest reachable distance is found only roughly for free sites, so advice adds this much.
#: Tuned.
ADVICE_MARGIN = 1.001
#: A spacing that is missed by a smaller share is kept, but for rounding. Chosen.
ROUNDING = 1e-12
#: The spacings that may be advised, as shares of the one that was asked for: in steps of 2 % to
#: under a half, and then of 20 %. Chosen.
SPACING_SHARES = np.cumprod([0.98] * 40 + [0.8] * 22).tolist()


class MoreStations(Enum):
    """What more stations do for a rule. It says which way to look for a number that works."""

    HELP = "help"
    HURT = "hurt"


class Remedy(NamedTuple):
    """Advice, and the keywords of `design` that follow it."""

    advice: Note
    changes: dict[str, Any]


class Penalties(Protocol):
    """The terms that a rule can add to the descent. The search also checks each one exactly."""

    def limit_distance(self, area: Polygon, distance: float) -> None:
        """Penalise each point of an area that is farther than a true distance from a station."""

    def require_stations(self, zone: MappedZone, least: int) -> None:
        """Pull stations into a zone until it has so many."""

    def keep_apart(self, distance: float) -> None:
        """Push each new site away from any station that is nearer than a true distance."""


class Program(Protocol):
    """A 0-1 program for HiGHS, with a variable for each of its `places`."""

    #: The listed places that may have a station, and the stations that are sure to stay.
    places: Floats
    fixed: Floats

    def cover(self, area: Polygon, distance: float) -> None:
        """Add a row for each point of an area that turns out to need a station so near."""

    def add_row(self, coefficients: Floats | Flags, low: float, high: float) -> None:
        """Keep a weighted sum of the variables between two bounds."""

    def keep_apart(self, distance: float) -> None:
        """Add a row for each candidate and each other station that is nearer than a distance."""


class Rule(ABC):
    """One condition on a design."""

    more_stations: ClassVar[MoreStations]
    #: The kind of the note that `breach` gives.
    breach_kind: ClassVar[Kind]

    @classmethod
    @abstractmethod
    def of(cls, brief: Brief, settings: Settings) -> list[Self]:
        """The rules of this kind that a question asks for."""

    @abstractmethod
    def breach(self, design: "Design") -> Note | None:
        """How a design breaks it, in true distances; None if it is kept."""

    def miss(self, design: "Design") -> float:
        """The length by which a design that breaks it does so. It ranks the breaches."""
        return design.region.scale

    def breach_line(self, design: "Design") -> Floats | None:
        """For a map, the two ends of the distance that breaks it, if one does."""
        return None

    @abstractmethod
    def add_penalty(self, penalties: Penalties) -> None: ...

    @abstractmethod
    def add_rows(self, program: Program) -> None: ...

    @abstractmethod
    def sentence(self, unit: Unit) -> str:
        """What a report says of it. Rules that give the same sentence share it."""

    def loosenings(self, nearest: "Design") -> list[Remedy]:
        """Ways to ask for less, from the mildest to none of the rule, to be tried after a miss."""
        return []

    def refuse_if_hopeless(self) -> None:  # noqa: B027
        """Raise InputError, with a value that would work, if no search could keep it."""


@dataclass(frozen=True)
class RadiusLimit(Rule):
    """No point to be covered is farther than a `distance` from a station."""

    brief: Brief
    distance: float

    more_stations = MoreStations.HELP
    breach_kind = DesignNote.LIMIT_BROKEN

    @classmethod
    def of(cls, brief: Brief, settings: Settings) -> list[Self]:
        return [cls(brief, settings.max_radius)] if settings.max_radius else []

    @property
    def _area(self) -> Polygon:
        assert isinstance(self.brief.space, Polygon)
        return self.brief.space.target

    def breach(self, design: "Design") -> Note | None:
        if design.radius <= self.distance:
            return None
        unit = design.unit or ""
        return Note(self.breach_kind, radius=design.radius, limit=self.distance, unit=unit)

    def miss(self, design: "Design") -> float:
        return design.radius - self.distance

    def breach_line(self, design: "Design") -> Floats:
        return np.array([design.network[design.nearest_site], design.farthest_point])

    def add_penalty(self, penalties: Penalties) -> None:
        penalties.limit_distance(self._area, self.distance)

    def add_rows(self, program: Program) -> None:
        program.cover(self._area, self.distance)

    def sentence(self, unit: Unit) -> str:
        return f"No point may be more than {unit.length(self.distance)} from a station."


@dataclass(frozen=True)
class ZoneRule(Rule):
    """A rule of one zone."""

    brief: Brief
    zone: MappedZone

    more_stations = MoreStations.HELP

    def sentence(self, unit: Unit) -> str:
        if isinstance(self.zone.given, Patch):
            return "Each hot spot must have a station."
        return "Each zone must keep its own rule."


@dataclass(frozen=True)
class ZoneDistance(ZoneRule):
    """No point of a zone, as far as it is in the region, is farther than this from a station."""

    distance: float
    #: The zone's place among a design's results, which are slow to measure.
    index: int

    breach_kind = DesignNote.ZONE_TOO_FAR

    @classmethod
    def of(cls, brief: Brief, settings: Settings) -> list[Self]:
        zones = enumerate(brief.used_zones)
        return [cls(brief, zone, zone.max_distance, k) for k, zone in zones if zone.max_distance]

    def breach(self, design: "Design") -> Note | None:
        result = design.zones[self.index]
        if not result.too_far:
            return None
        facts = {"radius": result.radius, "limit": self.distance, "unit": design.unit or ""}
        return Note(self.breach_kind, zone=result.name, **facts)

    def miss(self, design: "Design") -> float:
        return design.zones[self.index].radius - self.distance

    def breach_line(self, design: "Design") -> Floats:
        worst = design.region.worst(design.network, part=self.zone.part)
        return np.array([design.network[worst.site], worst.point])

    def add_penalty(self, penalties: Penalties) -> None:
        penalties.limit_distance(self.zone.part, self.distance)

    def add_rows(self, program: Program) -> None:
        program.cover(self.zone.part, self.distance)

    def refuse_if_hopeless(self) -> None:
        refuse_out_of_reach(self.brief, self.distance, "zones", self.zone)


@dataclass(frozen=True)
class ZoneStations(ZoneRule):
    """A zone has at `least` so many stations."""

    least: int

    breach_kind = DesignNote.ZONE_TOO_FEW

    @classmethod
    def of(cls, brief: Brief, settings: Settings) -> list[Self]:
        zones = brief.zones_with(settings.hot_spots)
        return [cls(brief, zone, zone.min_stations) for zone in zones if zone.min_stations]

    def count_in(self, design: "Design") -> int:
        return int(np.count_nonzero(self.zone.holds(design.network)))

    def breach(self, design: "Design") -> Note | None:
        count = self.count_in(design)
        if count >= self.least:
            return None
        return Note(self.breach_kind, zone=self.zone.name, count=count, need=self.least)

    def miss(self, design: "Design") -> float:
        """A missing station counts as more than any distance in the region."""
        return 2 * design.region.scale * (self.least - self.count_in(design))

    def add_penalty(self, penalties: Penalties) -> None:
        penalties.require_stations(self.zone, self.least)

    def add_rows(self, program: Program) -> None:
        lacking = self.least - self.zone.holds(program.fixed).sum()
        if lacking > 0:
            program.add_row(self.zone.holds(program.places), lacking, float("inf"))

    def refuse_if_hopeless(self) -> None:
        brief, zone = self.brief, self.zone
        assert isinstance(brief.space, Polygon)
        most = int(zone.holds(brief.used_existing.coordinates).sum())
        if brief.listed is not None:
            most += int(zone.holds(brief.listed).sum())
        elif (zone.chart & brief.space.shape).area > LEAST_OVERLAP * zone.part.shape.area:
            return  # Any number of free sites fit in it.
        if most < self.least and isinstance(zone.given, Patch):
            peak, unit = zone.given.level, brief.pollution.unit if brief.pollution else ""
            facts = {"zone": zone.name, "option": "hot_spots", "peak": peak, "unit": unit}
            higher = {"hot_spots": rounded_up(peak * (1 + ROUNDING))}
            raise InputError(
                Note(AirNote.HOT_SPOT_HAS_NO_ROOM, **facts), "hot_spots", remedy=higher
            )
        if most < self.least:
            note = Note(DesignNote.ZONE_HAS_NO_ROOM, zone=zone.name, need=self.least, most=most)
            raise InputError(note, "zones", remedy=_zone_remedy(brief, zone, min_stations=most))


@dataclass(frozen=True)
class MinSpacing(Rule):
    """Each new station is at least a `distance` from every other open one."""

    distance: float

    more_stations = MoreStations.HURT
    breach_kind = DesignNote.TOO_CLOSE

    @classmethod
    def of(cls, brief: Brief, settings: Settings) -> list[Self]:
        return [cls(settings.min_spacing)] if settings.min_spacing else []

    @staticmethod
    def allows(apart: Floats | float, distance: float) -> Flags:
        """Whether stations that are so far apart keep a spacing."""
        return np.asarray(apart) >= distance * (1 - ROUNDING)

    def breach(self, design: "Design") -> Note | None:
        apart = design.closest_pair.distance
        if self.allows(apart, self.distance):
            return None
        facts = {"apart": rounded_down(apart), "spacing": self.distance}
        return Note(self.breach_kind, unit=design.unit or "", **facts)

    def miss(self, design: "Design") -> float:
        return self.distance - design.closest_pair.distance

    def breach_line(self, design: "Design") -> Floats:
        return design.network[list(design.closest_pair.rows)]

    def add_penalty(self, penalties: Penalties) -> None:
        penalties.keep_apart(self.distance)

    def add_rows(self, program: Program) -> None:
        program.keep_apart(self.distance)

    def sentence(self, unit: Unit) -> str:
        return f"A new station must be at least {unit.length(self.distance)} from every other."

    def loosenings(self, nearest: "Design") -> list[Remedy]:
        # No two points of the region are farther apart than twice its radius.
        longest, unit = min(self.distance, 2 * nearest.region.scale), nearest.unit or ""
        remedies = []
        for share in SPACING_SHARES:
            works = rounded_down(share * longest)
            if SAME_PLACE * nearest.region.scale < works:
                advice = Note(
                    DesignNote.SPACING_WORKS, spacing="min_spacing", works=works, unit=unit
                )
                remedies.append(Remedy(advice, {"min_spacing": works}))
        advice = Note(DesignNote.NO_SPACING_WORKS, spacing="min_spacing")
        return [*remedies, Remedy(advice, {"min_spacing": None})]


@dataclass(frozen=True)
class KeepServed(Rule):
    """Some `points` each keep a station within a `distance`.

    No question asks for it. With it, a search for the next aim holds what a goal has won.
    """

    points: DemandPoints
    distance: float

    more_stations = MoreStations.HELP
    breach_kind = DesignNote.LIMIT_BROKEN

    @classmethod
    def of(cls, brief: Brief, settings: Settings) -> list[Self]:
        return []

    @classmethod
    def round(cls, brief: Brief, points: Floats, distance: float) -> Self:
        """The rule for points in the user's coordinates."""
        region = brief.region
        assert isinstance(region.space, Polygon)
        chart = region.to_chart(region.to_space(points))
        return cls(DemandPoints(chart, region.space.curvature), distance)

    def breach(self, design: "Design") -> Note | None:
        radius = design.region.worst(design.network, part=self.points).radius
        if radius <= self.distance:
            return None
        return Note(self.breach_kind, radius=radius, limit=self.distance, unit=design.unit or "")

    def add_penalty(self, penalties: Penalties) -> None:
        penalties.limit_distance(self.points, self.distance)

    def add_rows(self, program: Program) -> None:
        program.cover(self.points, self.distance)

    def sentence(self, unit: Unit) -> str:
        return f"Those who are within {unit.length(self.distance)} of a station must stay so."


RULES: list[type[Rule]] = [ZoneDistance, ZoneStations, RadiusLimit, MinSpacing]


def rules_of(brief: Brief, settings: Settings) -> list[Rule]:
    """Every rule that a question asks for."""
    return [rule for kind in RULES for rule in kind.of(brief, settings)]


def breach_kinds() -> list[Kind]:
    """The kinds of the notes that say that a rule is broken."""
    return [kind.breach_kind for kind in RULES]


def needs_constrained_search(brief: Brief, settings: Settings) -> bool:
    """Whether a question goes beyond the shortest radius with every existing station open."""
    return bool(not settings.objective.is_radius or settings.close or rules_of(brief, settings))


def _zone_remedy(brief: Brief, zone: MappedZone, **rule: Any) -> dict[str, Any]:
    assert brief.zones is not None and isinstance(zone.given, Zone)
    return {"zones": brief.zones.replacing(zone.given, zone.given._replace(**rule))}


def out_of_reach(brief: Brief, limit: float, part: Polygon | None = None) -> dict[str, Any] | None:
    """If a station at every allowed place would miss a limit: where, and what distance works."""
    floor = brief.floor(part)
    if floor is None or floor[0] <= limit:
        return None
    least, point = floor
    region = brief.region
    return {
        "place": ", ".join(f"{axis} {x:.4f}" for axis, x in zip(region.axes, point, strict=True)),
        "works": least if brief.listed is not None else ADVICE_MARGIN * least,
        "unit": region.unit or "",
    }


def refuse_out_of_reach(
    brief: Brief, limit: float, field: str, zone: MappedZone | None = None
) -> None:
    """Refuse a limit, on the region or a zone, that a station at every allowed place would miss."""
    facts = out_of_reach(brief, limit, zone.part if zone else None)
    if facts is None:
        return
    works = rounded_up(facts["works"])
    if zone is None:
        raise InputError(Note(DesignNote.OUT_OF_REACH, **facts), field, remedy={field: works})
    note = Note(DesignNote.ZONE_OUT_OF_REACH, zone=zone.name, limit=limit, **facts)
    raise InputError(note, field, remedy=_zone_remedy(brief, zone, max_distance=works))
