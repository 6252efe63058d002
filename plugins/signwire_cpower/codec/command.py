"""What all commands and replies have in common."""

from typing import Annotated, ClassVar

from signwire.sdk import wire
from signwire_cpower.codec import envelope

#: The first byte of a command that both reads and writes a setting.
SET, QUERY = b"\x00", b"\x01"
#: The first byte of a reply that reports a failure, and then says no more.
FAILED = b"\x00"


class Result(wire.Struct):
    """The reply to most basic commands, and the start of many others."""

    ok: Annotated[bool, wire.Adapt(wire.U8, (1).__eq__, int, lambda random: True)] = True


class Command(wire.Struct):
    """A request. Its data are its `lead`, which tells apart those of one code, and its fields."""

    code: ClassVar[int]
    lead: ClassVar[bytes] = b""
    reply: ClassVar[type[wire.Struct]] = Result
    #: Whether the card comes to no harm if it gets the command twice.
    repeatable: ClassVar[bool] = True

    def data(self) -> bytes:
        return self.lead + self.encode()

    @classmethod
    def read_reply(cls, data: bytes) -> tuple[wire.Struct, bytes]:
        """The reply, and the bytes after it."""
        failed = issubclass(cls.reply, Result) and data.startswith(FAILED)
        return (Result if failed else cls.reply).decode(data)


class WindowCommand(Command):
    """A command that travels in the envelope. Its `lead` is what the manual calls CC.

    Its reply repeats the lead. More follows only where the command names a `reply` of its own.
    """

    code = envelope.CODE
