"""Using the commands that a card's firmware may lack."""

from collections.abc import Awaitable, Callable
from typing import TypeVar

from signwire import RefusedError, UnsupportedError
from signwire.sdk import Channel
from signwire_bx5k import codec
from signwire_bx5k.client import Client
from signwire_bx5k.client.session import UNKNOWN
from signwire_bx5k.codec.frame import ALL_CARDS

_R = TypeVar("_R")


class Firmware:
    """Commands are named by their codes. The channel remembers which the card lacks."""

    def __init__(self, channel: Channel, client: Client) -> None:
        self._channel, self._client = channel, client
        self._broadcast = channel.url.options.address == ALL_CARDS
        self._parameters: codec.status.Parameters | None = None
        #: The channel's epoch when the card last told whether it has programs, and its answer.
        self._programs: tuple[int, bool | None] | None = None

    @property
    def epoch(self) -> int:
        """Changes whenever the card may have been changed unknown to us."""
        return self._channel.epoch

    async def ask(self, code: str, question: Callable[[], Awaitable[_R]]) -> _R | None:
        """The answer, or None from a card that cannot tell. One that is busy raises."""
        busy = False

        async def attempt() -> _R:
            nonlocal busy
            try:
                return await question()
            except RefusedError as error:
                busy = error.transient
                raise

        if self._broadcast:
            return None
        if (answer := await self._channel.optional(code, attempt)) is not None or not busy:
            return answer
        # The caller keeps what it assumes, so a passing refusal must not stand for "cannot tell".
        await self._client.ping()
        return await self._channel.optional(code, question)

    async def tell(self, code: str, request: Callable[[], Awaitable[object]]) -> bool:
        """False if the card lacks the command. A refusal for another reason is raised."""

        async def attempt() -> RefusedError | bool:
            try:
                await request()
            except RefusedError as error:
                if error.code in UNKNOWN:
                    raise
                return error
            return True

        if isinstance(result := await self._channel.optional(code, attempt), RefusedError):
            raise result
        return bool(result)

    async def need(self, code: str, request: Callable[[], Awaitable[object]], verb: str) -> None:
        if not await self.tell(code, request):
            raise UnsupportedError(
                f"the card cannot {verb}: its firmware lacks the command {code}."
            )

    async def parameters(self) -> "codec.status.Parameters | None":
        self._parameters = await self.ask("A2 0A", self._client.read_parameters)
        return self._parameters

    async def green_first(self) -> bool:
        told = self._parameters or await self.parameters()
        return bool(told and told.green_first)

    async def status(self) -> "codec.status.Status | None":
        status = await self.ask("A1 02", self._client.read_status)
        count = status.programs if status else None
        self._programs = self._channel.epoch, None if count is None else count > 0
        return status

    async def has_programs(self) -> bool | None:
        if not self._programs or self._programs[0] != self._channel.epoch:
            await self.status()
        assert self._programs
        return self._programs[1]

    def doubt_programs(self) -> None:
        self._programs = None
