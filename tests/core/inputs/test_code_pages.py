import locale

import pytest
from babel import Locale

from signwire import InputError
from signwire.inputs.text import decode_text

PHRASES = {
    "gbk": [
        "车位已满",
        "停车场入口",
        "一层",
        "出口",
        "A区 剩余车位 12",
        "请5号到3号窗口",
        "地下二层，北门",
        "欢迎光临",
        "东门",
        "称重中",
        "P1车位",
    ],
    "big5": ["車位已滿", "停車場入口", "歡迎光臨", "請至三號櫃檯"],
    "cp1252": [
        "Café fermé",
        "Entrée à gauche",
        "Accès interdit",
        "Straße gesperrt",
        "Einfahrt Süd",
        "Mañana cerrado",
        "Salida de camión",
        "Preço 5 €",
        "Kör långsamt",
        "25°C – “open”",
        "Parkhaus Köln",
        "Città",
        "Salida 2º",
        "Zürich",
        "ÖFFNUNG",
    ],
    "cp1250": [
        "Zażółć gęślą jaźń",
        "Łódź",
        "Wjazd główny",
        "Wolne miejsca: północ",
        "Parkoviště plné",
        "Vjezd zakázán, děkujeme",
        "Főbejárat",
        "Wyjście",
        "Izlaz č. 2",
    ],
    "cp1251": [
        "Парковка закрыта",
        "Въезд",
        "Свободных мест нет",
        "Выезд направо",
        "Вхід зачинено",
        "СВОБОДНО 12",
    ],
    "cp1254": ["Giriş", "Kapalı", "Çıkış sağda"],
    "cp850": ["Entrée", "Einfahrt Süd"],
    "cp852": ["Wjazd główny"],
    "cp866": ["МЕСТ НЕТ", "Парковка закрыта"],
    "cp1253": ["Είσοδος", "Χώρος στάθμευσης", "Έξοδος δεξιά"],
}
CASES = [(page, phrase) for page, phrases in PHRASES.items() for phrase in phrases]


def read(page, phrase):
    try:
        return decode_text(f"name,url\n{phrase},x\n".encode(page), "the file").split("\n")[1][:-2]
    except InputError as error:
        assert "--encoding" in str(error)  # noqa: PT017
        return None


@pytest.mark.parametrize(("page", "phrase"), CASES)
def test_a_phrase_is_read_rightly_or_not_at_all(page, phrase):
    assert read(page, phrase) in (phrase, None)


def test_most_single_phrases_are_enough_to_tell():
    untold = [phrase for page, phrase in CASES if read(page, phrase) is None]
    assert len(untold) <= len(CASES) / 4, untold


@pytest.mark.parametrize("page", ["gbk", "big5", "cp1252", "cp1250", "cp1251", "cp1253"])
def test_a_file_in_one_language_is_told(page):
    one_language = {"cp1252": slice(0, 3), "cp1250": slice(0, 4), "cp1251": slice(0, 4)}
    text = "\n".join(PHRASES[page][one_language.get(page, slice(None))])
    assert decode_text(text.encode(page), "the file") == text


def test_a_file_with_several_western_languages_is_told():
    text = "\n".join(PHRASES["cp1252"])
    assert decode_text(text.encode("cp1252"), "the file") == text


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"]
)
@pytest.mark.parametrize("end", ["\n", "\r\n", "\r"])
def test_unicode_and_line_ends_give_the_same_text(encoding, end):
    assert decode_text(f"Łódź{end}车位 12".encode(encoding), "it") == "Łódź\n车位 12"


def test_a_long_word_that_nearly_fits_a_language_is_given_up():
    with pytest.raises(InputError, match="cannot be told"):
        decode_text(("ب" + "ائي" * 200 + "x").encode("cp1256"), "it")


def test_a_stated_encoding_is_used_and_checked():
    assert decode_text(b"\xe8", "it", "cp1250") == "č"
    with pytest.raises(InputError, match="not valid utf-8"):
        decode_text(b"\xe8", "it", "utf-8")
    with pytest.raises(InputError, match="not a text encoding"):
        decode_text(b"a", "it", "hex")


def test_a_workbook_is_named_as_one():
    with pytest.raises(InputError, match="is a workbook or an archive"):
        decode_text(b"PK\x03\x04abc", "scene.xlsx")
    with pytest.raises(InputError, match="Save it as CSV or .xlsx"):
        decode_text(b"\xd0\xcf\x11\xe0abc", "fleet.xls")


@pytest.mark.parametrize(
    ("language", "page"),
    [("ko", "cp949"), ("ja", "cp932"), ("th", "cp874"), ("he", "cp1255"), ("ar", "cp1256"), ("lt", "cp1257")],
)  # fmt: skip
def test_a_page_that_is_not_told_apart_leads_to_the_question(language, page):
    """The phrases are the Unicode CLDR's names of countries."""
    names = [
        name.encode(page, "ignore").decode(page) for name in Locale(language).territories.values()
    ]
    # A few bytes can be sound UTF-8 by chance, and that is never doubted.
    names = [name for name in names if "\ufffd" in name.encode(page).decode(errors="replace")]
    assert len(names) > 50
    assert [name for name in names if read(page, name) not in (name, None)] == []


@pytest.mark.parametrize(
    "phrase", ["주차장 입구", "만차", "출구", "지하 2층", "정문", "빈자리 없음"]
)
def test_korean_is_offered_and_never_read_as_chinese(phrase):
    with pytest.raises(InputError, match="could be cp949"):
        decode_text(phrase.encode("cp949"), "the file")


@pytest.mark.parametrize(
    "phrase", ["£5", "2 €", "€2.50 an hour", "20°C", "90°", "N° 4", "£1 or €1"]
)
def test_a_lone_symbol_is_western(phrase):
    assert read("cp1252", phrase) == phrase


@pytest.mark.parametrize("own", ["cp1250", "cp1252", "gbk", "cp949"])
def test_the_code_page_of_the_host_decides_nothing(own, monkeypatch):
    before = [read(*case) for case in CASES]
    monkeypatch.setattr(locale, "getencoding", lambda: own)
    assert [read(*case) for case in CASES] == before
