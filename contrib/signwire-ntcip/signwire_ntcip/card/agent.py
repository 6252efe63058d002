"""The rules of SNMP version 1, for the objects of a Mib."""

import contextlib
from collections.abc import Iterator

import attrs

from ..codec import snmp
from ..codec.snmp import Message, Pdu, Status, Varbind
from .mib import Mib, StatusError
from .quirks import Quirk


@attrs.define
class Agent:
    mib: Mib
    quirks: set[Quirk]
    #: The bytes of the longest response. By default, what an Ethernet frame holds over UDP.
    max_message: int = 1472

    def answer(self, request: Message) -> bytes | None:
        """The response to a request. A set is obeyed whole or not at all."""
        echo = attrs.evolve(request, pdu=Pdu.RESPONSE, status=Status.NO_ERROR, index=0)
        try:
            if request.pdu is Pdu.SET:
                response = self._encode(echo)
                self._set(request.varbinds)
                return response
            return self._encode(attrs.evolve(echo, varbinds=tuple(self._get(request))))
        except StatusError as refusal:
            status, index = refusal.status, refusal.index
        if status is Status.NO_SUCH_NAME and Quirk.SILENT_IF_UNKNOWN in self.quirks:
            return None
        if status is Status.NO_SUCH_NAME and Quirk.BAD_VALUE_IF_UNKNOWN in self.quirks:
            status = Status.BAD_VALUE
        return snmp.encode(attrs.evolve(echo, status=status, index=index))

    def _encode(self, response: Message) -> bytes:
        if len(data := snmp.encode(response)) > self.max_message:
            raise StatusError(Status.TOO_BIG)
        return data

    def _get(self, request: Message) -> Iterator[Varbind]:
        for place, (oid, *_) in enumerate(request.varbinds, 1):
            with _blaming(place):
                yield self.mib.get(self.mib.after(oid) if request.pdu is Pdu.GET_NEXT else oid)

    def _set(self, varbinds: tuple[Varbind, ...]) -> None:
        writes = []
        for place, (oid, tag, value) in enumerate(varbinds, 1):
            with _blaming(place):
                variable, index = self.mib.find(oid)
                if variable.allowed is None or Quirk.READ_ONLY in self.quirks:
                    raise StatusError(Status.NO_SUCH_NAME)
                measure = len(value) if isinstance(value, bytes) else value
                if tag != variable.declared.tag or measure not in variable.allowed:
                    raise StatusError(Status.BAD_VALUE)
                if variable.alone and len(varbinds) > 1:
                    raise StatusError(Status.GEN_ERR)
                variable.check(value, index)
            writes.append((variable.write, value, index))
        for place, (write, value, index) in enumerate(writes, 1):
            with _blaming(place):
                write(value, index)


@contextlib.contextmanager
def _blaming(place: int) -> Iterator[None]:
    try:
        yield
    except StatusError as refusal:
        raise StatusError(refusal.status, place) from None
