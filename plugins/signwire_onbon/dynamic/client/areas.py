"""The commands for dynamic areas."""

import itertools
from collections.abc import Iterable

import attrs

from signwire import Colors, FitError, InputError, Picture
from signwire.sdk import Bitmap, Box, Canvas
from signwire_onbon.dynamic.client.session import Session
from signwire_onbon.dynamic.codec.areas import (
    MAX_BORDER,
    PATTERN_LENGTH,
    Area,
    Border,
    BorderStyle,
    DeleteAreas,
    DisplayMode,
    Movement,
    Page,
    PlayMode,
    Rule,
    RunMode,
    Transition,
    inset,
)


class AreaCommands:
    session: Session

    async def update_areas(self, areas: tuple[Area, ...]) -> None:
        """Put up `areas`, each in place of the one with its ID, in the panel's nearest colours.

        In JSON, with three bytes of hex a pixel (show_picture takes a file):
        [{"box": [0, 0, 1, 1], "pages": [{"picture": {"width": 1, "height": 1, "rgb": "ff0000"}}]}].
        """
        session, generation = self.session, self.session.generation
        self._check_ids(area.rule.id for area in areas)
        for area in areas:
            self._check_rule(area.rule)
        for one, other in itertools.combinations(areas, 2):
            if one.rule.id == other.rule.id:
                raise InputError(f"two areas have the ID {one.rule.id}.")
            if one.box.overlaps(other.box):
                raise FitError(f"the areas {one.box} and {other.box} overlap.")
        profile = await session.profile()
        pixels = session.pixel_format(profile)
        for area in areas:
            _check_box(area.box, profile.width, profile.height)
            generation.check_weight(area.inside, len(area.pages), pixels)
        updates = generation.updates([_recolored(area, profile.colors) for area in areas], pixels)
        await session.send(
            [session.request(update) for update in updates],
            repeatable=all(area.repeatable for area in areas),
        )

    async def show_picture(
        self,
        picture: bytes,
        *,
        area: int = 0,
        x: int = 0,
        y: int = 0,
        width: int | None = None,
        height: int | None = None,
        effect: DisplayMode = DisplayMode.INSTANT,
        speed: int = 10,
        stay: float | None = None,
        run: RunMode = RunMode.LOOP,
        lifetime: int = 60,
        play: PlayMode | None = None,
        programs: tuple[int, ...] | None = None,
        border: bytes | None = None,
        border_width: int = 1,
        border_style: BorderStyle = BorderStyle.STILL,
        border_speed: int = 1,
        border_step: int = 1,
    ) -> None:
        """Put a `picture` file into one `area`. The frames of a GIF become its pages.

        The area starts at `x` and `y`, and reaches to the screen's edges unless it has a `width`
        and `height`. Each page comes up by `effect` at `speed`, and rests for `stay` seconds. `run`
        says what follows the last page, and `lifetime` is that mode's time-out. `play` says how it
        shares the screen: alone by default, or beside the `programs` that are named.

        `border` is a picture for a frame of `border_width` pixels. That moves by `border_style`, at
        `border_speed`, `border_step` pixels at a time.
        """
        if play is None:
            play = PlayMode.ALONE if programs is None else PlayMode.TOGETHER
        source = Picture(picture, hold=stay)
        edge = None if border is None else Picture(border, fit="stretch")
        if not 1 <= border_width <= MAX_BORDER:
            raise InputError(f"a border is 1 to {MAX_BORDER} px wide, not {border_width}.")
        profile = await self.session.profile()
        box = Box(
            x,
            y,
            max(1, profile.width - x) if width is None else width,
            max(1, profile.height - y) if height is None else height,
        )
        _check_box(box, profile.width, profile.height)
        inside = inset(box, border_width if edge else 0)
        pages = tuple(
            Page(each, Transition(effect=effect, speed=speed, stay=each.motion.hold))
            for each in source.draw(Canvas(inside.width, inside.height, profile.colors))
        )
        rule = Rule(
            id=area,
            run=run,
            timeout=lifetime,
            all_programs=programs is None,
            programs=programs or (),
            play=play,
        )
        surround = None
        if edge:
            pattern = edge.draw(Canvas(PATTERN_LENGTH, border_width, profile.colors))[0]
            movement = Movement(style=border_style, speed=border_speed, step=border_step)
            surround = Border(pattern, movement)
        await self.update_areas((Area(box, pages, rule, surround),))

    async def delete_areas(self, ids: tuple[int, ...] | None = None) -> None:
        """Remove the areas with these `ids`, or all."""
        self._check_ids(ids or ())
        await self.session.order(DeleteAreas(ids=ids))

    def _check_rule(self, rule: Rule) -> None:
        rule.encode()
        if rule.play not in self.session.generation.play_modes:
            raise InputError("this generation cannot play an area after the stored programs.")
        if rule.programs and (rule.all_programs or rule.play != PlayMode.TOGETHER):
            raise InputError(
                "the card heeds an area's programs only if it plays together with them, "
                "and all_programs is off."
            )

    def _check_ids(self, ids: Iterable[int]) -> None:
        known = range(self.session.generation.max_areas)
        for each in ids:
            if each not in known:
                raise InputError(f"the card's areas have the IDs 0 to {known[-1]}, not {each!r}.")


def _check_box(box: Box, width: int, height: int) -> None:
    if not box.within(width, height):
        raise FitError(f"the area {box} does not lie on the {width}x{height} screen.")


def _recolored(area: Area, colors: Colors) -> Area:
    def nearest(picture: Bitmap) -> Bitmap:
        if len(picture.rgb) != 3 * picture.width * picture.height:
            raise InputError("a picture needs three bytes a pixel.")
        if colors is Colors.FULL:
            return picture
        return Canvas(picture.width, picture.height, colors).page(picture.image)

    pages = tuple(Page(nearest(page.picture), page.transition) for page in area.pages)
    border = area.border and Border(nearest(area.border.pattern), area.border.movement)
    return attrs.evolve(area, pages=pages, border=border)
