"""Reading and writing a sign's objects: SNMP requests and their responses."""

import itertools
import secrets
from collections.abc import AsyncIterator, Collection, Sequence
from typing import Any, TypeVar, cast

from signwire import DecodeError, InputError, NoReplyError, RefusedError
from signwire.sdk import Channel

from ..codec import framing, snmp
from ..codec.objects import Object, name_of
from ..codec.snmp import Message, Oid, Pdu, Status, Varbind
from ..options import NtcipOptions, drop_of

_T = TypeVar("_T", int, bytes)
#: IDs of four bytes, so that the size of a request does not depend on chance.
_IDS = range(2**24, 2**31)
#: So many numbers fit the 484 bytes that every SNMP agent must take.
_BATCH = 16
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
_NOT_WRITABLE = "it has no such object, or this community may not write it (noSuchName)"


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
        self._channel, self._drop = channel, drop_of(channel.url)
        self._community = cast(NtcipOptions, channel.url.options).community.encode()
        # A random start, so that a reply to another process is not taken for ours.
        self._count = itertools.count(secrets.randbelow(len(_IDS)))
        self._batch = _BATCH

    async def read(self, wanted: Object[_T]) -> _T:
        """The value of one object."""
        return cast(_T, (await self.get(wanted))[0])

    async def get(self, *wanted: Object[Any]) -> list[Any]:
        """The values of any number of objects. One that is lacking fails them all."""
        found = await self.get_varbinds([each.oid for each in wanted])
        try:
            return [each.of(varbind) for each, varbind in zip(wanted, found, strict=True)]
        except DecodeError as error:
            raise error.about(self._channel.label) from None

    async def get_varbinds(self, oids: Sequence[Oid]) -> list[Varbind]:
        """Values with their tags, in as few requests as the sign allows."""
        found: list[Varbind] = []
        while part := oids[len(found) : len(found) + self._batch]:
            try:
                found += await self._ask(Pdu.GET, [Varbind(oid) for oid in part])
            except SnmpError as error:
                if error.status != Status.TOO_BIG or len(part) == 1:
                    raise
                self._batch = len(part) // 2
        return found

    async def optional(self, wanted: Object[_T]) -> _T | None:
        """The value, or None if the sign refuses or ignores the object, which is remembered."""
        return await self._channel.optional(str(wanted), lambda: self.read(wanted))

    async def set(self, *values: Varbind, repeatable: bool = True, patience: float = 0) -> None:
        """Write objects in one request, so that the sign takes all or none."""
        await self._ask(Pdu.SET, values, repeatable=repeatable, patience=patience)

    async def transition(self, status: Object[int], request: int, leads_to: Collection[int]) -> int:
        """Write a request to a row's status, and return the state that follows.

        A refusal counts only if the row is in none of the states that the request `leads_to`.
        A sign refuses the second copy of a request whose reply was lost, and some refuse the first
        and yet obey it.
        """
        try:
            await self.set(status.to(request))
        except SnmpError as error:
            if error.status not in (Status.BAD_VALUE, Status.GEN_ERR):
                raise
            if (state := await self.read(status)) not in leads_to:
                raise
            return state
        return await self.read(status)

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
                ).about(self._channel.label)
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
