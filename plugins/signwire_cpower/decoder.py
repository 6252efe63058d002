"""C-Power frames as named fields."""

import contextlib
import enum
import itertools
from collections.abc import Sequence
from typing import Any

from signwire import DecodeError
from signwire.sdk import Decoded, Decoder, wire
from signwire_cpower.codec import envelope, messages
from signwire_cpower.codec.command import Command, Result
from signwire_cpower.codec.envelope import Packet, ReturnCode
from signwire_cpower.codec.frame import BEAT_HEARD, Frame, Framing, Heartbeat, decode, unescaped
from signwire_cpower.codec.templates import WriteProgram
from signwire_cpower.codec.text import Glyph
from signwire_cpower.codec.windows import Batch, ExitShow
from signwire_cpower.codec.zones import SetZonesAndVariables

_UNKNOWN = "unknown"


class CPowerDecoder(Decoder):
    """Joins split commands, and reads a reply in the light of the request before it."""

    def __init__(self) -> None:
        self._assemblers: dict[int, envelope.Assembler] = {}
        #: By card: the code and the first bytes of a request that has no reply yet.
        self._asked: dict[int, tuple[int, bytes]] = {}

    def describe(self, frame: bytes) -> Decoded:
        if beat := Heartbeat.find(frame):
            return Decoded(
                direction="reply" if beat.mark == BEAT_HEARD else "request",
                command="heartbeat",
                fields={"device_id": beat.device_id},
            )
        found = decode(frame)
        header = _header(found)
        if found.code == envelope.CODE:
            return self._packet(found, header)
        code, header["flag"] = f"{found.code:02X}", found.flag
        if found.is_reply:
            return self._basic_reply(found, code, header)
        self._asked[found.card_id] = found.code, found.data
        return _request(code, header, *messages.read(found.code, found.data))

    def unescaped(self, frame: bytes) -> bytes:
        return unescaped(frame)

    def _basic_reply(self, frame: Frame, code: str, header: dict[str, Any]) -> Decoded:
        asked_code, asked = self._asked.pop(frame.card_id, (None, b""))
        kinds: Sequence[type[Command] | None] = messages.BY_CODE.get(frame.code, [None])
        if asked_code == frame.code:
            kinds = [messages.kind_of(frame.code, asked)]
        failure = None
        # Without the request, the longer reply is tried first: that to the query.
        for kind in filter(None, kinds):
            try:
                reply, rest = kind.read_reply(frame.data)
            except DecodeError as error:
                failure = failure or error
                continue
            name = messages.name_of(kind)
            return _decoded("reply", name, code, header, _fields(reply), rest)
        if failure:
            raise failure
        return _decoded("reply", _UNKNOWN, code, header, {}, frame.data)

    def _packet(self, frame: Frame, header: dict[str, Any]) -> Decoded:
        packet = Packet.decode(frame.data)
        header |= {"packet": packet.number, "last_packet": packet.last}
        asked = self._asked.pop(frame.card_id, None)
        if frame.is_reply or _from_old_firmware(frame, packet, asked):
            lead, rest = packet.payload[:1], packet.payload[1:]
            known = frame.flag in list(ReturnCode)
            fields: dict[str, Any] = {"result": ReturnCode(frame.flag) if known else frame.flag}
            kind = messages.kind_of(envelope.CODE, lead)
            if kind and kind.reply is not Result:
                # A refusal, or the reply to a middle packet, may hold anything.
                with contextlib.suppress(DecodeError):
                    reply, rest = kind.reply.decode(rest)
                    fields |= _fields(reply)
            return _decoded("reply", _name(lead), _code(lead), header, fields, rest)

        header["flag"] = frame.flag
        assembler = self._assemblers.setdefault(frame.card_id, envelope.Assembler())
        if not assembler.expects(packet):  # The capture began in the middle, or lost a packet.
            return _decoded("request", _UNKNOWN, _code(b""), header, {}, packet.payload)
        lead = assembler.lead if packet.number else packet.payload[:1]
        if frame.flag:
            self._asked[frame.card_id] = frame.code, lead
        if (message := assembler.add(packet)) is None:
            return _decoded("request", _name(lead), _code(lead), header, {"part": packet.payload})
        return _request(_code(lead), header, *messages.read(envelope.CODE, message))


def _from_old_firmware(frame: Frame, packet: Packet, asked: tuple[int, bytes] | None) -> bool:
    """Such a reply is a bare sub-command, and just one request looks the same."""
    if not envelope.is_old_reply(frame, packet):
        return False
    if packet.payload != ExitShow.lead:
        return True
    return asked == (frame.code, ExitShow.lead) and frame.flag == ReturnCode.DONE


def _header(frame: Frame) -> dict[str, Any]:
    framing, id_code, device_id = frame.wrapping
    header: dict[str, Any] = {"framing": framing}
    if framing is Framing.NETWORK:
        header["id_code"] = f"{id_code:08x}"
    elif framing is Framing.MAC:
        header["device_id"] = device_id
    return header | {"card_id": frame.card_id}


def _code(lead: bytes) -> str:
    return (bytes([envelope.CODE]) + lead).hex(" ").upper()


def _name(lead: bytes) -> str:
    kind = messages.kind_of(envelope.CODE, lead)
    return messages.name_of(kind) if kind else _UNKNOWN


def _decoded(
    direction: str,
    command: str,
    code: str,
    header: dict[str, Any],
    fields: dict[str, Any],
    rest: bytes = b"",
) -> Decoded:
    return Decoded(
        direction=direction, command=command, code=code, header=header, fields=fields, rest=rest
    )


def _request(code: str, header: dict[str, Any], command: Command | None, rest: bytes) -> Decoded:
    if command is None:
        return _decoded("request", _UNKNOWN, code, header, {}, rest)
    fields = _fields(command)
    if isinstance(command, Batch):
        items = (_request("", {}, *item) for item in messages.unpack(command))
        fields["items"] = [
            {"command": item.command, **item.fields} | ({"rest": item.rest} if item.rest else {})
            for item in items
        ]
    return _decoded("request", messages.name_of(type(command)), code, header, fields, rest)


def _fields(message: wire.Struct) -> dict[str, Any]:
    """The fields, with texts made readable."""
    fields = dict(vars(message))
    if fields.get("text") is not None:
        fields["text"] = _readable(fields["text"])
    if (glyphs := fields.pop("glyphs", None)) is not None:
        fields["text"] = _runs(glyphs)
    if isinstance(message, WriteProgram):
        fields["windows"] = [
            {
                "box": each.box,
                **_fields(each.style),
                **(_fields(each.content) if each.content else {}),
            }
            for each in message.windows
        ]
    if "value" in fields:
        fields["values"] = [fields.pop("value")]
    if isinstance(message, SetZonesAndVariables):
        fields["zones"] = dict(message.zones)
    if "values" in fields:
        fields["values"] = {number: _readable(text) for number, text in fields["values"]}
    for name, value in fields.items():
        if isinstance(value, enum.Flag):
            fields[name] = list(value)
    return fields


def _readable(text: bytes) -> str:
    """The wire names no encoding, so bytes above 127 stay as escapes."""
    return text.decode("ascii", "backslashreplace")


def _runs(glyphs: Sequence[Glyph]) -> list[dict[str, Any]]:
    runs: list[dict[str, Any]] = []
    for _, same in itertools.groupby(glyphs, lambda glyph: (glyph.look, glyph.is_control)):
        first, *others = same
        text = _readable(b"".join(glyph.text for glyph in (first, *others)))
        look = (
            {"look": first.look} if first.is_control else {"color": first.ink, "size": first.size}
        )
        runs.append({"text": text, **look})
    return runs
