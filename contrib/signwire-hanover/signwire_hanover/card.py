"""A virtual sign. It takes pictures, can be cleared, and never replies."""

import contextlib

from signwire import DecodeError
from signwire.sdk import FrameCard, pixels

from . import codec


class HanoverCard(FrameCard):
    def handle(self, frame: bytes) -> None:
        with contextlib.suppress(DecodeError):
            packet = codec.decode(frame)
            if packet.address not in (self.address, codec.ALL_SIGNS):
                return
            if packet.command == codec.PICTURE:
                size = self.profile.width, self.profile.height
                self.show(pixels.unpack_columns(codec.columns_of(packet), *size))
            elif packet.command == codec.CLEAR:
                self.show(None)
