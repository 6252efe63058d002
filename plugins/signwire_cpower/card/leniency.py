"""What the virtual card takes from published clients, although the manuals forbid it."""

import contextlib
from collections.abc import Callable

from signwire import DecodeError
from signwire_cpower.codec import envelope, messages
from signwire_cpower.codec.command import Command
from signwire_cpower.codec.envelope import Packet
from signwire_cpower.codec.windows import Batch, ShowRichText
from signwire_cpower.codec.zones import SetZones

Warn = Callable[[str], None]
_RICH_END = bytes(3)
_ZONES_HEAD, _ZONE_SIZE = 5, 16


def read_packet(data: bytes, warn: Warn) -> Packet:
    with contextlib.suppress(DecodeError):
        return Packet.decode(data)
    packet = Packet.decode(data, any_length=True)
    warn("the length field of a packet is wrong")
    return packet


def read_commands(message: bytes, warn: Warn) -> list[Command]:
    """The window command in a message, or those in its batch."""
    command = _read(message, warn)
    if not isinstance(command, Batch):
        return [command]
    if any(item.data.startswith(Batch.lead) for item in command.items):
        raise DecodeError("a batch cannot hold another batch.")
    return [_read(item.data, warn) for item in command.items]


def _read(message: bytes, warn: Warn) -> Command:
    with contextlib.suppress(DecodeError):
        return _exactly(message)
    if message.startswith(ShowRichText.lead):
        mended, fault = message + _RICH_END, "rich text does not end with three zeros"
    elif message.startswith(SetZones.lead) and len(message) % _ZONE_SIZE == _ZONES_HEAD + 1:
        mended = message[:_ZONES_HEAD] + message[_ZONES_HEAD + 1 :]
        fault = "global zones have the second reserved byte of the 2011 manual"
    else:
        raise DecodeError("the command is unknown or malformed.")
    command = _exactly(mended)
    warn(fault)
    return command


def _exactly(message: bytes) -> Command:
    command, rest = messages.read(envelope.CODE, message)
    if command is None or rest:
        raise DecodeError("the command is unknown or too long.")
    return command
