"""What a kept fleet holds for a sign, in a form that can be saved and put back."""

from collections.abc import Mapping
from typing import NamedTuple, Protocol

from signwire.content.scene import Scene
from signwire.errors import SignError
from signwire.model.when import When


class HeldMessage(NamedTuple):
    """What one call of `show` left. Older ones of its priority are held until it is `proven`.

    `values`, `strict`, `transliterate`, `tag` and `when` are as they were given. `sent` is the time
    of the call, in seconds since 1970.
    """

    #: Counts up from one change to the next.
    turn: int
    #: With its placeholders not yet filled in.
    scene: Scene
    #: None for idle content.
    priority: int | None = 0
    values: Mapping[str, object] = {}
    #: In seconds since 1970.
    expires: float | None = None
    strict: bool = False
    transliterate: bool = False
    tag: object = None
    #: Whether the sign has shown it.
    proven: bool = False
    #: In seconds since 1970. Until then, the older message of its priority stays.
    starts: float | None = None
    when: When | None = None
    #: Who sent it, and when.
    sender: str | None = None
    sent: float | None = None
    #: Its name, if it is one of the fleet file's.
    name: str | None = None


class HeldValue(NamedTuple):
    """The value `name` from one call of `set_values`, with that call's `turn` and `tag`.

    Older ones of its name are held until it is `proven`, by being shown.
    """

    turn: int
    name: str
    #: None for a removal.
    text: object
    tag: object = None
    proven: bool = False


class Held(NamedTuple):
    """The `messages` and `values` that are held for one sign, the oldest first."""

    messages: tuple[HeldMessage, ...] = ()
    values: tuple[HeldValue, ...] = ()
    #: Whether the screen is to be cleared when there is no message, or is left alone.
    owns_screen: bool = False


class FleetObserver(Protocol):
    """Hears of what a kept fleet holds. It is called on the event loop, and must not block."""

    def changed(self, name: str, *, proof_only: bool) -> None:
        """What is held for the sign `name` has changed or, if `proof_only`, has been shown."""

    def failed(self, name: str, tag: object, error: SignError) -> None:
        """The change with this `tag` has failed at the sign `name` with `error`.

        Its caller had been told that it is held.
        """
