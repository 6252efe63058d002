"""What is up on the virtual card: windows or stored programs, under zones and a message."""

import math
from typing import TYPE_CHECKING, NamedTuple

from signwire.sdk import Box, CardText, Color, Layer, Motion
from signwire_cpower.card.disks import Disks
from signwire_cpower.card.memory import Timers, Variables
from signwire_cpower.card.painter import Pages, Painter, duration, frames_of, motion
from signwire_cpower.card.playbill import Playbill
from signwire_cpower.card.player import Player
from signwire_cpower.card.refusal import RefusalError, inside
from signwire_cpower.card.templates import Templates
from signwire_cpower.codec import playback, status, windows, zones
from signwire_cpower.codec.command import Command
from signwire_cpower.codec.envelope import ReturnCode

if TYPE_CHECKING:
    from signwire_cpower.card import CPowerCard


class _Window(NamedTuple):
    box: Box
    #: Static texts lie side by side. Anything else fills the window.
    layers: tuple[Layer, ...] = ()
    clock: windows.ShowClock | None = None


class _Zone(NamedTuple):
    zone: zones.Zone
    since: float
    #: 0 for good.
    times: int = 0


class Stage:
    def __init__(self, card: "CPowerCard", disks: Disks) -> None:
        self._card, self._disks = card, disks
        self._screen = Box(0, 0, card.profile.width, card.profile.height)
        self._painter = Painter(card.profile)
        self.variables, self.timers = Variables(card), Timers(card)
        self.playbill = Playbill(card, disks, self.variables)
        self.templates = Templates(card)
        self._player = Player(card, self.templates)
        self._saved_windows: list[_Window] = []
        self._saved_zones: dict[int, _Zone] = {}
        self.restart()

    @property
    def programs(self) -> Player | Playbill:
        """What plays where there are no windows."""
        return self._player if self.templates.in_mode else self.playbill

    def restart(self) -> None:
        #: With none, the stored programs play.
        self._windows = list(self._saved_windows)
        self._zones = dict(self._saved_zones)
        self._message: tuple[Layer, float] | None = None
        for part in (self.variables, self.timers, self.playbill, self.templates):
            part.restart()

    def obey(self, command: Command) -> None:
        """Act on a window command, or raise RefusalError or DecodeError."""
        match command:
            case windows.SplitWindows():
                self._windows = [_Window(inside(box, self._screen)) for box in command.windows]
            case windows.ExitShow():
                self._windows = []
            case playback.Play() | playback.PlayWide():
                self._windows = []
                self.playbill.choose(command.programs, save=command.save)
            case playback.PlayWithVariables():
                self._windows = []
                self.playbill.choose([command.program], save=command.save_program)
                self._set_variables(command)
            case (
                windows.ShowText()
                | windows.ShowRichText()
                | windows.ShowStaticText()
                | windows.ShowClock()
                | windows.ShowPicture()
            ):
                # Until it is told otherwise, the card has one window over the whole screen.
                layout = self._windows or [_Window(self._screen)]
                if command.window >= len(layout):
                    raise RefusalError(ReturnCode.NO_SUCH_WINDOW)
                layout[command.window] = self._filled(layout[command.window], command)
                self._windows = layout
            case _:
                return self._obey_aside(command)
        self._message = None
        return None

    def play_status(self) -> status.PlayStatus:
        """No source says that a card times its windows, so this one does not."""
        return status.PlayStatus() if self._windows else self.programs.play_status()

    def layers(self) -> list[Layer]:
        now = self._card.uptime
        if self._message and now < self._message[1]:
            return [self._message[0]]
        found = [layer for window in self._windows for layer in self._window_layers(window)]
        if not self._windows:
            found = self.programs.layers()
        for _, (zone, since, times) in sorted(self._zones.items()):
            pages = self._zone_pages(zone)
            if not times or now < since + times * duration(pages, zone.box):
                found.append(Layer(zone.box, pages, since))
        return found

    def _obey_aside(self, command: Command) -> None:
        """The commands that leave the windows and programs as they are."""
        now = self._card.uptime
        match command:
            case playback.SaveWindows():
                self._saved_windows = [] if command.erase else list(self._windows)
                self._card.flash_writes += 1
            case playback.SetVariables():
                self._set_variables(command)
            case playback.PushVariable():
                self.variables.push(command)
            case zones.SetTimers():
                self.timers.obey(command)
            case zones.SetZones():
                numbered = {n: _Zone(zone, now) for n, zone in enumerate(command.zones, 1)}
                self._set_zones(numbered, save=command.save)
            case zones.SetZonesAndVariables():
                numbered = {n: _Zone(zone, now, command.times) for n, zone in command.zones}
                kept = {} if command.clear_zones else self._zones
                self._set_zones(kept | numbered, save=command.save_zones)
                self._set_variables(command)
            case playback.ShowMessage():
                pages = self._plain_text(command)
                life = command.times * duration(pages, self._screen) if command.times else math.inf
                self._message = Layer(self._screen, pages, now), now + life

    def _set_variables(
        self,
        command: playback.SetVariables | playback.PlayWithVariables | zones.SetZonesAndVariables,
    ) -> None:
        self.variables.set(
            command.values, span=command.span, clear=command.clear, save=command.save
        )

    def _set_zones(self, numbered: dict[int, _Zone], *, save: bool) -> None:
        for each in numbered.values():
            inside(each.zone.box, self._screen)
        self._zones = numbered
        if save:
            self._saved_zones = dict(numbered)
            self._card.flash_writes += 1

    def _filled(self, window: _Window, command: Command) -> _Window:
        box, now, pages = window.box, self._card.uptime, Pages()
        match command:
            case windows.ShowClock():
                return _Window(box, clock=command)
            case windows.ShowStaticText(area=area, align=align, valign=valign):
                area = inside(area._replace(x=box.x + area.x, y=box.y + area.y), box)
                pages = self._painter.text(
                    command.text, command.size, command.color, Motion(hold=1e9), align, valign
                )
                kept = [layer for layer in window.layers if not layer.box.overlaps(area)]
                return _Window(box, (*kept, Layer(area, pages, now)))
            case windows.ShowText():
                pages = self._plain_text(command)
            case windows.ShowRichText():
                moving = motion(command.effect, command.speed, command.stay)
                pages = self._painter.rich(command.glyphs, moving, command.align, command.valign)
            case windows.ShowPicture():
                moving = motion(command.effect, command.speed, command.stay)
                data = command.image or (command.name or "").encode("latin-1")
                frames = frames_of(command.format, data, self._disks.read)
                pages = self._painter.placed(frames, box, command.x, command.y, moving)
        return _Window(box, (Layer(box, pages, now),))

    def _plain_text(self, command: windows.ShowText | playback.ShowMessage) -> Pages:
        moving = motion(command.effect, command.speed, command.stay)
        return self._painter.text(
            command.text, command.size, command.color, moving, command.align, command.valign
        )

    def _window_layers(self, window: _Window) -> tuple[Layer, ...]:
        if window.clock:
            pages = self._painter.clock(window.clock, self._card.clock)
            return (Layer(window.box, pages, self._card.uptime),)
        return window.layers

    def _zone_pages(self, zone: zones.Zone) -> Pages:
        painter = self._painter
        match zone:
            case zones.PictureZone():
                names = self.variables.between(zone.first, zone.last)
                gifs = (self._disks.read(name.decode("latin-1")) for name in names)
                return sum((painter.fitted(gif, zone.box, zone.fit, zone.stay) for gif in gifs), ())
            case zones.TextZone():
                texts = self.variables.between(zone.first, zone.last)
            case zones.TimerZone():
                texts = [self.timers.reading(zone.timer, zone.format)]
            case zones.HintZone():
                texts = self._hints(zone.windows)
        color, moving = Color.from_bits(zone.color), Motion(hold=max(zone.stay, 1))
        return tuple(
            painter.inverted(page, zone.box)
            if zone.inverted and isinstance(page, CardText)
            else page
            for text in texts
            for page in painter.text(text, zone.size, color, moving, zone.align, zone.valign)
        )

    def _hints(self, numbers: tuple[int, ...]) -> list[bytes]:
        """The manual does not say what a hint is. Here it is the first line of a window."""
        chosen = (window for number, window in enumerate(self._windows, 1) if number in numbers)
        return [
            "".join(run.text for run in page.lines[0]).encode(
                self._card.profile.encoding, "replace"
            )
            for window in chosen
            for layer in self._window_layers(window)
            for page in layer.pages
            if isinstance(page, CardText)
        ]
