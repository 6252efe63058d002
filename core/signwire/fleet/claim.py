"""A message at one sign, and whether it is within its times."""

import math
from datetime import tzinfo
from typing import NamedTuple

import attrs

from signwire.content.scene import Scene
from signwire.fleet import times
from signwire.fleet.held import HeldMessage

#: A timetable is looked through for a little more than the week in which it repeats.
_DAYS_AHEAD = 8
#: More than the two clocks can drift apart unnoticed, so that the host always acts first.
_SLACK_SECONDS = 2


@attrs.define(eq=False)
class Claim:
    message: HeldMessage
    #: Its end on the loop's clock.
    until: float = math.inf
    #: Whether its end is a time of day, which follows the host's clock, or a ttl, which does not.
    dated: bool = False
    #: Whether it is still to be sent whole, whatever the card was last given.
    force: bool = False
    #: The turn up to which its values have passed the check, and the scene that they give.
    checked: int | None = None
    scene: Scene | None = None
    #: Whether the sign has shown it before and now cannot, so that it waits for another chance.
    set_aside: bool = False
    #: Its place among those of the fleet file, or None if it was sent.
    standing: int | None = None
    #: Whether it is within its times, and the moments between which that is so.
    on: bool = True
    settled: tuple[float, float] = (math.inf, math.inf)
    #: The end of its present period on the loop's clock, and the seconds to that when it was found.
    period: tuple[float, float] = (math.inf, math.inf)

    @property
    def rank(self) -> tuple[int, bool, bool, int]:
        """Of one priority, a sent message wins, then one with times, then the later in the file."""
        message = self.message
        priority = -1 if message.priority is None else message.priority
        timed = bool(message.when or message.starts or message.expires)
        return priority, self.standing is None, timed, self.standing or 0

    def is_due(self, timestamp: float) -> bool:
        """Whether its start has come."""
        return (self.message.starts or 0) <= timestamp + 0.001

    def look(self, now: float, timestamp: float, zone: tzinfo | None) -> None:
        """Bring `on` up to date."""
        starts, when, timestamp = self.message.starts, self.message.when, timestamp + 0.001
        if not (starts or when) or self.settled[0] <= timestamp < self.settled[1]:
            return
        if starts and timestamp < starts:
            found = times.Spell(False, starts, ends=True)
        elif when:
            found = times.spell(when, zone, timestamp, _DAYS_AHEAD)
        else:
            found = times.Spell(True, math.inf, ends=False)
        left = found.until - timestamp + _SLACK_SECONDS if found.ends else math.inf
        self.on, self.settled, self.period = found.on, (timestamp, found.until), (now + left, left)

    def end_for(self, max_ttl: float) -> float:
        """The end to give the card. It times the period if it can, in case the host goes away."""
        end, length = self.period
        return min(self.until, end) if length + _SLACK_SECONDS <= max_ttl else self.until


class Wish(NamedTuple):
    """What a screen is to be. With no scene, dark."""

    scene: Scene | None = None
    priority: int | None = None
    until: float = math.inf
