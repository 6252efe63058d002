"""What a sign is and can do: from its URL, and from the card for what that leaves out."""

import contextlib
from typing import TYPE_CHECKING

import attrs

from signwire.content.scene import Scene
from signwire.content.zone import place
from signwire.display.frame_rate import line_baud, playable
from signwire.display.hooks import Hooks
from signwire.drivers.options import mounting_of
from signwire.drivers.url import Panel, SignURL
from signwire.errors import InputError, UnsupportedError
from signwire.link.attempt import DroppedError
from signwire.model.profile import Ability, Bitmaps, Profile

if TYPE_CHECKING:
    from signwire.virtual.card import VirtualCard


class Capabilities:
    """The card is asked once, and only if the answer matters. Call it in the sign's turn."""

    def __init__(self, hooks: Hooks, url: SignURL) -> None:
        self._hooks, self._url = hooks, url
        #: The profile, once the card has been asked.
        self.known: Profile | None = None
        #: Whether its size is the sign's own, and not a typical one.
        self.sized = url.options.size is not None
        #: What a virtual card in this process is like, for a driver that cannot ask.
        self.virtual_panel: Panel | None = None
        #: The options that neither the URL nor the card gave, so that typical values stand in.
        self.assumed: tuple[str, ...] = ()
        self._asks_fonts = hooks.tells_fonts and url.options.fonts is None
        #: What is known so far while the card is being asked, for the hooks that ask it.
        self._so_far: Profile | None = None

    async def profile(self) -> Profile:
        return self.known or self._so_far or await self._learn()

    async def need(self, ability: Ability | None) -> None:
        if ability is None:
            return
        url = self._url
        profile = self.known or url.profile()
        # The card is asked for its model only if the answer depends on it.
        if (self._hooks.refines and ability not in profile.abilities) or (
            not url.options.model
            and len({ability in m.abilities for m in url.driver.models.values()}) > 1
        ):
            profile = await self.profile()
        if ability not in profile.abilities:
            raise UnsupportedError(f"the model {profile.model} lacks the ability '{ability}'.")

    def at_hand(self) -> Profile | None:
        """The profile that content is fitted to, if no question is needed for it."""
        if self.known and self.sized:
            return self.known
        if self._hooks.refines or not self._stated():
            return None
        # Where text can be drawn instead, the fonts do not decide whether it can be shown.
        profile = self._with_host(self._url.profile())
        return None if self._asks_fonts and profile.bitmaps is Bitmaps.NONE else profile

    def _with_host(self, profile: Profile) -> Profile:
        return playable(profile, line_baud(self._url)) if self._hooks.takes_frames else profile

    def _stated(self) -> bool:
        """Whether the URL states all that the card could tell."""
        options, models = self._url.options, self._url.driver.models
        return bool(options.size and options.color and (options.model or len(models) == 1))

    async def _learn(self) -> Profile:
        self._so_far = self._url.profile()
        try:
            return await self._ask_card()
        finally:
            self._so_far = None

    async def _ask_card(self) -> Profile:
        options, url = self._url.options, self._url
        panel = Panel() if self._stated() else await self._hooks.probe()
        if not panel.size and self.virtual_panel:
            panel = self.virtual_panel
        fonts, self._so_far = None, url.profile(panel)
        with contextlib.suppress(DroppedError):  # A card may hang up on what it does not know.
            fonts = await self._hooks.fonts() if self._asks_fonts else None
        known = url.profile(panel, None if fonts is None else tuple(fonts))
        if self._hooks.refines:
            self._so_far = known
            refined = await self._hooks.refine(known)
            fonts = fonts if refined.fonts is known.fonts else refined.fonts
            known = url.overrule(refined)
        known = self._with_host(known)
        if not known.abilities.isdisjoint(unheard_of := self._hooks.unheard_of):
            known = attrs.evolve(known, abilities=known.abilities.difference(unheard_of))
        self.known = known
        self.sized = bool(options.size or panel.size or known.fixed_panel)
        given = {
            "model": options.model or panel.model or len(url.driver.models) == 1,
            "color": options.color or panel.colors or known.fixed_panel,
            "fonts": not (options.fonts is None and fonts is None and known.fonts),
        }
        self.assumed = tuple(name for name, sure in given.items() if not sure)
        return known

    async def imitate(self, real: Profile, card: "VirtualCard") -> None:
        """Be the twin of a sign that has told more of itself than a URL can state."""
        if self._hooks.refines:
            card.profile = real
            await self.profile()
            self.known = real

    async def profile_for(self, scene: Scene) -> Profile:
        self.check_layout(scene)  # A bad layout must cost no question.
        return await self.sized_profile()

    async def sized_profile(self) -> Profile:
        # If the size is still missing, the question or its answer may have been lost.
        profile = (self.sized and self.known) or await self._learn()
        if not self.sized:
            raise InputError("the card cannot tell its size. Add it to the URL, as in size=128x32.")
        return profile

    def check_layout(self, scene: Scene) -> None:
        if size := self._url.options.size:
            place(scene.zones, *mounting_of(self._url.options).size(*size))
