"""Which stations a table marks as closed, indoors or mobile.

Agencies list closed stations among the open ones, which flatters a network. A column decides only
if both its name and its values are understood; one that merely looks the part raises a doubt.
"""

import re
from collections.abc import Callable
from datetime import date, timedelta
from typing import NamedTuple

import numpy as np

from minimax.arrays import Flags
from minimax.model.note_kinds import Reason
from minimax.readers.tables.coordinates import MISSING, spaced_words, words
from minimax.readers.tables.dates import parse_date


def _set(text: str) -> frozenset[str]:
    return frozenset(word.replace("_", " ") for word in text.split())


# Words in values.
CLOSED = _set(
    "inactive closed discontinued decommissioned terminated retired removed ended stopped former "
    "dismantled suspended historic historical deactivated defunct not_active not_operating "
    "non_operational not_operational out_of_service not_in_use permanently_closed shut_down "
    "inaktiv geschlossen stillgelegt abgebaut eingestellt ausser_betrieb nicht_aktiv beendet "
    "inactif ferme fermee arrete arretee hors_service inactivo inactiva cerrado cerrada baja "
    "de_baja fuera_de_servicio fuera_de_operacion inativo inativa desativado desativada encerrado "
    "encerrada inattivo inattiva non_attiva non_attivo chiuso chiusa dismesso dismessa cessata "
    "gesloten inactief gestopt nieaktywna nieaktywny zamknieta nedlagt nedlagd"
)
OPEN = _set(
    "active open operational operating running current ongoing present online in_service in_use "
    "in_operation live now to_date aktiv in_betrieb offen laufend heute actif ouvert ouverte "
    "en_service en_cours activo activa abierto abierta alta operativa operativo en_operacion "
    "en_servicio vigente actual ativo ativa em_operacao attivo attiva aperto aperta in_funzione "
    "actief in_gebruik heden aktywna aktywny i_drift"
)
#: The status in our own exports. Unlike the words above, these say nothing as a column's name.
_EXPORTED = _set("new existing")
YES = _set("1 y yes true t x ja j oui o si s sim tak wahr vrai")
NO = _set("0 n no false f nein non nao nee nie falsch faux")
INDOORS = _set("indoor indoors inside interior interieur innen innenraum binnen interno")
OUTDOORS = _set("outdoor outdoors outside exterior exterieur aussen buiten esterno")

# Words in the names of columns.
_STATUS = _set("status statut statuts estado estatus stato situacao situacion etat zustand stan")
_END = _set(
    "end ended ending close closed closing closure stop stopped termination terminated until till "
    "discontinued decommissioned decommissioning removed removal retired shutdown deactivated "
    "deactivation ende enddate enddatum endedatum messende betriebsende bis stilllegung abbau "
    "schliessung fin baja cierre cese hasta fermeture arret fine chiusura cessazione dismissione "
    "fim termino encerramento desativacao eind einde einddatum zamkniecia zakonczenia slutdatum "
    "sluttdato slutdato closedate stopdate datefin datastop datafine fechafin"
)
#: These say that a station is shut, where "end" may be only the end of its data so far.
_SHUT = _set("close closed closing closure decommissioned terminated termination discontinued")
_LAST = _set("last latest letzte letzter letztes dernier derniere ultimo ultima laatste")
_SAMPLE = _set(
    "sample sampled sampling seen data measurement measured reading report reported observation "
    "obs value active datetime date year messung mesure dato medicion medida misura meting"
)
_FILE_DATE = _set("extraction extracted export exported download downloaded retrieved")
DATE_WORDS = _set(
    "date dates datum fecha data dato year jahr annee ano anno dt time datetime utc local"
)
START_WORDS = _set(
    "start started begin began first from since opened established installed von beginn debut "
    "inicio alta inizio startdate"
)
#: These words for a status also mean a state of a country.
_STATE = _set("estado stato etat stan")
_READINGS = _set("measurements observations readings samples")
_MOBILE = _set("mobile mobil movil movel portable")
_FIXED = _set("fixed stationary static fixe fija fijo fixa fissa ortsfest stationar")
#: Words that leave a name about the station itself, and not about its lease or one pollutant.
_NEUTRAL = DATE_WORDS | _set(
    "is of de du la le di da del della der am on at site station stations monitor monitoring "
    "sensor estacion estacao stazione stacji operation operational operating activity service "
    "current code flag measurement measurements sampling observation period valid mesure "
    "funcionamiento"
)
#: A station that has sent nothing for this long before the file's date is closed. Chosen.
SILENCE = timedelta(days=366)
#: A list with no date of its own gets a note if its newest sample is older than this. Chosen.
STALE = 3 * SILENCE


class Verdict(NamedTuple):
    """Which rows one column marks as closed, and why."""

    column: str
    closed: Flags
    reason: Reason = Reason.MARKED_CLOSED
    #: The rows whose value was not understood.
    unclear: Flags | None = None
    #: The year of its newest date, if that is long ago.
    stale_since: int | None = None
    #: The rows that show no sign of a sample, where others do.
    unheard: Flags | None = None


def _each(cells: list[str], test: Callable[[str], bool]) -> Flags:
    answers = {cell: test(cell) for cell in set(cells)}
    return np.fromiter(map(answers.__getitem__, cells), bool, len(cells))


def _phrase(cell: str) -> str:
    # A column with blanks turns its codes into 1.0 and 0.0.
    return spaced_words(re.sub(r"(?<=\d)[.,]0+$", "", cell))


def _among(cells: list[str], phrases: frozenset[str]) -> Flags:
    return _each(cells, lambda cell: _phrase(cell) in phrases)


def _blank(cells: list[str]) -> Flags:
    return _each(cells, lambda cell: cell.lower() in MISSING or cell == "NaT")


def _by_words(
    name: str, cells: list[str], closed: frozenset[str], open_: frozenset[str]
) -> Verdict:
    flags = _among(cells, closed)
    return Verdict(name, flags, unclear=~(flags | _among(cells, open_) | _blank(cells)))


def _by_status(name: str, cells: list[str]) -> Verdict:
    """The verdict of a status column, from its words or its codes.

    Codes count only if the column has no others: beside a 2, nobody knows what 0 means.
    """
    codes = {_phrase(cell) for cell in set(cells) if cell.lower() not in MISSING}
    for open_, closed in (
        ("1", "0"),
        ("a", "i"),
        ("o", "c"),
        ("y", "n"),
        ("yes", "no"),
        ("true", "false"),
    ):
        if open_ in codes and codes <= {open_, closed} and not any("-" in c for c in set(cells)):
            return _by_words(name, cells, frozenset([closed]), frozenset([open_]))
    return _by_words(name, cells, CLOSED, OPEN | _EXPORTED)


def _dates(cells: list[str], starts: list[str] | None = None) -> dict[str, date]:
    """The date in each cell that has one. `starts` has the day on which each row began."""
    days = {cell: day for cell in set(cells) if (day := parse_date(cell))}
    if starts:
        for cell, start in set(zip(cells, starts, strict=True)):
            if days.get(cell) == date.max:
                days[cell] = parse_date(cell, parse_date(start)) or date.max
    return days


class _Context(NamedTuple):
    """What a table's other columns say about the dates in one."""

    file_date: date | None
    starts: list[str] | None


def _by_last_sample(name: str, cells: list[str], context: _Context) -> Verdict:
    """The verdict of a column of last samples: a station is closed after a long `SILENCE`."""
    days = _dates(cells, context.starts)
    today = date.today()
    # This year or this month stands for its last day, which is yet to come.
    newest = max(
        (min(day, today) for day in days.values() if day.year <= today.year), default=today
    )
    cutoff = (context.file_date or newest) - SILENCE
    silent = _each(cells, lambda cell: days.get(cell, date.max) < cutoff)
    unclear = ~_blank(cells) & _each(cells, lambda cell: cell not in days)
    stale = not context.file_date and newest < today - STALE
    unheard = _blank(cells) | _each(cells, lambda cell: cell.lower() in ("0", "never"))
    if context.starts and DATE_WORDS.issuperset(set(words(name)) - _LAST):
        # Beside a first year, a blank last one means "so far".
        unheard &= _blank(context.starts)
    stale_since = newest.year if stale else None
    return Verdict(name, silent, Reason.SILENT, unclear & ~unheard, stale_since, unheard)


def _by_end_date(name: str, cells: list[str], context: _Context) -> Verdict:
    """The verdict of a column of end dates: a station is closed once its date has passed."""
    days = _dates(cells, context.starts)
    today = date.today()
    ended = _each(cells, lambda cell: days.get(cell, date.max) <= today) | _among(cells, CLOSED)
    if ended.all() and _SHUT.isdisjoint(words(name)):
        # Some lists give every station the end of its data so far.
        return _by_last_sample(name, cells, context)
    known = ended | _blank(cells) | _among(cells, OPEN) | _each(cells, days.__contains__)
    return Verdict(name, ended, unclear=~known)


def _look_like_a_status(phrases: set[str]) -> bool:
    """Whether some values have a word for open or closed, or are all a yes or a no."""
    spoken = {word for phrase in phrases for word in (phrase, *phrase.split())}
    return bool(spoken & (OPEN | CLOSED)) or phrases <= YES | NO


def _judge(name: str, cells: list[str], context: _Context) -> Verdict | None:
    """One column's verdict, or None if the column is not about closing."""
    parts = set(words(name))
    about = parts - _NEUTRAL
    if _blank(cells).all():
        return None
    first = list(dict.fromkeys(cells))[:50]
    phrases = {_phrase(cell) for cell in first if cell.lower() not in MISSING} - {""}
    if about <= _STATUS and about:
        is_coded = phrases <= {"a", "i"} or all(len(x) == 1 and x.isdigit() for x in phrases)
        is_state = about <= _STATE and not is_coded and not _look_like_a_status(phrases)
        return None if is_state else _by_status(name, cells)
    if parts & _READINGS and parts <= _READINGS | {"count", "total", "number", "of", "n", "num"}:
        return Verdict(name, np.zeros(len(cells), bool), unheard=_among(cells, frozenset("0")))
    dated = any(parse_date(cell) not in (None, date.max) for cell in first)
    if not dated and context.starts and parts & (_END | _LAST):
        dated = any(day != date.max for day in _dates(cells, context.starts).values())
    # "To" is an end only where it says of what: "valid to", "date to".
    ends = about & _END or ("to" in parts and len(parts) > 1 and about <= {"to", "active", "open"})
    if ends and dated and about <= _END | {"to", "active", "aktiv", "open"}:
        return _by_end_date(name, cells, context)
    if dated and parts & _LAST and parts & _SAMPLE and about <= _LAST | _SAMPLE:
        return _by_last_sample(name, cells, context)
    if not dated:
        title = " ".join(word for word in words(name) if word not in _NEUTRAL) or _phrase(name)
        if title in CLOSED or _phrase(name) in CLOSED:
            return _by_words(name, cells, YES | CLOSED, NO | OPEN)
        if (title in OPEN or _phrase(name) in OPEN) and title not in ("current", "present", "now"):
            return _by_words(name, cells, NO | CLOSED, YES | OPEN)
    if phrases & CLOSED and phrases & OPEN and (phrases <= CLOSED | OPEN or parts & _STATUS):
        return _by_words(name, cells, CLOSED, OPEN)
    # It looks the part, but may be about something else, as "Lease end" or "Lease status" is.
    is_last = parts & DATE_WORDS and parts & _LAST and parts & _SAMPLE - DATE_WORDS
    # Times of day, and the far future, close nothing.
    in_words = any(re.search(r"[^\W\d]{3}", cell) for cell in first if cell.lower() not in MISSING)
    is_end = ends and about <= _END and parts & DATE_WORDS - {"time"} and in_words
    is_status = parts & _STATUS and len(phrases) > 1 and _look_like_a_status(phrases)
    if (dated and (ends or is_last)) or is_end or is_status:
        return Verdict(name, np.zeros(len(cells), bool), unclear=~_blank(cells))
    return None


def _is_start(name: str) -> bool:
    about = set(words(name)) - _NEUTRAL - _SAMPLE
    return bool(about) and about <= START_WORDS


def judge_status(columns: dict[str, list[str]]) -> list[Verdict]:
    """What each column that is about closing says."""
    stamps = (cells for name, cells in columns.items() if not _FILE_DATE.isdisjoint(words(name)))
    days = (day for cells in stamps for day in _dates(cells).values() if day <= date.today())
    starts = (
        cells
        for name, cells in columns.items()
        if _is_start(name) and any(map(parse_date, cells[:50]))
    )
    context = _Context(max(days, default=None), next(starts, None))
    # Beside a first update, as in OpenAQ's lists, the last is a sample and not an edit.
    spans = any(words(name) == ["first", "updated"] for name in columns)
    verdicts: list[Verdict | None] = []
    for name, cells in columns.items():
        if spans and words(name) == ["last", "updated"]:
            verdicts.append(_by_last_sample(name, cells, context))
        else:
            verdicts.append(_judge(name, cells, context))
    return [verdict for verdict in verdicts if verdict]


def judge_mobile(columns: dict[str, list[str]]) -> tuple[str, Flags] | None:
    """The first column that marks some rows as mobile, and those rows."""
    for name, cells in columns.items():
        about = set(words(name)) - _NEUTRAL
        phrases = {_phrase(cell) for cell in set(cells[:1000])}
        if about and about <= _MOBILE:
            marks = YES
        elif about and about <= _FIXED:
            marks = NO
        # Elsewhere, Mobile is a city or a source of pollution.
        elif phrases & _FIXED and "source" not in about:
            marks = _MOBILE
        else:
            continue
        if (flags := _among(cells, marks)).any():
            return name, flags
    return None


def judge_indoors(columns: dict[str, list[str]]) -> tuple[str, Flags] | None:
    """The first column that marks some rows as indoors, and those rows."""
    for name, cells in columns.items():
        parts = set(words(name))
        phrases = {_phrase(cell) for cell in set(cells[:1000])}
        marks = INDOORS if phrases & OUTDOORS or phrases <= INDOORS else frozenset()
        # PurpleAir's location type is 1 for indoors.
        if parts & INDOORS or (parts == {"location", "type"} and phrases <= {"0", "1", ""}):
            marks = INDOORS | YES
        elif parts & OUTDOORS:
            marks = INDOORS | NO
        if not marks:
            continue
        flags = _among(cells, marks)
        if flags.any():
            return name, flags
    return None
