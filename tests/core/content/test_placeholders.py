import decimal

import pytest

from signwire import Colors, InputError, Span, Text
from signwire.sdk import Canvas, fill_placeholders


@pytest.mark.parametrize(
    ("spec", "value", "shown"),
    [
        (">3", 7, "  7"),
        ("3", 7, "  7"),
        ("5", "FULL", "FULL "),
        (">5", "FULL", " FULL"),
        ("*^5", "A", "**A**"),
        (">3", 1234, "1234"),
        (">4", "007", " 007"),
        ("03", 7, "007"),
        ("03d", -7, "-07"),
        (">03", 7, "007"),
        ("0", 7, "7"),
        ("d", 7.0, "7"),
        (".1f", 12, "12.0"),
        (".1f", 12.25, "12.3"),
        (".2f", 2.675, "2.68"),
        (".1f", -0.04, "0.0"),
        (".1f", " 12,56 ", "12.6"),
        (".6f", 1e-05, "0.000010"),
        ("+.0f", 2.5, "+3"),
        ("7.1f", 12.34, "   12.3"),
        (",", 1234567, "1,234,567"),
        (",.1f", decimal.Decimal("1234.56"), "1,234.6"),
        ("d", 10**40 + 1, "1" + "0" * 39 + "1"),
        ("", 7, "7"),
    ],
)
def test_a_format_gives_the_same_for_a_value_and_for_its_text(spec, value, shown):
    for given in (value, str(value)):
        assert fill_placeholders(f"{{n:{spec}}}", {"n": given}) == shown


@pytest.mark.parametrize(
    ("spec", "value", "complaint"),
    [
        (">101", 1, "past the limit"),
        (".21f", 1, "past the limit"),
        ("9" * 5000, 1, "not known"),
        ("c", 27, "not known"),
        (".2", "abc", "not known"),
        ("%H", 1, "not known"),
        (".1f", "FULL", "needs a number, not 'FULL'"),
        (".1f", "", "needs a number"),
        (".1f", "1,234", "needs a number"),
        (".1f", float("nan"), "needs a number"),
        (".1f", "1e999999999", "needs a number"),
        (".1f", "1e999", "up to 100 digits"),
        (",", "1e-999", "up to 100 digits"),
        (">3", [1], "string or a number"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_what_cannot_be_formatted_is_refused(spec, value, complaint):
    with pytest.raises(InputError, match=complaint):
        fill_placeholders(f"{{n:{spec}}}", {"n": value})


@pytest.mark.parametrize("text", ["{n.real}", "{n[0]}", "{n!r}", "{n.__class__:>9}", "{0}"])
def test_nothing_reaches_into_a_value(text):
    assert fill_placeholders(text, {"n": 7}) == text


def test_a_value_is_neither_a_format_nor_a_placeholder():
    assert fill_placeholders("{n:>{w}}", {"n": 7, "w": 9}) == "{n:>9}"
    assert fill_placeholders("{a:>4} {{a:>4}}", {"a": "{b}", "b": 1}) == " {b} {a:>4}"


def test_a_span_keeps_its_colour():
    text = Text(["FREE", Span("{free:>3}", "green")])
    assert text.filled({"free": "7"}) == Text(["FREE", Span("  7", "green")])


@pytest.mark.parametrize("height", [8, 12, 16, 24, 32])
@pytest.mark.parametrize("pattern", ["FREE {n:>3}", "{n:>3} FREE", "FREE {n:<3}", "{n:<3} FREE"])
def test_a_padded_number_leaves_the_words_beside_it_in_place(pattern, height):
    text = Text([Span(part, "green" if "{" in part else "red") for part in pattern.partition(" ")])
    pages = [text.filled({"n": n}).draw(Canvas(160, height, Colors.RG))[0] for n in (7, 42, 150)]
    (place,) = {page.image.getchannel("R").getbbox() for page in pages}
    assert place
