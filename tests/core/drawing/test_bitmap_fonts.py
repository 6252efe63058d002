"""BDF and PCF fonts."""

import gzip
import struct

import pytest
from fitted import image, plan

from signwire import InputError, Text
from signwire.drawing import fonts
from signwire.drawing.glyphs import rows_of

ROWS = ["#########", "#........", "#.#.....#"]


def bdf(charset="ISO10646-1", code=65, properties="PIXEL_SIZE 8"):
    registry, encoding = charset.split("-")
    return (
        f"STARTFONT 2.1\nFONT test\nSIZE 8 75 75\nFONTBOUNDINGBOX 9 8 0 -1\nSTARTPROPERTIES 3\n"
        f'{properties}\nCHARSET_REGISTRY "{registry}"\nCHARSET_ENCODING "{encoding}"\n'
        f"ENDPROPERTIES\nCHARS 1\nSTARTCHAR x\nENCODING {code}\nDWIDTH 10 0\nBBX 9 3 0 0\n"
        "BITMAP\nFF80\n8000\nA080\nENDCHAR\nENDFONT\n"
    ).encode()


def pcf(form, bits):
    """A KOI8-R font with one glyph, at 0xF6. `form` has the byte order, bit order and padding."""
    order = "<>"[bool(form & 4)]
    strings = b"CHARSET_REGISTRY\0KOI8\0CHARSET_ENCODING\0R\0"
    tables = {
        1: struct.pack(f"{order}IIBIIBI2xI", 2, 0, 1, 17, 22, 1, 39, len(strings)) + strings,
        2: struct.pack(f"{order}8x2i", 7, 1),
        4: struct.pack(f"{order}I6h", 1, 0, 9, 10, 3, 0, 0),
        8: struct.pack(f"{order}6I", 1, 0, *[len(bits)] * 4) + bits,
        32: struct.pack(f"{order}6H", 0xF6, 0xF6, 0, 0, 0, 0),
    }
    head, body = b"\x01fcp" + struct.pack("<I", len(tables)), b""
    for kind, table in tables.items():
        head += struct.pack("<4I", kind, form, 4 + len(table), 8 + 16 * len(tables) + len(body))
        body += struct.pack("<I", form) + table
    return head + body


@pytest.fixture
def saved(tmp_path):
    def save(data):
        (path := tmp_path / f"{len(list(tmp_path.iterdir()))}.font").write_bytes(data)
        return str(path)

    return save


def drawn(character, font):
    assert not plan(Text(character, font=font)).adaptations
    picture = image(Text(character, font=font))
    return rows_of(picture.crop(picture.getbbox()).getchannel(0))


@pytest.mark.parametrize(
    ("charset", "code", "character"),
    [
        ("ISO10646-1", 0x416, "Ж"),
        ("ISO8859-1", 0xA3, "£"),
        ("ISO8859-2", 0xA3, "Ł"),
        ("ISO8859-15", 0xA4, "€"),
        ("KOI8-R", 0xF6, "Ж"),
        ("microsoft-cp1251", 0xC6, "Ж"),
        ("IBM-437", 0x81, "ü"),
        ("GB2312.1980-0", 0x5650, "中"),
        ("JISX0208.1983-0", 0x4366, "中"),
        ("JISX0201.1976-0", 0xB1, "ｱ"),
        ("KSC5601.1987-0", 0x3021, "가"),
        ("Big5.eten-0", 0xA4A4, "中"),
        ("Misc-FontSpecific", 65, "A"),
        ("Unheard-0", 65, "A"),
    ],
)
def test_glyphs_are_found_by_the_charset(saved, charset, code, character):
    assert drawn(character, saved(bdf(charset, code))) == ROWS


@pytest.mark.parametrize("charset", ["ISO8859-2", "Unheard-0"])
def test_a_code_is_not_taken_for_the_unicode_character_of_that_number(saved, charset):
    assert "lacks '£'" in plan(Text("£", font=saved(bdf(charset, 0xA3)))).adaptations[0]


@pytest.mark.parametrize("properties", ["POINT_SIZE 8", "PIXEL_SIZE 1", "PIXEL_SIZE 80"])
def test_a_wrongly_stated_size_crops_nothing(saved, properties):
    font = saved(bdf(properties=properties))
    assert fonts.fixed_sizes(font) == (8,)
    assert drawn("A", font) == ROWS


@pytest.mark.parametrize(
    ("form", "bits"),
    [
        (0x0C, "ff80 8000 a080"),
        (0x0E, "ff800000 80000000 a0800000"),
        (0x00, "ff01 0100 0501"),
        (0x2A, "000080ff 00000080 000080a0"),
    ],
)
@pytest.mark.parametrize("pack", [bytes, gzip.compress])
def test_pcf_is_read_in_every_order_of_bits_and_bytes(saved, form, bits, pack):
    assert drawn("Ж", saved(pack(pcf(form, bytes.fromhex(bits))))) == ROWS


@pytest.mark.parametrize(
    "data",
    [
        bdf()[:60],
        bdf()[:-25],
        bdf().replace(b"FF80", b"junk"),
        bdf().replace(b"BBX 9 3", b"BBX 99999 99999"),
        pcf(0x0C, bytes(6))[:-9],
        gzip.compress(bdf())[:-20],
    ],
    ids=range(6),
)
def test_a_damaged_font_is_named(saved, data):
    with pytest.raises(InputError, match=r"0\.font' (is damaged|cannot be read)"):
        plan(Text("A", font=saved(data)))
