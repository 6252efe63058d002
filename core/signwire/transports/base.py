"""The abstract Transport."""

import contextlib
from abc import ABC, abstractmethod
from collections.abc import Hashable, Iterator
from typing import ClassVar, Protocol

from signwire.drivers.options import Options
from signwire.drivers.url import SignURL
from signwire.errors import LinkError


class Receiver(Protocol):
    """Where a transport reports. Call it on the event loop, and not after `close`."""

    def received(self, data: bytes) -> None:
        """The bytes `data` have come in."""

    def lost(self, reason: str) -> None:
        """The connection has ended. `reason` completes a sentence about the sign."""


class Transport(ABC):
    """Moves bytes to and from the place in `url`. It may be opened again after it was closed."""

    #: Whether the far end is a card's serial port, and not its network port.
    serial_line: ClassVar[bool] = False
    #: Whether a new connection is out of reach of replies that were meant for the old one.
    reopening_flushes: ClassVar[bool] = False
    #: Whether a connection can die unnoticed, so that a new one may end a long silence.
    may_go_dead: ClassVar[bool] = False
    #: Whether the far end is in this process, and so needs no pauses.
    virtual: ClassVar[bool] = False
    #: A subclass with URL options of its own. Their values are in `url.transport_options`.
    url_options: ClassVar[type[Options]] = Options

    def __init__(self, url: SignURL) -> None:
        self.url = url
        #: The speed of the line, where it is known. Deadlines count the time on the wire.
        self.baud = url.options.baud if isinstance(url.options.baud, int) else None
        #: The card's address on the network, where it has one.
        self.host: str | None = None

    @classmethod
    def check(cls, url: SignURL) -> None:
        """Raise InputError if `url` cannot be right for this transport."""
        cls.key(url)

    @classmethod
    def key(cls, url: SignURL) -> Hashable:
        """Names the wire of `url`. Signs with equal keys share one, and None is never shared."""
        return url.transport, url.where

    @abstractmethod
    async def open(self, receiver: Receiver, timeout: float) -> None:
        """Connect within `timeout` seconds, and from then on report to `receiver`.

        Raise an OSError if that fails, or better a LinkError that says what to try.
        """

    @abstractmethod
    def write(self, data: bytes) -> None:
        """Queue `data` without blocking. Report a failure to the receiver."""

    @abstractmethod
    async def close(self) -> None:
        """Release what `open` took, after a short wait for queued bytes to leave."""

    async def release(self) -> None:  # noqa: B027
        """Called once, after the last `close`, for what must outlast single connections."""


def link_error(what: str, error: OSError) -> LinkError:
    return LinkError(
        f"{what}: {(error.strerror or str(error) or type(error).__name__).rstrip('.')}."
    )


@contextlib.contextmanager
def as_link_error(what: str) -> Iterator[None]:
    """Turn a transport's OSError into a LinkError that starts with `what`."""
    try:
        yield
    except OSError as error:
        raise link_error(what, error) from error
