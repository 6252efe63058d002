from signwire.sdk import Decoded, Decoder

from .codec import framing, snmp
from .codec.objects import name_of
from .codec.values import readable


class NtcipDecoder(Decoder):
    """It leaves out the community."""

    def describe(self, frame: bytes) -> Decoded:
        data, drop = framing.unwrap(frame)
        message = snmp.decode(data)
        header: dict[str, object] = {"address": drop, "request": message.request_id}
        if message.status:
            known = message.status in list(snmp.Status)
            header["error"] = snmp.Status(message.status) if known else message.status
            header["index"] = message.index
        fields = {name_of(each.oid): readable(each) for each in message.varbinds}
        return Decoded(
            direction="reply" if message.pdu is snmp.Pdu.RESPONSE else "request",
            command=message.pdu.name.title().replace("_", ""),
            code=f"{message.pdu:02X}",
            header=header,
            fields={name: "?" if value is None else value for name, value in fields.items()},
        )

    def unescaped(self, frame: bytes) -> bytes:
        return framing.unescaped(frame)
