"""Reading and writing a sign's objects: SNMP requests and their responses."""

import asyncio
import contextlib
import itertools
import secrets
from collections.abc import AsyncIterator, Collection, Sequence
from typing import Any, TypeVar, cast

from signwire import DecodeError, InputError, NoReplyError, RefusedError
from signwire.sdk import Channel

from ..codec import framing, snmp
from ..codec.objects import Object, name_of
from ..codec.snmp import Message, Oid, Pdu, Status, Varbind
from ..options import drop_of, options_of

_T = TypeVar("_T", int, bytes)
#: IDs of four bytes, so that the size of a request does not depend on chance.
_IDS = range(2**24, 2**31)
#: So many numbers fit the 484 bytes that every SNMP agent must take.
_BATCH = 16
#: How long a sign may be busy with a request, and how often it is asked meanwhile.
_BUSY_SECONDS, _PAUSE_SECONDS = 10, 0.2
_SILENCE = (
    " A sign is also silent if the community is wrong (its case matters), or if NTCIP is turned"
    " off at the sign."
)
_REFUSALS: dict[int, str] = {
    Status.TOO_BIG: "the message is too big for it (tooBig)",
    Status.NO_SUCH_NAME: "it has no such object (noSuchName)",
    Status.BAD_VALUE: "it does not take the value (badValue)",
    Status.READ_ONLY: "the object cannot be written (readOnly)",
    Status.GEN_ERR: "it reports a general error (genErr)",
}
#: Ledstar gives this only at the activation.
_NOT_WRITABLE = "this community may only read, or the sign has no such object (noSuchName)"


class SnmpError(RefusedError):
    """An error `status`. `index` counts the objects from 1, and `oid` is the one that it names."""

    def __init__(self, request: Message, status: int, index: int) -> None:
        asked, writing = request.varbinds, request.pdu is Pdu.SET
        self.status, self.index = status, index
        self.oid = asked[index - 1].oid if 1 <= index <= len(asked) else None
        what = name_of(self.oid or asked[0].oid)
        if not self.oid and len(asked) > 1:
            what += f" and {len(asked) - 1} more"
        why = _REFUSALS.get(status, f"it reports the SNMP error {status}")
        if writing and status == Status.NO_SUCH_NAME:
            why = _NOT_WRITABLE
        super().__init__(f"cannot {'set' if writing else 'read'} {what}: {why}.", status)

    @property
    def lacking(self) -> bool:
        """Whether the object does not exist. Daktronics says badValue for that."""
        return self.status in (Status.NO_SUCH_NAME, Status.BAD_VALUE)


class Session:
    def __init__(self, channel: Channel) -> None:
        self.url, self.label = channel.url, channel.label
        self._channel, self._drop = channel, drop_of(self.url)
        self._community = options_of(self.url).community.encode()
        # A random start, so that a reply to another process is not taken for ours.
        start = 0 if self.url.transport_class.virtual else secrets.randbelow(len(_IDS))
        self._count = itertools.count(start)
        self._batch = _BATCH
        self._answered: set[str] = set()

    async def read(self, wanted: Object[_T]) -> _T:
        """The value of one object."""
        return cast(_T, (await self.get(wanted))[0])

    async def get(self, *wanted: Object[Any]) -> list[Any]:
        """The values of any number of objects. One that is lacking fails them all."""
        found = await self.get_varbinds([each.oid for each in wanted])
        try:
            return [each.of(varbind) for each, varbind in zip(wanted, found, strict=True)]
        except DecodeError as error:
            raise error.about(self.label) from None

    async def get_varbinds(self, oids: Sequence[Oid], pdu: Pdu = Pdu.GET) -> list[Varbind]:
        """Values with their tags, in as few requests as the sign allows."""
        found: list[Varbind] = []
        while part := oids[len(found) : len(found) + self._batch]:
            try:
                found += await self._ask(pdu, [Varbind(oid) for oid in part])
            except SnmpError as error:
                if error.status != Status.TOO_BIG or len(part) == 1:
                    raise
                self._batch = len(part) // 2
        return found

    async def optional(self, wanted: Object[_T]) -> _T | None:
        """The value, or None if the sign refuses or ignores the object, which is remembered.

        Signs refuse in several ways, and American Signal's stay silent.
        """
        retries = 0 if wanted.name in self._answered else self.url.options.retries

        async def ask() -> _T:
            # A first try gets no retries from the channel, and a lost datagram is no proof.
            for _ in range(retries):
                with contextlib.suppress(NoReplyError):
                    return await self.read(wanted)
            return await self.read(wanted)

        if (value := await self._channel.optional(wanted.name, ask)) is not None:
            self._answered.add(wanted.name)
        return value

    async def column(self, column: Object[int], indexes: Sequence[Oid]) -> dict[Oid, int]:
        """Those of the cells that exist."""

        async def all_of_them() -> dict[Oid, int]:
            values = await self.get(*(column[index] for index in indexes))
            return dict(zip(indexes, values, strict=True))

        async def around_the_gaps() -> dict[Oid, int]:
            # Asking for what follows the cell before gives either this cell or a later one.
            before = [(*column.base, *index[:-1], index[-1] - 1) for index in indexes]
            found = {each.oid: each for each in await self.get_varbinds(before, Pdu.GET_NEXT)}
            cells = (column[index] for index in indexes)
            return {cell.index: cell.of(found[cell.oid]) for cell in cells if cell.oid in found}

        name = f"every cell of {column[indexes[0][:-1]]}" if indexes else ""
        return await self._channel.optional(name, all_of_them, around_the_gaps) or {}

    async def set(self, *values: Varbind, repeatable: bool = True, patience: float = 0) -> None:
        """Write objects in one request, so that the sign takes all or none."""
        await self._ask(Pdu.SET, values, repeatable=repeatable, patience=patience)

    async def transition(
        self, status: Object[int], request: int, leads_to: Collection[int], busy: int | None = None
    ) -> int:
        """Write a request to a row's status, and return the state once the row is not `busy`.

        A refusal counts only if the row is in none of the states that the request `leads_to`.
        A sign refuses the second copy of a request whose reply was lost, and some refuse the first
        and yet obey it.
        """
        assert status.say
        refusal: RefusedError | None = None
        try:
            await self.set(status.to(request))
        except SnmpError as error:
            if error.status not in (Status.BAD_VALUE, Status.GEN_ERR):
                raise
            refusal = error
        if (state := await self.wait(status, busy)) not in leads_to:
            raise refusal or RefusedError(
                f"{status} is '{status.say(state)}' after the request '{status.say(request)}'."
            )
        return state

    async def wait(self, status: Object[int], busy: int | None) -> int:
        """The value of an object, once it is not `busy`."""
        deadline = asyncio.get_running_loop().time() + _BUSY_SECONDS
        while (state := await self.read(status)) == busy:
            if asyncio.get_running_loop().time() > deadline:
                raise RefusedError(
                    f"the sign is still busy after {_BUSY_SECONDS} s, says {status}.",
                    transient=True,
                )
            await asyncio.sleep(_PAUSE_SECONDS)
        return state

    async def walk(self, root: Oid) -> AsyncIterator[Varbind]:
        """The objects under `root`, in order. The caller decides how many it takes."""
        last = root
        while True:
            try:
                (found,) = await self._ask(Pdu.GET_NEXT, [Varbind(last)])
            except SnmpError as error:
                if error.lacking:  # There is nothing further.
                    return
                raise
            if found.oid <= last:
                raise DecodeError(
                    f"the walk would never end: the sign gives {name_of(found.oid)} as the object "
                    f"after {name_of(last)}."
                ).about(self.label)
            if found.oid[: len(root)] != root:
                return
            yield found
            last = found.oid

    async def _ask(
        self, pdu: Pdu, asked: Sequence[Varbind], *, repeatable: bool = True, patience: float = 0
    ) -> tuple[Varbind, ...]:
        number = _IDS[next(self._count) % len(_IDS)]
        request = Message(
            community=self._community, pdu=pdu, request_id=number, varbinds=tuple(asked)
        )
        if len(data := snmp.encode(request)) > framing.MAX_MESSAGE:
            raise InputError(f"an SNMP message holds at most {framing.MAX_MESSAGE:,} bytes.")
        try:
            return await self._channel.exchange(
                framing.wrap(data, self._drop),
                lambda frame: self._match(request, frame),
                repeatable=repeatable,
                patience=patience,
            )
        except NoReplyError as error:
            error.message += _SILENCE
            error.args = (error.message,)
            raise

    def _match(self, request: Message, frame: bytes) -> tuple[Varbind, ...] | None:
        data, drop = framing.unwrap(frame)
        if drop != self._drop:
            return None
        reply = snmp.decode(data)
        if reply.pdu is not Pdu.RESPONSE or reply.request_id != request.request_id:
            return None
        if reply.status:
            raise SnmpError(request, reply.status, reply.index)
        asked, given = ([each.oid for each in message.varbinds] for message in (request, reply))
        if len(given) != len(asked) or (request.pdu is not Pdu.GET_NEXT and given != asked):
            raise DecodeError("the response names other objects than the request.")
        return reply.varbinds
