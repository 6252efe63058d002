"""signwire decode"""

import os
import sys

import click

from signwire.cli import output
from signwire.cli.trace import describe
from signwire.drivers import decoding
from signwire.drivers.registry import registry
from signwire.errors import DecodeError, InputError
from signwire.inputs.text import decode_text, read_bytes

MAX_CAPTURE_BYTES = 64 * 2**20


def _from_capture(data: bytes) -> bytes:
    """A capture is hex if it is text, and otherwise the bytes themselves."""
    for encoding in (None, "latin-1"):
        try:
            text = decode_text(data, "the capture", encoding)
            # Any bytes are latin-1, but only a binary capture has controls, or so little ASCII.
            if "".join(text.split()).isprintable() and 2 * len(
                text.encode("ascii", "ignore")
            ) > len(text):
                return decoding.from_hex(text)
        except InputError:
            continue
    return data


@click.command()
@click.option("--driver", "-d", required=True, help="The protocol, such as in a URL.")
@click.argument("source", metavar="HEX|FILE|-", nargs=-1, required=True)
@output.json_option
def decode(driver: str, source: tuple[str, ...], as_json: bool) -> int:
    """Name the fields of frames, given as hex or as a binary capture."""
    found = registry().get("drivers", driver.lower())
    if source == ("-",):
        raw = sys.stdin.buffer.read(MAX_CAPTURE_BYTES + 1)
        if len(raw) > MAX_CAPTURE_BYTES:
            raise InputError(f"the capture exceeds the limit of {MAX_CAPTURE_BYTES // 2**20} MB.")
    elif len(source) == 1 and (
        os.path.exists(source[0])
        or (os.path.splitext(source[0])[1][1:].isalpha() and " " not in source[0])
    ):
        raw = read_bytes(source[0], MAX_CAPTURE_BYTES)
    else:
        raw = b""
    data = _from_capture(raw) if raw else decoding.from_hex(" ".join(source))
    # A protocol whose frames are text themselves must not be taken for hex.
    frames = list(decoding.decode(found, data)) or list(decoding.decode(found, raw))
    if as_json:
        output.print_json(frames)
    else:
        output.say("\n".join(map(describe, frames)))
    if not frames:
        raise DecodeError(f"the {len(data)} bytes hold no whole {found.name} frame.")
    return 0 if all(frame.valid for frame in frames) else 1
