"""Names for captured frames."""

from signwire.sdk import Decoded, Decoder

from . import codec

_NAMES = {
    0x0: "text",
    codec.PICTURE: "picture",
    0x2: "status",
    0x3: "self-test",
    0x9: "set-up",
    codec.CLEAR: "clear",
}


class HanoverDecoder(Decoder):
    def describe(self, frame: bytes) -> Decoded:
        packet = codec.decode(frame)
        is_picture = packet.command == codec.PICTURE
        return Decoded(
            direction="request",
            command=_NAMES.get(packet.command, "unknown"),
            code=f"{packet.command:X}",
            header={"address": packet.address},
            fields={"columns": codec.columns_of(packet)} if is_picture else {"data": packet.data},
        )
