"""The graphic table, of which only our own rows and unused ones are written."""

import hashlib
from collections.abc import Collection, Mapping
from typing import NamedTuple

from signwire import RefusedError
from signwire.sdk import Progress, Transfer

from ..codec import multi, objects
from ..codec.codes import Graphic
from ..codec.enums import ColorScheme, GraphicStatus
from .control import CURRENT
from .features import Features
from .messages import NoRoomError
from .session import Session

#: A graphic's name starts with what it is for: this, or the number of a stored message.
LIVE = "live"
#: The number of each graphic on the sign.
Numbers = Mapping[Graphic, int]
_SHOWABLE = (GraphicStatus.READY, GraphicStatus.IN_USE)
_MOST_BLOCKS = 255


class _Row(NamedTuple):
    row: int
    status: int
    number: int = 0
    name: bytes = b""
    id: int = 0


def _prefix(use: object) -> bytes:
    return f"signwire {use} ".encode()


def _name(graphic: Graphic, use: object) -> bytes:
    """It tells pictures apart, for which the 16 bits of an ID are too few."""
    return _prefix(use) + hashlib.sha256(repr(graphic).encode()).hexdigest()[:16].encode()


class Graphics:
    def __init__(self, session: Session) -> None:
        self._session = session
        self._rows = self._block_bytes = 0
        #: The bytes that one graphic can have.
        self.most_bytes = 0
        #: The rows that we have opened, and not yet put our name on.
        self._opened: set[int] = set()

    async def learn(self, sign: Features) -> None:
        if sign.graphic_rows:
            most, block = await self._session.get(
                objects.GRAPHIC_MAX_BYTES, objects.GRAPHIC_BLOCK_BYTES
            )
            self._rows, self._block_bytes = sign.graphic_rows, block
            self.most_bytes = max(0, min(most, block * _MOST_BLOCKS))

    async def find(self, wanted: Collection[Graphic]) -> Numbers:
        """Those of the live graphics that the sign has."""
        return _found(await self._table() if wanted else [], wanted, LIVE)

    async def put(
        self, wanted: Collection[Graphic], use: object = LIVE, progress: Progress | None = None
    ) -> Numbers:
        """Send those that the sign lacks. What shows now stays whole, in other rows."""
        table = await self._table() if wanted else []
        numbers = _found(table, wanted, use)
        missing = [graphic for graphic in wanted if graphic not in numbers]
        kept = {*numbers.values(), *(await self._on_show() if missing else ())}
        spare = [
            row
            for row in table
            if row.name.startswith(_prefix(LIVE))
            and row.status != GraphicStatus.IN_USE
            and row.number not in kept
        ]
        spare += [row for row in table if row.status == GraphicStatus.UNUSED]
        if len(spare) < len(missing):
            raise NoRoomError(
                f"the pictures need {len(missing)} free rows in the sign's graphic table, and it "
                f"has {len(spare)}. Those of others, and those that show now, are never written."
            )
        unused = (number for number in range(255, 0, -1) if all(number != r.number for r in table))
        total, done = sum(len(graphic.pixels) for graphic in missing), 0
        with Transfer("sending the pictures", total, progress) as transfer:
            for graphic, row in zip(missing, spare, strict=False):
                numbers[graphic] = number = row.number or next(unused)
                await self._begin(row, graphic, number, _name(graphic, use))
                for start in range(0, len(graphic.pixels), self._block_bytes):
                    block = graphic.pixels[start : start + self._block_bytes]
                    cell = objects.GRAPHIC_BLOCK[row.row, start // self._block_bytes + 1]
                    await self._session.set(cell.to(block))
                    transfer.reached(done := done + len(block))
                await self._finish(row.row, graphic.id(number))
        return numbers

    async def free(self, use: object, keep: Collection[int] = ()) -> None:
        """Free those that served a stored message, but for the numbers in `keep`."""
        for row in await self._table():
            if row.name.startswith(_prefix(use)) and row.number not in keep:
                if row.status != GraphicStatus.IN_USE:
                    await self._request(row.row, GraphicStatus.FREE, GraphicStatus.UNUSED)

    async def _on_show(self) -> set[int]:
        """The graphics of the present message, which not every sign marks as in use."""
        return multi.graphics_in(
            await self._session.optional(objects.MESSAGE_MULTI[CURRENT]) or b""
        )

    async def _table(self) -> list[_Row]:
        """From the last row, as control centres use the first."""
        session, rows = self._session, range(self._rows, 0, -1)
        states = await session.get(*(objects.GRAPHIC_STATUS[row] for row in rows))
        table = {row: _Row(row, state) for row, state in zip(rows, states, strict=True)}
        used = [row for row in rows if table[row].status != GraphicStatus.UNUSED]
        columns = (objects.GRAPHIC_NUMBER, objects.GRAPHIC_NAME, objects.GRAPHIC_ID)
        told = await session.get(*(column[row] for row in used for column in columns))
        for row, number, name, its_id in zip(used, told[::3], told[1::3], told[2::3], strict=True):
            ours = row in self._opened and table[row].status == GraphicStatus.MODIFYING
            table[row] = _Row(
                row, table[row].status, number, _prefix(LIVE) if ours else name, its_id
            )
        return list(table.values())

    async def _begin(self, old: _Row, graphic: Graphic, number: int, name: bytes) -> None:
        row = old.row
        if old.status != GraphicStatus.UNUSED:
            await self._request(row, GraphicStatus.FREE, GraphicStatus.UNUSED)
        free = await self._session.optional(objects.GRAPHIC_FREE_BYTES)
        if free is not None and free < len(graphic.pixels):
            raise NoRoomError(
                f"a picture takes {len(graphic.pixels)} bytes, and the sign has {free} free."
            )
        self._opened.add(row)
        await self._request(row, GraphicStatus.MODIFY, GraphicStatus.MODIFYING)
        await self._session.set(
            objects.GRAPHIC_NUMBER[row].to(number),
            objects.GRAPHIC_NAME[row].to(name),
            objects.GRAPHIC_HEIGHT[row].to(graphic.height),
            objects.GRAPHIC_WIDTH[row].to(graphic.width),
            objects.GRAPHIC_TYPE[row].to(graphic.kind),
            objects.GRAPHIC_TRANSPARENT[row].to(0),
            objects.GRAPHIC_TRANSPARENT_COLOR[row].to(
                bytes(3 if graphic.kind is ColorScheme.COLOR_24 else 1)
            ),
        )
        self._opened.discard(row)

    async def _finish(self, row: int, expected: int) -> None:
        await self._request(row, GraphicStatus.MAKE_READY, GraphicStatus.READY)
        if (told := await self._session.read(objects.GRAPHIC_ID[row])) != expected:
            raise RefusedError(
                f"the sign gives a picture's ID as {told:04X}, not {expected:04X}. It holds other "
                "pixels than were sent, so they were not shown."
            )

    async def _request(self, row: int, request: GraphicStatus, state: GraphicStatus) -> None:
        status = objects.GRAPHIC_STATUS[row]
        await self._session.transition(status, request, [state], busy=GraphicStatus.COMPUTING)


def _found(table: list[_Row], wanted: Collection[Graphic], use: object) -> dict[Graphic, int]:
    named = {_name(graphic, use): graphic for graphic in wanted}
    return {
        named[row.name]: row.number
        for row in table
        if row.status in _SHOWABLE
        and row.name in named
        and row.id == named[row.name].id(row.number)
    }
