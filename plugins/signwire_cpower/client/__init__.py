"""The typed client: one method for each command."""

import contextlib
from collections.abc import AsyncIterator, Sequence

from signwire import DecodeError, InputError
from signwire.sdk import Channel
from signwire_cpower import codec
from signwire_cpower.client.files import FileCommands
from signwire_cpower.client.playback import PlaybackCommands
from signwire_cpower.client.session import Session
from signwire_cpower.client.settings import SettingCommands
from signwire_cpower.client.templates import TemplateCommands
from signwire_cpower.client.windows import Segment, WindowCommands
from signwire_cpower.codec import envelope
from signwire_cpower.codec.command import Command
from signwire_cpower.codec.windows import Batch, BatchItem

__all__ = ["Client", "Gathering", "Segment"]


class Gathering(WindowCommands, PlaybackCommands):
    """Takes window commands like a Client, and keeps them for a batch."""

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.commands: list[Command] = []

    async def _tell(self, command: Command, *, patience: float = 0) -> None:
        command.encode()  # A mistake is reported by the call that made it.
        self.commands.append(command)


class Client(WindowCommands, PlaybackCommands, SettingCommands, FileCommands, TemplateCommands):
    """A C-Power card."""

    def __init__(self, channel: Channel) -> None:
        super().__init__(Session(channel))

    @contextlib.asynccontextmanager
    async def batch(self) -> AsyncIterator[Gathering]:
        """Gather window commands, and send them as one when the block ends."""
        gathering = Gathering(self.session)
        yield gathering
        if gathering.commands:
            await self._send_together(gathering.commands)

    async def send_batch(self, *commands: str) -> None:
        """Send several window `commands` as one. Each is hex, from its sub-command's code on."""
        parsed = []
        for each in commands:
            try:
                command, rest = codec.messages.read(envelope.CODE, bytes.fromhex(each))
            except (TypeError, ValueError, DecodeError) as error:
                raise InputError(f"{each!r} is not a window command in hex: {error}") from None
            if command is None or rest or isinstance(command, Batch):
                raise InputError(f"{each!r} is not one window command that a batch can hold.")
            parsed.append(command)
        await self._send_together(parsed)

    async def _send_together(self, commands: Sequence[Command]) -> None:
        batch = Batch(items=tuple(BatchItem(data=command.data()) for command in commands))
        repeatable = all(command.repeatable for command in commands)
        await self.session.deliver(batch.data(), repeatable=repeatable)
