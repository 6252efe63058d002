"""The calls that wait to hear what came of their change."""

import asyncio
from collections.abc import Hashable

from signwire.errors import SignError
from signwire.fleet.reports import Outcome, Result
from signwire.model.reports import Receipt

Answer = asyncio.Future[Result[Receipt]]


class Callers(dict[Hashable, Answer]):
    """The newest call of each priority and kind, for one sign."""

    def __init__(self, name: str) -> None:
        self._name = name

    def wait(self, call: Hashable) -> Answer:
        self[call] = asyncio.get_running_loop().create_future()
        return self[call]

    def at_once(
        self, state: Outcome, error: SignError | None = None, receipt: Receipt | None = None
    ) -> Answer:
        answer: Answer = asyncio.get_running_loop().create_future()
        answer.set_result(Result(self._name, state, receipt, error))
        return answer

    def tell(self, call: Hashable, outcome: Outcome | Result[Receipt]) -> None:
        if (answer := self.pop(call, None)) and not answer.done():
            answer.set_result(Result(self._name, outcome) if isinstance(outcome, str) else outcome)

    def tell_all(self, outcome: Outcome | Result[Receipt]) -> None:
        for call in list(self):
            self.tell(call, outcome)
