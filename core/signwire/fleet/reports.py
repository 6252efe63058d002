"""What a fleet reports back."""

from collections.abc import Mapping
from datetime import datetime
from typing import Generic, Literal, NamedTuple, TypeVar

import attrs

from signwire.content.scene import Scene
from signwire.errors import SignError
from signwire.model.when import When

_T = TypeVar("_T")

Health = Literal["unknown", "online", "offline"]
Outcome = Literal["done", "failed", "pending", "covered", "scheduled", "superseded"]
MessageState = Literal["shown", "pending", "covered", "scheduled", "set-aside"]
EntryKind = Literal[
    "show", "clear", "values", "brightness", "power", "failed", "offline", "online", "reload"
]


@attrs.frozen
class Result(Generic[_T]):
    """What came of a call at the sign `name`, and how many `seconds` it took.

    Its `state` is "done", or "failed" with an `error`. A kept fleet has four more states. "pending"
    is held for a sign that has not taken it yet, "covered" is held under a higher priority,
    "scheduled" is held until its times come, and "superseded" gave way to something newer.
    """

    name: str
    state: Outcome
    #: What the Display's method returned, if the state is "done".
    value: _T | None = None
    error: SignError | None = None
    seconds: float = 0

    @property
    def ok(self) -> bool:
        """Whether there was no error."""
        return self.error is None


class Results(dict[str, Result[_T]]):
    """A result for each sign, by name, in the order of the fleet."""

    @property
    def ok(self) -> bool:
        """Whether no sign had an error."""
        return all(result.ok for result in self.values())

    @property
    def failed(self) -> list[Result[_T]]:
        """The results that have an error."""
        return [result for result in self.values() if not result.ok]


@attrs.frozen(kw_only=True)
class Status:
    """What is known of the sign `name`, without asking it.

    Its `health` is "unknown" until it is first used. `url` has stars in place of secrets. `groups`
    are those of the fleet file, and `power` is as it was last set.
    """

    name: str
    url: str
    groups: tuple[str, ...]
    health: Health
    #: The last error, which stays after the sign has recovered.
    error: str | None
    #: The seconds that the last answer took.
    latency: float | None
    #: The content that the sign last took, with its values filled in.
    showing: Scene | None
    #: The priority of that content in a kept fleet; None for idle content.
    priority: int | None
    #: Whether a kept fleet holds something that the sign has not taken yet.
    pending: bool
    #: Since when the sign has had this health.
    since: datetime | None = None
    #: How many messages a kept fleet holds for it.
    held: int = 0
    #: As last set through the fleet, by hand or by the fleet file.
    brightness: float | Literal["auto"] | None = None
    power: bool | None = None


@attrs.frozen(kw_only=True)
class Message:
    """A message that a kept fleet holds for one sign, and its `state`.

    `priority`, `values`, `starts`, `expires`, `when`, `sender` and `tag` are as they were given to
    `show`, which was called at the time `sent`. Times are in the sign's zone.
    """

    #: For `clear(message=)`. None for a standing message, which only the fleet file can remove.
    id: int | None
    #: Its name in the fleet file, if it is from there.
    name: str | None
    priority: int
    state: MessageState
    #: With its placeholders not filled in.
    scene: Scene
    #: Its words, with the `values` filled in.
    text: str
    values: Mapping[str, object]
    starts: datetime | None
    expires: datetime | None
    when: When | None
    #: When its times next let it on, or take it off.
    next_change: datetime | None
    sender: str | None
    sent: datetime | None
    tag: object


@attrs.frozen(kw_only=True)
class Entry:
    """A change or an outage in a kept fleet's history: its `kind`, and `at` what time.

    A message has a `priority`, and a change may name its `sender`.
    """

    #: Counts up from one entry to the next.
    id: int
    at: datetime
    kind: EntryKind
    #: The signs, each with the state that came of it.
    results: Mapping[str, str]
    #: The words of a message, the values, or the level.
    what: str = ""
    priority: int | None = None
    sender: str | None = None
    #: The first error, if there was one.
    error: str | None = None


class Changes(NamedTuple):
    """The names of the signs that a reload has `added`, `removed` and `changed`."""

    added: tuple[str, ...]
    removed: tuple[str, ...]
    changed: tuple[str, ...]


@attrs.frozen
class Event:
    """A change of one `kind`, health or content: the sign's new `status`, and `at` what time."""

    kind: Literal["health", "content"]
    status: Status
    at: datetime
