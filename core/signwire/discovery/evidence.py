"""Frames from a real card, with what identifies its site masked, for owners to send us."""

import contextlib
import ipaddress
import re
from collections.abc import Iterator, Mapping, Sequence
from importlib import metadata
from typing import Any

from signwire.drivers.url import SignURL

_PRIVATE = re.compile(
    r"(?:^|_)(?:ip|mac|b?ssid|id|netmask|mask|gateway|host|server|barcode|password|serial)(?:_|$)"
)
#: In bytes that no field explains, a run of text may be a barcode or a name.
_WORDS = re.compile(rb"[\x20-\x7e]{6,}")


def masked(url: SignURL, frames: Sequence[tuple[str, bytes]]) -> dict[str, Any]:
    """The frames in hex, without their escaping, and with XX for each private byte."""
    decoder = url.driver.decoder() if url.driver.decoder else None
    secrets = {*_forms(url.options.id), *_forms(url.where.rpartition(":")[0] or url.where)}
    secrets.update(_private(dict(url.query)))
    bodies = []
    for way, data in frames:
        for frame in url.driver.framer().feed(data):
            found = decoder.explain(frame) if decoder else None
            if found:
                secrets.update(_private({**found.header, **found.fields}))
            secrets.update(_WORDS.findall(found.rest) if found else ())
            bodies.append(
                (way, found and found.command, decoder.unescaped(frame) if decoder else frame)
            )
    return {
        "signwire": metadata.version("signwire"),
        "driver": url.driver.name,
        "transport": url.transport,
        "frames": [
            {"way": way, "command": command, "hex": _hex(body, secrets)}
            for way, command, body in bodies
        ],
    }


def _private(value: Any, private: bool = False) -> Iterator[bytes]:
    if isinstance(value, Mapping):
        for key, item in value.items():
            yield from _private(item, private or bool(_PRIVATE.search(key)))
    elif isinstance(value, list):
        for item in value:
            yield from _private(item, private)
    elif private:
        yield from _forms(value)


def _forms(value: object) -> Iterator[bytes]:
    """The ways in which a value may lie in a frame. A short one would match by chance."""
    text, forms = str(value or ""), []
    with contextlib.suppress(ValueError):
        forms.append(ipaddress.IPv4Address(text).packed)
    with contextlib.suppress(ValueError):
        forms.append(bytes.fromhex(text.replace(":", "")))
    with contextlib.suppress(ValueError, OverflowError):
        forms += [int(text, 0).to_bytes(4)] * (int(text, 0) > 255)
    forms += [form[::-1] for form in forms] + [text.encode("latin-1", "replace")]
    return (form for form in forms if len(form) > 2 and len(set(form)) > 1)


def _hex(body: bytes, secrets: set[bytes]) -> str:
    digits = body.hex(" ").upper().split()
    for secret in secrets:
        for match in re.finditer(re.escape(secret), body):
            digits[match.start() : match.end()] = ["XX"] * len(secret)
    return " ".join(digits)
