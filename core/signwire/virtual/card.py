"""The abstract virtual card."""

import logging
from abc import ABC, abstractmethod
from collections.abc import Iterable, Sequence
from datetime import datetime, timedelta
from typing import TYPE_CHECKING

from signwire.drivers.url import SignURL
from signwire.model import timing
from signwire.model.plan import CardText, Layer
from signwire.model.schedule import Period

if TYPE_CHECKING:
    from PIL.Image import Image

_log = logging.getLogger("signwire")
_MOST_WARNINGS = 100


class VirtualCard(ABC):
    """The card's side of a protocol, with state, limits and a screen.

    It takes its model, size and colours from `url`, or else from the driver's first model.
    """

    def __init__(self, url: SignURL) -> None:
        self.url = url
        self.profile = url.profile()
        stated = url.options.address
        self.address = stated if stated is not None and stated in url.driver.addresses else 1
        #: Percent.
        self.brightness = 100
        #: Counts the writes that would wear a real card's flash.
        self.flash_writes = 0
        self.power_cycles = 0
        #: Whether it lacks the later commands, and whether it then ignores or refuses them.
        self.old = url.options.firmware in ("old", "old-silent")
        self.silent = url.options.firmware == "old-silent"
        #: What it has taken although the manual forbids it.
        self.warnings: list[str] = []
        self._started = timing.monotonic()
        self._forced: tuple[bool, bool] | None = None
        self._periods: Sequence[Period] = ()
        self.clock = timing.now(url.options.timezone).replace(tzinfo=None)

    @abstractmethod
    def handle(self, frame: bytes) -> bytes | None:
        """Act on `frame`, which may be damaged or for another card, and return any reply."""

    @abstractmethod
    def layers(self) -> Iterable[Layer]:
        """What is up now, bottom first. Leave out what has timed out."""

    @abstractmethod
    def restart(self) -> None:
        """Lose whatever a real card keeps in RAM."""

    def warn(self, what: str) -> None:
        """Record `what` rule a frame broke, where published clients break that rule too."""
        if what not in self.warnings and len(self.warnings) < _MOST_WARNINGS:
            self.warnings.append(what)
            _log.warning("the virtual %s card: %s", self.url.driver.name, what)

    def busy(self, frame: bytes) -> bytes | None:
        """The reply by which a busy card refuses `frame`, for the fault `busy`."""
        return None

    def heartbeat(self) -> bytes:
        """What the card sends when it has dialled in, and at intervals after that."""
        return b""

    def search_port(self, *, announce: bool) -> int | None:
        """The UDP port on which the card answers searches. Most do so only if `announce`."""
        return None

    def answer_search(self, datagram: bytes, host: str, port: int) -> bytes | None:
        """The answer to the search in `datagram`, for a card served at `host` and `port`."""
        return None

    @property
    def uptime(self) -> float:
        """Seconds since the card was made. Time content with it."""
        return timing.monotonic() - self._started

    @property
    def clock(self) -> datetime:
        """The card's own date and time."""
        return self._clock_at_start + timedelta(seconds=self.uptime)

    @clock.setter
    def clock(self, when: datetime) -> None:
        self._clock_at_start = when - timedelta(seconds=self.uptime)

    @property
    def power(self) -> bool:
        """Whether the LEDs are on. Setting it overrules the schedule until that next switches."""
        if self._forced and self._forced[1] != self._scheduled():
            self._forced = None
        return self._forced[0] if self._forced else self._scheduled()

    @power.setter
    def power(self, on: bool) -> None:
        self._forced = (on, self._scheduled())

    @property
    def power_schedule(self) -> Sequence[Period]:
        """The periods in which the LEDs are on. With none, they always are."""
        return self._periods

    @power_schedule.setter
    def power_schedule(self, periods: Sequence[Period]) -> None:
        self._periods, self._forced = periods, None

    def _scheduled(self) -> bool:
        return not self._periods or any(
            period.covers(self.clock.time()) for period in self._periods
        )

    def advance(self, seconds: float) -> None:
        """Let so many `seconds` pass for this card alone."""
        self._started -= seconds

    def power_cycle(self) -> None:
        """Cut the power and restore it. Connections to the card's network port go dead."""
        self.power_cycles += 1
        self._forced = None
        self.restart()

    def image(self) -> "Image":
        """The screen now, one pixel an LED, at full brightness."""
        from signwire.drawing.screen import draw_screen

        return draw_screen(list(self.layers()) if self.power else [], self.profile, self.uptime)

    def text(self) -> str:
        """The text that is up in the card's own fonts, from the top left, a line each."""
        layers = sorted(self.layers(), key=lambda layer: (layer.box.y, layer.box.x))
        texts = [page for layer in layers for page in layer.pages if isinstance(page, CardText)]
        lines = ("".join(run.text for run in line).strip() for page in texts for line in page.lines)
        return "\n".join(filter(None, lines))
