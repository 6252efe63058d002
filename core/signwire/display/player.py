"""Playing areas on a sign that takes only finished frames."""

import asyncio
import contextlib
import contextvars
import logging
import math
from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, NamedTuple

from signwire.display.frame_rate import line_baud, wire_time
from signwire.display.hooks import Hooks
from signwire.display.turn import Turn
from signwire.drivers.url import Panel
from signwire.errors import SignError
from signwire.link.station import Station
from signwire.model.plan import Area, Box
from signwire.model.profile import Profile

if TYPE_CHECKING:
    from PIL.Image import Image

    from signwire.drawing.reel import Reel
    from signwire.virtual.frame_card import FrameCard

_log = logging.getLogger("signwire")
_SHORTEST_FRAME = 1 / 64
#: Timers may fire a little early, which would draw the frame that is up already.
_MARGIN = 0.0005
_FIRST_RETRY, _LONGEST_RETRY = 0.25, 5.0
#: A device that forgets is sent its frame this often in its time, so one may be lost.
_REPEATS = 2.5


class _Track(NamedTuple):
    area: Area
    reel: "Reel"
    since: float


class Player:
    """One task, which runs only while something moves or the device would forget.

    Each frame is drawn for the moment at which it can be sent, so none ever waits in a queue.
    """

    def __init__(self, hooks: Hooks, station: Station, turn: Turn) -> None:
        self._hooks, self._station, self._turn = hooks, station, turn
        self._loop = asyncio.get_running_loop()
        self._baud = line_baud(station.url)
        #: Whether the next areas are a later state of the same scene, such as a clock's next tick.
        self.same_scene = False
        #: Whether the device confirmed the last frame.
        self.confirmed = False
        #: Is given each frame, where the driver has no virtual card to read the bytes.
        self.stand_in: FrameCard | None = None
        self._profile: Profile | None = None
        self._tracks: Mapping[Box, _Track] = {}
        self._task: asyncio.Task[None] | None = None
        self._paused = False
        self._moment: float | None = None
        #: The pixels that are up, or None if that is in doubt.
        self._up: bytes | None = None
        self._rest = 0.0
        #: When the last frame was drawn and sent, and when the line and the device are next free.
        self._drawn_at = self._sent_at = self._free_at = -math.inf

    async def put(self, areas: Iterable[Area], profile: Profile) -> None:
        """Send the first frame, and play on. Call it in the sign's turn.

        An area that stays goes on from where it is. If the frame fails, what was up plays on.
        """
        from signwire.drawing.reel import Reel

        await self._wait_until_free()
        now, tracks = self._loop.time() if self._moment is None else 0, {}
        for area in areas:
            old = self._tracks.get(area.box)
            if old and old.area == area:
                tracks[area.box] = old
            else:
                since = old.since if old and self.same_scene else now
                tracks[area.box] = _Track(area, Reel(area.bitmaps, area.box[2:]), since)
        self._rest = self._station.url.profile(Panel(profile.model)).min_interval
        moment = now if self._moment is None else self._moment
        await self._send(_draw(tracks, profile, moment))
        self._tracks, self._profile, self._drawn_at = tracks, profile, moment
        self._restart()

    def stop(self) -> asyncio.Task[None] | None:
        """Send nothing more of what is up. Returns the task to wait for."""
        self._tracks, self._profile = {}, None
        task = self._task
        self._restart()
        return task

    def pause(self, paused: bool) -> None:
        """No frames are played while the LEDs are off, since a frame lights some devices."""
        if paused != self._paused:
            self._paused, self._up = paused, None
            self._restart()

    async def seek(self, seconds: float) -> None:
        """For previews: stop the clock, and send the frame of this moment."""
        self._moment = seconds
        if self._profile:
            async with self._turn:
                await self._send(_draw(self._tracks, self._profile, seconds))

    async def leave_lit(self) -> None:
        """Before closing: what blinks must not be left dark for good."""
        if not self._task or self._task.done():
            return
        with contextlib.suppress(SignError):
            async with self._turn:
                if self._profile and self._up is not None:
                    lit = _draw(self._tracks, self._profile, self._drawn_at, blink=False)
                    if lit.tobytes() != self._up:
                        await self._wait_until_free()
                        await self._send(lit)
                if task := self.stop():
                    await asyncio.wait([task])

    def remarks(self) -> tuple[str, ...]:
        if not (self._profile and (seconds := self._profile.forgets_after)):
            return ()
        return (
            f"the sign forgets a frame after {seconds:g} s, so the host repeats it, "
            "and only while the sign is open",
        )

    def _restart(self) -> None:
        if self._task:
            self._task.cancel()
            self._task = None
        profile = self._profile
        if profile and not self._paused and self._moment is None and self._due(profile) < math.inf:
            # A context of its own, or it would inherit what its maker is doing.
            self._task = self._loop.create_task(self._run(profile), context=contextvars.Context())

    def _repeat_at(self, profile: Profile) -> float:
        if self._up is None:
            return -math.inf
        return self._sent_at + (profile.forgets_after or math.inf) / _REPEATS

    def _due(self, profile: Profile) -> float:
        at = self._drawn_at
        steady = (track.reel.steady_for(at - track.since) for track in self._tracks.values())
        due = min(at + min(steady, default=math.inf) + _MARGIN, self._repeat_at(profile))
        return max(due, at + _SHORTEST_FRAME, self._free_at)

    async def _run(self, profile: Profile) -> None:
        retry = _FIRST_RETRY
        while (due := self._due(profile)) < math.inf:
            await asyncio.sleep(due - self._loop.time())
            try:
                async with self._turn:
                    self._drawn_at = now = self._loop.time()
                    frame = _draw(self._tracks, profile, now)
                    if now + _MARGIN >= self._repeat_at(profile) or frame.tobytes() != self._up:
                        await self._send(frame)
            except SignError as error:
                if self._turn.closed:
                    return
                if retry == _FIRST_RETRY:  # One line for an outage, not one for each frame.
                    _log.warning("%s", error)
                await asyncio.sleep(retry)
                retry = min(2 * retry, _LONGEST_RETRY)
            except Exception:
                _log.exception("%s: the driver failed, so playing stops", self._station.label)
                self._station.upsets += 1  # The same content, shown again, starts it anew.
                return
            else:
                retry = _FIRST_RETRY

    async def _wait_until_free(self) -> None:
        # A virtual line has no buffer to overrun, so there only the device's own rest is kept.
        virtual = self._station.link.transport.virtual
        free_at = self._sent_at + self._rest if virtual else self._free_at
        if self._moment is None and (wait := free_at - self._loop.time()) > 0:
            await asyncio.sleep(wait)

    async def _send(self, frame: "Image") -> None:
        station, start, pixels = self._station, self._loop.time(), frame.tobytes()
        size, unconfirmed, self._up = station.bytes_sent, station.unconfirmed, None
        try:
            await self._hooks.show_frame(frame)
        finally:
            # A serial server takes bytes faster than its line does, and would queue them.
            busy = wire_time(station.bytes_sent - size, self._baud)
            self._sent_at = self._loop.time()
            self._free_at = max(self._sent_at, start + busy) + self._rest
        self._up, self.confirmed = pixels, station.unconfirmed == unconfirmed
        if self.stand_in:
            self.stand_in.show(frame)


def _draw(
    tracks: Mapping[Box, _Track], profile: Profile, now: float, *, blink: bool = True
) -> "Image":
    from PIL import Image

    frame = Image.new("RGB", (profile.width, profile.height))
    for box, track in tracks.items():
        frame.paste(track.reel.frame(now - track.since, blink=blink), box[:2])
    return frame
