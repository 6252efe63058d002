"""The message table: rows that are modified, validated and freed."""

from collections.abc import Callable
from functools import partial
from typing import Any

import attrs

from ..codec import codes, objects
from ..codec.enums import Memory, MessageStatus, ValidationError
from ..codec.multi import MultiSyntaxError
from ..codec.snmp import Oid, Status
from .controller import Controller
from .mib import SWITCH, WORD, Columns, StatusError, Variable
from .quirks import Quirk

CURRENT: Oid = (Memory.CURRENT, 1)
_WRITABLE = {Memory.CHANGEABLE: objects.CHANGEABLE_ROWS, Memory.VOLATILE: objects.VOLATILE_ROWS}
_COLUMNS: Columns = {
    "multi": (objects.MESSAGE_MULTI, WORD),
    "owner": (objects.MESSAGE_OWNER, range(128)),
    "crc": (objects.MESSAGE_CRC, None),
    "beacon": (objects.MESSAGE_BEACON, SWITCH),
    "pixel_service": (objects.MESSAGE_PIXEL_SERVICE, SWITCH),
    "priority": (objects.MESSAGE_PRIORITY, range(1, 256)),
}
_REQUESTS = (MessageStatus.MODIFY, MessageStatus.VALIDATE, MessageStatus.FREE)


@attrs.frozen
class Message:
    multi: bytes = b""
    owner: bytes = b""
    crc: int = 0
    beacon: int = 0
    pixel_service: int = 0
    priority: int = 1
    status: MessageStatus = MessageStatus.UNUSED
    #: The uptime until which it reads as validating.
    busy_until: float = 0


class Messages:
    """`messages[memory, number]` is a row. `check` raises the MultiSyntaxError of a text."""

    def __init__(self, card: Controller, check: Callable[[bytes], object]) -> None:
        self._card, self._mib, self._check_multi = card, card.mib, check
        self._rows: dict[Oid, Message] = {}
        #: The row that the current message was copied from, until that row changes.
        self.shown: Oid | None = None
        self._mib.fact(objects.CHANGEABLE_ROWS, 16)
        self._mib.fact(objects.VOLATILE_ROWS, 8)
        self._mib.fact(objects.MAX_MULTI_BYTES, 1024)
        self._mib.fact(objects.VALIDATION_ERROR, int(ValidationError.NONE))
        for name, (column, allowed) in _COLUMNS.items():
            read, write = partial(self._read, name), partial(self._write, name)
            self._mib.add(Variable(column, read, self._indexes, allowed, self._check, write))
        status = objects.MESSAGE_STATUS, partial(self._read, "status"), self._indexes, _REQUESTS
        self._mib.add(Variable(*status, self._check_request, self._obey, alone=True))

    def __getitem__(self, index: Oid) -> Message:
        if index[0] == Memory.BLANK:
            return Message(priority=index[1], status=MessageStatus.VALID)
        row = self._rows.get(index, Message())
        busy = self._card.uptime < row.busy_until
        return attrs.evolve(row, status=MessageStatus.VALIDATING) if busy else row

    def __setitem__(self, index: Oid, row: Message) -> None:
        self._rows[index] = row

    def count(self, memory: int) -> int:
        """The rows of a kind of memory that can be activated."""
        if memory in _WRITABLE:
            return self._mib[_WRITABLE[Memory(memory)]]
        return 255 if memory == Memory.BLANK and not self._card.old else 0

    def restart(self) -> None:
        self._rows = {at: row for at, row in self._rows.items() if at[0] != Memory.VOLATILE}

    def _indexes(self) -> list[Oid]:
        return [CURRENT, *((kind, row + 1) for kind in Memory for row in range(self.count(kind)))]

    def _read(self, name: str, index: Oid) -> Any:
        return getattr(self[index], name)

    def _check(self, value: int | bytes, index: Oid) -> None:
        if self[index].status is not MessageStatus.MODIFYING:
            raise StatusError(Status.GEN_ERR)
        if isinstance(value, bytes) and (
            b"\0" in value or len(value) > self._mib[objects.MAX_MULTI_BYTES]
        ):
            raise StatusError(Status.BAD_VALUE)

    def _write(self, name: str, value: Any, index: Oid) -> None:
        self[index] = attrs.evolve(self[index], **{name: value})

    def _check_request(self, request: int, index: Oid) -> None:
        status = self[index].status
        if index[0] not in _WRITABLE:
            raise StatusError(Status.GEN_ERR)
        if (request == MessageStatus.MODIFY and status is MessageStatus.VALIDATING) or (
            request == MessageStatus.VALIDATE and status is not MessageStatus.MODIFYING
        ):
            raise StatusError(Status.BAD_VALUE)

    def _obey(self, request: int, index: Oid) -> None:
        self._card.flash_writes += index[0] == Memory.CHANGEABLE
        if index == self.shown:
            self._card.warn("the row of the message that shows was changed")
            self.shown = None
        if request == MessageStatus.FREE:
            self[index] = Message()
        elif request == MessageStatus.VALIDATE:
            self[index] = self._validated(self[index])
        else:
            # The columns keep their values, so a stale beacon enters the next CRC.
            self[index] = attrs.evolve(self[index], status=MessageStatus.MODIFYING)
            if Quirk.MODIFY_FAILS in self._card.quirks:
                raise StatusError(Status.GEN_ERR)

    def _validated(self, row: Message) -> Message:
        error, hidden = self._error(row), Quirk.NO_VALIDATION_ERROR in self._card.quirks
        self._mib[objects.VALIDATION_ERROR] = ValidationError.NONE if hidden else error
        return attrs.evolve(
            row,
            crc=codes.message_crc(row.multi, row.beacon, row.pixel_service),
            status=MessageStatus.VALID if error is ValidationError.NONE else MessageStatus.ERROR,
            busy_until=self._card.uptime + self._card.delay,
        )

    def _error(self, row: Message) -> ValidationError:
        if Quirk.NO_BEACONS in self._card.quirks and (row.beacon or row.pixel_service):
            return ValidationError.BEACONS if row.beacon else ValidationError.PIXEL_SERVICE
        if Quirk.LATE_MULTI_CHECK not in self._card.quirks:
            try:
                self._check_multi(row.multi)
            except MultiSyntaxError:
                return ValidationError.MULTI
        return ValidationError.NONE
