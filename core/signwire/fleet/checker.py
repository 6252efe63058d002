"""Trying each change against the sign's profile, as soon as that is known."""

import asyncio
import math
from collections.abc import Callable

from signwire.content.scene import Scene
from signwire.display.sign import Sign
from signwire.display.terms import Terms
from signwire.errors import InputError, SignError
from signwire.fleet.claim import Claim
from signwire.fleet.claims import Check, Claims
from signwire.fleet.held import HeldMessage, HeldValue
from signwire.fleet.tracker import as_sign_error
from signwire.model.profile import Profile

Failed = Callable[[HeldMessage | HeldValue, SignError], None]


class Checker:
    """Light content is checked at once. Heavy content is left to a task, one piece at a time."""

    def __init__(
        self, sign: Sign, claims: Claims, failed: Failed, done: Callable[[], None]
    ) -> None:
        self._sign, self._claims, self._failed, self._done = sign, claims, failed, done
        self._loop = asyncio.get_running_loop()
        self.task: asyncio.Task[None] | None = None

    def run(self) -> None:
        """Do what can be done now. `done` is called when the task has done more."""
        if profile := self._sign.capabilities.at_hand():
            while any(self._try(check, profile) for check in self._claims.checks()):
                pass

    def _try(self, check: Check, profile: Profile) -> bool:
        """Returns whether the check has been decided."""
        scenes: dict[Claim, Scene] = {}
        claim = check.claims[0]
        try:
            for claim in check.claims:
                scenes[claim] = self._claims.filled(claim, check.turn)
            new = {claim: scene for claim, scene in scenes.items() if scene != claim.scene}
            if any(self._sign.is_heavy(scene, profile) for scene in new.values()):
                self.task = self.task or asyncio.create_task(self._later(check, scenes, profile))
                return False
            for claim, scene in new.items():
                self._sign.check_now(scene, profile, self._terms(claim))
        except Exception as error:
            self._failed(self._claims.unfit(claim, check.turn), as_sign_error(error))
        else:
            for claim, scene in scenes.items():
                claim.checked, claim.scene = check.turn, scene
        return True

    async def _later(self, check: Check, scenes: dict[Claim, Scene], profile: Profile) -> None:
        failure = None
        for claim, scene in scenes.items():
            try:
                await self._sign.check(scene, profile, self._terms(claim))
            except Exception as error:
                failure = claim, as_sign_error(error)
                break
        self.task = None
        if self._still_stands(check, scenes):
            if failure:
                self._failed(self._claims.unfit(failure[0], check.turn), failure[1])
            else:
                for claim, scene in scenes.items():
                    claim.checked, claim.scene = check.turn, scene
        self._done()

    def _still_stands(self, check: Check, scenes: dict[Claim, Scene]) -> bool:
        """Whether no value has been taken back, and no message has gone, in the meantime."""
        live = self._claims.live()
        try:
            return all(
                claim in live and self._claims.filled(claim, check.turn) == scene
                for claim, scene in scenes.items()
            )
        except InputError:
            return False

    def _terms(self, claim: Claim) -> Terms:
        ttl = None if claim.until == math.inf else claim.until - self._loop.time()
        return Terms(ttl, claim.message.strict, claim.message.transliterate, kept=True)
