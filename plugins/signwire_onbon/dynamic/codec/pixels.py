"""The cards' pixel formats. `x` is the screen column at which a picture starts."""

from abc import ABC, abstractmethod
from array import array
from typing import TYPE_CHECKING, ClassVar

import attrs

from signwire import DecodeError
from signwire.sdk import Bitmap, Box, Color, pixels, wire

if TYPE_CHECKING:
    from PIL.Image import Image

_ONE_PIXEL = Box(0, 0, 1, 1)


@attrs.frozen(kw_only=True)
class PixelFormat(ABC):
    #: The bit for a lit pixel in the glyphs of a clock.
    LIT: ClassVar[int] = 1
    #: The bytes that follow the colour of a clock's unit.
    _COLOR_PADDING: ClassVar[int] = 0

    #: Whether green takes the place of red, and red that of green.
    swap: bool = False
    #: Rows are padded to multiples of this many pixels.
    word: int = 1

    @abstractmethod
    def size(self, box: Box) -> int:
        """The bytes of one page."""

    def pack(self, picture: Bitmap, x: int = 0) -> bytes:
        return self._pack(self._ordered(picture.image), x)

    def unpack(self, data: bytes, box: Box) -> Bitmap:
        if len(data) != self.size(box):
            raise DecodeError(f"a page of {box} has {self.size(box)} bytes, not {len(data)}.")
        return Bitmap.of(self._ordered(self._unpack(data, box)))

    def pack_color(self, color: Color) -> bytes:
        """The colour of a clock's unit."""
        return self.pack(Bitmap(1, 1, bytes(color))) + bytes(self._COLOR_PADDING)

    def read_color(self, reader: wire.Reader) -> Color:
        color = Color(*self.unpack(reader.take(self.size(_ONE_PIXEL)), _ONE_PIXEL).rgb)
        reader.take(self._COLOR_PADDING)
        return color

    @abstractmethod
    def _pack(self, image: "Image", x: int) -> bytes: ...

    @abstractmethod
    def _unpack(self, data: bytes, box: Box) -> "Image": ...

    def _ordered(self, image: "Image") -> "Image":
        return swap_red_and_green(image) if self.swap else image


@attrs.frozen(kw_only=True)
class _Planes(PixelFormat):
    """A bit a channel, 0 for lit. Rows are cut into words on the screen's grid, not the area's."""

    LIT: ClassVar[int] = 0

    channels: int
    word: int

    def size(self, box: Box) -> int:
        indent = box.x % self.word
        plane = pixels.plane_size(box.width, box.height, indent=indent, word=self.word)
        return self.channels * plane

    def pack_color(self, color: Color) -> bytes:
        # The C SDK leaves it as it is when it puts green first in pictures.
        return bytes([color.bits])

    def read_color(self, reader: wire.Reader) -> Color:
        return Color.from_bits(wire.U8.read(reader))

    def _planes(self, image: "Image", x: int) -> list[bytes]:
        return pixels.pack_planes(image, self.channels, indent=x % self.word, word=self.word, lit=0)

    def _image(self, planes: list[bytes], box: Box) -> "Image":
        return pixels.unpack_planes(
            planes, box.width, box.height, indent=box.x % self.word, word=self.word, lit=0
        )

    def _ordered(self, image: "Image") -> "Image":
        return image if self.channels == 1 else super()._ordered(image)


@attrs.frozen(kw_only=True)
class BytePlanes(_Planes):
    """BX-5E: the channels take turns, a byte each."""

    word: int = 8

    def _pack(self, image: "Image", x: int) -> bytes:
        planes = self._planes(image, x)
        woven = bytearray(len(planes[0]) * self.channels)
        for channel, plane in enumerate(planes):
            woven[channel :: self.channels] = plane
        return bytes(woven)

    def _unpack(self, data: bytes, box: Box) -> "Image":
        return self._image([data[start :: self.channels] for start in range(self.channels)], box)


@attrs.frozen(kw_only=True)
class WordPlanes(_Planes):
    """BX-6E: one whole channel after another, in 32-bit words that are sent low byte first."""

    word: int = 32

    def _pack(self, image: "Image", x: int) -> bytes:
        return _reverse_words(b"".join(self._planes(image, x)))

    def _unpack(self, data: bytes, box: Box) -> "Image":
        data, size = _reverse_words(data), len(data) // self.channels
        return self._image([data[at : at + size] for at in range(0, len(data), size)], box)


@attrs.frozen(kw_only=True)
class Rgb565(PixelFormat):
    big: bool

    def size(self, box: Box) -> int:
        return 2 * box.width * box.height

    def _pack(self, image: "Image", x: int) -> bytes:
        return pixels.pack_rgb565(image, big=self.big)

    def _unpack(self, data: bytes, box: Box) -> "Image":
        return pixels.unpack_rgb565(data, box.width, box.height, big=self.big)


@attrs.frozen(kw_only=True)
class Rgb888(PixelFormat):
    _COLOR_PADDING: ClassVar[int] = 1

    def size(self, box: Box) -> int:
        return 3 * box.width * box.height

    def pack(self, picture: Bitmap, x: int = 0) -> bytes:
        return super().pack(picture, x) if self.swap else picture.rgb

    def _pack(self, image: "Image", x: int) -> bytes:
        return image.tobytes()

    def _unpack(self, data: bytes, box: Box) -> "Image":
        return Bitmap(box.width, box.height, data).image


def swap_red_and_green(image: "Image") -> "Image":
    from PIL import Image

    red, green, blue = image.split()
    return Image.merge("RGB", (green, red, blue))


def _reverse_words(data: bytes) -> bytes:
    words = array("I", data)
    words.byteswap()
    return words.tobytes()
