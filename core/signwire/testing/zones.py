"""Checks that each zone shows its own content, in its own place."""

import math
from collections.abc import Callable
from operator import methodcaller

import pytest
from PIL import Image

from signwire import BlockingDisplay, FitError, InputError, Picture, Profile, Scene, Zone
from signwire.content.zone import MAX_ZONES
from signwire.model.plan import Box
from signwire.model.profile import Bitmaps
from signwire.testing.bench import not_applicable
from signwire.testing.expected import mosaic, wrong_pixels, wrong_text, zone_at
from signwire.testing.rig import Rig
from signwire.virtual import VirtualCard

#: The width and height that a digit needs where the host draws it.
_DRAWN_DIGIT = (6, 7)


def _grid(profile: Profile, across: int, down: int) -> list[Box]:
    """Equal cells on the card's steps, row by row."""
    width = profile.width // profile.x_step // across * profile.x_step
    height = profile.height // profile.y_step // down * profile.y_step
    return [Box(x * width, y * height, width, height) for y in range(down) for x in range(across)]


def _most(profile: Profile, least: tuple[int, int]) -> list[Box]:
    """As many zones as the card takes and the panel has room for."""
    width = math.ceil(least[0] / profile.x_step) * profile.x_step
    height = math.ceil(least[1] / profile.y_step) * profile.y_step
    columns, rows = max(1, profile.width // width), max(1, profile.height // height)
    count = min(profile.max_zones, MAX_ZONES, columns * rows)
    down = min(count, rows, max(2, math.ceil(count / columns)))
    return _grid(profile, math.ceil(count / down), down)[:count]


_LAYOUTS: dict[str, Callable[[Profile, tuple[int, int]], list[Box]]] = {
    "rows": lambda profile, _: _grid(profile, 1, 2),
    "columns": lambda profile, _: _grid(profile, 2, 1),
    "corners": lambda profile, _: _grid(profile, 2, 2)[::-3],
    "most": _most,
}


def _digit_size(profile: Profile) -> tuple[int, int]:
    fonts = [font for font in profile.fonts if font.narrow]
    return (min(fonts).narrow, min(fonts).height) if fonts else _DRAWN_DIGIT


def _fits(boxes: list[Box], least: tuple[int, int]) -> bool:
    return boxes[0].width >= least[0] and boxes[0].height >= least[1]


class ZoneChecks(Rig):
    def test_a_picture_arrives_pixel_for_pixel(
        self, sign: BlockingDisplay, card: VirtualCard
    ) -> None:
        profile = sign.profile()
        for x in (0, profile.x_step * 3):
            if x >= profile.width:
                return
            scene, screen = mosaic([Box(x, 0, profile.width - x, profile.height)], [0], profile)
            if profile.bitmaps is Bitmaps.NONE:
                with pytest.raises(FitError):
                    sign.show(scene)
                return
            sign.show(scene)
            assert not (fault := wrong_pixels(card.image(), screen)), fault

    def test_each_corner_reaches_the_wire(self, sign: BlockingDisplay) -> None:
        """This needs no virtual card, so it also judges a driver that has only a stand-in."""
        profile = sign.profile()
        if profile.bitmaps is Bitmaps.NONE:
            not_applicable("the card takes no pictures")
        width, height = profile.width // profile.x_step * profile.x_step, profile.height
        corners, sent = {(x, y) for x in (0, width - 1) for y in (0, height - 1)}, set()
        for corner in corners:
            picture = Image.new("RGB", (width, height), "red")
            picture.putpixel(corner, (0, 0, 0))
            sent.add(self._bytes_of(methodcaller("show", Picture(picture))))
        assert len(sent) == len(corners), "different pictures give the same bytes"

    @pytest.mark.parametrize("layout", _LAYOUTS)
    def test_pictures_keep_to_their_zones(
        self, sign: BlockingDisplay, card: VirtualCard, layout: str
    ) -> None:
        profile = sign.profile()
        if profile.bitmaps is Bitmaps.NONE:
            not_applicable("the card takes no pictures")
        if not _fits(boxes := _LAYOUTS[layout](profile, (1, 1)), (1, 1)):
            not_applicable("the panel is too small for these zones")
        for step, places, seeds in _changes(boxes):
            scene, screen = mosaic(places, seeds, profile)
            sign.show(scene)
            assert not (fault := wrong_pixels(card.image(), screen)), f"{step}: {fault}"

    @pytest.mark.parametrize("layout", _LAYOUTS)
    def test_texts_keep_to_their_zones(
        self, sign: BlockingDisplay, card: VirtualCard, layout: str
    ) -> None:
        profile = sign.profile()
        if profile.bitmaps is Bitmaps.NONE and profile.max_zones == 1:
            not_applicable("the card has one zone, and takes no pictures")
        least = _digit_size(profile)
        if not _fits(boxes := _LAYOUTS[layout](profile, least), least):
            not_applicable("the panel is too small for text in these zones")
        for step, places, seeds in _changes(boxes):
            digits = [str(seed % 10) for seed in seeds]
            sign.show(scene := Scene(list(map(zone_at, places, digits))))
            assert not (fault := wrong_text(card, scene, profile)), f"{step}: {fault}"

    def test_the_screen_depends_only_on_the_last_scene(
        self, sign: BlockingDisplay, card: VirtualCard
    ) -> None:
        profile, scenes = sign.profile(), [Scene.columns("1"), Scene.columns("4")]
        if profile.max_zones > 1:
            scenes += [
                Scene.columns("1", "2"),
                Scene.columns("1", "3"),
                Scene([Zone("3", x="50%")]),
            ]
        for scene in (*scenes, *reversed(scenes)):
            sign.show(scene)
            assert not (fault := wrong_text(card, scene, profile)), fault

    def test_too_many_zones_send_nothing(self, sign: BlockingDisplay, sent: list[bytes]) -> None:
        """Zones with pages cannot share an area, unless the host turns them anyway."""
        profile = sign.profile()
        try:
            pages = [["8", "1"]] * (profile.max_zones + 1)
            receipt = sign.show(Scene.columns(*pages))
        except InputError:
            assert not sent
        else:
            assert profile.bitmaps is Bitmaps.ONE
            assert any("drawn together" in note for note in receipt.adaptations)

    def test_still_zones_are_drawn_together(
        self, sign: BlockingDisplay, card: VirtualCard, sent: list[bytes]
    ) -> None:
        profile = sign.profile()
        count, step = profile.max_zones + 1, profile.x_step
        across = profile.width // step
        if count > min(MAX_ZONES, across * profile.height):
            not_applicable("no scene has more zones than this card")
        dot = Picture(Image.new("RGB", (step, 1), "red"))
        places = [(index % across * step, index // across) for index in range(count)]
        scene = Scene([Zone(dot, x=x, y=y, width=step, height=1) for x, y in places])
        if profile.bitmaps is Bitmaps.NONE:
            with pytest.raises(FitError):
                sign.show(scene)
            assert not sent
        else:
            sign.show(scene)
            assert card.image().getchannel("R").histogram()[255] == count * step


def _changes(boxes: list[Box]) -> list[tuple[str, list[Box], list[int]]]:
    """Scenes to show in turn: what each is, its zones, and a number for each zone's content."""
    seeds = list(range(1, len(boxes) + 1))
    changed = [*seeds[:-1], seeds[-1] + 3]
    steps = [(f"with {len(boxes)} zones", boxes, seeds), ("after one changed", boxes, changed)]
    return steps + [("after one was removed", boxes[1:], changed[1:])] * (len(boxes) > 1)
