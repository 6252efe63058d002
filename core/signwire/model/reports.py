"""What a sign reports back."""

from collections.abc import Mapping
from datetime import datetime
from typing import TYPE_CHECKING, Any, NamedTuple

import attrs

from signwire.model.color import Colors
from signwire.model.font import CardFont
from signwire.model.profile import Ability

if TYPE_CHECKING:
    from PIL.Image import Image

FRAME_RATE = 10


@attrs.frozen
class Receipt:
    """What came of a change: whether the card `acknowledged` it, and the `bytes_sent`.

    `adaptations` says in words what had to be changed to suit the sign. A broadcast is never
    acknowledged.
    """

    acknowledged: bool
    bytes_sent: int
    adaptations: tuple[str, ...] = ()
    #: The content was not sent, because the card has the same. `force=True` sends it anyway.
    unchanged: bool = attrs.field(default=False, kw_only=True)


class Preview(NamedTuple):
    """A screen at one pixel an LED, in `frames` that follow each other at the `frame_rate`.

    `adaptations` are those that the receipt would have.
    """

    frames: tuple["Image", ...]
    adaptations: tuple[str, ...]

    @property
    def image(self) -> "Image":
        """The first frame."""
        return self.frames[0]

    @property
    def frame_rate(self) -> int:
        """Frames a second."""
        return FRAME_RATE


# Slots would make each of these classes take longer to import, and few objects are made.
@attrs.frozen(kw_only=True, slots=False)
class State:
    """What a card tells of its state. None stands for what it cannot tell.

    It has the `firmware` version, the `brightness` in percent, whether the LEDs have `power`, and
    the time on its `clock`.
    """

    firmware: str | None = None
    brightness: int | None = None
    power: bool | None = None
    clock: datetime | None = None
    #: The bytes of flash that are left for programs and files.
    free_memory: int | None = None
    #: Further facts, under names of the driver's choosing.
    details: Mapping[str, Any] = attrs.Factory(dict)


@attrs.frozen(kw_only=True, slots=False)
class Info(State):
    """What a sign is, and its state.

    It has the `driver`, `model`, `colors`, `abilities` and `fonts`. `width` and `height` are None
    if neither the URL nor the card gives them.
    """

    driver: str
    model: str
    width: int | None
    height: int | None
    colors: Colors
    abilities: frozenset[Ability]
    fonts: tuple[CardFont, ...] = ()
    #: Those of "model", "color" and "fonts" that neither the URL nor the card gave.
    assumed: tuple[str, ...] = ()


@attrs.frozen(kw_only=True, slots=False)
class Readings:
    """A card's sensors. None stands for one that it lacks.

    They are the temperature in `celsius`, the `humidity` in percent, and the `light` on the card's
    own scale.
    """

    celsius: float | None = None
    humidity: float | None = None
    light: int | None = None


@attrs.frozen(slots=False)
class FileInfo:
    """A file on a card: its `name`, its `size` in bytes, and when it was `modified`, if known."""

    name: str
    size: int
    modified: datetime | None = None


@attrs.frozen(slots=False)
class ProgramInfo:
    """A program on a card: its `number`, and its `size` in bytes if the card tells it."""

    number: int
    size: int | None = None
