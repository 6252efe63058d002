"""A WLED device's commands."""

import asyncio
import contextlib
from collections.abc import Callable, Mapping
from typing import Any, TypeVar, cast

from signwire import DecodeError, InputError, LinkError, RefusedError
from signwire.sdk import Channel, parse
from signwire_wled.codec import api, ddp, http
from signwire_wled.options import WledOptions

_R = TypeVar("_R")
_OK, _BUSY = 200, 503
_NOT_WLED = "Check that the host runs WLED, and the port in the option http."


class Client:
    """Pixels go by DDP, and get no answer. All else goes by the JSON API."""

    def __init__(self, channel: Channel) -> None:
        self._channel = channel
        self._port = cast(WledOptions, channel.url.options).http
        host = (channel.host or "wled").encode("idna").decode()
        self._authority = f"[{host}]:{self._port}" if ":" in host else f"{host}:{self._port}"
        self._sequence = 0

    async def read_info(self) -> api.DeviceInfo:
        """The firmware, name and LEDs, and who sends pixels."""
        return await self._ask(http.Request("GET", api.INFO), api.DeviceInfo.read)

    async def read_state(self) -> api.DeviceState:
        """The power, the brightness, and whether pixels from the network are ignored."""
        return await self._ask(http.Request("GET", api.STATE), api.DeviceState.read)

    async def set_brightness(self, level: int) -> None:
        """Set the brightness to a `level` from 1 to 255. A device that is off stays off."""
        level = parse.named("level", parse.whole(1, api.MAX_BRIGHTNESS), level)
        # Sent alone, a brightness would switch the device on.
        await self._change(bri=level, on=(await self.read_state()).on)

    async def set_power(self, on: bool) -> None:
        """Switch the LEDs `on` or off. Switching off ends a hold."""
        if not (on := parse.switch(on)):
            await self.release()
        await self._change(on=on)

    async def hold(self) -> None:
        """Keep each frame until the next one. This lights a device that is off."""
        await self._change(live=True)

    async def release(self) -> None:
        """End the hold, so that the device plays its own effect again."""
        await self._change(live=False)

    async def send_pixels(self, rgb: bytes) -> None:
        """Send a frame of `rgb`: three bytes an LED, from the first of the chain."""
        if len(rgb) % 3 or not 0 < len(rgb) <= 3 * api.MAX_LEDS:
            raise InputError(
                f"a frame is 3 bytes for each of 1 to {api.MAX_LEDS} LEDs, not {len(rgb)} bytes."
            )
        self._sequence = self._sequence % ddp.LAST_SEQUENCE + 1
        async with self._channel.turn():
            for packet in ddp.encode(rgb, self._sequence):
                await self._channel.send(packet)

    async def _change(self, **fields: object) -> None:
        await self._ask(http.Request("POST", api.STATE, http.dump(fields)), _confirmed)

    async def _ask(self, request: http.Request, read: Callable[[Mapping[str, Any]], _R]) -> _R:
        channel, data = self._channel, http.encode_request(request, self._authority)

        def understand(reply: http.Reply) -> _R:
            if reply.status == _OK:
                return read(http.load(reply.body))
            busy = reply.status == _BUSY
            raise RefusedError(
                f"{request.method} {request.path} got the HTTP status {reply.status}. "
                + ("The device is busy." if busy else _NOT_WLED),
                reply.status,
                transient=busy,
            )

        async def over_tcp() -> _R:
            try:
                return understand(await self._fetch(data))
            except DecodeError as error:
                raise LinkError(f"the reply is not WLED's: {error.message} {_NOT_WLED}") from None

        def match(frame: bytes) -> _R | None:
            return understand(http.decode_reply(frame)) if http.is_reply(frame) else None

        if channel.host is None:  # A virtual device in this process has one line for all.
            return await channel.exchange(data, match)
        return await channel.call(over_tcp, sent=data)

    async def _fetch(self, request: bytes) -> http.Reply:
        """Straight to the device: no proxy is used, and no redirection is followed."""
        try:
            reader, writer = await asyncio.open_connection(self._channel.host, self._port)
        except ConnectionRefusedError:
            raise LinkError(f"port {self._port} refused the connection. {_NOT_WLED}") from None
        parser, heard = http.ReplyParser(), b""
        try:
            writer.write(request)
            while True:
                heard += (piece := await reader.read(http.MAX_MESSAGE))
                if not heard:
                    raise LinkError("the device closed the connection before a reply came.")
                if parser.feed(piece):
                    return parser.reply
        finally:
            if heard:
                self._channel.received(heard)
            writer.close()
            with contextlib.suppress(OSError):
                await writer.wait_closed()


def _confirmed(body: Mapping[str, Any]) -> bool:
    # Some versions answer a change with the new state.
    if body.get("success") is not True and "on" not in body:
        raise DecodeError("it does not confirm the change.")
    return True
