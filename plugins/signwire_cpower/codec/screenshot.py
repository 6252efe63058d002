"""Fetching the screen: one command takes the picture, and another gets its pieces."""

from typing import TYPE_CHECKING, Annotated

from signwire import DecodeError
from signwire.sdk import pixels, wire
from signwire_cpower.codec.command import FAILED, Command, Result
from signwire_cpower.codec.envelope import PACKET_SIZE
from signwire_cpower.codec.fields import SHADED, PanelColors, Word
from signwire_cpower.codec.status import PLAY_STATUS, PlayStatus, QueryPlayStatus

if TYPE_CHECKING:
    from PIL.Image import Image

_BANDS = 3
_PieceSize = Annotated[int, wire.Scaled(wire.U8, 8)]


class Screenshot(PlayStatus):
    """The picture has a plane for each colour of the panel, of a byte or a bit a pixel."""

    width: Word
    height: Word
    colors: PanelColors
    piece_size: _PieceSize
    size: Annotated[int, wire.BE32]

    def check_size(self) -> None:
        """Raise DecodeError unless `size` bytes can be a picture of this screen."""
        if not self.size or self.size not in (n * len(self._bands()) for n in self._plane_sizes()):
            raise DecodeError(
                f"{self.size} bytes are no screenshot of {self.width}x{self.height} pixels "
                f"with the colour code {self.colors:02X}."
            )

    def image(self, data: bytes) -> "Image":
        from PIL import Image

        size, each = (self.width, self.height), len(data) // len(self._bands())
        bands = [Image.new("L", size)] * _BANDS
        for place, band in enumerate(self._bands()):
            plane = data[place * each : (place + 1) * each]
            if self.colors & SHADED:
                bands[band] = Image.frombytes("L", size, plane)
            elif each == pixels.plane_size(*size):
                bands[band] = Image.frombytes("1", size, plane).convert("L")
            else:
                line = Image.frombytes("1", (self.width * self.height, 1), plane).convert("L")
                bands[band] = Image.frombytes("L", size, line.tobytes())
        return Image.merge("RGB", bands)

    def _bands(self) -> list[int]:
        return [band for band in range(_BANDS) if self.colors >> band & 1]

    def _plane_sizes(self) -> tuple[int, ...]:
        area = self.width * self.height
        if self.colors & SHADED:
            return (area,)
        # The vendor's library expects rows without padding, but the card's pictures have it.
        return pixels.plane_size(area, 1), pixels.plane_size(self.width, self.height)


class TakeScreenshot(Command):
    code, lead, reply = QueryPlayStatus.code, PLAY_STATUS + b"\x01", Screenshot
    piece_size: _PieceSize = PACKET_SIZE

    @classmethod
    def read_reply(cls, data: bytes) -> tuple[wire.Struct, bytes]:
        return (Result if data.startswith(FAILED) else Screenshot).decode(data)


class Piece(wire.Struct):
    snapshot: Annotated[bytes, wire.Const(PLAY_STATUS), wire.Bytes(6)]
    count: Word
    number: Word
    offset: Annotated[int, wire.BE32]
    part: Annotated[bytes, wire.Sized(wire.BE16, wire.Bytes())]

    def check(self) -> None:
        # The replies to 70 0B begin alike, and only this tells a piece from the others.
        if not (self.part and 1 <= self.number <= self.count):
            raise ValueError(f"{len(self.part)} bytes are not piece {self.number} of {self.count}")


class ReadScreenshot(Command):
    code, lead, reply = QueryPlayStatus.code, PLAY_STATUS + b"\x02", Piece
    number: Annotated[int, wire.BE16.within(1, 0xFFFF)]

    @classmethod
    def read_reply(cls, data: bytes) -> tuple[wire.Struct, bytes]:
        return (Result if data.startswith(FAILED) else Piece).decode(data)
