"""Telling the code page of a few words.

Statistical detectors need paragraphs, and name a winner however little they have seen. A sign
must not show the wrong letters, so a code page counts here only if it spells some language.
"""

import re
from collections.abc import Iterator

from signwire.inputs.rival_pages import rivals

_SAMPLE_BYTES = 256 * 1024
_RUSSIAN = "абвгдеёжзийклмнопрстуфхцчшщъыьэюя"
_GREEK = "αβγδεζηθικλμνξοπρσςτυφχψωάέήίόύώϊϋΐ"
#: By language: its code page, its letters beyond ASCII, and what none of its words has.
_LANGUAGES = {
    "French": ("cp1252", "àâçéèêëîïôùûüœ", r"[èê][aeiouy]|[aeo]è|\wè\b|[^o]ù|œ[^ui]"),
    "German": ("cp1252", "äöüßé", None),
    "Spanish": ("cp1252", "áéíóúüñ", r"ñ(?![aeiouáéíóú])"),
    "Italian": ("cp1252", "àèéìòù", r"[àèìòù]\w"),
    "Portuguese": ("cp1252", "áàâãçéêíóôõú", r"õ(?!e)|ê[^ns]"),
    "Swedish": ("cp1252", "åäöé", None),
    "Danish": ("cp1252", "åæøé", r"[æø](?!e[rnt]|e\b|isk)[aeiouæøå]|[aiouy][æø]|æ\b"),
    "Polish": ("cp1250", "ąćęłńóśźż", r"[ćńśźę][aeiouy]|\bę"),
    "Czech": ("cp1250", "áäčďéěíľňóôřšťúůýž", r"[^\Waeiouyráéíěúůý][čř][^\Waeiouyqáéíěúůý]"),
    "Hungarian": ("cp1250", "áéíóöőúüű", None),
    "Croatian": ("cp1250", "čćđšž", r"[^\Waeiour][čć][^\Waeiour]"),
    # In lower case, İ is an i with a dot of its own.
    "Turkish": ("cp1254", "âçğıîöşûü\u0307", r"\bğ"),
    "Romanian": ("cp1250", "ăâîşţ", "ăo"),
    "Russian": ("cp1251", _RUSSIAN, r"\b[ьъы]|\b[^\Wаеёиоуыэюя]{4,}\b|[^\Wаеёиоуыэюя]{6}"),
    "Ukrainian": ("cp1251", _RUSSIAN + "іїєґ", r"[ыэъё]|\bь|\b[^\Wаеиоуюяіїє]{3,}\b"),
    "Greek": ("cp1253", _GREEK, r"ς\w|[βγδζθκλμξπστφχψ]\b|[^αεουάέόύ][ϊϋ]|[άέήίόύώ].*[άέήίόύώ]"),
}
#: A Windows console's code pages, each with the one that has the same languages.
_CONSOLES = {"cp850": "cp1252", "cp852": "cp1250", "cp866": "cp1251"}
_PAGES = dict.fromkeys([*(page for page, _, _ in _LANGUAGES.values()), *_CONSOLES])
_SYMBOLS = "ºª€£°§«»–—‘’‚“”„…•·×№©®™²¿¡\xa0"
_WORD = re.compile(r"[^\W\d_²ºª]+")
#: Symbols inside a word, or in a heap.
_JUMBLE = r"[^\W\d][ºª€£°§«»‘‚“”„•·×№©®™²¿¡]+[^\W\d]|[ºª€£°§«»‘‚×№©®²¿¡]{2}|[^\W\dNn]º|[^\0-~\w]{4}"
_WIDE = re.compile(r"[^\0-\x7f]")
#: A euro, pound or degree sign of Windows-1252 that is no part of a word.
_LONE_SYMBOL = re.compile(
    rb"(?<![A-Za-z\x80-\xff])\xa0?(?:[\x80\xa3]|\xb0[CF]?)\xa0?(?![A-Za-z\x80-\xff])"
    rb"|(?<=\b[Nn])\xb0(?![A-Za-z\x80-\xff])"
)
#: The first bytes of the everyday characters and the punctuation of each Chinese code page.
_EVERYDAY = {"gbk": {0xA1, 0xA3, *range(0xB0, 0xD8)}, "big5": {0xA1, *range(0xA4, 0xC7)}}


def guess(data: bytes) -> tuple[str | None, list[str]]:
    """The code page, if it is certain; and one that makes sense for each different reading."""
    lines = (line for line in data.splitlines() if not line.isascii())
    sample = b"\n".join(dict.fromkeys(lines))
    if len(sample) > _SAMPLE_BYTES:
        sample = sample[: sample.rfind(b"\n", 0, _SAMPLE_BYTES) + 1 or _SAMPLE_BYTES]
    if _LONE_SYMBOL.sub(b"", sample).isascii():
        return "cp1252", ["cp1252"]
    readings = dict(_readings(sample, mixed=False)) or dict(_readings(sample, mixed=True))
    # Everyday GBK often passes for Big5, but three characters of Big5 seldom pass for GBK.
    if len(_WIDE.findall(readings.get("gbk", ""))) >= 3:
        readings.pop("big5", None)
    others = [name for name, text in rivals(sample) if text not in readings.values()]
    # Of pages that read the sample alike, the first is the likeliest for the rest of the file.
    names = sorted({text: name for name, text in reversed(readings.items())}.values())
    return (names[0] if len(names) == 1 and not others else None), others + names


def _readings(data: bytes, *, mixed: bool) -> Iterator[tuple[str, str]]:
    for name in (*_PAGES, *_EVERYDAY):
        try:
            text = data.decode(name)
        except UnicodeError:
            continue
        if (
            _is_chinese(text, name)
            if name in _EVERYDAY
            else _is_spelt(text, _CONSOLES.get(name, name), mixed)
        ):
            yield name, text


def _is_chinese(text: str, name: str) -> bool:
    codes = [character.encode(name) for character in _WIDE.findall(text)]
    plain = sum(code[0] in _EVERYDAY[name] and (name == "big5" or code[1] > 0xA0) for code in codes)
    # Accented letters, misread, leave Chinese characters in the middle of Latin words.
    inside_words = len(
        re.findall(r"[a-z][^\0-\x7f](?![^\0-\x7f])|(?<![^\0-\x7f])[^\0-\x7f][a-z]", text)
    )
    return plain >= 0.85 * len(codes) and inside_words <= len(codes) / 8


def _is_spelt(text: str, name: str, mixed: bool) -> bool:
    """Whether the words are all of one language or, if `mixed`, each of some language."""
    if any(not each.isalpha() and each not in _SYMBOLS for each in _WIDE.findall(text)):
        return False
    if re.search(_JUMBLE, text):
        return False
    words = {word for word in _WORD.findall(text) if not word.isascii()}
    latin = name not in ("cp1251", "cp1253")
    for word in words:
        plain = sum(letter.isascii() for letter in word)
        if not (word.replace("ß", "").isupper() or word[1:] == word[1:].lower()):
            return False
        if (not plain and len(word) > 1) if latin else plain:
            return False
    if not latin and max(map(len, words), default=3) < 3:
        return False
    spoken = [_languages(word.lower(), name) for word in words]
    return all(spoken) if mixed else bool(set(_LANGUAGES).intersection(*spoken))


def _languages(word: str, page: str) -> set[str]:
    used = set(_WIDE.findall(word))
    return {
        language
        for language, (own, letters, never) in _LANGUAGES.items()
        if own == page and used <= set(letters) and not (never and re.search(never, word))
    }
