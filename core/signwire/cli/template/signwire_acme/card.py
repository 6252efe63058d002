"""A virtual card: the other end of the protocol."""

from signwire import DecodeError
from signwire.sdk import FrameCard, pixels, wire

from . import codec


class AcmeCard(FrameCard):
    def handle(self, frame: bytes) -> bytes | None:
        try:
            address, request = codec.decode(frame)
            if address == self.address:
                return self._obey(request)
        except DecodeError:
            pass  # A real card ignores what it cannot read.
        return None

    def _obey(self, request: wire.Struct) -> bytes | None:
        size = (self.profile.width, self.profile.height)
        match request:
            case codec.Show():
                self.show(pixels.unpack_columns(request.columns, *size))
        return None
