"""DDP packets and calls of the JSON API, as named fields."""

from signwire.sdk import Decoded, Decoder, wire
from signwire_wled.codec import api, ddp, http

_CALLS = {
    ("GET", api.INFO): "ReadInfo",
    ("GET", api.STATE): "ReadState",
    ("POST", api.STATE): "SetState",
}

#: Plain names for keys that identify a site, by which `diagnose` knows to mask their values.
_NAMES = {"lip": "live_ip", "deviceId": "device_id"}


class WledDecoder(Decoder):
    def __init__(self) -> None:
        #: A reply does not say what it answers.
        self._asked = "unknown"

    def describe(self, frame: bytes) -> Decoded:
        if http.is_request(frame):
            method, path, body = http.decode_request(frame)
            self._asked = _CALLS.get((method, path), "unknown")
            fields = http.load(body) if body else {}
            code = f"{method} {path}"
            return Decoded(direction="request", command=self._asked, code=code, fields=fields)
        if http.is_reply(frame):
            status, body = http.decode_reply(frame)
            is_json = body.startswith(b"{")
            fields = http.load(body) if is_json else {}
            return Decoded(
                direction="reply",
                command=self._asked,
                header={"status": status},
                fields={_NAMES.get(key, key): value for key, value in fields.items()},
                rest=b"" if is_json else body,
            )
        return _packet(*ddp.decode(frame))


def _packet(head: ddp.Head, data: bytes) -> Decoded:
    name, size = ddp.JSON_DESTINATIONS.get(head.destination), head.pixel_size
    pixels = {"first": head.offset // size, "count": len(data) // size}
    return Decoded(
        direction="reply" if head.reply else "request",
        command=name or "Pixels",
        code=f"{head.destination:02X}",
        header=wire.plain(head),
        fields={"json": data.decode(errors="replace")} if name else pixels,
    )
