"""Showing a scene from RAM, and sharing the work on it between the card and the host."""

import asyncio
import itertools
import math
from collections.abc import Awaitable, Callable

from signwire.content.scene import Scene
from signwire.display.capabilities import Capabilities
from signwire.display.redraw import Redrawer, Showing
from signwire.display.screen import Screen
from signwire.display.terms import Terms, adaptations
from signwire.errors import InputError
from signwire.model.reports import Receipt

#: A life with a deadline is this much longer, so that what follows is up before it goes dark.
_GRACE_SECONDS = 1


class Live:
    """A sign's live content. Call what sends in the sign's turn."""

    def __init__(self, capabilities: Capabilities, screen: Screen, redrawer: Redrawer) -> None:
        self._capabilities, self._screen, self._redrawer = capabilities, screen, redrawer
        self._loop = asyncio.get_running_loop()
        self._deadline: float | None = None

    async def show(self, scene: Scene, terms: Terms) -> Receipt:
        can, screen, redrawer = self._capabilities, self._screen, self._redrawer
        profile = (can.sized and can.known) or await can.profile_for(scene)
        now, deadline = self._loop.time(), terms.deadline
        if deadline is not None and deadline <= now:
            raise InputError("the content expired before the sign was free to take it.")
        ttl = terms.ttl if deadline is None else deadline - now + _GRACE_SECONDS
        self_timed = ttl is not None and ttl <= profile.max_ttl
        ages = (terms.elapsed,) * len(scene.zones) if terms.elapsed else redrawer.ages(scene, now)
        plan = screen.plan(scene, profile, ages, transliterate=terms.transliterate)
        notes, mark = adaptations(plan, profile, ttl, strict=terms.strict), screen.mark()
        card_ttl = math.ceil(ttl) if ttl and self_timed else None
        try:
            renew = deadline is None or deadline != self._deadline
            await screen.put(plan, profile, card_ttl, renew=renew)
        except BaseException:
            if ttl and not self_timed and screen.mark() != mark:
                redrawer.freeze(profile, now + ttl)  # The card may have it, and cannot time it.
            raise
        self._deadline = deadline
        redrawer.stop()
        if plan.due is not None or (ttl and not self_timed):
            now = self._loop.time()
            aged = zip(scene.zones, ages or itertools.repeat(0), strict=False)
            since, until = {zone: now - age for zone, age in aged}, now + (ttl or math.inf)
            showing = Showing(profile, scene, terms.transliterate, since, until, self_timed)
            redrawer.start(showing, plan.due)
        return screen.receipt(mark, notes)

    def check(self, scene: Scene, terms: Terms) -> None:
        """Raise what `show` would, as far as that is known without asking the card."""
        if profile := self._capabilities.at_hand():
            plan = self._screen.plan(scene, profile, transliterate=terms.transliterate)
            adaptations(plan, profile, terms.ttl, strict=terms.strict)
        else:
            self._capabilities.check_layout(scene)

    async def replace(self, call: Callable[[], Awaitable[None]]) -> None:
        """Run a call that puts something else in place of the live content."""
        await self._screen.replace(call)
        self._redrawer.stop()
