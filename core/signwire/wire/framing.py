"""Cutting a stream of bytes into frames."""

from abc import ABC, abstractmethod

_LONGEST_PREAMBLE = 32


class Framer(ABC):
    """Finds frames in bytes that come in any pieces, with noise between them."""

    @abstractmethod
    def feed(self, data: bytes) -> list[bytes]:
        """The frames that `data` completes, as they were on the wire. Buffer only so much."""


class Delimited(Framer):
    """Frames of at most `limit` bytes, between a `start` and an `end` byte.

    Neither may occur inside a frame. The start byte may be repeated as a preamble.
    """

    def __init__(self, start: int, end: int, limit: int) -> None:
        self._start, self._end, self._limit = start, end, limit
        self._held = bytearray()

    def feed(self, data: bytes) -> list[bytes]:
        frames = []
        at = 0
        while (end := data.find(self._end, at)) >= 0:
            self._hold(data[at : end + 1])
            if self._held:
                frames.append(bytes(self._held))
                self._held.clear()
            at = end + 1
        if at < len(data):
            self._hold(data[at:])
        return frames

    def _hold(self, piece: bytes) -> None:
        """Keep the frame that is open once `piece` is added, and nothing before it."""
        held = self._held
        if (last := piece.rfind(self._start)) >= 0:
            last += len(held)
            held += piece
            before = held[max(0, last - _LONGEST_PREAMBLE) : last]
            del held[: last - len(before) + len(before.rstrip(bytes([self._start])))]
        elif held:
            held += piece
        if len(held) > self._limit:
            held.clear()


class Unframed(Framer):
    """For a protocol that needs no framing: each piece, such as a datagram, is one frame."""

    def feed(self, data: bytes) -> list[bytes]:
        return [data] if data else []
