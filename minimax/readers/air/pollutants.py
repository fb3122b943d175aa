"""The usual names of pollutants and units, from the many ways in which files spell them."""

import re
import unicodedata
from functools import lru_cache

#: Patterns for plain text in lower case. NOx is before NO2, in whose terms it may be given.
_POLLUTANTS = {
    "PM2.5": r"pm ?2[ p]?5|fine part\w+( matter)?",
    "PM10": r"pm ?10( 0(?! ?\d))?",
    "PM1": r"pm ?1( 0)?",
    "Ozone": r"o3|ozone?|ozono",
    "NOx": r"nox( as no2)?|nitrogen oxides( as nitrogen dioxide)?|oxides of nitrogen",
    "NO2": r"no2|nitrogen dioxide|stickstoffdioxid|dioxyde d azote|dioxido de nitrogeno",
    "SO2": r"so2|sul(f|ph)ur dioxide|schwefeldioxid|dioxyde de soufre|dioxido de azufre",
    "CO": r"carbon monoxide|kohlenmonoxid",
    "NO": r"nitric oxide|nitrogen monoxide|stickstoffmonoxid",
    "CO2": r"co2|carbon dioxide",
    "NH3": r"nh3|ammonia",
    "Benzene": r"benzene|c6h6",
    "Black carbon": r"black carbon",
}
_NAMED = {
    name: re.compile(rf"(?<![^\W_])({pattern})(?![^\W_])") for name, pattern in _POLLUTANTS.items()
}
#: These are also words and abbreviations, so they count only where nothing else is said.
_SHORT = {"co": "CO", "no": "NO", "bc": "Black carbon"}
EPA_CODES = {
    "88101": "PM2.5",
    "88502": "PM2.5",
    "81102": "PM10",
    "44201": "Ozone",
    "42602": "NO2",
    "42603": "NOx",
    "42601": "NO",
    "42401": "SO2",
    "42101": "CO",
}
#: Words that leave a pollutant what it is, unlike those of "Sulfate PM2.5" or "PM10-2.5".
_NEUTRAL = re.compile(
    r"\b(daily|hourly|annual|mean|average|avg|max|(1|8|24) ?(hour|hr|h)|conc|concentrations?|value|"
    r"level|local conditions|acceptable|aqi speciation mass|total 0 10um stp|lc|stp|mass|measured|"
    r"particulate matter|particles|feinstaub|aerosol|air|in|atm|alt|cf 1|[ab]|(19|20)\d\d)\b"
)
_PER_CUBIC_METRE = r"(?:ram(?:me)?s?)?[ ._]*(?:/|per)?[ ._]*(?:n?m[ ^*_.-]*3|cubic met(?:er|re))"
_UNITS = {
    "µg/m³": rf"(?:μ|u|micro|mc|\ufffd|aμ)g{_PER_CUBIC_METRE}",
    "mg/m³": rf"(?:m|milli)g{_PER_CUBIC_METRE}",
    "ng/m³": rf"(?:n|nano)g{_PER_CUBIC_METRE}",
    "kg/m³": rf"(?:k|kilo)g{_PER_CUBIC_METRE}",
    "ppm": r"ppmv?|parts per million",
    "ppb": r"ppbv?|parts per billion",
}
_MEASURED = {unit: re.compile(rf"(?<![a-z])({x})(?![a-z])") for unit, x in _UNITS.items()}


def _lower(text: str) -> str:
    plain = unicodedata.normalize("NFKD", re.sub(r"</?su[bp]>", "", text[:300]))
    return re.sub("[\u0300-\u036f]", "", plain).replace("−", "-").casefold()


def _plain(text: str) -> str:
    """The words and numbers of a text, without its unit."""
    text = _lower(text)
    for pattern in _MEASURED.values():
        text = pattern.sub(" ", text)
    return " ".join(re.findall(r"[^\W_]+", text))


@lru_cache(maxsize=4096)
def unit_in(text: str) -> str:
    """The one unit that a text mentions, or blank."""
    found = [unit for unit, pattern in _MEASURED.items() if pattern.search(_lower(text))]
    return found[0] if len(found) == 1 else ""


@lru_cache(maxsize=4096)
def split_pollutant(text: str) -> tuple[str, str]:
    """The one pollutant that a text mentions, or blank; and its words besides that and a unit."""
    rest = _plain(text)
    found = []
    for name, pattern in _NAMED.items():
        rest, count = pattern.subn(" ", rest)
        if count:
            found.append(name)
    if len(found) == 1:
        return found[0], " ".join(rest.split())
    bare = _NEUTRAL.sub("", rest).strip()
    return (_SHORT[bare], "") if bare in _SHORT and not found else ("", _plain(text))


def pollutant_named(text: str) -> str:
    """The usual name of the pollutant that a text names. Any other text stays as it is."""
    pollutant, rest = split_pollutant(text)
    if pollutant and _NEUTRAL.sub("", rest).strip() in ("", pollutant.lower()):
        return pollutant
    return EPA_CODES.get(text, text)


def is_pollutant(text: str) -> bool:
    return pollutant_named(text) in _POLLUTANTS
