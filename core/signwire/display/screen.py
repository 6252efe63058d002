"""Getting a plan onto the card, by sending what differs from what it holds."""

import contextlib
import math
from collections.abc import Awaitable, Callable
from typing import TYPE_CHECKING, TypeVar

from signwire.display.hooks import Hooks
from signwire.display.ledger import Ledger
from signwire.display.split import Layout, split
from signwire.errors import OverruledError, RefusedError, UnsupportedError
from signwire.link.station import Station
from signwire.model.plan import Plan, Update
from signwire.model.profile import Profile
from signwire.model.reports import Receipt

if TYPE_CHECKING:
    from signwire.display.player import Player

_R = TypeVar("_R")
#: The bytes, and the frames that no card answers, that have gone out so far.
Mark = tuple[int, int]
#: An urgent update that takes longer than this on a shared wire is sent only to a live card.
_LONG_SECONDS = 0.08


class Screen:
    """The card's live content. Call what sends in the sign's turn."""

    def __init__(self, hooks: Hooks, station: Station, player: "Player | None" = None) -> None:
        self._hooks, self._station, self._player = hooks, station, player
        self.ledger = Ledger(station.url.options.refresh)
        #: The time on the wire that sending all of the content took.
        self.whole_seconds = 0.0
        self._dark = False
        #: Whether nothing has been put up or taken down since the sign was opened.
        self._untouched = True
        self._layout = Layout()
        self._may_split = station.url.options.split
        #: The zones of which only a part was sent last time.
        self.patched: set[int] = set()

    @property
    def dark(self) -> bool:
        """Whether the LEDs were switched off, when that was last set or asked."""
        return self._dark

    @dark.setter
    def dark(self, dark: bool) -> None:
        self._dark = dark
        if self._player:
            self._player.pause(dark)

    async def review(self, plan: Plan, profile: Profile) -> Plan:
        """The plan, with the driver's notes on what else the card holds."""
        notes = tuple(await self._hooks.review_card(plan.areas, profile))
        return plan._replace(adaptations=plan.adaptations + notes) if notes else plan

    async def adopt(self, plan: Plan) -> None:
        """Take the plan as sent, if the card says that an earlier process has left it up."""
        if not self._untouched:
            return
        station, now = self._station, self._station.link.loop.time()
        update = self.ledger.compare(plan.areas, station.epoch, now, None, renew=False)
        with contextlib.suppress(UnsupportedError):
            if await self._hooks.holds(update.areas):
                self.ledger.record(update, station.epoch, station.link.loop.time())

    async def put(
        self, plan: Plan, profile: Profile, ttl: int | None, *, renew: bool, new: bool = False
    ) -> bool:
        """`ttl` is the life that the card is to time, and with `renew` it starts again.

        A plan that is not `new` is a later state of the scene that is up.
        Returns whether anything had to be sent.
        """
        station, ledger, sent = self._station, self.ledger, False
        self._untouched = False
        if self._player:
            self._player.same_scene = not new
        while True:
            epoch, loop = station.epoch, station.link.loop
            update = ledger.compare(plan.areas, epoch, loop.time(), ttl, renew=renew)
            ledger.forget()
            if update.changed or update.removed or update.relayout:
                sent = True
                if station.standing.priority and self._is_long(update, profile):
                    # Or the frames for dead neighbours would hold up those for the live ones.
                    with contextlib.suppress(UnsupportedError, RefusedError):
                        await self._hooks.ping()
                before = station.wire_seconds
                try:
                    if self._layout.cuts or self._splits(profile):
                        update = await self._apply_in_steps(update, profile)
                    else:
                        await self._hooks.apply(update, profile)
                except RefusedError as error:
                    if error.transient or isinstance(error, OverruledError):
                        raise
                    if self._layout.cuts and self._may_split:
                        self._may_split = False  # This card may not take strips at all.
                    elif update.unknown:
                        raise
                    continue  # A card that has restarted refuses a part of what it has lost.
                if len(update.changed) == len(update.areas):
                    self.whole_seconds = station.wire_seconds - before
            ledger.record(update, epoch, loop.time())
            # If the connection turned out to be new, the zones that were left out may be gone.
            if update.unknown or station.epoch == epoch:
                return sent

    def _splits(self, profile: Profile) -> bool:
        """Whether the line is slow, and the card can take a zone in strips and confirm each."""
        if profile.splitting == "none" or not (
            self._may_split and self._station.link.transport.baud
        ):
            return False
        # The strips of a screen this small are sure to fit one frame.
        small = 2 * profile.width * profile.height <= (profile.max_zone_pixels or math.inf)
        return not self._station.unconfirmed and (small or profile.splitting != "atomic")

    async def _apply_in_steps(self, update: Update, profile: Profile) -> Update:
        """Returns the update with only those zones as changed that were sent in full."""
        ledger, now = self.ledger, self._station.link.loop.time()
        steps, after, partial = split(
            update,
            self._layout,
            profile,
            before=ledger.areas,
            stale=ledger.stale_slots(now),
            allowed=self._splits(profile),
        )
        for step in steps:
            self._layout = step.in_doubt
            await self._hooks.apply(step.update, profile)
        self._layout = after
        self.patched = {*partial, *(self.patched - update.changed.keys())} & after.cuts.keys()
        whole = {slot: area for slot, area in update.changed.items() if slot not in partial}
        return update._replace(changed=whole)

    async def replace(self, call: Callable[[], Awaitable[_R]]) -> _R:
        """Run a call that takes the live content off the screen."""
        self.ledger.forget()
        self._layout, self._untouched = self._layout.clearing(), False
        if self._player:
            self._player.stop()
        result = await call()
        self.ledger.areas.clear()
        self._layout, self.patched = Layout(), set()
        return result

    async def clear(self) -> None:
        await self.replace(self._hooks.clear)

    async def intact(self, profile: Profile | None) -> bool | None:
        """Ask whether the content is still there. None if nothing shows that it is, or is not."""
        station = self._station
        try:
            held = await self._hooks.holds(self.ledger.areas)
        except UnsupportedError:  # A broadcast, or a line that goes only one way.
            return None
        except OverruledError:
            held = False
        if held is False:
            self.ledger.forget()
            return False
        if profile and profile.confirms_content:
            if held:
                self.ledger.confirm(station.epoch, station.link.loop.time())
            return held
        # A card that lost power has also lost its own TCP connection.
        held = held or (station.direct and station.url.transport == "tcp")
        return (held and self.ledger.holds(station.epoch)) or None

    def mark(self) -> Mark:
        return self._station.bytes_sent, self._station.unconfirmed

    def receipt(self, since: Mark, notes: tuple[str, ...] = (), *, sent: bool = True) -> Receipt:
        size, unconfirmed = self.mark()
        confirmed, url = unconfirmed == since[1], self._station.url
        if self._player and url.options.address not in url.driver.broadcasts:
            # Most such devices never reply. An unchanged frame waits for its refresh all the same.
            confirmed = confirmed if sent else self._player.confirmed
        elif not confirmed:
            self.ledger.forget()  # Nobody knows what arrived.
        for note in notes:
            self._station.log.debug("note: %s", note)
        return Receipt(confirmed, size - since[0], notes, unchanged=not sent)

    def remarks(self) -> tuple[str, ...]:
        """Notes that are about the sign and not the content, so that `strict` lets them pass."""
        off = ("the sign was switched off, and shows nothing until it is on",) * self.dark
        return off + (self._player.remarks() if self._player else ())

    def _is_long(self, update: Update, profile: Profile) -> bool:
        station = self._station
        pages = (page for area in update.changed.values() for page in area.bitmaps)
        size = sum(page.width * page.height for page in pages) * profile.colors.channels // 8
        single = station.url.options.address not in station.url.driver.broadcasts
        return (
            single and station.link.shared and station.link.longest_wire_time(size) > _LONG_SECONDS
        )
