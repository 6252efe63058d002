"""HTTP messages with a body of JSON. h11 does the parsing."""

import json
from typing import Any, NamedTuple

import h11

from signwire import DecodeError

#: The most bytes of one message. WLED builds its replies in a buffer of half this size at most.
MAX_MESSAGE = 65536


class Request(NamedTuple):
    method: str
    path: str
    body: bytes = b""


class Reply(NamedTuple):
    status: int
    body: bytes


def dump(value: object) -> bytes:
    return json.dumps(value, separators=(",", ":")).encode()


def load(body: bytes) -> dict[str, Any]:
    """The JSON object in a body."""
    try:
        value = json.loads(body.decode(errors="replace"))  # A name may be cut inside a character.
    except (ValueError, RecursionError):
        value = None
    if not isinstance(value, dict):
        raise DecodeError("the body is not a JSON object.")
    return value


def encode_request(request: Request, host: str) -> bytes:
    line = f"{request.method} {request.path} HTTP/1.1\r\nHost: {host}\r\nConnection: close"
    return _message(line, request.body)


def encode_reply(reply: Reply, reason: str) -> bytes:
    return _message(f"HTTP/1.1 {reply.status} {reason}", reply.body)


def _message(start: str, body: bytes) -> bytes:
    if body:
        start += f"\r\nContent-Type: application/json\r\nContent-Length: {len(body)}"
    return f"{start}\r\n\r\n".encode() + body


class _Parser:
    """Reads one message, from bytes that come in any pieces."""

    def __init__(self, connection: h11.Connection) -> None:
        self._connection = connection
        self._size = 0
        self.head: Any = None
        self.body = b""

    def feed(self, data: bytes) -> bool:
        """Whether the message is complete. No bytes at all mean that the connection has ended."""
        self._size += len(data)
        if self._size > MAX_MESSAGE:
            raise DecodeError(f"the message is longer than {MAX_MESSAGE} bytes.")
        self._connection.receive_data(data)
        try:
            while isinstance(event := self._connection.next_event(), h11.Event):
                if isinstance(event, h11.EndOfMessage):
                    return True
                if isinstance(event, h11.ConnectionClosed):
                    break
                if isinstance(event, h11.Data):
                    self.body += event.data
                else:
                    self.head = event
        except h11.RemoteProtocolError:
            raise DecodeError("the message is not HTTP, or is cut short.") from None
        return False

    def feed_whole(self, data: bytes) -> None:
        if not (self.feed(data) or self.feed(b"")):
            raise DecodeError("the message is empty.")


class ReplyParser(_Parser):
    """Reads a reply, whose end may be told by a length, by chunks or by a hang-up."""

    def __init__(self) -> None:
        connection = h11.Connection(h11.CLIENT)
        # h11 reads a reply only after a request, and those to GET and POST are alike.
        connection.send(h11.Request(method="GET", target="/", headers=[("Host", "wled")]))
        super().__init__(connection)

    @property
    def reply(self) -> Reply:
        return Reply(self.head.status_code, self.body)


def is_reply(frame: bytes) -> bool:
    return frame.startswith(b"HTTP/")


def is_request(frame: bytes) -> bool:
    return frame.startswith((b"GET ", b"POST "))


def decode_reply(frame: bytes) -> Reply:
    parser = ReplyParser()
    parser.feed_whole(frame)
    return parser.reply


def decode_request(frame: bytes) -> Request:
    parser = _Parser(h11.Connection(h11.SERVER))
    parser.feed_whole(frame)
    return Request(parser.head.method.decode(), parser.head.target.decode(), parser.body)
