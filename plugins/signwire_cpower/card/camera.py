"""The virtual card's screenshots."""

from PIL import Image

from signwire import Colors
from signwire.sdk import VirtualCard, pixels, wire
from signwire_cpower.codec import envelope, screenshot
from signwire_cpower.codec.command import Result
from signwire_cpower.codec.fields import PANEL_COLORS
from signwire_cpower.codec.status import PlayStatus


class Camera:
    """Keeps the last picture until the next is taken."""

    def __init__(self, card: VirtualCard) -> None:
        self._card, self._taken = card, 0
        self.restart()

    def restart(self) -> None:
        self._data, self._piece_size = b"", envelope.PACKET_SIZE

    def take(self, piece_size: int, status: PlayStatus) -> screenshot.Screenshot:
        image, colors = self._card.image(), self._card.profile.colors
        if colors is Colors.FULL:
            planes = [band.tobytes() for band in image.split()]
        else:  # As one row, since the vendor's library expects no padding.
            row = Image.frombytes("RGB", (image.width * image.height, 1), image.tobytes())
            planes = pixels.pack_planes(row, colors.channels)
        self._data, self._piece_size = b"".join(planes), piece_size or envelope.PACKET_SIZE
        self._taken += 1
        return screenshot.Screenshot(
            **vars(status.replace(snapshot=self._taken.to_bytes(6))),
            width=image.width,
            height=image.height,
            colors=PANEL_COLORS[colors],
            piece_size=self._piece_size,
            size=len(self._data),
        )

    def piece(self, number: int) -> wire.Struct:
        starts = range(0, len(self._data), self._piece_size)[: wire.BE16.high]
        if number > len(starts):
            return Result(ok=False)
        start = starts[number - 1]
        return screenshot.Piece(
            snapshot=self._taken.to_bytes(6),
            count=len(starts),
            number=number,
            offset=start,
            part=self._data[start : start + self._piece_size],
        )
