"""One method for each command."""

from datetime import datetime
from typing import cast

from signwire import InputError, RefusedError, UnsupportedError
from signwire.sdk import Channel, wire

from . import codec
from .codec import Function, ReadSpecial, WriteSpecial
from .options import AlphaOptions


class Client:
    """A sign that speaks the Alpha protocol."""

    def __init__(self, channel: Channel) -> None:
        self._channel, self.options = channel, cast(AlphaOptions, channel.url.options)
        self._address = self.options.address or 0

    async def write_text(self, label: str, content: bytes = b"") -> None:
        """Fill file `label` with `content`, codes and all. File 0 has priority until emptied."""
        most = codec.SIZES.get(codec.label(label), codec.MAX_TEXT)
        if len(content) > most or any(byte <= codec.EOT for byte in content):
            raise InputError(f"file {label} takes up to {most} bytes, none of them 00 to 04.")
        await self._write(codec.WriteText(label=label, content=content))

    async def set_clock(self, when: datetime) -> None:
        """Set the time to the minute, the date and the weekday, from `when`."""
        await self._write(
            WriteSpecial(function=Function.TIME, data=f"{when:%H%M}".encode()),
            WriteSpecial(function=Function.DATE, data=f"{when:%m%d%y}".encode()),
            WriteSpecial(function=Function.WEEKDAY, data=b"%d" % (when.isoweekday() % 7 + 1)),
        )

    async def set_time_format(self, am_pm: bool = False) -> None:
        """Choose the 24-hour clock, or with `am_pm` the 12-hour one, for all files."""
        await self._write(WriteSpecial(function=Function.TIME_FORMAT, data=b"S" if am_pm else b"M"))

    async def read(self, function: Function) -> str:
        """Read the setting `function`, in the sign's own notation."""
        return (await self._ask(function)).decode("ascii", "replace").lstrip("\0")

    async def _write(self, *writes: wire.Struct) -> None:
        if self.options.answers:
            # No write is answered, but a read in the same packet proves that it arrived intact.
            await self._ask(Function.ERRORS, WriteSpecial(function=Function.CLEAR_ERRORS), *writes)
        else:
            packet = codec.encode(self._address, *writes)
            await self._channel.send(packet, pauses=codec.pauses(packet))

    async def _ask(self, function: Function, *writes: wire.Struct) -> bytes:
        def match(frame: bytes) -> bytes | None:
            # Every reply has the address 00, whichever sign sends it.
            is_reply, _, (reply, *_) = codec.decode(frame)
            if not is_reply or not isinstance(reply, WriteSpecial) or reply.function != function:
                return None
            if writes and reply.data != codec.NO_ERRORS:
                code = int.from_bytes(reply.data[:1])
                causes = " and ".join(c for bit, c in enumerate(codec.ERRORS) if code >> bit & 1)
                raise RefusedError(f"it reports {causes}.", code, transient=code != codec.ILLEGAL)
            return reply.data

        if not self.options.answers:
            raise UnsupportedError("no sign answers with confirm=off or address=0.")
        packet = codec.encode(self._address, *writes, ReadSpecial(function=function))
        return await self._channel.exchange(packet, match, pauses=codec.pauses(packet))
