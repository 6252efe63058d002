"""From a fitted area to the window command that shows it."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

from signwire import Colors, Effect, FitError, Profile
from signwire.sdk import Area, Bitmap, CardClock, CardText, Color, Motion, pixels
from signwire_cpower.codec import envelope, text, windows
from signwire_cpower.codec.fields import (
    FASTEST,
    FONT_SIZES,
    FOR_EVER,
    OLD_MODEL,
    SLOWEST,
    Align,
    ClockPart,
    Ink,
    Transition,
    VAlign,
)

if TYPE_CHECKING:
    from signwire_cpower.codec.image import SimpleImage

Shown = windows.ShowText | windows.ShowRichText | windows.ShowClock | windows.ShowPicture

OLD_EFFECTS = {
    Effect.STATIC: Transition.DRAW,
    Effect.WIPE: Transition.OPEN_FROM_LEFT,
    Effect.SLIDE_LEFT: Transition.MOVE_LEFT,
    Effect.SLIDE_RIGHT: Transition.MOVE_RIGHT,
    Effect.SLIDE_UP: Transition.MOVE_UP,
    Effect.SLIDE_DOWN: Transition.MOVE_DOWN,
    Effect.SCROLL_UP: Transition.SCROLL_UP,
    Effect.SCROLL_LEFT: Transition.SCROLL_LEFT,
    Effect.SCROLL_RIGHT: Transition.SCROLL_RIGHT,
}
EFFECTS = OLD_EFFECTS | {
    Effect.SCROLL_UP: Transition.ENDLESS_UP,
    Effect.SCROLL_DOWN: Transition.ENDLESS_DOWN,
    Effect.SCROLL_LEFT: Transition.ENDLESS_LEFT,
    Effect.SCROLL_RIGHT: Transition.ENDLESS_RIGHT,
    Effect.BLINK: Transition.BLINK,
    Effect.RANDOM: Transition.RANDOM,
}
#: How the card writes a date is not documented, so it is trusted only with the time.
CLOCKS = {
    "%H:%M": ClockPart.HOUR | ClockPart.MINUTE,
    "%H:%M:%S": ClockPart.HOUR | ClockPart.MINUTE | ClockPart.SECOND,
}
#: The bytes of a command that are not pixels or text.
_PICTURE_HEAD, _PLAIN_HEAD, _RICH_HEAD = 19, 11, 7
_GLYPH_BYTES = 3
_WIDEST_PICTURE = 0xFFFF
_ALIGNS = {align.name.lower(): align for align in Align}
_VALIGNS = {valign.name.lower(): valign for valign in VAlign}


def command_for(window: int, area: Area, profile: Profile) -> Shown:
    page = area.pages[0]
    if isinstance(page, CardText):
        return _text(window, page, area, profile)
    if isinstance(page, CardClock):
        return windows.ShowClock(
            window=window,
            stay=FOR_EVER,
            parts=CLOCKS[page.format],
            size=page.font.height,
            color=page.color,
        )
    return _picture(window, area, profile)


def review(area: Area, profile: Profile) -> Iterator[str]:
    """Refuse what the card cannot take, and name what it will show differently."""
    page = area.pages[0]
    if not isinstance(page, CardClock):
        if (stay := _stay(page, area)) not in (0, FOR_EVER, page.motion.hold):
            yield f"a page is held for {stay} s, because the card counts whole seconds"
    if isinstance(page, Bitmap):
        _check_size(area, profile)
        return
    if page.font.height not in FONT_SIZES:
        raise FitError(f"a C-Power card has no {page.font.height} px font. Check the option fonts.")
    if isinstance(page, CardClock):
        if (page.align, page.valign, page.motion.effect) != ("center", "middle", Effect.STATIC):
            yield "the card places its clock by itself, and without an effect"
        return
    _check_length(page, profile)
    if profile.colors is Colors.FULL and plain_color(page, profile) is None:
        for color in {run.color for line in page.lines for run in line}:
            if (shown := Colors.RGB.nearest(color)) != color:
                yield f"{color} is shown as {shown}"


def _check_length(page: CardText, profile: Profile) -> None:
    # Each line ends in a break or in the terminator.
    words, ends = "".join([run.text for line in page.lines for run in line]), len(page.lines)
    size, room = _GLYPH_BYTES * (len(words) + ends), envelope.LONGEST_MESSAGE - _RICH_HEAD
    if size > room and plain_color(page, profile):
        size = len(words.encode(profile.encoding)) + ends
        room = envelope.LONGEST_MESSAGE - _PLAIN_HEAD
    if size > room:
        raise FitError(f"the text takes {size} bytes, and a window takes {room}.")


def _check_size(area: Area, profile: Profile) -> None:
    width, height = _width(area), area.box.height
    room = envelope.LONGEST_MESSAGE - _PICTURE_HEAD
    advice = "Shorten the text" if len(area.pages) > 1 else "Divide it among several zones"
    if width > _WIDEST_PICTURE:
        raise FitError(f"a picture is up to {_WIDEST_PICTURE} px wide, not {width}. {advice}.")
    size = profile.colors.channels * pixels.plane_size(width, height)
    if profile.colors is Colors.FULL and size <= room < profile.colors.channels * width * height:
        size = len(_image(area, profile).planes)
    if size > room:
        raise FitError(
            f"a {width}x{height} picture takes {size} bytes, and a window takes {room}. {advice}."
        )


def _width(area: Area) -> int:
    return sum(page.used or page.width for page in area.bitmaps)


def _image(area: Area, profile: Profile) -> "SimpleImage":
    """The area's one page, or the pages of its scrolling line side by side."""
    from signwire_cpower.codec.image import SimpleImage

    pages = area.bitmaps
    if len(pages) == 1:
        return SimpleImage.of(pages[0].image, profile.colors)
    if pages[0].motion.effect is Effect.SCROLL_RIGHT:
        pages = pages[::-1]
    strip = pages[0].image.crop((0, 0, _width(area), area.box.height))
    for number, page in enumerate(pages[1:], 1):
        strip.paste(page.image, (number * page.width, 0))
    return SimpleImage.of(strip, profile.colors)


def _picture(window: int, area: Area, profile: Profile) -> Shown:
    page = area.bitmaps[0]
    return windows.ShowPicture(
        window=window,
        effect=_effect(page.motion, profile),
        speed=FASTEST if page.motion.effect is Effect.STATIC else _speed(page.motion),
        stay=_stay(page, area),
        format=windows.PictureFormat.SIMPLE,
        image=_image(area, profile).encode(),
    )


def _text(window: int, page: CardText, area: Area, profile: Profile) -> Shown:
    effect = _effect(page.motion, profile)
    align, valign = _ALIGNS[page.align], _VALIGNS[page.valign]
    speed, stay = _speed(page.motion), _stay(page, area)
    if color := plain_color(page, profile):
        lines = ["".join([run.text for run in line]) for line in page.lines]
        return windows.ShowText(
            window=window,
            effect=effect,
            align=align,
            valign=valign,
            speed=speed,
            stay=stay,
            size=page.font.height,
            color=color,
            text=text.LINE_BREAK.join([line.encode(profile.encoding) for line in lines]),
        )
    glyphs = []
    colors = {run.color for line in page.lines for run in line}
    inks = {color: Ink(Colors.RGB.nearest(color).bits) for color in colors}
    for line in page.lines:
        for run in line:
            glyphs += text.rich(run.text, inks[run.color], page.font.height, profile.encoding)
        glyphs.append(text.NEW_LINE)
    return windows.ShowRichText(
        window=window,
        effect=effect,
        align=align,
        valign=valign,
        speed=speed,
        stay=stay,
        glyphs=tuple(glyphs[:-1]),
    )


def plain_color(page: CardText, profile: Profile) -> Color | None:
    """The text's one colour, if it can go as plain text, which takes a third of the bytes."""
    runs = [run for line in page.lines for run in line]
    if profile.model == OLD_MODEL or len({run.color for run in runs}) != 1:
        return None
    # In plain text a byte above 127 starts a pair, so one-byte alphabets need rich text.
    foreign = [each for run in runs if not run.text.isascii() for each in run.text if each > "\x7f"]
    paired = all(len(each.encode(profile.encoding)) == 2 for each in foreign)
    return runs[0].color if paired else None


def _effect(motion: Motion, profile: Profile) -> Transition:
    return (OLD_EFFECTS if profile.model == OLD_MODEL else EFFECTS)[motion.effect]


def _speed(motion: Motion) -> int:
    return motion.level(slowest=SLOWEST, fastest=FASTEST)


def _stay(page: CardText | Bitmap, area: Area) -> int:
    effect = page.motion.effect
    if effect.startswith("scroll"):
        return 0
    height = page.height if isinstance(page, Bitmap) else len(page.lines) * page.font.height
    if effect is Effect.STATIC and height <= area.box.height:
        return FOR_EVER
    return max(1, round(page.motion.hold))
