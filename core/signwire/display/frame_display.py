"""The Display of a sign that takes only finished frames."""

from typing import TypeVar

from signwire.display.backend import FrameBackend
from signwire.display.display import Display
from signwire.errors import UnsupportedError
from signwire.link.channel import Channel
from signwire.model.plan import Update
from signwire.model.profile import Profile

_C = TypeVar("_C")


class FrameDisplay(Display[_C], FrameBackend):
    """Implement `_show_frame`. The host joins zones, scrolls, blinks and turns pages.

    For a device that answers, implement `_ping` too.
    """

    def __init__(self, channel: Channel) -> None:
        super().__init__(channel)
        #: For a driver that has no client, and sends its frames by itself.
        self.channel = channel

    async def _apply(self, update: Update, profile: Profile) -> None:
        assert self._core_sign.player
        await self._core_sign.player.put(update.areas.values(), profile)

    async def _clear(self) -> None:
        assert self._core_sign.player
        await self._core_sign.player.put((), await self._core_sign.capabilities.sized_profile())

    async def _ping(self) -> None:
        raise UnsupportedError("this kind of sign never replies, so it cannot be pinged.")
