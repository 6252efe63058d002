"""The value of any object, in the form that people read and type."""

from signwire import DecodeError, InputError
from signwire.sdk import parse, wire

from .multi import ENCODING
from .objects import find
from .snmp import NUMBERS, Oid, Tag, Varbind, dotted


def readable(varbind: Varbind) -> object:
    """A number with its meaning, the fields of a code, text, or other bytes as 0x and hex."""
    known, value = find(varbind.oid), varbind.value
    if isinstance(value, tuple):
        return dotted(value)
    if isinstance(value, int):
        return f"{value} ({known.say(value)})" if known and known.say and value >= 0 else value
    if value is None:
        return None
    if varbind.tag is Tag.ADDRESS:
        return dotted(tuple(value))
    try:
        if known and known.layout and not (found := known.layout.decode(value))[1]:
            return wire.plain(found[0])
    except DecodeError:
        pass
    text = value.decode(ENCODING)
    return text if text.isprintable() and not text.startswith("0x") else f"0x{value.hex()}"


def typed(oid: Oid, tag: Tag, text: str) -> Varbind:
    """A number, or text, or bytes that are written as 0x and hex."""
    if tag in NUMBERS:
        least = -(2**31) if tag is Tag.INTEGER else 0
        return Varbind(oid, tag, parse.whole(least, 2**32 - 1)(text))
    if tag is not Tag.BYTES:
        raise InputError(f"only numbers and bytes can be set, and this is of the type {tag.name}.")
    try:
        data = bytes.fromhex(text[2:]) if text.startswith("0x") else text.encode(ENCODING)
    except ValueError:
        raise InputError("it is neither Latin-1 text, nor 0x and pairs of hex digits.") from None
    return Varbind(oid, tag, data)
