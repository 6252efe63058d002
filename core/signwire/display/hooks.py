"""The one place that reaches into a Display.

A driver's methods start with an underscore so that users do not call them. The core calls them
through `Hooks`, and finds the Sign behind a Display with `sign_of`.
"""

from collections.abc import Awaitable, Iterable, Mapping, Sequence
from datetime import datetime
from typing import TYPE_CHECKING, Any

from signwire.display.backend import Backend, FrameBackend
from signwire.display.frame_rate import host_notes
from signwire.drivers.url import Panel
from signwire.model.font import CardFont
from signwire.model.plan import Area, Update
from signwire.model.profile import Ability, Profile
from signwire.model.program import Program, Stored
from signwire.model.reports import State
from signwire.model.transfer import Progress

if TYPE_CHECKING:
    from PIL.Image import Image

    from signwire.display.display import Display
    from signwire.display.sign import Sign

_LATER_ABILITIES = {
    Ability.AUTO_BRIGHTNESS: "_set_auto_brightness",
    Ability.TIMETABLE: "_store_program",
    Ability.PROGRAM_LIST: "_list_programs",
    Ability.PROGRAM_DELETE: "_delete_program",
    Ability.SCREENSHOT: "_screenshot",
}


def sign_of(display: "Display[Any]") -> "Sign":
    return display._core_sign


class Hooks:
    """The methods of a Backend that the core calls by itself."""

    def __init__(self, backend: Backend) -> None:
        self._backend = backend
        #: A driver for SDK 1.0 may declare "every ability but", and has not heard of these.
        self.unheard_of = tuple(
            ability
            for ability, name in _LATER_ABILITIES.items()
            if getattr(type(backend), name) is getattr(Backend, name)
        )
        self.takes_frames = isinstance(backend, FrameBackend)
        self.tells_fonts = type(backend)._probe_fonts is not Backend._probe_fonts
        self.refines = type(backend)._refine is not Backend._refine

    def apply(self, update: Update, profile: Profile) -> Awaitable[None]:
        return self._backend._apply(update, profile)

    def show_frame(self, image: "Image") -> Awaitable[None]:
        assert isinstance(self._backend, FrameBackend)
        return self._backend._show_frame(image)

    def clear(self) -> Awaitable[None]:
        return self._backend._clear()

    def ping(self) -> Awaitable[None]:
        return self._backend._ping()

    def review(self, area: Area, profile: Profile) -> Iterable[str]:
        notes = self._backend._review(area, profile)
        return (*notes, *host_notes(area)) if self.takes_frames else notes

    def review_card(self, areas: Sequence[Area], profile: Profile) -> Awaitable[Iterable[str]]:
        return self._backend._review_card(areas, profile)

    def review_program(self, program: Program, profile: Profile) -> Iterable[str]:
        return self._backend._review_program(program, profile)

    def set_clock(self, when: datetime) -> Awaitable[None]:
        return self._backend._set_clock(when)

    def probe(self) -> Awaitable[Panel]:
        return self._backend._probe()

    def fonts(self) -> Awaitable[Sequence[CardFont] | None]:
        return self._backend._probe_fonts()

    def refine(self, profile: Profile) -> Awaitable[Profile]:
        return self._backend._refine(profile)

    def state(self) -> Awaitable[State]:
        return self._backend._state()

    def holds(self, areas: Mapping[int, Area]) -> Awaitable[bool | None]:
        return self._backend._holds(areas)

    def store(
        self, program: Program, profile: Profile, progress: Progress | None
    ) -> Awaitable[Stored]:
        return self._backend._store_program(program, profile, progress)
