"""The label of each bundled region, and every name by which it and each town can be found."""

import math
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from typing import Any

from geopandas import GeoDataFrame

from minimax.atlas.catalogue import key_of
from minimax.atlas.gazetteer import FAME_PER_DECADE, Grade

#: Postal codes in the order of the FIPS codes, from 01; "-" is a gap.
POSTAL = """AL AK - AZ AR CA - CO CT DE DC FL GA - HI ID IL IN IA KS KY LA ME MD MA MI MN MS MO MT
NE NV NH NJ NM NY NC ND OH OK OR PA - RI SC SD TN TX UT VT VA - WA WV WI WY"""
COUNTY_WORDS = {
    "02": "",
    "11": "",
    "22": " Parish",
    "60": "",
    "66": "",
    "69": "",
    "72": "",
    "78": "",
}
ABBREVIATIONS = {
    "Dem. Rep. Congo": "Democratic Republic of the Congo",
    "St. Vin. and Gren.": "St. Vincent and the Grenadines",
    "Fr. S. Antarctic": "French Southern and Antarctic",
    "S. Geo. and the Is.": "South Georgia and the Islands",
    "Herz.": "Herzegovina",
    "Barb.": "Barbuda",
    "Rep.": "Republic",
    "Eq.": "Equatorial",
    "Fr.": "French",
    "Br.": "British",
    "Ter.": "Territory",
    "Is.": "Islands",
    "I.": "Island",
    "W. ": "Western ",
    "U.N.": "UN",
    "N. ": "Northern ",
    "S. Sudan": "South Sudan",
}
OTHER_NAMES = {
    "United States of America": ["USA", "US", "United States"],
    "United Kingdom": ["UK", "Great Britain", "Britain"],
    "United Arab Emirates": ["UAE"],
    "Czechia": ["Czech Republic"],
    "Côte d'Ivoire": ["Ivory Coast"],
    "Dem. Rep. Congo": ["DRC", "DR Congo"],
    "Macedonia": ["North Macedonia"],
    "Myanmar": ["Burma"],
    "Turkey": ["Türkiye"],
    "District of Columbia": ["DC", "D.C.", "Washington DC", "Washington D.C."],
}
#: What countries call themselves, where that is not their English name.
LOCAL_NAMES = dict(
    item.split(":")
    for item in """AL:Shqipëria,
    AM:Հայաստան,AT:Österreich,AZ:Azərbaycan,BD:বাংলাদেশ,BE:België|Belgique,
    BG:България,BR:Brasil,BY:Беларусь,CH:Schweiz|Suisse|Svizzera,CM:Cameroun,CN:中国|Zhongguo,
    CY:Κύπρος,CZ:Česko,DE:Deutschland,DK:Danmark,DZ:الجزائر|Algérie,EE:Eesti,EG:مصر,ES:España,
    FI:Suomi,GE:საქართველო|Sakartvelo,GR:Ελλάδα|Hellas,HR:Hrvatska,HU:Magyarország,IE:Éire,
    IL:ישראל,IN:भारत|Bharat,IQ:العراق,IR:ایران,IS:Ísland,IT:Italia,JP:日本|Nippon,KR:대한민국|한국,
    KZ:Қазақстан,LT:Lietuva,LV:Latvija,MA:المغرب|Maroc,ME:Crna Gora,NL:Nederland|Holland,NO:Norge,
    NP:नेपाल,NZ:Aotearoa,PH:Pilipinas,PK:پاکستان,PL:Polska,RS:Србија|Srbija,RU:Россия,SA:السعودية,
    SE:Sverige,SI:Slovenija,SK:Slovensko,TH:ประเทศไทย,TN:تونس|Tunisie,TW:臺灣|台灣,UA:Україна,
    VN:Việt Nam""".replace("\n    ", "").split(",")
)
#: Where Natural Earth's provinces are smaller than the regions that people know, the attribute
#: that names those; and the English names of those that it gives only in the local language.
LARGER_REGIONS = {"ITA": "region", "FRA": "region", "ESP": "region", "GBR": "geonunit"}
IN_ENGLISH = {
    "Lombardia": "Lombardy",
    "Piemonte": "Piedmont",
    "Toscana": "Tuscany",
    "Sardegna": "Sardinia",
    "Sicily": "Sicilia",
    "Apulia": "Puglia",
    "Cataluña": "Catalonia|Catalunya",
    "Andalucía": "Andalusia",
    "País Vasco": "Basque Country|Euskadi",
    "Bretagne": "Brittany",
    "Normandie": "Normandy",
    "Corse": "Corsica",
    "Greater London": "London",
}
#: Towns with fewer people are found by just one name, to keep the index small. Chosen.
WELL_KNOWN = 50_000


@dataclass(eq=False)
class Row:
    """An `Entry` of the catalogue, with all its names."""

    label: str
    kind: str
    layer: str
    members: list[int]
    parent: "Row | None" = None
    names: dict[Grade, list[str]] = field(default_factory=dict)
    codes: list[str] = field(default_factory=list)
    people: int = 0


def country_rows(countries: GeoDataFrame, states: GeoDataFrame, facts: Any) -> dict[str, Row]:
    """By Natural Earth's name. `facts` are those of GeoNames, by each country's number."""
    rows = {}
    for at, (code, name) in enumerate(zip(countries["code"], countries["name"], strict=True)):
        label = name
        for short, long in ABBREVIATIONS.items():
            label = label.replace(short, long)
        if label in states["name"].values:
            label += " (country)"
        aliases = [name, *OTHER_NAMES.get(name, [])]
        known = facts.get(code, {})
        codes = [known.get("iso", ""), known.get("iso3", "")]
        others = [known.get("name", ""), *LOCAL_NAMES.get(known.get("iso"), "").split("|")]
        names = {Grade.ALIAS: aliases, Grade.OTHER: others}
        rows[name] = Row(label, "Country", "countries", [at], None, names, [*codes, *aliases[1:]])
    return rows


def us_rows(states: GeoDataFrame, counties: GeoDataFrame, usa: Row) -> list[Row]:
    by_code = {}
    postal = dict(enumerate(POSTAL.split(), 1))
    for at, (code, name) in enumerate(zip(states["code"], states["name"], strict=True)):
        codes = [postal[int(code)]] if int(code) in postal else []
        names = {Grade.NAME: OTHER_NAMES.get(name, []), Grade.PART: codes}
        by_code[code] = Row(name, "US state", "states", [at], usa, names, codes)
    lower_48 = [
        row.members[0]
        for code, row in by_code.items()
        if int(code) < 60 and code not in ("02", "15")
    ]
    names = {Grade.ALIAS: ["Contiguous United States", "CONUS", "Lower 48"]}
    rows = [*by_code.values(), Row("Contiguous US", "US state", "states", lower_48, usa, names)]
    for at, (code, name) in enumerate(zip(counties["GEOID"], counties["NAME"], strict=True)):
        state = by_code[code[:2]]
        word = COUNTY_WORDS.get(code[:2], " County")
        if code[:2] in ("24", "29", "32", "51") and int(code[2:]) >= 510:  # An independent city.
            word = "" if name.endswith("City") else " city"
        addresses = ["", state.label, *state.codes]
        aliases = [code, *(f"{x} {address}" for x in (name, name + word) for address in addresses)]
        label = f"{name}{word}, {state.label}"
        rows.append(Row(label, "US county", "counties", [at], state, {Grade.ALIAS: aliases}))
        if code == "11001":  # Among the states, the District has only six corners.
            state.layer = "counties"
            state.members = [at]
    return rows


def province_rows(provinces: GeoDataFrame, country_of: list[Row]) -> list[Row]:
    """The regions that join several provinces come first, and then the provinces."""
    records = provinces.drop(columns="geometry").fillna("").to_dict("records")
    rows = []
    larger: dict[tuple[str, Row], list[int]] = {}
    for at, (record, country) in enumerate(zip(records, country_of, strict=True)):
        name = record["name_en"] or record["name"]
        if not name:
            continue
        if (name, record["adm0_a3"]) == ("London", "GBR"):  # Only its square mile.
            record["name"] = name = "City of London"
        others = [text for key, text in record.items() if re.fullmatch(r"name_[a-z]{2,5}", key)]
        others = [x for text in (*others, record["gn_name"]) for x in str(text).split("|")]
        names = {Grade.NAME: [name, record["name"]], Grade.OTHER: others}
        codes = [record["name"], record["postal"]]
        rows.append(Row(name, "Province", "provinces", [at], country, names, codes))
        joined = [record.get(LARGER_REGIONS.get(record["adm0_a3"], ""))]
        if record["region"] == "Greater London":
            joined.append("Greater London")
        for group in filter(None, joined):
            larger.setdefault((group, country), []).append(at)
    _tell_apart(rows, records)
    taken = {(key_of(row.label), row.parent) for row in rows}
    for (name, country), members in larger.items():
        if len(members) > 1:
            aliases = [name, *IN_ENGLISH.get(name, "").split("|")]
            label = f"{name} (region)" if (key_of(name), country) in taken else name
            rows.insert(
                0, Row(label, "Province", "provinces", members, country, {Grade.NAME: aliases})
            )
    for row in rows:
        assert row.parent is not None
        row.label = f"{row.label}, {row.parent.label}"
    return rows


def _tell_apart(rows: list[Row], records: list[dict[str, Any]]) -> None:
    """Where a country repeats a name, use the local name, then the type, and then a number."""

    def repeated() -> list[Row]:
        counts = Counter((key_of(row.label), row.parent) for row in rows)
        return [row for row in rows if counts[key_of(row.label), row.parent] > 1]

    for row in repeated():
        row.label = records[row.members[0]]["name"] or row.label
    for row in repeated():
        if kind := records[row.members[0]]["type_en"].split("|")[0]:
            row.label += f" ({kind.lower()})"
    seen = Counter[str]()
    for row in repeated():
        seen[key_of(row.label)] += 1
        row.label += f" {seen[key_of(row.label)]}"


def _mentions(
    place: int, people: int, names: dict[Grade, list[str]]
) -> Iterator[tuple[str, int, int, int]]:
    """Each different name once, at its best grade."""
    keys = {key_of(name): grade for grade in sorted(names, reverse=True) for name in names[grade]}
    fame = round(FAME_PER_DECADE * math.log10(max(people, 100)))
    return ((key, place, int(grade), fame) for key, grade in keys.items() if key)


def _later_words(name: str) -> list[str]:
    words = key_of(name).split("-")
    common = "county", "parish", "city", "of", "and", "the", "de", "islands", "region", "country"
    return ["-".join(words[k:]) for k in range(1, len(words)) if words[k] not in common]


def all_mentions(rows: list[Row], towns: Iterable[Any]) -> Iterator[tuple[str, int, int, int]]:
    for at, row in enumerate(rows):
        parts = _later_words(row.label.rpartition(", ")[0] or row.label)
        names = row.names | {Grade.PART: [*row.names.get(Grade.PART, []), *parts]}
        yield from _mentions(at, row.people, names | {Grade.KEY: [row.label]})
    for at, town in enumerate(towns):
        others = town["alternatenames"] if town["population"] >= WELL_KNOWN else []
        # Airport codes are in capitals, and machines' transliterations in small letters.
        others = [x for x in others if not (x.isascii() and (x.isupper() or x.islower()))]
        names = {Grade.NAME: [town["name"]], Grade.OTHER: others}
        yield from _mentions(~at, town["population"], names)
