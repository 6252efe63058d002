"""Windows code pages that are never chosen, but whose text can pass for that of one which is.

Where one of them makes sense too, the user is asked.
"""

import re
import unicodedata
from collections.abc import Callable, Iterator

_WIDE_WORD = re.compile(r"[A-Za-z]*[^\0-\x7f](?:[A-Za-z]|[^\0-\x7f])*")
_WIDE_RUN = re.compile(r"[^\0-\x7f]+")
_PUNCTUATION = dict.fromkeys(map(ord, "€£°§«»–—‘’‚“”„…•·×©®™\xa0،؟׳״\u200e\u200f"), " ")
#: The usual syllables, as their letters: a plain first consonant, then a plain vowel and a plain
#: end; or one of the other vowels, after the few consonants that it often follows.
_USUAL_HANGUL = re.compile(
    "[\u1100\u1102\u1103\u1105-\u1107\u1109\u110b\u110c\u110e-\u1112]"
    "[\u1161\u1162\u1165\u1166\u1169\u116e\u1173\u1175][\u11a8\u11ab\u11af\u11b7\u11b8\u11bc]?"
    "|[\u1100\u110b\u1112][\u1163\u1168\u116a\u116c\u116d\u116f\u1171\u1172\u1174]"
    "[\u11a8\u11ab\u11af\u11bc]?"
    "|[\u1100\u1102\u1105-\u1107\u110b\u1111\u1112]\u1167[\u11a8\u11ab\u11af\u11b7\u11b8\u11bc]?"
)
_USUAL_TOO = frozenset(
    "좌료류표뉴휴최쇄뒤뷰슈샵쪽끝앞옆밖뒷빈꽃숲있없않많았었했빠까또뜨씨쓰짜첫셋넷곳옷밑높"
)
_THAI = "(?:[เแโใไ]?[กขคฆ-ซญฏ-ฤลว-ฮ][ัิ-ู็]?[่-์]?[ะาำ]?)+[ๆฯ]?"
_ARABIC = (
    "(?:(?:ال|لل)?[آأإ]|[ابت-غف-وي])"
    "(?:[ابت-غف-وي\u064b-\u0652]|ائ|(?<!ا)ئي|أ(?=[سرك])|ؤ(?=[قت]))*"
    "(?:[ةى]|اء)?"
)
_LATVIAN = (
    "(?!.*(?:[qwxy]|ch|[aou][āēī]|[āēī][ae]|[ģķ][^aeiuāēīūļ]))"
    "[a-zāčēģīķļņšūž]+(?<=[aeiouāēīūsšmzļņ])"
)
_LITHUANIAN = "(?!.*(?:[qwx]|.[įųę].))[a-ząčęėįšųūž]+"
_TONES = "\u0300\u0301\u0303\u0309\u0323"
_VIETNAMESE = (
    f"(?:ngh?|[cgknpt]h|tr|qu|gi|[b-dđghk-nprstvx])?(?:[aăâeêioôơuưy][{_TONES}]?){{1,3}}"
    "(?:ng|[cn]h|[cmnpt])?"
)


def rivals(data: bytes) -> Iterator[tuple[str, str]]:
    """Each of these code pages in which `data` makes sense, with its reading."""
    for name, makes_sense in _PAGES.items():
        try:
            text = data.decode(name)
        except UnicodeError:
            continue
        if makes_sense(text.translate(_PUNCTUATION)):
            yield name, text


def _is_korean(text: str) -> bool:
    """Nearly all Korean passes for everyday Chinese. Chinese gives syllables that nobody uses."""
    letters = [each for each in "".join(_WIDE_RUN.findall(text)) if each.isalpha()]
    hangul = [each for each in letters if "가" <= each <= "힣"]
    usual = sum(
        each in _USUAL_TOO or bool(_USUAL_HANGUL.fullmatch(unicodedata.normalize("NFD", each)))
        for each in hangul
    )
    return len(hangul) >= 0.85 * len(letters) and 2 * usual >= len(hangul) > 0


def _is_japanese(text: str) -> bool:
    runs = "".join(_WIDE_RUN.findall(text))
    # Kana and the first level of kanji. Their second byte may be a Latin letter, misread.
    everyday = all(0x81 <= each.encode("cp932")[0] <= 0x98 for each in runs)
    if everyday and len(runs) > 1 and not re.search(r"[a-z][^\0-\x7f]|[^\0-\x7f][a-z]", text):
        return bool(re.search("[ぁ-ヶ]", runs)) or not re.search(r"[^\0-\x7f][A-Z]", text)
    return bool(re.fullmatch("(?:[ｱ-ﾜ]|[ｶ-ﾄﾊ-ﾎ]ﾞ|[ﾊ-ﾎ]ﾟ|[ｧ-ｰﾝ])+", runs) and re.search("[ﾞﾟｰﾝ]", runs))


def _is_thai(text: str) -> bool:
    runs = _WIDE_RUN.findall(text)
    vowels = len(re.findall("[ะ-ูเ-์]", text))
    return all(re.fullmatch(_THAI, run) for run in runs) and 7 * vowels >= len("".join(runs)) > 2


def _words_match(pattern: str, *, marks: str = "") -> Callable[[str], bool]:
    """A test that most words fit `pattern`, and that the text has one of the `marks`."""

    def makes_sense(text: str) -> bool:
        words = [word.lower() for word in _WIDE_WORD.findall(text)]
        if marks:
            words = [re.sub("[àáèéíóùú]", _apart, word) for word in words]
        fitting = sum(bool(re.fullmatch(pattern, word)) for word in words)
        marked = not marks or any(mark in text.lower() for mark in marks)
        return marked and fitting >= 0.6 * len(words) > 0

    return makes_sense


def _apart(letter: re.Match[str]) -> str:
    return unicodedata.normalize("NFD", letter[0])


_PAGES: dict[str, Callable[[str], bool]] = {
    "cp949": _is_korean,
    "cp932": _is_japanese,
    "cp874": _is_thai,
    "cp1255": _words_match("[אבגדהוזחטיכלמנסעפצקרשת]*[אבגדהוזחטיךלםןסעףפץצקרשת]"),
    "cp1256": _words_match(_ARABIC),
    "cp1257": _words_match(f"{_LATVIAN}|{_LITHUANIAN}|[a-zäöõüšž]+"),
    "cp1258": _words_match(_VIETNAMESE, marks=f"ăđơư{_TONES}"),
}
