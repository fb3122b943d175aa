"""What each row of a table is called, judged by the names of its columns and by their values."""

import re
from enum import IntEnum
from itertools import islice

from minimax.model.identifiers import epa_code_columns, epa_codes
from minimax.readers.tables.coordinates import MISSING, words


def _pattern(whole: str, within: str = "") -> re.Pattern[str]:
    """Matches some words; and anywhere in a word some others, of scripts that have no spaces."""
    options = ["|".join(whole.split()), *(f".*{part}.*" for part in within.split())]
    return re.compile("|".join(options))


# Each is for one word of a column's name, in lower case and without accents.
_NAMES = (
    "names? nom nombre nome naam nazwa nazev nazov naziv navn namn nimi nev nume denumire nm "
    "bezeichnung denominacion denominazione designacao libelle ad adi isim nama ten pavadinimas "
    "название наименование имя назва име ονομα ονομασια שם اسم الاسم نام"
)
_NAME = _pattern(_NAMES, "名 이름 명$")
#: The marks of vowels in these scripts are no letters, so their words are looked for whole.
_MARKED_NAME = re.compile("नाम|নাম|பெயர்|ชื่อ")
#: A word for a name that is run together with another, as in SITENAME or nomstation.
_COMPOUND = re.compile(r"(.+?)(?:name|naam|navn|namn|nimi)|(?:name|nombre|nome|nom(?=s|de))(.+)")
_STATION = _pattern(
    "stations? stn sites? monitor sensor estacion estacao stazione stacj[ai] stanice asema "
    "mess(stelle|station|ort)n? meet(punt|station) istasyon stasiun станци[яи] пост σταθμο[συ]",
    "站 监测点 監測點 測定局 측정소",
)
_PLACE = _pattern(
    "school college hospital clinic library facility building park establishment location place "
    "road street str rue calle strassen? straat weg voie via rua ecole escuela escola schule?"
)
_AREA = _pattern(
    "ward zone zona district county cou tract city town village borough municipality municipio "
    "commune gemeinde state region province country c?msa cbsa",
    "省 市 县 区",
)
#: What has a name of its own, which is not that of the row.
_OTHER = _pattern(
    "user usr login account owner surveyor enumerator observer inspector collector author creator "
    "created editor edited modified updated contact person manager principal head headteacher "
    "teacher director staff first last sur fore given family operator agency organi[sz]ation org "
    "provider network project program(me)? tribe parameter pollutant method units? sensors "
    "instruments? manufacturer model licenses? attribution file layer photo image type category "
    "benutzer nutzer betreiber vor nach utilisateur usuario utente gebruikers? responsable "
    "encuestador пользователя",
    "用户 用戶 姓名 氏名 联系人 负责人 担当者 사용자 성명",
)
_CODE = _pattern(
    "id code codigo cod cd kod num number nummer no nr ref код", "编码 编号 代码 番号 コード 코드"
)
_FILLER = _pattern("of the de del della du la da do local monitoring short long full display lsad")
_REMARK = _pattern("notes? remarks? comments? description desc status kind class colou?r date time")
#: A column is judged by this many of its first filled cells. Chosen.
SAMPLE_CELLS = 2000
#: Text under an unknown heading passes for names only up to this many characters. Chosen.
LONGEST_NAME = 80


class _Rank(IntEnum):
    """What a column's name says that it holds, best first."""

    PLAIN = 0  # name, station
    OF_PLACE = 1  # site name, nombre de la estación
    PLACE = 2  # school, label
    OF_SOMETHING = 3  # camera name, DC_NOME, name:en
    CODE = 4  # site id
    OF_AREA = 5  # county name
    ADDRESS = 6  # location
    REPEATED = 7  # a name of something that many rows share
    ANY_CODE = 8  # id
    UNKNOWN = 9


def _words(heading: str) -> list[str]:
    found = []
    for word in words(heading):
        if not _NAME.fullmatch(word) and (compound := _COMPOUND.fullmatch(word)):
            found += [compound[1] or compound[2], "name"]
        elif code := re.fullmatch("(aqs|site|station|monitor|sensor)(id|code|num|number|no)", word):
            found += code.groups()
        else:
            found.append(word)
    return [word for word in found if not _FILLER.fullmatch(word)]


def _rank(heading: str) -> _Rank | None:
    """None for a column that never names its rows."""
    parts = _words(heading)

    def has(pattern: re.Pattern[str]) -> bool:
        return any(map(pattern.fullmatch, parts))

    if has(_OTHER):
        return None
    if words(heading) in (["name"], ["station"]):
        return _Rank.PLAIN
    if has(_NAME) or _MARKED_NAME.search(heading):
        if has(_AREA):
            return _Rank.OF_AREA
        is_bare = all(map(_NAME.fullmatch, parts))
        return _Rank.OF_PLACE if is_bare or has(_STATION) or has(_PLACE) else _Rank.OF_SOMETHING
    if has(_CODE):
        if len(parts) <= 2 and (has(_STATION) or "aqs" in parts):
            return _Rank.CODE
        return _Rank.ANY_CODE if parts in (["id"], ["code"], ["ref"]) else None
    if parts in (["location"], ["place"]):
        return _Rank.ADDRESS
    if len(parts) == 1 and (has(_STATION) or has(_PLACE) or parts[0] in ("label", "title")):
        return _Rank.PLACE
    return None if has(_REMARK) else _Rank.UNKNOWN


def _looks_like_a_name(cell: str) -> bool:
    has_word = re.search(r"[^\W\d_]{3}|[^\W\d_a-zA-Z]{2}", cell)
    return (
        bool(has_word) and len(cell) <= LONGEST_NAME and not re.search(r"[<{@_|]|://|\d{4}", cell)
    )


def _merit(heading: str, cells: list[str]) -> tuple[_Rank, bool, float] | None:
    """What orders the columns, the least first; None for one that names nothing."""
    rank = _rank(heading)
    filled = (cell for cell in filter(None, cells) if cell[:9].lower() not in MISSING)
    sample = [] if rank is None else list(islice(filled, SAMPLE_CELLS))
    if rank is None or not sample:
        return None
    variety = len(set(sample)) / len(sample)
    are_numbers = not any(re.search(r"[^\W\d]", cell) for cell in sample)
    if are_numbers:
        if variety < 1 or rank is _Rank.UNKNOWN:
            return None
        rank = max(rank, _Rank.CODE)
    elif rank is _Rank.UNKNOWN:
        if len(sample) < 2 or variety < 1 or not all(map(_looks_like_a_name, sample)):
            return None
    elif all(cell.startswith("<") for cell in sample):  # Markup, as KML may have beside a name.
        rank = _Rank.REPEATED
    # The segments of a road share its name, but the stations of a county are not called after it.
    elif variety <= 0.5 and rank > _Rank.PLACE:
        if rank is not _Rank.OF_SOMETHING or len(set(cells)) == 1:
            return None
        rank = _Rank.REPEATED
    return rank, are_numbers, -round(variety * (1 - cells.count("") / len(cells)), 1)


def naming_columns(columns: dict[str, list[str]], in_words: bool = False) -> list[str]:
    """The columns that name the rows, best first. `in_words` leaves out numbers and codes."""
    merits = {name: merit for name, cells in columns.items() if (merit := _merit(name, cells))}
    if in_words:
        codes = _Rank.CODE, _Rank.ANY_CODE
        merits = {x: merit for x, merit in merits.items() if not merit[1] and merit[0] not in codes}
    ranked = sorted(merits, key=merits.__getitem__)
    # A last resort fills no gaps in another column.
    doubtful = _Rank.REPEATED, _Rank.UNKNOWN
    return ranked[:1] + [name for name in ranked[1:] if merits[name][0] not in doubtful]


def may_name(heading: str) -> bool:
    """Whether a column is not about something else than its row, as a surveyor's name is."""
    return not any(map(_OTHER.fullmatch, _words(heading)))


def names_of(columns: dict[str, list[str]], count: int) -> tuple[str, ...]:
    """Each row's name, from the best column that has one for it."""
    if codes := epa_code_columns(columns):  # EPA's site numbers start again in each county.
        others = {name: cells for name, cells in columns.items() if name not in codes}
        columns = {"AQS id": epa_codes(columns)} | others
    ranked = [columns[name] for name in naming_columns(columns)]
    names = (next((column[row] for column in ranked if column[row]), "") for row in range(count))
    return tuple(map(as_typed, names))


def as_typed(cell: str) -> str:
    """Undo the apostrophe that keeps a cell from running as a formula in a CSV file."""
    return cell[1:] if cell.startswith("'") and re.match(r"'+[=+\-@]", cell) else cell
