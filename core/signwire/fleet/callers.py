"""The calls that wait to hear what came of their change."""

import asyncio
from typing import Literal, NamedTuple

import attrs

from signwire.errors import SignError
from signwire.fleet.reports import Outcome, Result
from signwire.model.reports import Receipt

Answer = asyncio.Future[Result[Receipt]]
Kind = Literal["show", "values", "clear"]


class Caller(NamedTuple):
    name: str
    kind: Kind
    priority: int | None
    turn: int
    #: Whether it waits for the sign, or only hears that its change is held.
    waits: bool
    answer: Answer
    #: For its receipt, whatever the state.
    notes: tuple[str, ...] = ()

    def tell(
        self, state: Outcome, error: SignError | None = None, receipt: Receipt | None = None
    ) -> None:
        self.hear(Result(self.name, state, receipt, error))

    def hear(self, result: Result[Receipt]) -> None:
        if self.notes and result.state != "failed":
            receipt = result.value or Receipt(False, 0)
            noted = attrs.evolve(receipt, adaptations=receipt.adaptations + self.notes)
            result = attrs.evolve(result, value=noted)
        if not self.answer.done():
            self.answer.set_result(result)


class Callers:
    """For one sign. A caller whose change is not on its way yet gives way to a newer one."""

    def __init__(self, name: str) -> None:
        self._name = name
        self.waiting: list[Caller] = []
        #: Those whose change is in the delivery that is under way.
        self.served: list[Caller] = []

    def add(
        self,
        kind: Kind,
        priority: int | None,
        turn: int,
        *,
        waits: bool,
        notes: tuple[str, ...] = (),
    ) -> Caller:
        answer = asyncio.get_running_loop().create_future()
        self.waiting.append(
            caller := Caller(self._name, kind, priority, turn, waits, answer, notes)
        )
        return caller

    def supersede(self, newer: Caller) -> None:
        for caller in self.waiting:
            if caller.turn < newer.turn and (caller.kind, caller.priority) == (
                newer.kind,
                newer.priority,
            ):
                caller.tell("superseded")

    def open(self) -> list[Caller]:
        self.waiting = [caller for caller in self.waiting if not caller.answer.done()]
        return self.waiting

    def fail(self, turn: int, error: SignError) -> bool:
        """Returns whether the caller of this turn was still there to hear it."""
        for caller in (*self.waiting, *self.served):
            if caller.turn == turn and not caller.answer.done():
                caller.tell("failed", error)
                return True
        return False

    def tell_all(self, state: Outcome, error: SignError | None = None) -> None:
        for caller in (*self.waiting, *self.served):
            caller.tell(state, error)
