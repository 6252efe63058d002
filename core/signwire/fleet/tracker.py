"""One sign of a fleet, and the record of how it fares."""

from collections.abc import Awaitable, Callable
from datetime import datetime
from typing import Any, Literal, TypeVar

from signwire.content.scene import Scene
from signwire.display.display import Display
from signwire.display.hooks import sign_of
from signwire.errors import InputError, LinkError, SignError
from signwire.fleet.events import Readers
from signwire.fleet.history import History
from signwire.fleet.member import Member
from signwire.fleet.reports import Event, Health, Result, Status
from signwire.model import timing

_T = TypeVar("_T")


def as_sign_error(error: Exception) -> SignError:
    """A fault in one driver, or in one kind of content, must not fail the other signs."""
    if isinstance(error, SignError):
        return error.with_traceback(None)
    failure = SignError(f"the driver failed: {type(error).__name__}: {error}")
    failure.__cause__ = error
    return failure


class Tracker:
    """Runs the calls to one sign, and learns its status from them."""

    def __init__(
        self, member: Member, display: Display[Any], readers: Readers, history: History
    ) -> None:
        self.member, self.display = member, display
        self.sign = sign_of(display)
        self.health: Health = "unknown"
        self.error: SignError | None = None
        self.showing: Scene | None = None
        self.priority: int | None = None
        self.pending = False
        self.since: datetime | None = None
        self.count_held: Callable[[], int] = lambda: 0
        #: The brightness and the power, once they have been set.
        self.settings: dict[str, Any] = {}
        #: Whether someone last saw content pending, and so must hear when it no longer is.
        self._told_pending = False
        self._told_showing: tuple[Scene | None, int | None] = (None, None)
        self._readers, self._history = readers, history

    def status(self) -> Status:
        self._told_pending |= self.pending
        return Status(
            name=self.member.name,
            url=self.member.url.redacted,
            groups=self.member.groups,
            health=self.health,
            error=self.error.message if self.error else None,
            latency=self.sign.station.health.latency if self.health == "online" else None,
            showing=self.showing,
            priority=self.priority,
            pending=self.pending,
            since=self.since,
            held=self.count_held(),
            **self.settings,
        )

    async def run(self, action: Callable[[Display[Any]], Awaitable[_T]]) -> Result[_T]:
        """Run a call, and learn the sign's health from it."""
        station, name = self.sign.station, self.member.name
        start, answers = station.link.loop.time(), station.health.answers
        value = failure = None
        try:
            value = await action(self.display)
        except Exception as error:
            failure = as_sign_error(error)
        if failure:
            failure.about(station.label)
            # Why a sign is offline matters more than what it was wrongly asked meanwhile.
            still_offline = self.health == "offline" and station.health.answers == answers
            if not (still_offline and isinstance(failure, InputError)):
                self.error = failure
        if isinstance(failure, LinkError) or isinstance(failure and failure.__cause__, LinkError):
            self._set_health("offline")
        elif station.health.answers > answers:
            self._set_health("online")
        seconds = station.link.loop.time() - start
        return Result(name, "failed" if failure else "done", value, failure, seconds)

    def settled(self) -> None:
        """Tell the readers if the sign shows something else, or is no longer owed anything."""
        showing = (self.showing, self.priority)
        if showing != self._told_showing or (self._told_pending and not self.pending):
            self._told_showing, self._told_pending = showing, False
            self._tell("content")

    def note(self, **settings: object) -> None:
        """Remember a brightness or a power that the fleet file has set."""
        if not settings.items() <= self.settings.items():
            self.settings |= settings
            self._tell("content")

    def complain(self, error: SignError) -> None:
        """Note that something which was held cannot be shown."""
        self.error = error
        self._tell("content")

    def overruled(self, error: SignError, *, news: bool, displaced: bool) -> None:
        """Note that someone else has the sign, and whether our content has given way to theirs."""
        if displaced and self.showing is not None:
            self.showing = self.priority = None
            self._told_showing, news = (None, None), True
        if news:
            self.complain(error)

    def _set_health(self, health: Health) -> None:
        if health != self.health:
            self.health = health
            self.sign.station.log.debug("is %s", health)
            self.since = self._history.note_health(self.member.name, health, self.error)
            self._tell("health")

    def _tell(self, kind: Literal["health", "content"]) -> None:
        if self._readers:
            self._readers.tell(Event(kind, self.status(), timing.now()))
