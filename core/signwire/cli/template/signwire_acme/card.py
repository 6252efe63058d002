"""A virtual card: the other end of the protocol."""

from collections.abc import Callable

from signwire import DecodeError
from signwire.sdk import Bitmap, Box, Layer, VirtualCard, pixels, wire

from . import codec


class AcmeCard(VirtualCard):
    _screen: Bitmap | None = None

    def handle(self, frame: bytes) -> bytes | None:
        return self._answer(frame, self._obey)

    def busy(self, frame: bytes) -> bytes | None:
        return self._answer(frame, lambda request: codec.BUSY)

    def layers(self) -> list[Layer]:
        box = Box(0, 0, self.profile.width, self.profile.height)
        return [Layer(box, [self._screen])] if self._screen else []

    def restart(self) -> None:
        self._screen = None

    def _answer(self, frame: bytes, obey: Callable[[wire.Struct], int]) -> bytes | None:
        try:
            address, request = codec.decode(frame)
        except DecodeError:
            return None
        if address != self.address or isinstance(request, codec.Status):
            return None
        return codec.encode(address, codec.Status(error=obey(request)))

    def _obey(self, request: wire.Struct) -> int:
        size = (self.profile.width, self.profile.height)
        match request:
            case codec.Clear():
                self._screen = None
            case codec.Show():
                if len(request.pixels) != pixels.plane_size(*size):
                    return codec.BAD_REQUEST
                self._screen = Bitmap.of(pixels.unpack_planes([request.pixels], *size))
        return codec.OK
