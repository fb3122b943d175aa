"""Requests that no search could meet, refused at once with a value that would work."""

from minimax.errors import InputError
from minimax.model.brief import Brief
from minimax.model.design import Design
from minimax.model.note import Note
from minimax.model.note_kinds import Kind
from minimax.model.settings import Settings
from minimax.model.zones import MappedZone
from minimax.spaces.polygon import Polygon
from minimax.text import counted


def refuse_numbers(brief: Brief, settings: Settings) -> None:
    """Too many stations to place or to close."""
    if brief.listed is not None and settings.n > len(brief.listed):
        raise InputError(
            f"n is {settings.n}, but there are only {len(brief.listed)} points to choose from. "
            "Use fewer.",
            "n",
        )
    if not settings.close:
        return
    if brief.existing is None:
        raise InputError(
            Note(Kind.NEEDS_OPTION, what="Closing stations", option="existing"), "close"
        )
    closable = int(brief.closable.sum())
    most = min(closable, len(brief.closable) + settings.n - 1)
    if settings.close > most:
        raise InputError(
            f"{brief.region.name} has {counted(closable, 'existing station')}, and at least one "
            f"station must remain. Close at most {most}, not {settings.close}.",
            "close",
        )


def refuse_out_of_reach(
    brief: Brief, limit: float, field: str, zone: MappedZone | None = None
) -> None:
    """A limit that a station wherever one may go would not meet."""
    if (floor := brief.floor(zone.part if zone else None)) is None or floor[0] <= limit:
        return
    (least, point), region = floor, brief.region
    facts = {
        "place": ", ".join(f"{axis} {x:.4f}" for axis, x in zip(region.axes, point, strict=True)),
        "works": least if brief.listed is not None else 1.001 * least,
        "unit": region.unit or "",
    }
    if zone is None:
        raise InputError(Note(Kind.OUT_OF_REACH, **facts), field)
    raise InputError(Note(Kind.ZONE_OUT_OF_REACH, zone=zone.name, limit=limit, **facts), field)


def refuse_hopeless_zones(brief: Brief) -> None:
    for zone in brief.used_zones:
        if zone.max_distance:
            refuse_out_of_reach(brief, zone.max_distance, "zones", zone)
        assert isinstance(brief.space, Polygon)
        most = int(zone.holds(brief.used_existing.coordinates).sum())
        if brief.listed is not None:
            most += int(zone.holds(brief.listed).sum())
        elif (zone.chart & brief.space.shape).area > 1e-4 * zone.part.shape.area:
            continue
        if most < zone.min_stations:
            facts = {"zone": zone.name, "need": zone.min_stations, "most": most}
            raise InputError(Note(Kind.ZONE_HAS_NO_ROOM, **facts), "zones")


def not_met(nearest: Design, remedy: Note) -> InputError:
    """The error for a search whose best design still breaks a rule."""
    why = [Note(Kind.IN_THE_NEAREST, breaches=nearest.breaches[:3]), remedy]
    field = "max_radius" if remedy.kind is Kind.LIMIT_WORKS else "n"
    return InputError(Note(Kind.NOT_MET, count=len(nearest.sites), why=why), field)
