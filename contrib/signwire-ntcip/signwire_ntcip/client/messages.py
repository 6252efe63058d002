"""The message table, of which only our own rows and unused ones are written."""

from collections.abc import AsyncIterator
from typing import NamedTuple

from signwire import RefusedError

from ..codec import objects
from ..codec.codes import MessageId, message_crc
from ..codec.enums import Memory, MessageStatus
from ..codec.snmp import Oid
from .refusals import not_valid
from .session import Session

#: The owners of our rows.
LIVE, STORED = b"signwire", b"signwire stored"
_ROW_COUNTS = {Memory.CHANGEABLE: objects.CHANGEABLE_ROWS, Memory.VOLATILE: objects.VOLATILE_ROWS}
_SWITCHES = (objects.MESSAGE_BEACON, objects.MESSAGE_PIXEL_SERVICE)
_CHECKED = (MessageStatus.VALID, MessageStatus.ERROR)


class Row(NamedTuple):
    #: The memory type and the number.
    at: Oid
    status: int
    #: None if it is unused.
    owner: bytes | None = None
    crc: int = 0

    @property
    def id(self) -> MessageId:
        return MessageId(memory=self.at[0], number=self.at[1], crc=self.crc)

    @property
    def is_writable(self) -> bool:
        return self.owner in (None, LIVE, STORED)


class Messages:
    def __init__(self, session: Session, priority: int) -> None:
        self._session, self._priority = session, priority
        self._counts: dict[Memory, int] = {}
        #: The rows that we have opened, and not yet put our name on.
        self._opened: set[Oid] = set()

    async def count(self, memory: Memory) -> int:
        if memory not in self._counts:
            self._counts[memory] = max(0, await self._session.read(_ROW_COUNTS[memory]))
        return self._counts[memory]

    async def live_memory(self) -> Memory:
        return Memory.VOLATILE if await self.count(Memory.VOLATILE) else Memory.CHANGEABLE

    async def rows(self, memory: Memory, numbers: range) -> list[Row]:
        session, indexes = self._session, [(int(memory), number) for number in numbers]
        states = await session.get(*(objects.MESSAGE_STATUS[index] for index in indexes))
        rows = {index: Row(index, state) for index, state in zip(indexes, states, strict=True)}
        used = [index for index, row in rows.items() if row.status != MessageStatus.UNUSED]
        columns = (objects.MESSAGE_OWNER, objects.MESSAGE_CRC)
        told = await session.get(*(column[index] for index in used for column in columns))
        for index, owner, crc in zip(used, told[::2], told[1::2], strict=True):
            ours = index in self._opened and rows[index].status == MessageStatus.MODIFYING
            rows[index] = rows[index]._replace(owner=LIVE if ours else owner, crc=crc)
        return list(rows.values())

    async def search(self, memory: Memory, numbers: range) -> AsyncIterator[list[Row]]:
        """The rows, a few at a time, since the first will mostly do."""
        start, step = 0, 2
        while part := numbers[start : start + step]:
            yield await self.rows(memory, part)
            start, step = start + step, 16

    async def put_live(self, multi: bytes, showing: MessageId) -> MessageId:
        """Have a row hold the text. The last rows are used, as control centres use the first."""
        memory, last_resort = await self.live_memory(), None
        async for rows in self.search(memory, range(await self.count(memory), 0, -1)):
            ours = [row for row in rows if row.owner == LIVE]
            for row in ours:
                if await self.has(row, multi):
                    return row.id
            for row in ours + [row for row in rows if row.owner is None]:
                if row.at != (showing.memory, showing.number):
                    return await self.write(row, multi, LIVE)
                last_resort = row
        if not last_resort:
            raise NoRoomError(
                f"none of the sign's {await self.count(memory)} {Memory.say(memory)} message rows "
                "is free, and those of others are never written. Have their owner free two."
            )
        return await self.write(last_resort, multi, LIVE)

    async def has(self, row: Row, multi: bytes) -> bool:
        """Whether the row is ready to show the text. Two texts can have one CRC, so it is read."""
        if row.status != MessageStatus.VALID or row.crc != message_crc(multi):
            return False
        wanted = objects.MESSAGE_MULTI[row.at], objects.MESSAGE_PRIORITY[row.at]
        return await self._session.get(*wanted) == [multi, self._priority]

    async def write(self, row: Row, multi: bytes, owner: bytes) -> MessageId:
        session, index = self._session, row.at
        status = objects.MESSAGE_STATUS[index]
        if row.status == MessageStatus.VALIDATING:
            await session.wait(status, MessageStatus.VALIDATING)
        self._opened.add(index)
        await session.transition(status, MessageStatus.MODIFY, [MessageStatus.MODIFYING])
        # The owner goes first and alone, so that the row stays ours if its text is refused.
        if row.owner != owner or row.status == MessageStatus.MODIFYING:
            await session.set(objects.MESSAGE_OWNER[index].to(owner))
        self._opened.discard(index)
        # A switch that an earlier message left on would light beacons, and enter the CRC.
        stale = [each[index].to(0) for each in _SWITCHES if await session.optional(each[index])]
        await session.set(
            objects.MESSAGE_MULTI[index].to(multi),
            objects.MESSAGE_PRIORITY[index].to(self._priority),
            *stale,
        )
        state = await session.transition(
            status, MessageStatus.VALIDATE, _CHECKED, busy=MessageStatus.VALIDATING
        )
        if state != MessageStatus.VALID:
            raise await not_valid(session, multi)
        if (crc := await session.read(objects.MESSAGE_CRC[index])) != message_crc(multi):
            raise RefusedError(
                f"the sign gives the message's CRC as {crc:04X}, not {message_crc(multi):04X}. "
                "It holds something else than was sent, so that was not activated."
            )
        return row._replace(crc=crc).id

    async def free(self, row: Row) -> None:
        status = objects.MESSAGE_STATUS[row.at]
        await self._session.transition(status, MessageStatus.FREE, [MessageStatus.UNUSED])


class NoRoomError(RefusedError):
    """A table has no row that we may write."""
