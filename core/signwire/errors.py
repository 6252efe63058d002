"""Every error that signwire raises."""

from collections.abc import Iterable
from typing import Self

_MOST_LISTED = 40


class SignError(Exception):
    """The root of all errors. `message` says what went wrong, and `sign` where, if known."""

    def __init__(self, message: str) -> None:
        super().__init__(message)
        self.message = message
        self.sign: str | None = None

    def about(self, sign: str | None) -> Self:
        """The error, now naming this `sign` unless it names one already."""
        self.sign = self.sign or sign
        return self

    def __str__(self) -> str:
        return f"{self.sign}: {self.message}" if self.sign else self.message


class InputError(SignError, ValueError):
    """A URL, file, argument or content is wrong. The sign was left as it was."""

    #: The argument or key at fault, such as "zones[1].color", where one is known.
    field: str | None = None

    def within(self, name: str) -> "InputError":
        """The same complaint, placed under `name`."""
        field = f"{name}.{self.field}".replace(".[", "[") if self.field else name
        error = type(self)(f"{field}: {self.message.removeprefix(f'{self.field}: ')}")
        error.field = field
        return error


class FitError(InputError):
    """The content is sound, but this sign cannot show it."""


class UnsupportedError(InputError):
    """The sign lacks the ability that was asked for."""


class LinkError(SignError):
    """The sign could not be reached."""


class NoReplyError(LinkError):
    """The request went out, and no answer came back."""


class RefusedError(SignError):
    """The card answered with an error, its `code`. It is `transient` if asking again may help."""

    def __init__(self, message: str, code: int | None = None, *, transient: bool = False) -> None:
        super().__init__(message)
        self.code = code
        self.transient = transient


class OverruledError(RefusedError):
    """Someone else has the sign for now, as by a higher priority. The request itself is sound."""


class TransferError(SignError):
    """A transfer stopped after `done` of `total` bytes. It can be run again."""

    def __init__(self, message: str, done: int = 0, total: int = 0) -> None:
        super().__init__(message)
        self.done = done
        self.total = total


class DecodeError(SignError):
    """Bytes do not form the frame, message or file that was expected."""


class PluginError(SignError):
    """A plugin cannot be loaded, or clashes with another."""


def unknown(kind: str, name: object, known: Iterable[str]) -> InputError:
    """The error for a name that is not among `known`; it suggests the nearest."""
    import difflib

    choices = sorted(known)
    shown = repr(name) if len(repr(name)) <= 60 else repr(name)[:57] + "..."
    if near := difflib.get_close_matches(str(name)[:60].lower(), choices, n=1):
        return InputError(f"unknown {kind} {shown}. Did you mean {near[0]!r}?")
    listed = ", ".join(choices[:_MOST_LISTED]) + (", ..." if len(choices) > _MOST_LISTED else "")
    return InputError(f"unknown {kind} {shown}." + (f" Choose from: {listed}." if listed else ""))
