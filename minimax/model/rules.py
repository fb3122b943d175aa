"""What a design must keep, whatever its objective. Each kind of rule is one class."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from enum import Enum
from typing import TYPE_CHECKING, ClassVar, Protocol, Self

from minimax.arrays import Flags, Floats
from minimax.errors import InputError
from minimax.model.brief import Brief
from minimax.model.note import Note
from minimax.model.note_kinds import Kind
from minimax.model.settings import Settings
from minimax.model.units import Unit
from minimax.model.zones import LEAST_OVERLAP, MappedZone
from minimax.spaces.polygon import Polygon

if TYPE_CHECKING:
    from minimax.model.design import Design

#: The shortest reachable distance is found only roughly for free sites, so advice adds this much.
#: Tuned.
ADVICE_MARGIN = 1.001


class MoreStations(Enum):
    """What more stations do for a rule. It says which way to look for a number that works."""

    HELP = "help"
    HURT = "hurt"


class Penalties(Protocol):
    """The terms that a rule can add to the descent. The search also checks each one exactly."""

    def limit_distance(self, area: Polygon, distance: float) -> None:
        """Penalise each point of an area that is farther than a true distance from a station."""

    def require_stations(self, zone: MappedZone, least: int) -> None:
        """Pull stations into a zone until it has so many."""


class Program(Protocol):
    """A 0-1 program for HiGHS, with a variable for each of its `places`."""

    #: The listed places that may have a station, and the stations that are sure to stay.
    places: Floats
    fixed: Floats

    def cover(self, area: Polygon, distance: float) -> None:
        """Add a row for each point of an area that turns out to need a station so near."""

    def add_row(self, coefficients: Floats | Flags, low: float, high: float) -> None:
        """Keep a weighted sum of the variables between two bounds."""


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

    @abstractmethod
    def add_penalty(self, penalties: Penalties) -> None: ...

    @abstractmethod
    def add_rows(self, program: Program) -> None: ...

    @abstractmethod
    def sentence(self, unit: Unit) -> str:
        """What a report says of it. Rules that give the same sentence share it."""

    def refuse_if_hopeless(self) -> None:  # noqa: B027
        """Raise InputError, with a value that would work, if no search could keep it."""


@dataclass(frozen=True)
class RadiusLimit(Rule):
    """No point to be covered is farther than a `distance` from a station."""

    brief: Brief
    distance: float

    more_stations = MoreStations.HELP
    breach_kind = Kind.LIMIT_BROKEN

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

    def add_penalty(self, penalties: Penalties) -> None:
        penalties.limit_distance(self._area, self.distance)

    def add_rows(self, program: Program) -> None:
        program.cover(self._area, self.distance)

    def sentence(self, unit: Unit) -> str:
        return f"No point may be more than {unit.length(self.distance)} from a station."

    def refuse_if_hopeless(self) -> None:
        refuse_out_of_reach(self.brief, self.distance, "max_radius")


@dataclass(frozen=True)
class ZoneRule(Rule):
    """A rule of one zone, which is at `index` among the brief's."""

    brief: Brief
    index: int

    more_stations = MoreStations.HELP

    @property
    def zone(self) -> MappedZone:
        return self.brief.used_zones[self.index]

    def sentence(self, unit: Unit) -> str:
        return "Each zone must keep its own rule."


@dataclass(frozen=True)
class ZoneDistance(ZoneRule):
    """No point of a zone, as far as it is in the region, is farther than this from a station."""

    distance: float

    breach_kind = Kind.ZONE_TOO_FAR

    @classmethod
    def of(cls, brief: Brief, settings: Settings) -> list[Self]:
        zones = enumerate(brief.used_zones)
        return [cls(brief, index, zone.max_distance) for index, zone in zones if zone.max_distance]

    def breach(self, design: "Design") -> Note | None:
        result = design.zones[self.index]
        if not result.too_far:
            return None
        facts = {"radius": result.radius, "limit": self.distance, "unit": design.unit or ""}
        return Note(self.breach_kind, zone=result.name, **facts)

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

    breach_kind = Kind.ZONE_TOO_FEW

    @classmethod
    def of(cls, brief: Brief, settings: Settings) -> list[Self]:
        zones = enumerate(brief.used_zones)
        return [cls(brief, index, zone.min_stations) for index, zone in zones if zone.min_stations]

    def breach(self, design: "Design") -> Note | None:
        result = design.zones[self.index]
        if not result.too_few:
            return None
        return Note(self.breach_kind, zone=result.name, count=result.stations, need=self.least)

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
        if most < self.least:
            note = Note(Kind.ZONE_HAS_NO_ROOM, zone=zone.name, need=self.least, most=most)
            raise InputError(note, "zones")


RULES: list[type[Rule]] = [ZoneDistance, ZoneStations, RadiusLimit]


def rules_of(brief: Brief, settings: Settings) -> list[Rule]:
    """Every rule that a question asks for."""
    return [rule for kind in RULES for rule in kind.of(brief, settings)]


def breach_kinds() -> list[Kind]:
    """The kinds of the notes that say that a rule is broken."""
    return [kind.breach_kind for kind in RULES]


def needs_constrained_search(brief: Brief, settings: Settings) -> bool:
    """Whether a question goes beyond the shortest radius with every existing station open."""
    return bool(not settings.objective.is_radius or settings.close or rules_of(brief, settings))


def refuse_out_of_reach(
    brief: Brief, limit: float, field: str, zone: MappedZone | None = None
) -> None:
    """Refuse a limit, on the region or a zone, that a station at every allowed place would miss."""
    floor = brief.floor(zone.part if zone else None)
    if floor is None or floor[0] <= limit:
        return
    least, point = floor
    region = brief.region
    facts = {
        "place": ", ".join(f"{axis} {x:.4f}" for axis, x in zip(region.axes, point, strict=True)),
        "works": least if brief.listed is not None else ADVICE_MARGIN * least,
        "unit": region.unit or "",
    }
    if zone is None:
        raise InputError(Note(Kind.OUT_OF_REACH, **facts), field)
    raise InputError(Note(Kind.ZONE_OUT_OF_REACH, zone=zone.name, limit=limit, **facts), field)
