"""A WLED device as a sign."""

import asyncio
import math
from collections.abc import Mapping
from typing import TYPE_CHECKING, cast

from signwire import Colors, InputError, Profile, RefusedError
from signwire.sdk import Area, Channel, FrameDisplay, Panel, State, Update, level
from signwire_wled.client import Client
from signwire_wled.codec import api
from signwire_wled.options import WledOptions

if TYPE_CHECKING:
    from PIL.Image import Image

#: While content moves, the hold is renewed this often, in case the device has restarted.
_HOLD_SECONDS = 10


class WledDisplay(FrameDisplay[Client]):
    """Frames are never answered, so new content is sent only after the device has taken a hold."""

    def __init__(self, channel: Channel) -> None:
        super().__init__(channel)
        self._options = cast(WledOptions, channel.url.options)
        self._device: api.DeviceInfo | None = None
        self._held_at = -math.inf
        #: Whether the caller knows that the device is off, and the frame for when it is on again.
        self._off = False
        self._frame: Image | None = None

    async def _apply(self, update: Update, profile: Profile) -> None:
        self._held_at = -math.inf
        await super()._apply(update, profile)

    async def _clear(self) -> None:
        self._held_at = -math.inf
        await super()._clear()

    async def _show_frame(self, image: "Image") -> None:
        from signwire_wled.wiring import in_chain_order

        held = asyncio.get_running_loop().time() < self._held_at + _HOLD_SECONDS
        if held or await self._hold(*image.size):
            await self.native.send_pixels(in_chain_order(image, self._options))
        self._frame = image

    async def _hold(self, width: int, height: int) -> bool:
        """Returns whether frames may be sent. One would light a device that is off."""
        await self._check_size(width, height)
        state = await self.native.read_state()
        if self._off and not state.on:
            return False
        if not state.on:
            raise RefusedError("the device is switched off. Switch it on first.")
        if state.override:
            raise RefusedError(
                "the device is set to ignore pixels from the network. "
                "End the override on its web page."
            )
        await self.native.hold()
        self._off, self._held_at = False, asyncio.get_running_loop().time()
        return True

    async def _check_size(self, width: int, height: int) -> None:
        """The device would silently shear or cut a picture of another size."""
        device, self._device = self._device or await self.native.read_info(), None
        if device.matrix not in (None, (width, height)) and not self._options.wired:
            has = "is a {}x{} matrix".format(*device.matrix or ())
        elif not device.matrix and device.leds < width * height:
            has = f"has {device.leds} LEDs"
        else:
            self._device = device
            return
        raise InputError(f"the device {has}, so it cannot show {width}x{height}. Correct the size.")

    async def _ping(self) -> None:
        self._device = await self.native.read_info()

    async def _probe(self) -> Panel:
        self._device = await self.native.read_info()
        return Panel(size=self._device.matrix, colors=Colors.FULL)

    async def _state(self) -> State:
        device, state = await self.native.read_info(), await self.native.read_state()
        self._off = not state.on
        names = ("name", "mac", "leds", "live", "protocol", "sender")
        return State(
            firmware=device.version,
            brightness=round(100 * state.brightness / api.MAX_BRIGHTNESS),
            power=state.on,
            details={name: getattr(device, name) for name in names} | {"override": state.override},
        )

    async def _holds(self, areas: Mapping[int, Area]) -> bool | None:
        # That it is live does not tell which frame it has.
        live = (await self.native.read_info()).live
        return None if live or self._off else False

    async def _set_brightness(self, percent: float) -> None:
        await self.native.set_brightness(max(1, level(percent, api.MAX_BRIGHTNESS)))

    async def _set_power(self, on: bool) -> None:
        self._held_at = -math.inf
        await self.native.set_power(on)
        self._off = not on
        if on and self._frame:
            await self._show_frame(self._frame)
