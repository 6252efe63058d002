"""What the virtual card shows in the template mode."""

from typing import TYPE_CHECKING

from signwire import DecodeError
from signwire.sdk import Color, Layer, Motion
from signwire_cpower.card.painter import Pages, Painter, duration, frames_of, motion
from signwire_cpower.card.playbill import in_turn
from signwire_cpower.card.templates import Templates
from signwire_cpower.codec import status, templates
from signwire_cpower.codec.fields import Align, VAlign
from signwire_cpower.codec.templates import ProgramWindow, Reading

if TYPE_CHECKING:
    from signwire_cpower.card import CPowerCard

_TEMPLATE_PLAY_TYPE = 1


class Player:
    def __init__(self, card: "CPowerCard", stored: Templates) -> None:
        self._card, self._stored, self._painter = card, stored, Painter(card.profile)

    def playing(self) -> status.Playing:
        count, current = len(self._stored.programs), self._current()[0]
        return status.Playing(play_type=_TEMPLATE_PLAY_TYPE, programs=count, current=current)

    def play_status(self) -> status.PlayStatus:
        number, since = self._current()
        seconds = self._card.uptime - since if number else 0
        return status.PlayStatus(program=number, program_seconds=seconds)

    def layers(self) -> list[Layer]:
        number, since = self._current()
        return [Layer(each.box, self._draw(each), since) for each in self._windows(number)]

    def _windows(self, number: int) -> list[ProgramWindow]:
        program, profile = self._stored.programs.get(number), self._card.profile
        windows = program.windows.values() if program else ()
        return [each for each in windows if each.box.within(profile.width, profile.height)]

    def _current(self) -> tuple[int, float]:
        stored = self._stored
        lengths = {
            number: stored.programs[number].loops
            * max([1, *(duration(self._draw(each), each.box) for each in self._windows(number))])
            for number in stored.due()
        }
        return in_turn(list(lengths.items()), stored.since, self._card.uptime)

    def _draw(self, window: ProgramWindow) -> Pages:
        painter, style = self._painter, window.style
        match style, window.content:
            case templates.TextStyle() as look, templates.PlainText(text=text):
                moving = motion(look.effect, look.speed, look.stay)
                color = Color.from_bits(look.color)
                return painter.text(text, look.size, color, moving, look.align, look.valign)
            case templates.TextStyle() as look, templates.RichText(glyphs=glyphs):
                moving = motion(look.effect, look.speed, look.stay)
                return painter.rich(glyphs, moving, look.align, look.valign)
            case templates.PictureStyle() as pace, templates.Picture(format=form, image=image):
                try:
                    frames = frames_of(form, image, self._card.disks.read)
                except DecodeError:
                    return ()
                moving = motion(pace.effect, pace.speed, pace.stay)
                return painter.placed(frames, window.box, 0, 0, moving)
        if isinstance(style, templates.ClockStyle):
            words = painter.time(style, self._card.clock)
        elif isinstance(style, templates.SensorStyle):
            words = self._reading(style.reading)
        else:
            return ()
        color, still = Color.from_bits(style.color), Motion(hold=max(style.stay, 1))
        return painter.text(words, style.size, color, still, Align.CENTER, VAlign.MIDDLE)

    def _reading(self, reading: Reading) -> bytes:
        sensors = self._card.settings
        return {
            Reading.CELSIUS: b"%.0fC" % sensors.celsius,
            Reading.FAHRENHEIT: b"%.0fF" % (sensors.celsius * 9 / 5 + 32),
            Reading.HUMIDITY: b"%d%%" % sensors.humidity,
        }[reading]
