"""Colours and pixels, as each kind of sign numbers them."""

from PIL import Image

from signwire.sdk import Color

from .enums import ColorScheme

#: Black, red, yellow, green, cyan, blue, magenta, white, orange and amber.
CLASSIC = (*map(Color.from_bits, (0, 1, 3, 2, 6, 4, 5, 7)), Color(255, 128, 0), Color(255, 191, 0))
#: The number for full light on a sign of one colour.
LIT = {ColorScheme.MONO_1: 1, ColorScheme.MONO_8: 255}
BITS = {
    ColorScheme.MONO_1: 1,
    ColorScheme.MONO_8: 8,
    ColorScheme.CLASSIC: 8,
    ColorScheme.COLOR_24: 24,
}


def values(color: Color, scheme: ColorScheme) -> tuple[int, ...]:
    """What a tag takes for the nearest colour. A lit one stays lit."""
    if scheme is ColorScheme.COLOR_24:
        return tuple(color)
    if not (peak := max(color)):
        return (0,)
    if scheme in LIT:
        return (LIT[scheme],)

    def distance(number: int) -> float:
        pairs = zip(color, CLASSIC[number], strict=True)
        return sum((level * 255 / peak - classic) ** 2 for level, classic in pairs)

    return (min(range(1, len(CLASSIC)), key=distance),)


def pack(image: Image.Image, kind: ColorScheme) -> bytes:
    """The pixels of an RGB image, for a graphic of 24 bits or of the classic colours."""
    if kind is ColorScheme.COLOR_24:
        return image.tobytes("raw", "BGR")
    palette = Image.new("P", (1, 1))
    palette.putpalette(b"".join(map(bytes, CLASSIC)))
    return image.quantize(palette=palette, dither=Image.Dither.NONE).tobytes()


def pack_bits(mask: Image.Image) -> bytes:
    """A bit for each lit pixel, high bit first. Only the last byte is padded, not each row."""
    levels = mask.convert("L").tobytes()
    return Image.frombytes("1", (len(levels), 1), levels, "raw", "1;8").tobytes()


def unpack_bits(bits: bytes, size: tuple[int, int]) -> Image.Image:
    """The reverse of `pack_bits`. Missing bytes are dark."""
    count = size[0] * size[1]
    levels = Image.frombytes("1", (count, 1), bits.ljust(count // 8 + 1, b"\0")).convert("L")
    return Image.frombytes("1", size, levels.tobytes(), "raw", "1;8")
