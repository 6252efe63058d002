"""Storing a scene in the card's flash."""

from signwire.content.scene import Scene
from signwire.display.capabilities import Capabilities
from signwire.display.clock import ClockSetter
from signwire.display.hooks import Hooks
from signwire.display.live import Live
from signwire.display.planner import Planner
from signwire.display.screen import Screen
from signwire.display.terms import Terms, adaptations
from signwire.errors import FitError
from signwire.model.profile import Ability
from signwire.model.program import Program
from signwire.model.reports import Receipt
from signwire.model.transfer import Progress


class Programs:
    """A sign's stored content. Call it in the sign's turn."""

    def __init__(
        self,
        hooks: Hooks,
        capabilities: Capabilities,
        planner: Planner,
        screen: Screen,
        live: Live,
        clock: ClockSetter,
    ) -> None:
        self._hooks, self._capabilities, self._clock = hooks, capabilities, clock
        self._planner, self._screen, self._live = planner, screen, live

    async def store(
        self, scene: Scene, terms: Terms, number: int | None, progress: Progress | None
    ) -> Receipt:
        profile = await self._capabilities.profile_for(scene)
        await self._capabilities.need(Ability.STORE)
        await self._capabilities.need(Ability.TIMETABLE if terms.when else None)
        plan = await self._planner.plan(
            scene, profile, transliterate=terms.transliterate, stored=True
        )
        if plan.due is not None:
            raise FitError(
                "this cannot be stored, because the host must keep its clock or pages going."
            )
        program = Program(plan.areas, number, terms.when, terms.force)
        further = dict.fromkeys(self._hooks.review_program(program, profile))
        plan = plan._replace(adaptations=(*plan.adaptations, *further))
        notes, mark = adaptations(plan, profile, Terms(strict=terms.strict)), self._screen.mark()
        stored = await self._live.replace(lambda: self._hooks.store(program, profile, progress))
        if stored.replaced:
            which = "the first program" if number is None else f"program {number}"
            notes += (f"{which} was replaced",)
        clock = self._clock
        notes += await (clock.set_once(profile) if terms.when else clock.set_for(plan, profile))
        notes += stored.notes + self._screen.remarks()
        return self._screen.receipt(mark, notes, sent=not stored.unchanged)
