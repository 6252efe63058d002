"""Placeholders such as `{free:>3}`, and the values that fill them."""

import os
import re
from collections.abc import Mapping
from numbers import Number
from typing import Any

from signwire.errors import InputError
from signwire.inputs import parse

_MAX_WIDTH, _MAX_DECIMALS, _MAX_DIGITS = 100, 20, 100
_NAME = r"[^\W\d][\w -]*"
_PLACEHOLDER = rf"\{{(\{{{_NAME}(?::[^{{}}]*)?\}})\}}|\{{({_NAME})(?::([^{{}}]*))?\}}"
_FORMAT = (
    r"(?:(?P<fill>.)?(?P<align>[<>^]))?(?P<sign>\+?)(?P<zeros>0?)(?P<width>[0-9]{0,9})"
    r"(?P<commas>,?)(?P<kind>d|\.(?P<decimals>[0-9]{1,9})f)?"
)
# A comma before three digits may group thousands, so it is not taken for a decimal comma.
_NUMBER = r"[+-]?(?:[0-9]+(?:\.[0-9]*|,[0-9]{1,2})?|\.[0-9]+)(?:[eE][+-]?[0-9]{1,3})?"


def as_text(value: Any) -> str:
    """A string as it is, or a number as it is written."""
    if type(value) is str:
        return value
    if isinstance(value, bool) or not isinstance(value, str | Number):
        hint = " Put a picture in Picture()." * (
            isinstance(value, bytes | os.PathLike) or hasattr(value, "getbands")
        )
        raise InputError(f"text must be a string or a number, not {type(value).__name__}.{hint}")
    return str(value)


def has_placeholder(value: object) -> bool:
    return isinstance(value, str) and "{" in value and bool(re.search(_PLACEHOLDER, value))


def fill_placeholders(text: str, values: Mapping[str, object]) -> str:
    """`text` with each `{name}` or `{name:format}` replaced from `values`.

    `{{name}}` gives the braces.
    """

    def replace(match: re.Match[str]) -> str:
        escaped, name, spec = match.groups()
        if escaped:
            return escaped
        # Spreadsheet headers lose their case and their spaces.
        for key in (name, "_".join(name.lower().split())):
            if key in values:
                value: str = parse.named(name, as_text, values[key])
                return _formatted(value, spec, match[0][:60]) if spec else value
        raise InputError(
            f"no value is given for {{{name}}}. Write {{{{{name}}}}} to show the braces."
        )

    return re.sub(_PLACEHOLDER, replace, text) if "{" in text else text


def _formatted(value: str, spec: str, placeholder: str) -> str:
    """It starts from the value's text, so that 2.5 and "2.5" always look the same."""
    if not (form := re.fullmatch(_FORMAT, spec)):
        raise InputError(
            f"{placeholder!r} has a format that is not known. Give a width, as in {{free:>3}} "
            "or {ticket:03}, or decimals, as in {kg:.1f}."
        )
    width, decimals = int(form["width"] or 0), int(form["decimals"] or 0)
    if width > _MAX_WIDTH or decimals > _MAX_DECIMALS:
        raise InputError(
            f"{placeholder!r} is past the limit: a width of {_MAX_WIDTH}, "
            f"and {_MAX_DECIMALS} decimals."
        )
    is_number = re.fullmatch(_NUMBER, value.strip())
    if form["sign"] or form["zeros"] or form["commas"] or form["kind"]:
        if not is_number:
            raise InputError(f"{placeholder!r} needs a number, not {value[:60]!r}.")
        value = _number(value, form, placeholder)
    fill = form["fill"] or form["zeros"] or " "
    return format(value, f"{fill}{form['align'] or ('>' if is_number else '<')}{width}")


def _number(value: str, form: re.Match[str], placeholder: str) -> str:
    import decimal

    number = decimal.Decimal(value.strip().replace(",", "."))
    if len(value) > _MAX_DIGITS or abs(number.adjusted()) >= _MAX_DIGITS:
        raise InputError(f"{placeholder!r} takes a number of up to {_MAX_DIGITS} digits.")
    zeros = f"0{int(form['width'])}" if form["zeros"] and form["width"] else ""
    places = f".{int(form['decimals'] or 0)}" if form["kind"] else ""
    # Halves go up, as on a scale. The z keeps a value that rounds to zero from showing as -0.
    with decimal.localcontext(rounding=decimal.ROUND_HALF_UP):
        return format(
            number, f"{form['sign']}z{zeros * (not form['align'])}{form['commas']}{places}f"
        )
