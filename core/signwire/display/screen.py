"""Getting a plan onto the card, by sending what differs from what it holds."""

from collections.abc import Awaitable, Callable

from signwire.content.scene import Scene
from signwire.display.hooks import Hooks
from signwire.display.ledger import Ledger
from signwire.errors import RefusedError, UnsupportedError
from signwire.fitting.scene import changes_with_time, fit
from signwire.link.station import Station
from signwire.model import timing
from signwire.model.plan import Plan
from signwire.model.profile import Profile
from signwire.model.reports import Receipt

#: The bytes, and the frames that no card answers, that have gone out so far.
Mark = tuple[int, int]


class Screen:
    """The card's live content. Call what sends in the sign's turn."""

    def __init__(self, hooks: Hooks, station: Station) -> None:
        self._hooks, self._station = hooks, station
        self._options = station.url.options
        self._ledger = Ledger(self._options.refresh)

    def plan(
        self, scene: Scene, profile: Profile, ages: tuple[float, ...] = (), *, transliterate: bool
    ) -> Plan:
        """The scene fitted to the profile, and reviewed by the driver."""
        now = timing.now(self._options.timezone) if changes_with_time(scene) else None
        plan = fit(scene, profile, now, ages, transliterate or self._options.transliterate)
        notes = [note for area in plan.areas for note in self._hooks.review(area, profile)]
        if not notes:
            return plan
        return plan._replace(adaptations=tuple(dict.fromkeys([*plan.adaptations, *notes])))

    async def put(self, plan: Plan, profile: Profile, ttl: int | None, *, renew: bool) -> None:
        """`ttl` is the life that the card is to time. With `renew` it starts again."""
        station, ledger = self._station, self._ledger
        while True:
            epoch, now = station.epoch, station.link.loop.time()
            update = ledger.compare(plan.areas, epoch, now, ttl, renew=renew)
            ledger.forget()
            if update.changed or update.removed or update.relayout:
                try:
                    await self._hooks.apply(update, profile)
                except RefusedError as error:
                    if update.unknown or error.transient:
                        raise
                    continue  # A card that has restarted refuses a part of what it has lost.
            ledger.record(update, epoch, now)
            # If the connection turned out to be new, the zones that were left out may be gone.
            if update.unknown or station.epoch == epoch:
                return

    async def replace(self, call: Callable[[], Awaitable[None]]) -> None:
        """Run a call that takes the live content off the screen."""
        self._ledger.forget()
        await call()
        self._ledger.areas.clear()

    async def clear(self) -> None:
        await self.replace(self._hooks.clear)

    async def intact(self) -> bool:
        """Ask whether the content is still there. If in doubt, the next `put` sends it all."""
        station = self._station
        try:
            held = await self._hooks.holds(self._ledger.areas)
        except UnsupportedError:  # A broadcast, or a line that goes only one way.
            held = False
        if held is None:
            # A card that lost power has also lost its own TCP connection.
            held = station.direct and station.url.transport == "tcp"
        if not held:
            self._ledger.forget()
        return self._ledger.holds(station.epoch)

    def mark(self) -> Mark:
        return self._station.bytes_sent, self._station.unconfirmed

    def receipt(self, since: Mark, notes: tuple[str, ...] = ()) -> Receipt:
        sent, unconfirmed = self.mark()
        if unconfirmed > since[1]:
            self._ledger.forget()  # Nobody knows what arrived.
        return Receipt(unconfirmed == since[1], sent - since[0], notes)
