"""The order in which a matrix's LEDs are chained."""

from PIL import Image

from signwire_wled.options import WledOptions


def in_chain_order(image: Image.Image, options: WledOptions) -> bytes:
    """The RGB bytes of a picture, from the first LED of the chain to the last."""
    if options.start.endswith("right"):
        image = image.transpose(Image.Transpose.FLIP_LEFT_RIGHT)
    if options.start.startswith("bottom"):
        image = image.transpose(Image.Transpose.FLIP_TOP_BOTTOM)
    if options.columns:
        image = image.transpose(Image.Transpose.TRANSPOSE)
    rgb = image.tobytes()
    if not options.zigzag:
        return rgb
    ways = rgb, image.transpose(Image.Transpose.FLIP_LEFT_RIGHT).tobytes()
    size = 3 * image.width
    return b"".join(ways[row % 2][row * size : (row + 1) * size] for row in range(image.height))
