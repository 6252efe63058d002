"""Turning captured bytes into named fields."""

import re
from abc import ABC, abstractmethod
from collections.abc import Iterator, Mapping
from typing import Any

import attrs

from signwire.drivers.driver import Driver
from signwire.errors import DecodeError, InputError, UnsupportedError
from signwire.wire import plain

_HEX = re.compile(r"(?<![0-9a-z])(?:0x([0-9a-f]{1,2})|(?:0x)?((?:[0-9a-f]{2})+)h?)(?![0-9a-z])")
_CHUNK = 65536


@attrs.frozen(kw_only=True)
class Decoded:
    """One frame, as far as it was understood, and whether it is `valid`.

    Its `direction` is "request", "reply" or "unknown". `header` has what all frames have, such as
    the address, and `fields` what this command has.
    """

    direction: str
    #: The message's name, or "unknown".
    command: str
    #: The command's code, as its manual writes it.
    code: str = ""
    valid: bool = True
    header: Mapping[str, Any] = attrs.field(factory=dict, converter=plain)
    fields: Mapping[str, Any] = attrs.field(factory=dict, converter=plain)
    #: Bytes that no field accounts for.
    rest: bytes = b""
    #: Why the frame is not valid.
    error: str | None = None


class Decoder(ABC):
    """Describes the frames of one capture in their order, so it may remember earlier ones."""

    @abstractmethod
    def describe(self, frame: bytes) -> Decoded:
        """The meaning of `frame`, or a DecodeError if it is not valid."""

    def unescaped(self, frame: bytes) -> bytes:
        """`frame` with any escaping undone, so that `diagnose` can find the IDs to mask."""
        return frame

    def explain(self, frame: bytes) -> Decoded:
        """Like `describe`, but a `frame` that is not valid is a result too."""
        try:
            return self.describe(frame)
        except DecodeError as error:
            return Decoded(
                direction="unknown", command="unknown", valid=False, rest=frame, error=error.message
            )


def decode(driver: Driver, data: bytes) -> Iterator[Decoded]:
    """Every frame in `data`. What lies between frames is skipped."""
    if driver.decoder is None:
        raise UnsupportedError(f"the driver {driver.name} has no decoder.")
    framer, decoder = driver.framer(), driver.decoder()
    for start in range(0, len(data), _CHUNK):
        frames = framer.feed(data[start : start + _CHUNK])
        yield from map(decoder.explain, map(driver.redact or bytes, frames))


def from_hex(text: str) -> bytes:
    """The bytes in hex as people paste it. Words that are not hex are passed over."""
    if re.match(r"\s*0{4,8}:?\s+\w\w(\w\w)?\s", text):  # A dump, with offsets and a column of text.
        text = re.sub(
            r"(?m)^[ \t]*[0-9A-Fa-f]{4,8}\b:?|(?<=\S)(?:\s+[|>].*|  (?!\w\w(?: |$)).*)$", " ", text
        )
    # A time stamp or a date in a log is made of hex digits too.
    text = re.sub(
        r"(?<![\w:])\d{1,2}:\d\d:\d\d(?:[.,]\d+)?(?![\w:])|\d{4}-\d\d-\d\d", " ", text.lower()
    )
    text = re.sub(r"(?<=[0-9a-f])(?=0x)", " ", text.replace("\\x", " 0x"))
    if "0x" in text:  # In a C array, a bare number is decimal.
        small = r"(?<=[,{\[])\s*(25[0-5]|2[0-4]\d|1?\d?\d)\s*(?=[,}\]])"
        text = re.sub(small, lambda match: f" {int(match[1]):#x} ", text)
    data = bytes.fromhex("".join(one.zfill(2) if one else many for one, many in _HEX.findall(text)))
    if not data:
        raise InputError("no hex bytes such as A5 5A were found.")
    return data
