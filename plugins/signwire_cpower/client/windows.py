"""Methods for windows and their live content."""

from collections.abc import Sequence

import attrs

from signwire import InputError, Picture, Span
from signwire.sdk import Canvas, Color, parse
from signwire_cpower.client.session import Commands
from signwire_cpower.codec import text as card_text
from signwire_cpower.codec import windows
from signwire_cpower.codec.fields import Align, Calendar, ClockPart, Ink, Transition, VAlign
from signwire_cpower.codec.windows import PictureFormat

_GIF_MARKS = (b"GIF87a", b"GIF89a")


def _ink(color: Ink | str) -> Ink:
    return parse.member(Ink)(color)


@attrs.frozen
class Segment:
    """A part of a rich text, in its own colour and size."""

    text: str
    color: Ink = attrs.field(default=Ink.RED, converter=_ink)
    size: int = 16


def rgb(color: str) -> Color:
    """A colour from its name or #rrggbb."""
    return Span("", color).color or Color.from_bits(Ink.RED)


class WindowCommands(Commands):
    """Windows count from 0. A smaller `speed` is faster, and `stay` is in seconds."""

    async def split_windows(self, boxes: Sequence[tuple[int, int, int, int]]) -> None:
        """Divide the screen into up to eight empty windows: `boxes` of x, y, width and height.

        In JSON: [[0, 0, 64, 16], [0, 16, 64, 16]].
        """
        await self._tell(windows.SplitWindows(windows=tuple(boxes)))  # type: ignore[arg-type]

    async def show_text(
        self,
        window: int,
        text: str,
        *,
        color: str = "red",
        size: int = 16,
        style: int = 0,
        effect: Transition = Transition.DRAW,
        align: Align = Align.LEFT,
        valign: VAlign = VAlign.TOP,
        spacing: int = 0,
        speed: int = 3,
        stay: int = 3,
    ) -> None:
        """Show `text` of one `color` in a `window`. Windows count from 0.

        `size` is the font's height, and `style` its number on the card. `align` and `valign` place
        the lines, and `spacing` is the gap between them. It comes up by `effect`, at a `speed`
        where smaller is faster, and rests for `stay` seconds.
        """
        await self._tell(
            windows.ShowText(
                window=window,
                effect=effect,
                align=align,
                valign=valign,
                spacing=spacing,
                speed=speed,
                stay=stay,
                size=size,
                style=style,
                color=rgb(color),
                text=card_text.plain(text, self.session.encoding),
            )
        )

    async def show_rich_text(
        self,
        window: int,
        segments: Sequence[Segment],
        *,
        effect: Transition = Transition.DRAW,
        align: Align = Align.LEFT,
        valign: VAlign = VAlign.TOP,
        spacing: int = 0,
        speed: int = 3,
        stay: int = 3,
    ) -> None:
        """Show `segments` of text, each in its own colour and size, in a `window`.

        `align`, `valign`, `spacing`, `effect`, `speed` and `stay` are as for `show_text`.

        In JSON: [{"text": "FREE ", "color": "green"}, {"text": "12", "size": 24}].
        """
        glyphs = []
        for part in segments:
            if not isinstance(part, Segment):
                raise InputError(f"rich text is a list of Segments, and {part!r} is not one.")
            glyphs += card_text.rich(part.text, part.color, part.size, self.session.encoding)
        await self._tell(
            windows.ShowRichText(
                window=window,
                effect=effect,
                align=align,
                valign=valign,
                spacing=spacing,
                speed=speed,
                stay=stay,
                glyphs=tuple(glyphs),
            )
        )

    async def show_static_text(
        self,
        window: int,
        text: str,
        area: tuple[int, int, int, int],
        *,
        color: str = "red",
        size: int = 16,
        style: int = 0,
        align: Align = Align.LEFT,
        valign: VAlign = VAlign.TOP,
        spacing: int = 0,
    ) -> None:
        """Write `text` into an `area` of a `window`, given as x, y, width and height.

        `color`, `size`, `style`, `align`, `valign` and `spacing` are as for `show_text`.
        """
        await self._tell(
            windows.ShowStaticText(
                window=window,
                align=align,
                valign=valign,
                spacing=spacing,
                area=area,  # type: ignore[arg-type]
                size=size,
                style=style,
                color=rgb(color),
                text=card_text.plain(text, self.session.encoding),
            )
        )

    async def show_clock(
        self,
        window: int,
        *,
        parts: str = "hour,minute,second",
        text: str = "",
        color: str = "red",
        size: int = 16,
        calendar: Calendar = Calendar.GREGORIAN,
        twelve_hours: bool = False,
        short_year: bool = False,
        multiline: bool = False,
        date_style: int = 0,
        dial_marks: bool = False,
        transparent: bool = False,
        stay: int = 3,
    ) -> None:
        """Show a clock in a `window`, with a fixed `text`, in one `color` and `size`.

        Its `parts` are year, month, day, hour, minute, second, weekday and hands. `calendar`,
        `twelve_hours`, `short_year`, `multiline` and `date_style` (0 to 7) set its form.
        `dial_marks` go with the hands, and `transparent` leaves out the ground. It rests for `stay`
        seconds.
        """
        chosen = {parse.member(ClockPart)(part) for part in str(parts).split(",")}
        await self._tell(
            windows.ShowClock(
                window=window,
                stay=stay,
                calendar=calendar,
                hours_24=not twelve_hours,
                short_year=short_year,
                multiline=multiline,
                date_style=date_style,
                dial_marks=dial_marks,
                transparent=transparent,
                parts=ClockPart(sum(chosen)),
                size=size,
                color=rgb(color),
                text=card_text.one_line(text, self.session.encoding),
            )
        )

    async def show_image(
        self,
        window: int,
        picture: bytes,
        width: int,
        height: int,
        *,
        x: int = 0,
        y: int = 0,
        effect: Transition = Transition.DRAW,
        speed: int = 3,
        stay: int = 3,
    ) -> None:
        """Scale a `picture` file to `width` and `height`, and show it in a `window` as pixels.

        It starts at `x` and `y`. `effect`, `speed` and `stay` are as for `show_text`.
        """
        from signwire_cpower.codec.image import SimpleImage

        side, colors = parse.whole(1, 4096), self.session.channel.url.profile().colors
        page = Picture(picture).draw(Canvas(side(width), side(height), colors))[0]
        data = SimpleImage.of(page.image, colors).encode()
        await self._show_picture(window, PictureFormat.SIMPLE, data, x, y, effect, speed, stay)

    async def show_gif(
        self,
        window: int,
        gif: bytes,
        *,
        x: int = 0,
        y: int = 0,
        effect: Transition = Transition.DRAW,
        speed: int = 3,
        stay: int = 3,
    ) -> None:
        """Send a `gif` as it is, and show it in a `window`, at `x` and `y`.

        `effect`, `speed` and `stay` are as for `show_text`.
        """
        if not (isinstance(gif, bytes) and gif.startswith(_GIF_MARKS)):
            raise InputError("the picture is not a GIF. show_image takes other formats.")
        await self._show_picture(window, PictureFormat.GIF, gif, x, y, effect, speed, stay)

    async def show_stored_picture(
        self,
        window: int,
        name: str,
        *,
        number: int | None = None,
        x: int = 0,
        y: int = 0,
        effect: Transition = Transition.DRAW,
        speed: int = 3,
        stay: int = 3,
    ) -> None:
        """Show the card's GIF file `name` in a `window`, at `x` and `y`.

        With a `number`, it is one picture of a package (.rpk). `effect`, `speed` and `stay` are as
        for `show_text`.
        """
        if not name or " " in str(name):
            raise InputError(f"{name!r} is not the name of a file on the card.")
        kind = PictureFormat.STORED_GIF
        if number is not None:
            kind, name = PictureFormat.PACKAGED, f"{name} {parse.whole(0, 0xFFFF)(number)}"
        await self._show_picture(window, kind, name, x, y, effect, speed, stay)

    async def exit_show(self) -> None:
        """Drop the windows, and go back to the stored programs."""
        await self._tell(windows.ExitShow())

    async def _show_picture(
        self,
        window: int,
        kind: PictureFormat,
        source: bytes | str,
        x: int,
        y: int,
        effect: Transition,
        speed: int,
        stay: int,
    ) -> None:
        await self._tell(
            windows.ShowPicture(
                window=window,
                effect=effect,
                speed=speed,
                stay=stay,
                format=kind,
                x=x,
                y=y,
                image=source if isinstance(source, bytes) else None,
                name=source if isinstance(source, str) else None,
            )
        )
