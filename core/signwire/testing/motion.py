"""Checks of pages and effects, by watching the screen. The card or the host may be moving it."""

from collections.abc import Sequence
from operator import methodcaller

import pytest
from PIL.Image import Image

from signwire import BlockingDisplay, Effect, FitError, Picture, Profile, Receipt, Text, Zone
from signwire.model.profile import Bitmaps
from signwire.testing.bench import Bench, not_applicable
from signwire.testing.expected import lit, noise
from signwire.testing.film import direction, shots
from signwire.testing.rig import Rig
from signwire.virtual import VirtualCard

_KINDS = ("pictures", "text")
#: Each lights more LEDs than the one before, in any font.
_WORDS = ("-", "7", "88")
_HOLD = 2
#: The seconds between looks at an effect. It is no fraction of a blink.
_EVERY = 0.13


def _pictures(profile: Profile, count: int) -> list[Image]:
    width = profile.width // profile.x_step * profile.x_step
    return [noise(width, profile.height, profile.colors, seed) for seed in range(count)]


def _show(sign: BlockingDisplay, pages: Sequence[Picture | Text]) -> Receipt:
    profile = sign.profile()
    try:
        return sign.show(Zone(pages))
    except FitError as error:
        if profile.bitmaps_in_flash or profile.max_zone_pixels:
            not_applicable(error.message)
        raise


def _sample(profile: Profile, kind: str, effect: Effect) -> Sequence[Picture | Text]:
    """Content with an effect. One that leads from page to page gets two."""
    count = 1 if effect in (Effect.STATIC, Effect.BLINK) or effect.startswith("scroll") else 2
    if kind == "text":
        words = ("47", "25")[:count]
        return [Text(each, effect=effect, speed="slow", hold=_HOLD) for each in words]
    count = count if profile.animates_bitmaps else 1
    return [
        Picture(each, effect=effect, speed="slow", hold=_HOLD) for each in _pictures(profile, count)
    ]


def _told(card: VirtualCard) -> set[Effect]:
    return {page.motion.effect for layer in card.layers() for page in layer.pages}


def _wrong_effect(effect: Effect, film: Sequence[Image], card: VirtualCard) -> str | None:
    """How a film differs from what the effect should look like, if it does."""
    scenes = shots(film)
    kind, _, way = effect.value.partition("-")
    if not any(picture.getbbox() for picture, _ in scenes):
        return "the screen stays dark"
    if effect is Effect.STATIC:
        return "the picture does not stand still" if len(scenes) > 1 else None
    if effect is Effect.BLINK:
        on = [picture for picture, _ in scenes if picture.getbbox()]
        blinks = len(on) > 1 and all(each == on[0] for each in on)
        return None if blinks else "the picture does not blink"
    if not way:  # A virtual card does not draw these, so it is enough that it was told.
        drawn = len(scenes) > 4
        return None if drawn or effect in _told(card) else "the card was not given the effect"
    if (seen := direction(film)) != way:
        return f"the picture moves {seen}" if seen else "the picture does not move"
    rest = max(frames for picture, frames in scenes if picture.getbbox()) * _EVERY
    if (rest > _HOLD * 0.6) != (kind == "slide"):
        return (
            "the picture never rests" if kind == "slide" else f"the picture rests for {rest:.1f} s"
        )
    return None


class MotionChecks(Rig):
    def test_every_page_of_pictures_is_shown_in_turn(
        self, sign: BlockingDisplay, card: VirtualCard, bench: Bench
    ) -> None:
        profile = sign.profile()
        if profile.bitmaps is Bitmaps.NONE:
            not_applicable("the card takes no pictures")
        pictures = _pictures(profile, 3)
        hold = max(min(_HOLD, profile.max_hold), 2 * profile.min_interval)
        receipt = _show(sign, [Picture(each, hold=hold) for each in pictures])
        film = bench.watch(
            lambda: card.image().crop((0, 0, *pictures[0].size)), 4.5 * hold, hold / 4
        )
        pages = shots(pictures.index(each) + 1 if each in pictures else None for each in film)
        order = [page for page, _ in pages]
        assert order[:4] == [1, 2, 3, 1], f"of 3 pages, the screen showed {order}"
        if not any("hold" in note or "held" in note for note in receipt.adaptations):
            assert 3 <= pages[1][1] <= 5, f"a page stays {pages[1][1] * hold / 4:g} s, not {hold:g}"

    def test_every_page_of_text_is_shown_in_turn(
        self, sign: BlockingDisplay, card: VirtualCard, bench: Bench
    ) -> None:
        hold = max(3, 2 * sign.profile().min_interval)
        _show(sign, [Text(each, hold=hold) for each in _WORDS])
        film = bench.watch(lambda: lit(card.image()).histogram()[255], 6 * hold, hold / 3)
        inks = [ink for ink, _ in shots(filter(None, film))]
        order = [sorted(set(inks)).index(ink) + 1 for ink in inks]
        assert order[:4] == [1, 2, 3, 1], f"of 3 pages, the screen showed {order}"

    @pytest.mark.parametrize("effect", list(Effect), ids=str)
    def test_a_declared_effect_is_seen(
        self, sign: BlockingDisplay, card: VirtualCard, bench: Bench, effect: Effect
    ) -> None:
        profile = sign.profile()
        if effect not in profile.effects:
            not_applicable("the profile does not declare this effect")
        offered = (profile.bitmaps is not Bitmaps.NONE, bool(profile.fonts))
        adapted, judged = "the card has neither fonts nor pictures", False
        for kind in (kind for kind, able in zip(_KINDS, offered, strict=True) if able):
            receipt = _show(sign, _sample(profile, kind, effect))
            assert receipt.acknowledged == self._confirms
            if notes := [note for note in receipt.adaptations if f"{effect} is shown as" in note]:
                adapted = notes[0]
                continue
            film = bench.watch(card.image, _HOLD, _EVERY)
            if _wrong_effect(effect, film, card) or effect is Effect.STATIC:
                film += bench.watch(card.image, _HOLD, _EVERY)[1:]  # A slide rests first.
            fault, judged = _wrong_effect(effect, film, card), True
            if fault and self._card_ignores_effects(profile, kind, effect):
                not_applicable("the effect is sent, but the virtual card draws no effects")
            assert not fault, f"{effect} on {kind}: {fault}"
        if not judged:
            not_applicable(adapted)

    def _card_ignores_effects(self, profile: Profile, kind: str, effect: Effect) -> bool:
        """Whether each effect has bytes of its own, and the card makes nothing of any."""
        if effect is Effect.STATIC:
            return False
        shows = [methodcaller("show", _sample(profile, kind, each)[0]) for each in profile.effects]
        for show in shows:
            with self._another() as (sign, card):
                show(sign)
                if _told(card) - {Effect.STATIC}:
                    return False
        return len(set(map(self._bytes_of, shows))) == len(shows)
