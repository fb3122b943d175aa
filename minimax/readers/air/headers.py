"""What the columns of a file of readings hold, judged by their names."""

import re
from collections.abc import Iterable
from functools import lru_cache

from minimax.readers.air.pollutants import split_pollutant
from minimax.readers.tables.coordinates import axis_of, spaced_words, words

_SITE = "site|stations?|location|estacion|estacao|stazione|stacj[ai]|messstelle|meetpunt"
_SENSOR = "monitor|sensors?|device"
_ID = "id|code|codigo|cod|kod|num|number|nummer|no|nr|ref|index"
_NAME = "name|nom|nombre|nome|naam|nazwa"
_DATE = "date|datum|fecha|data|dato|day|tag|jour|dia|giorno|日期|日付|дата"
_TIME = "time|zeit|uhrzeit|hora|heure|ora|tijd|hour|hr|stunde|时间|時刻"
_STAMP = f"({_DATE})(and|y|et)?({_TIME})?|timestamp|zeitstempel|zeitpunkt|{_TIME}"
_START = "begin|beginn|start|from|von|debut|dedebut|inicio"
_OF = "sample|sampling|measurement|observation|obs|reading|valid|period"
_POLLUTANT = "parameter|param|pollutant|species?|component|komponente|schadstoff|polluant|variable"

#: For each part that a column may play, its names without spaces or punctuation, best first.
PATTERNS = {
    "id": (
        "(airqualitystation)?eoi(code)?|(full)?aqs(site)?(id|code)|ukairid",
        f"(air)?(quality)?({_SITE})({_ID})|({_ID})(de)?({_SITE})|airqualitystation|stn(id|code)?",
        f"({_SENSOR})({_ID})|samplingpoint(id)?",
    ),
    "name": (
        f"(local|monitoring)?({_SITE}|{_SENSOR})s?({_NAME})|({_NAME})(de|du)?(la)?({_SITE})",
        f"(monitoring)?({_SITE})|{_NAME}|站点|測定局|станция",
        f"{_SENSOR}",
    ),
    "any id": ("id|code|uid|uuid",),
    "date": (
        f"(period)?({_STAMP})({_START})?(local|lst|lt)|local({_STAMP})?",
        f"({_OF})?({_STAMP})({_START})?|({_START})({_STAMP})?",
        f"(period)?({_STAMP})({_START})?(utc|gmt)|(utc|gmt)({_STAMP})?|createdat",
        f"(end|to)({_STAMP})?|({_STAMP})(end|to)",
    ),
    "time": (
        f"({_TIME})(local|lst)|local({_TIME})",
        f"({_OF}|{_START})?({_TIME})({_START}|ending|ofday)?",
        f"({_TIME})(utc|gmt)|(utc|gmt)({_TIME})|end({_TIME})",
    ),
    "year": ("year|yr|yyyy|jahr|ano|annee|anno",),
    "month": ("month|mo|mm|monat|mes|mois|mese",),
    "day": ("day|dd|tag|dia|jour|giorno",),
    "zone": ("timezone|tz",),
    "value": (
        "arithmeticmean|samplemeasurement",
        "value|concentration|conc|(mess)?wert|valor|valeur|valore|waarde|konzentration|浓度",
        "(daily|hourly|annual|raw)?(mean|average|avg)?(value|concentration|conc|level)?",
        "readings?|measurement|result|obs|observed|median|(tages|jahres)?mittel(wert)?",
    ),
    "pollutant": (
        f"(aqs|air)?({_POLLUTANT})(name|desc|description)",
        f"(air)?({_POLLUTANT})|contaminante|inquinante|magnitud",
    ),
    "code": (f"(aqs|air)?({_POLLUTANT})(code|id)",),
    "unit": ("(parameter|reporting|value)?units?(ofmeasure(ment)?)?|einheit|unidad|unite|unita",),
    "sampler": (f"poc|({_SENSOR})({_ID})|samplingpoint(id)?|sampler|instrument|channel",),
    "validity": ("validity|(is)?valid|validite",),
    "duration": ("sampleduration|averagingtime",),
    "event": ("eventtype",),
    "metric": ("metricused",),
    "standard": ("pollutantstandard",),
    "count": ("observationcount",),
}
#: The parts that describe a measurement, and not its station.
OF_MEASUREMENTS = (
    *("pollutant", "code", "unit", "validity"),
    *("duration", "event", "metric", "standard", "count"),
)
_COMPILED = {part: [re.compile(x) for x in patterns] for part, patterns in PATTERNS.items()}
#: Words of a column that only says something about a pollutant's values.
_ASIDE = re.compile(
    r"\b(aqi|flags?|status|count|units?|percent|qc|qa|sd|std|method|valid\w*|uncertainty|capture)\b"
)


@lru_cache(maxsize=8192)
def key_of(name: str) -> str:
    """A column's name without its case, spaces and punctuation."""
    return "".join(words(name))


@lru_cache(maxsize=8192)
def _ranks(name: str) -> dict[str, int]:
    """The parts that a column's name suggests, each with how well it fits: the lower the better."""
    # Brackets hold a unit or a format, as in "Value (ppm)" and "Date (dd/mm/yyyy)".
    keys = {key_of(name), key_of(re.sub(r"\(.*\)|\[.*\]", "", name))}
    pollutant, rest = split_pollutant(name)
    if not pollutant:
        keys.add(key_of(rest))
    return {
        part: rank
        for part, patterns in _COMPILED.items()
        for rank, pattern in reversed(list(enumerate(patterns)))
        if any(key and pattern.fullmatch(key) for key in keys)
    }


def playing(part: str, names: Iterable[str]) -> list[str]:
    """The columns whose names suggest one of the parts in `PATTERNS`, best first."""
    return sorted((x for x in names if part in _ranks(x)), key=lambda name: _ranks(name)[part])


def plays_a_part(name: str) -> bool:
    """Whether a column's name is known as something other than a value's."""
    return bool(_ranks(name).keys() - {"value"} or axis_of(name))


def names_a_pollutant(name: str) -> bool:
    pollutant, rest = split_pollutant(name)
    # A column "No" numbers the rows.
    return bool(pollutant) and not _ASIDE.search(rest) and name not in ("No", "No.")


def is_aside(name: str) -> bool:
    return bool(_ASIDE.search(spaced_words(name)))


def is_utc(name: str) -> bool:
    return not {"utc", "gmt"}.isdisjoint(words(name)) or key_of(name).endswith("utc")


def header_merit(cells: Iterable[str]) -> int:
    """How much a row reads like a header: the number of different things that it names."""
    found: set[str | None] = set()
    for cell in cells:
        found.update(list(_ranks(cell))[:1], [axis_of(cell)])
        if names_a_pollutant(cell):
            found.add("value")
    return len(found - {None})
