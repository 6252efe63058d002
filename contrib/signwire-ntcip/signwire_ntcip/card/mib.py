"""The objects that a sign has, each with the way to read it and to write it."""

from collections.abc import Callable, Collection, Container
from typing import Any, TypeVar

import attrs

from ..codec import objects
from ..codec.objects import Object
from ..codec.snmp import Oid, Status, Varbind

_T = TypeVar("_T", int, bytes)
Rows = Callable[[], Collection[Oid]]
#: By the attribute of a row: its column, and what a set may bring.
Columns = dict[str, tuple[Object[Any], Container[int] | None]]
BYTE, SWITCH, WORD = range(256), range(2), range(65536)


class StatusError(Exception):
    """A request gets this error status, for its varbind `index` (from 1) or for none."""

    def __init__(self, status: Status, index: int = 0) -> None:
        super().__init__(status.name)
        self.status, self.index = status, index


@attrs.frozen
class Variable:
    """A single object or a column. Its functions get the instance's index as their last value."""

    declared: Object[Any]
    read: Callable[[Oid], Any]
    rows: Rows = lambda: [(0,)]
    #: The numbers, or the lengths of bytes, that a set may bring. None if it is read only.
    allowed: Container[int] | None = None
    #: Raises a StatusError. A set has all its values checked before the first is written.
    check: Callable[[Any, Oid], object] = lambda value, index: None
    write: Callable[[Any, Oid], object] = lambda value, index: None
    #: Whether it drives a row's state, and so cannot share a set with other objects.
    alone: bool = False


class Mib:
    """`mib[object]` is a value. One that is assigned goes before what its variable would read."""

    def __init__(self) -> None:
        #: The objects, whole columns and cells that a client cannot reach.
        self.lacks: set[Object[Any]] = set()
        self._variables: dict[Oid, Variable] = {}
        self._assigned: dict[Oid, Any] = {}

    def __getitem__(self, each: Object[_T]) -> _T:
        value: _T | None = self._assigned.get(each.oid)
        return self._variables[each.base].read(each.index) if value is None else value

    def __setitem__(self, each: Object[_T], value: _T) -> None:
        self._assigned[each.oid] = value

    def add(self, variable: Variable) -> None:
        self._variables[variable.declared.base] = variable

    def fact(self, each: Object[_T], value: _T | Callable[[], _T]) -> None:
        """Add a single object, or a column's only cell, that a client can only read."""
        self.add(
            Variable(each, lambda _: value() if callable(value) else value, lambda: [each.index])
        )

    def setting(
        self,
        each: Object[_T],
        default: _T,
        allowed: Container[int],
        then: Callable[[], object] = lambda: None,
    ) -> None:
        """Add a single object that keeps what is written to it, and `then` acts on that."""

        def write(value: _T, _: Oid) -> None:
            self[each] = value
            then()

        self.add(Variable(each, lambda _: default, allowed=allowed, write=write))

    def find(self, oid: Oid) -> tuple[Variable, Oid]:
        """The variable and the index that an OID names, or a StatusError."""
        cell = objects.find(oid)
        variable = self._variables.get(cell.base) if cell else None
        if cell and variable and cell.index in variable.rows() and self._has(variable, cell.index):
            return variable, cell.index
        raise StatusError(Status.NO_SUCH_NAME)

    def get(self, oid: Oid) -> Varbind:
        variable, index = self.find(oid)
        cell = variable.declared[index]
        return cell.to(self[cell])

    def after(self, oid: Oid) -> Oid:
        """The next OID that the sign has, or a StatusError."""
        for base, variable in sorted(self._variables.items()):
            if base >= oid[: len(base)]:
                for index in sorted(variable.rows()):
                    if base + index > oid and self._has(variable, index):
                        return base + index
        raise StatusError(Status.NO_SUCH_NAME)

    def _has(self, variable: Variable, index: Oid) -> bool:
        return self.lacks.isdisjoint({variable.declared, variable.declared[index]})
