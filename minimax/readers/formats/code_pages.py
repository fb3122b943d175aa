"""Guess the code page of a text, even of a few place names.

Each code page reads the bytes as other letters. The reading whose letters are likeliest in its
languages is taken. The chances are chosen, roughly after the letters' frequencies in place names.
"""

import math
import re
import unicodedata
from contextlib import suppress
from itertools import islice
from typing import NamedTuple

#: This many of the first words that are not ASCII are judged. Chosen.
SAMPLE_WORDS = 500
WESTERN = "cp1252"
#: The chance of one character: in ASCII, a usual sign, one that is seldom used, and no character.
ASCII, SIGN, RARE, IMPOSSIBLE = 0.03, 0.004, 1e-5, 1e-12
#: What a letter's chance is multiplied by where its language would hardly put it.
OUT_OF_PLACE = 0.01
_SIGNS = "°º ª\xa0µ²³´·«»–—‘’“”„…€£©®±×§½¼¾•†‡™‰¥¢÷¬¦№׳־、。・（），：－　０１２３４５６７８９"
_NO_BREAK_SPACE = b"\xa0"
_WORD = re.compile(rb"(?<![A-Za-z])[A-Za-z]{0,20}[\x80-\xff][\x40-\xff]{0,60}")


class _CodePage(NamedTuple):
    name: str
    #: The natural logarithm of the odds against it, before any text is seen.
    handicap: float
    #: Its commonest letters, and the chance of each.
    common: str
    common_chance: float
    #: Its other letters in everyday use, as a pattern, and the chance of each.
    usual: str
    usual_chance: float
    #: For a script of thousands: the two-byte codes of the everyday ones.
    everyday: range | None = None
    is_latin: bool = False


_HAN = "[\u4e00-\u9fff]"
_BOTH_CHINESE = "市省村街道路名山河江湖海州城西南北中大小新安平阳林口水站人地民公化家港京台天金"
_JAPANESE = "市区町村県郡都府名称山川田野島大小中東西南北上下本京原井崎松高丁目局人口新宿"
_KOREAN = "시군구동읍면리도로길서남북중강산천주성대경기울부인전정명이름양원포광수청화안"
_CODE_PAGES = (
    _CodePage(WESTERN, 0, "éèáíóúñãçäöüåøß", 0.02, "[à-öø-ÿœšž]", 0.005, is_latin=True),
    _CodePage(
        "cp1250", 4, "éáíóúäöü", 0.02, "[ąćęłńśźżčďěňřšťůýžľőűăâîşţđô]", 0.005, is_latin=True
    ),
    _CodePage("cp1251", 3, "оаеинрсктлв", 0.06, "[а-яёіїєґўјљњћђџ]", 0.015),
    _CodePage("cp866", 6, "оаеинрсктлв", 0.06, "[а-яё]", 0.015),
    _CodePage("koi8-r", 7, "оаеинрсктлв", 0.06, "[а-яё]", 0.015),
    _CodePage("cp1253", 4, "αοιενρςτλκάί", 0.055, "[ά-ώ]", 0.015),
    _CodePage("cp1255", 5, "יוהרלתבמנא", 0.065, "[א-ת]", 0.02),
    _CodePage("cp1256", 4, "اليمورنةبد", 0.065, "[ء-يپچژگکی]", 0.015),
    _CodePage("cp874", 5, "านรองเมบกัล่", 0.045, "[ก-์]", 0.008),
    _CodePage(
        "gb18030",
        3,
        _BOTH_CHINESE + "区县镇乡称东门园龙广庄",
        0.008,
        _HAN,
        1.5e-4,
        range(0xB0A1, 0xD7FA),
    ),
    _CodePage(
        "cp950",
        4,
        _BOTH_CHINESE + "區縣鎮鄉稱東門園龍臺里",
        0.008,
        _HAN,
        1e-4,
        range(0xA440, 0xC67F),
    ),
    _CodePage("cp932", 3, _JAPANESE, 0.008, f"{_HAN}|[ぁ-ー々]", 2e-4, range(0x8140, 0x9873)),
    _CodePage("euc_jp", 7, _JAPANESE, 0.008, f"{_HAN}|[ぁ-ー々]", 1e-4, range(0xA1A1, 0xCFD4)),
    _CodePage("cp949", 4, _KOREAN, 0.013, "[가-힣]", 2e-4, range(0xB0A1, 0xC8FF)),
)


def _chance(letter: str, page: _CodePage) -> float:
    """How likely a character is, wherever it stands."""
    if letter.isascii():
        return ASCII
    if letter == "\ufffd" or unicodedata.category(letter) in ("Cc", "Co"):
        return IMPOSSIBLE
    if letter.lower() in page.common:
        return page.common_chance
    if letter in _SIGNS:
        return SIGN
    if re.fullmatch(page.usual, letter.lower()):
        if page.everyday is None:
            return page.usual_chance
        with suppress(UnicodeEncodeError):
            if int.from_bytes(letter.encode(page.name)) in page.everyday:
                return page.usual_chance
    return RARE if page.everyday is None else RARE / 10


def _is_out_of_place(before: str, letter: str, after: str, page: _CodePage) -> bool:
    if letter in "²³¼¾¥":  # In Central Europe and East Asia these bytes are letters.
        return after.isalpha() or (before.islower() and before != "m")
    is_lone = before.isascii() and after.isascii() and not letter.isascii()
    if is_lone and page.everyday is None and not page.is_latin:  # Few words have one letter.
        return True
    if not (before.isalpha() and letter.isalpha()) or (before + letter).isascii():
        return False
    if before.islower() and letter.isupper():
        return True
    if page.is_latin:  # Accents come in ones and twos.
        return not (before.isascii() or letter.isascii() or after.isascii())
    return before.isascii() != letter.isascii()


def _likelihood(words: list[bytes], page: _CodePage) -> float:
    text = b" ".join(words).decode(page.name, "replace")
    chances = {letter: math.log(_chance(letter, page)) for letter in set(text)}
    misplaced = sum(
        _is_out_of_place(*three, page)
        for three in zip(" " + text, text, text[1:] + " ", strict=False)
    )
    return sum(map(chances.__getitem__, text)) + misplaced * math.log(OUT_OF_PLACE) - page.handicap


def likeliest_code_page(data: bytes) -> str:
    # Each word counts once, however many rows repeat it.
    found = islice(_WORD.finditer(data), 100 * SAMPLE_WORDS)
    words = list(dict.fromkeys(word[0] for word in found if word[0].strip(_NO_BREAK_SPACE)))
    words = words[:SAMPLE_WORDS]
    return max(_CODE_PAGES, key=lambda page: _likelihood(words, page)).name
