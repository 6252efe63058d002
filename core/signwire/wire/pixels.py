"""Pixel formats that many cards share, packed and unpacked by Pillow's band operations."""

import binascii
import functools
from typing import TYPE_CHECKING

from signwire.errors import DecodeError

if TYPE_CHECKING:
    from PIL.Image import Image

__all__ = [
    "pack_columns",
    "pack_planes",
    "pack_rgb565",
    "plane_size",
    "unpack_columns",
    "unpack_planes",
    "unpack_rgb565",
]


def plane_size(width: int, height: int, *, indent: int = 0, word: int = 8) -> int:
    """The bytes of a plane of `width` by `height`. `indent` and `word` are as for packing."""
    return -(-(indent + width) // word) * word // 8 * height


def pack_planes(
    image: "Image", channels: int, *, indent: int = 0, word: int = 8, lit: int = 1
) -> list[bytes]:
    """The first `channels` of red, green and blue in `image`, each at one bit a pixel.

    A row starts `indent` bits in, with its leftmost pixel in the top bit, and fills whole words of
    `word` bits. A channel from 128 up is sent as the bit `lit`. The padding is dark.
    """
    from PIL.Image import Dither

    padded = 8 * plane_size(image.width, 1, indent=indent, word=word)
    if padded != image.width:
        image = image.crop((-indent, 0, padded - indent, image.height))
    # Pillow's one-bit packer branches on each pixel, which on a photograph is three times slower
    # than packing two bits a pixel and joining the halves as hex digits.
    bands = (image.getchannel(band).convert("1", dither=Dither.NONE) for band in range(channels))
    quads = (band.convert("P").tobytes("raw", "P;2") for band in bands)
    return [binascii.unhexlify(each.translate(_hex_digits(lit))) for each in quads]


@functools.cache
def _hex_digits(lit: int) -> bytes:
    """For each byte of four two-bit pixels, the hex digit of the same pixels at one bit."""
    nibbles = (sum((quad >> 2 * at & 1) << at for at in range(4)) for quad in range(256))
    return bytes(b"0123456789abcdef"[nibble if lit else nibble ^ 15] for nibble in nibbles)


def unpack_planes(
    planes: list[bytes], width: int, height: int, *, indent: int = 0, word: int = 8, lit: int = 1
) -> "Image":
    """The image of `width` by `height` in `planes`.

    `indent`, `word` and `lit` are as for `pack_planes`.
    """
    from PIL import Image

    size = (8 * plane_size(width, 1, indent=indent, word=word), height)
    bands = [Image.new("L", size)] * 3
    for band, plane in enumerate(planes):
        _expect(plane, size[0] // 8 * height)
        bands[band] = Image.frombytes("1", size, plane, "raw", "1" if lit else "1;I").convert("L")
    return Image.merge("RGB", bands).crop((indent, 0, indent + width, height))


def pack_columns(image: "Image") -> bytes:
    """`image` at one bit a pixel, column by column from the left, as flip-dot panels take it.

    A column fills whole bytes, top byte first, and bit 0 is the top dot. Any lit dot is a 1.
    """
    from PIL import ImageChops
    from PIL.Image import Dither, Transpose

    dots = functools.reduce(ImageChops.lighter, image.split()).convert("1", dither=Dither.NONE)
    return dots.transpose(Transpose.TRANSPOSE).tobytes("raw", "1;R")


def unpack_columns(data: bytes, width: int, height: int) -> "Image":
    """The image of `width` by `height` that `pack_columns` made `data` of."""
    from PIL import Image

    _expect(data, plane_size(height, width))
    columns = Image.frombytes("1", (height, width), data, "raw", "1;R")
    red, dark = columns.transpose(Image.Transpose.TRANSPOSE), Image.new("L", (width, height))
    return Image.merge("RGB", (red.convert("L"), dark, dark))


_TOP_5 = bytes(level & 0xF8 for level in range(256))
_TOP_5_LOW = bytes(level >> 3 for level in range(256))
_TOP_3_LOW = bytes(level >> 5 for level in range(256))
_NEXT_3_HIGH = bytes(level << 3 & 0xE0 for level in range(256))


def pack_rgb565(image: "Image", *, big: bool = False) -> bytes:
    """`image` at two bytes a pixel with red in the top five bits, low byte first unless `big`."""
    from PIL import Image, ImageChops

    def mapped(band: bytes, table: bytes) -> "Image.Image":
        # Image.point spends longer on checking its table than on a sign's worth of pixels.
        return Image.frombuffer("L", image.size, band.translate(table))

    red, green, blue = (band.tobytes() for band in image.split())
    high = ImageChops.add_modulo(mapped(red, _TOP_5), mapped(green, _TOP_3_LOW)).tobytes()
    low = ImageChops.add_modulo(mapped(green, _NEXT_3_HIGH), mapped(blue, _TOP_5_LOW)).tobytes()
    words = bytearray(2 * len(high))
    words[0::2], words[1::2] = (high, low) if big else (low, high)
    return bytes(words)


def unpack_rgb565(data: bytes, width: int, height: int, *, big: bool = False) -> "Image":
    """The image of `width` by `height` that `pack_rgb565` made `data` of, with the same `big`."""
    from PIL import Image

    _expect(data, 2 * width * height)
    if big:
        swapped = bytearray(data)
        swapped[0::2], swapped[1::2] = data[1::2], data[0::2]
        data = bytes(swapped)
    return Image.frombytes("RGB", (width, height), data, "raw", "BGR;16")


def _expect(data: bytes, size: int) -> None:
    if len(data) != size:
        raise DecodeError(f"the picture needs {size} bytes of pixels and has {len(data)}.")
