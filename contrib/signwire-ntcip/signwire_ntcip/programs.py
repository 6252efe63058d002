"""Stored programs. Program N is the changeable message N."""

import contextlib

from signwire import InputError, ProgramInfo, RefusedError
from signwire.sdk import Progress, Stored

from .client.control import BLANK, Control
from .client.graphics import Graphics
from .client.messages import STORED, Messages, NoRoomError, Row
from .client.session import Session
from .codec import objects
from .codec.codes import MessageId
from .codec.enums import Memory, MessageStatus
from .codec.multi import ENCODING
from .markup import Draft

_RECOVERIES = (objects.AFTER_SHORT_POWER_CUT, objects.AFTER_LONG_POWER_CUT, objects.AFTER_RESET)


class Programs:
    def __init__(
        self, session: Session, messages: Messages, graphics: Graphics, control: Control
    ) -> None:
        self._session, self._messages = session, messages
        self._graphics, self._control = graphics, control

    async def store(
        self, draft: Draft, wanted: int | None, progress: Progress | None, *, force: bool
    ) -> Stored:
        showing = await self._control.admit()
        row = await (self._first() if wanted is None else self._own(wanted))
        number = row.at[1]
        numbers = await self._graphics.put(draft.graphics, number, progress)
        multi, message = draft.multi(numbers), row.id
        unchanged = row.owner == STORED and not force and await self._messages.has(row, multi)
        if not unchanged:
            if row.owner == STORED:
                # Shown from another row first, so that what the sign refuses costs no program.
                with contextlib.suppress(NoRoomError):
                    await self._control.activate(
                        await self._messages.put_live(multi, showing), multi
                    )
            message = await self._messages.write(row, multi, STORED)
        await self._control.activate(message, multi)
        notes = await self._recover_with(message)
        if row.owner == STORED:
            await self._graphics.free(number, keep=numbers.values())
        if wanted is None and number > 1:
            notes += (f"it is program {number}, because the rows before that are someone else's",)
        return Stored(unchanged, replaced=row.owner == STORED and not unchanged, notes=notes)

    async def play(self, number: int | None) -> None:
        showing = await self._control.admit()
        rows = await self._all() if number is None else [await self._row(number)]
        if not rows or rows[0].status != MessageStatus.VALID:
            which = "program of signwire's" if number is None else f"changeable message {number}"
            raise RefusedError(f"the sign has no {which}.")
        texts = [await self._session.read(objects.MESSAGE_MULTI[row.at]) for row in rows]
        # A sign plays one message, so several are joined as its pages.
        multi = b"[np]".join(texts)
        message = rows[0].id if len(rows) == 1 else await self._messages.put_live(multi, showing)
        await self._control.activate(message, multi)

    async def listed(self) -> list[ProgramInfo]:
        return [ProgramInfo(row.at[1]) for row in await self._all()]

    async def delete(self, number: int) -> None:
        if (row := await self._own(number)).owner != STORED:
            raise RefusedError(f"the sign has no program {number}.")
        if await self._control.showing() == row.id:
            await self._control.blank()
        for setting in _RECOVERIES:
            if await self._session.optional(setting) == row.id.encode():
                await self._session.set(setting.to(BLANK.encode()))
        await self._messages.free(row)
        await self._graphics.free(number)

    async def _recover_with(self, message: MessageId) -> tuple[str, ...]:
        """Have the sign show the message again after a power cut or a reset."""
        lacking = []
        for setting in _RECOVERIES:
            if (before := await self._session.optional(setting)) is None:
                lacking.append(setting.name)
            elif before != message.encode():
                await self._session.set(setting.to(message.encode()))
        note = f"the sign lacks {', '.join(lacking)}, so it may not come back with this program"
        return (note,) * bool(lacking)

    async def _numbers(self) -> range:
        return range(1, await self._messages.count(Memory.CHANGEABLE) + 1)

    async def _all(self) -> list[Row]:
        rows = await self._messages.rows(Memory.CHANGEABLE, await self._numbers())
        return [row for row in rows if row.owner == STORED and row.status == MessageStatus.VALID]

    async def _first(self) -> Row:
        async for rows in self._messages.search(Memory.CHANGEABLE, await self._numbers()):
            if row := next((row for row in rows if row.is_writable), None):
                return row
        raise NoRoomError("the sign has no free row for a changeable message.")

    async def _row(self, number: int) -> Row:
        if number not in (numbers := await self._numbers()):
            raise InputError(
                f"the sign numbers its programs from 1 to {len(numbers)}, not {number}."
            )
        return (await self._messages.rows(Memory.CHANGEABLE, range(number, number + 1)))[0]

    async def _own(self, number: int) -> Row:
        if not (row := await self._row(number)).is_writable:
            owner = (row.owner or b"").decode(ENCODING)
            raise RefusedError(
                f"the changeable message {number} is someone else's (its owner is {owner!r}), and "
                "is left as it is. Choose another number."
            )
        return row
