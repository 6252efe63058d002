"""Finding DDP packets and HTTP messages in one stream: a capture, or a virtual device's line."""

import re

from signwire.sdk import wire
from signwire_wled.codec import ddp, http

#: DDP has no start byte, so a head is known by a plausible sequence, destination and length.
_START = re.compile(
    rb"(?P<http>GET /|POST /|HTTP/1\.)|.[\x00-\x0f].[\x00\x01\xf6\xfa\xfb\xff]\x00...[\x00-\x05].",
    re.DOTALL,
)
_HTTP_HEAD = re.compile(rb"(?:[ -~]++\r\n)++\r\n")
_NOT_TEXT = re.compile(rb"[^ -~\r\n]")
_CONTENT_LENGTH = re.compile(rb"\ncontent-length: *(\d{1,5})\r", re.IGNORECASE)
_LONGEST_HEAD = 2048


class Framer(wire.Framer):
    """An HTTP message has a body only if it states a length, as WLED's do."""

    def __init__(self) -> None:
        self._held = b""

    def feed(self, data: bytes) -> list[bytes]:
        held, at, frames = self._held + data, 0, []
        while found := _START.search(held, at):
            at = found.start()
            if found["http"]:
                size = _http_size(held[at : at + _LONGEST_HEAD])
            else:
                head, _ = ddp.Head.decode(found[0])
                size = head.data_start + head.length
            if size is None:
                at += 1
            elif at + size > len(held):
                break
            else:
                frames.append(held[at : at + size])
                at += size
        else:
            at = max(at, len(held) - ddp.HEAD_SIZE)
        self._held = held[at:]
        return frames


def _http_size(start: bytes) -> int | None:
    """The least size of the message that starts so, or None if it is not one."""
    if head := _HTTP_HEAD.match(start):
        length = _CONTENT_LENGTH.search(head[0])
        size = head.end() + (int(length[1]) if length else 0)
        return size if size <= http.MAX_MESSAGE else None
    hopeless = len(start) == _LONGEST_HEAD or b"\r\n\r\n" in start or _NOT_TEXT.search(start)
    return None if hopeless else len(start) + 1
