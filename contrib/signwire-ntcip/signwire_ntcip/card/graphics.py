"""The graphic table: rows that are modified, filled block by block, and made ready."""

from collections.abc import Mapping, Set
from functools import partial
from typing import Any

import attrs

from ..codec import codes, objects
from ..codec.colors import BITS
from ..codec.enums import ColorScheme, GraphicStatus
from ..codec.snmp import Oid, Status
from .controller import Controller
from .mib import BYTE, SWITCH, WORD, Columns, StatusError, Variable
from .quirks import Quirk

_MEMORY_BYTES, _MOST_BLOCKS = 2**20, 255
_COLUMNS: Columns = {
    "number": (objects.GRAPHIC_NUMBER, BYTE[1:]),
    "name": (objects.GRAPHIC_NAME, range(65)),
    "height": (objects.GRAPHIC_HEIGHT, BYTE[1:]),
    "width": (objects.GRAPHIC_WIDTH, WORD[1:]),
    "kind": (objects.GRAPHIC_TYPE, tuple(ColorScheme)),
    "id": (objects.GRAPHIC_ID, None),
    "transparent": (objects.GRAPHIC_TRANSPARENT, SWITCH),
    "color": (objects.GRAPHIC_TRANSPARENT_COLOR, (1, 3)),
}
_REQUESTS = (GraphicStatus.MODIFY, GraphicStatus.MAKE_READY, GraphicStatus.FREE)
_SHOWABLE = (GraphicStatus.READY, GraphicStatus.IN_USE, GraphicStatus.PERMANENT)


@attrs.frozen
class Graphic:
    number: int = 0
    name: bytes = b""
    height: int = 0
    width: int = 0
    kind: int = ColorScheme.MONO_1
    id: int = 0
    transparent: int = 0
    color: bytes = b"\0"
    status: GraphicStatus = GraphicStatus.UNUSED
    #: By number, each padded to the sign's block size.
    blocks: Mapping[int, bytes] = attrs.Factory(dict)
    #: The blocks end to end, once it is ready.
    pixels: bytes = b""
    #: The uptime until which it reads as computing.
    busy_until: float = 0

    @property
    def size(self) -> int:
        """The bytes of its pixels."""
        return -(-self.width * self.height * BITS[ColorScheme(self.kind)] // 8)


class Graphics:
    """`graphics[row]` is a row."""

    def __init__(self, card: Controller) -> None:
        self._card, self._mib = card, card.mib
        self._rows: dict[int, Graphic] = {}
        #: The numbers of those in the message that shows.
        self.in_use: Set[int] = frozenset()
        mib = card.mib
        mib.fact(objects.GRAPHIC_ROWS, 20)
        mib.fact(objects.GRAPHIC_BLOCK_BYTES, 512)
        mib.fact(objects.GRAPHIC_MAX_BYTES, lambda: _MOST_BLOCKS * self._block_bytes)
        mib.fact(objects.GRAPHIC_FREE_BYTES, self._free_bytes)
        for name, (column, allowed) in _COLUMNS.items():
            read, check, write = (partial(f, name) for f in (self._read, self._check, self._write))
            mib.add(Variable(column, read, self._indexes, allowed, check, write))
        status = objects.GRAPHIC_STATUS, partial(self._read, "status"), self._indexes, _REQUESTS
        mib.add(Variable(*status, self._check_request, self._obey, alone=True))
        block = objects.GRAPHIC_BLOCK, self._read_block, self._block_indexes, WORD
        mib.add(Variable(*block, partial(self._check, "blocks"), self._write_block))

    def __getitem__(self, row: int) -> Graphic:
        graphic = self._rows.get(row, Graphic())
        if self._card.uptime < graphic.busy_until:
            return attrs.evolve(graphic, status=GraphicStatus.COMPUTING)
        if graphic.status is GraphicStatus.READY and graphic.number in self.in_use:
            return attrs.evolve(graphic, status=GraphicStatus.IN_USE)
        return graphic

    def __setitem__(self, row: int, graphic: Graphic) -> None:
        self._rows[row] = graphic

    def by_number(self) -> dict[int, Graphic]:
        """Those that a message can show."""
        rows = map(self.__getitem__, self._rows)
        return {each.number: each for each in rows if each.status in _SHOWABLE}

    def restart(self) -> None:
        if Quirk.VOLATILE_GRAPHICS in self._card.quirks:
            self._rows.clear()

    @property
    def _block_bytes(self) -> int:
        return self._mib[objects.GRAPHIC_BLOCK_BYTES]

    def _free_bytes(self) -> int:
        return _MEMORY_BYTES - sum(len(each.pixels) for each in self._rows.values())

    def _indexes(self) -> list[Oid]:
        return [(row + 1,) for row in range(self._mib[objects.GRAPHIC_ROWS])]

    def _blocks(self, graphic: Graphic) -> range:
        return range(1, min(_MOST_BLOCKS, -(-graphic.size // self._block_bytes)) + 1)

    def _block_indexes(self) -> list[Oid]:
        """A row has the blocks that its size and type need."""
        return [(row, block) for row, each in self._rows.items() for block in self._blocks(each)]

    def _read(self, name: str, index: Oid) -> Any:
        return getattr(self[index[0]], name)

    def _read_block(self, index: Oid) -> bytes:
        return self[index[0]].blocks.get(index[1], bytes(self._block_bytes))

    def _check(self, name: str, value: Any, index: Oid) -> None:
        if self[index[0]].status is not GraphicStatus.MODIFYING:
            raise StatusError(Status.GEN_ERR)
        taken = (each.number for row, each in self._rows.items() if row != index[0])
        kinds = ColorScheme.MONO_1, self._mib[objects.COLOR_SCHEME]
        if (
            (name == "number" and value in taken)
            or (name == "kind" and value not in kinds)
            or (name == "blocks" and len(value) > self._block_bytes)
        ):
            raise StatusError(Status.BAD_VALUE)

    def _write(self, name: str, value: Any, index: Oid) -> None:
        self[index[0]] = attrs.evolve(self[index[0]], **{name: value})

    def _write_block(self, data: bytes, index: Oid) -> None:
        row, number = index
        self._write(
            "blocks", {**self[row].blocks, number: data.ljust(self._block_bytes, b"\0")}, index
        )

    def _check_request(self, request: int, index: Oid) -> None:
        graphic = self[index[0]]
        before = {
            GraphicStatus.MODIFY: (
                GraphicStatus.UNUSED,
                GraphicStatus.MODIFYING,
                GraphicStatus.READY,
            ),
            GraphicStatus.MAKE_READY: (GraphicStatus.MODIFYING,),
            GraphicStatus.FREE: set(GraphicStatus)
            - {GraphicStatus.IN_USE, GraphicStatus.PERMANENT},
        }
        if graphic.status not in before[GraphicStatus(request)]:
            raise StatusError(Status.BAD_VALUE)
        if request == GraphicStatus.MAKE_READY and not self._sound(graphic):
            raise StatusError(Status.GEN_ERR)

    def _sound(self, graphic: Graphic) -> bool:
        mib = self._mib
        room = min(mib[objects.GRAPHIC_MAX_BYTES], mib[objects.GRAPHIC_FREE_BYTES])
        return (
            graphic.number > 0
            and 0 < graphic.size <= min(room, _MOST_BLOCKS * self._block_bytes)
            and len(graphic.color) == (3 if graphic.kind == ColorScheme.COLOR_24 else 1)
        )

    def _obey(self, request: int, index: Oid) -> None:
        graphic = self[row := index[0]]
        if request == GraphicStatus.FREE:
            self._rows.pop(row, None)
        elif request == GraphicStatus.MODIFY:
            self[row] = attrs.evolve(graphic, status=GraphicStatus.MODIFYING, pixels=b"")
        else:
            blocks = (self._read_block((row, number)) for number in self._blocks(graphic))
            pixels = b"".join(blocks)[: graphic.size]
            shape = graphic.number, graphic.height, graphic.width, graphic.kind
            self[row] = attrs.evolve(
                graphic,
                status=GraphicStatus.READY,
                pixels=pixels,
                id=codes.graphic_id(
                    *shape, pixels, transparent=graphic.transparent, color=graphic.color
                ),
                busy_until=self._card.uptime + self._card.delay,
            )
