"""A virtual WLED device."""

import contextlib
import math
from collections.abc import Iterable, Mapping
from http import HTTPStatus
from typing import Any, cast

from signwire import DecodeError
from signwire.sdk import Bitmap, Box, Layer, SignURL, VirtualCard
from signwire_wled.codec import api, ddp, http
from signwire_wled.options import WledOptions

#: WLED's own error codes.
_NO_BUFFER, _NOT_IMPLEMENTED, _BAD_JSON = 3, 4, 9
_LATE_NUMBERS = 4


class WledCard(VirtualCard):
    """A matrix that is set up as 2D or, if its URL gives a wiring, a plain strip that is laid so.

    Its own effect is darkness.
    """

    def __init__(self, url: SignURL) -> None:
        super().__init__(url)
        self._options = cast(WledOptions, url.options)
        self._count = self.profile.width * self.profile.height
        #: The owner's settings: how long a frame lasts, by how many LEDs it is shifted, and
        #: whether packets of earlier frames are dropped.
        self.live_seconds, self.live_offset, self.skips_late = api.LIVE_SECONDS, 0, False
        self._places = [self._place(led) for led in range(self._count)]
        self.restart()

    def restart(self) -> None:
        #: The state's `on`. A stream lights the LEDs, which is `power`, without changing this.
        self.on = True
        #: The state's `lor`: 1 or 2 makes the device ignore pixels from the network.
        self.override = 0
        self._level, self.brightness = api.MAX_BRIGHTNESS, 100
        self._live_until, self._protocol = -math.inf, ""
        self._pushed: int | None = None
        self._blank()

    @property
    def live(self) -> bool:
        """Whether pixels from the network have taken the place of its own effect."""
        return self.uptime < self._live_until

    def layers(self) -> Iterable[Layer]:
        if not self.live or self.override:
            return []
        width, height, rgb = self.profile.width, self.profile.height, self._shown
        if self._options.wired:
            screen = bytearray(len(rgb))
            for led, place in enumerate(self._places):
                screen[3 * place : 3 * place + 3] = rgb[3 * led : 3 * led + 3]
            rgb = bytes(screen)
        return [Layer(Box(0, 0, width, height), (Bitmap(width, height, rgb),))]

    def handle(self, frame: bytes) -> bytes | None:
        if http.is_request(frame):
            try:
                return self._serve(http.decode_request(frame))
            except DecodeError:
                return _reply(HTTPStatus.BAD_REQUEST, {"error": _BAD_JSON})
        if not http.is_reply(frame):
            with contextlib.suppress(DecodeError):
                self._take(*ddp.decode(frame))
        return None

    def busy(self, frame: bytes) -> bytes | None:
        refusal = _reply(HTTPStatus.SERVICE_UNAVAILABLE, {"error": _NO_BUFFER})
        return refusal if http.is_request(frame) else None

    def _place(self, led: int) -> int:
        """Where an LED of the chain lies, counted row by row from the top left."""
        options, width, height = self._options, self.profile.width, self.profile.height
        length = height if options.columns else width
        line, along = divmod(led, length)
        if options.zigzag and line % 2:
            along = length - 1 - along
        x, y = (line, along) if options.columns else (along, line)
        x = width - 1 - x if "right" in options.start else x
        y = height - 1 - y if "bottom" in options.start else y
        return y * width + x

    def _blank(self) -> None:
        self._buffer = bytearray(3 * self._count)
        self._shown = bytes(self._buffer)

    def _go_live(self, seconds: float, protocol: str) -> None:
        if not (self.live or self.override):
            self._blank()
            self.power = True
        if self._live_until != math.inf:  # Packets do not shorten a hold.
            self._live_until = self.uptime + seconds
        self._protocol = protocol

    def _take(self, head: ddp.Head, data: bytes) -> None:
        if head.query or head.reply or head.destination in ddp.JSON_DESTINATIONS:
            return
        if self.skips_late and self._pushed and head.sequence:
            if 0 < (self._pushed - head.sequence) % ddp.LAST_SEQUENCE <= _LATE_NUMBERS:
                return
        self._go_live(self.live_seconds, "DDP")
        if self.override:
            return
        size = head.pixel_size
        first = head.offset // size + self.live_offset
        start, stop = max(first, 0), min(first + len(data) // size, self._count)
        for color in range(3 if start < stop else 0):  # The LEDs have no white.
            values = data[color::size][start - first : stop - first]
            self._buffer[3 * start + color : 3 * stop : 3] = values
        if head.push:
            self._pushed = head.sequence
        if head.push or self._pushed is None:
            self._shown = bytes(self._buffer)

    def _serve(self, request: http.Request) -> bytes:
        match request.method, request.path:
            case "GET", api.INFO:
                return _reply(HTTPStatus.OK, self._info())
            case "GET", api.STATE:
                state = {"on": self.on, "bri": self._level, "lor": self.override}
                return _reply(HTTPStatus.OK, state)
            case "POST", api.STATE:
                self._change(http.load(request.body))
                return _reply(HTTPStatus.OK, {"success": True})
        return _reply(HTTPStatus.NOT_IMPLEMENTED, {"error": _NOT_IMPLEMENTED})

    def _info(self) -> dict[str, Any]:
        leds: dict[str, Any] = {"count": self._count}
        if not self._options.wired:
            leds["matrix"] = {"w": self.profile.width, "h": self.profile.height}
        return {
            "ver": "0.15.0",
            "name": "Virtual WLED",
            "mac": "020000000001",
            "leds": leds,
            "live": self.live,
            "lm": self._protocol if self.live else "",
            "lip": "",
        }

    def _change(self, fields: Mapping[str, Any]) -> None:
        level, on = fields.get("bri"), fields.get("on")
        if type(level) is int and 0 <= level <= api.MAX_BRIGHTNESS:
            self._level = level or self._level
            self.brightness = round(100 * self._level / api.MAX_BRIGHTNESS)
            self.on = self.power = level > 0
        if isinstance(on, bool):
            self.on = self.power = on
        if fields.get("lor") in (0, 1, 2):
            self.override = fields["lor"]
        if fields.get("live"):
            self._go_live(math.inf, "")
        elif "live" in fields:
            self._live_until, self._pushed, self.power = -math.inf, None, self.on


def _reply(status: HTTPStatus, body: object) -> bytes:
    return http.encode_reply(http.Reply(status.value, http.dump(body)), status.phrase)
