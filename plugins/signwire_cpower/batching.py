"""Sending several window commands: joined where the card takes that, and else one by one."""

from collections.abc import Sequence

from signwire import RefusedError
from signwire_cpower.client.session import Session
from signwire_cpower.codec import envelope
from signwire_cpower.codec.frame import EVERY_CARD
from signwire_cpower.codec.windows import BATCH_OVERHEAD, Batch, BatchItem


class Batcher:
    def __init__(self, session: Session) -> None:
        self._session = session
        #: Whether the card takes batches, once that is known. An old card on the line would
        #: ignore a broadcast one, and nothing would show it.
        self._takes: bool | None = False if session.card_id == EVERY_CARD else None

    async def deliver(self, group: Sequence[bytes]) -> None:
        """Send messages that fit one packet together."""
        taken = None
        if len(group) > 1 and self._takes is not False:
            taken = await self._session.optional("batch", lambda: self._try(group))
        if not taken:
            for message in group:
                await self._session.deliver(message)
        if self._takes is None:
            self._takes = taken

    async def _try(self, group: Sequence[bytes]) -> bool:
        batch = Batch(items=tuple(BatchItem(data=message) for message in group))
        try:
            await self._session.deliver(batch.data())
        except RefusedError:
            # No code means "unknown". The batch is to blame only if its commands pass singly.
            return False
        return True


def grouped(messages: Sequence[bytes]) -> list[list[bytes]]:
    """The messages in their order, with neighbours together as long as they fit one packet."""
    groups: list[list[bytes]] = []
    room = 0
    for message in messages:
        if (room := room - len(message) - BATCH_OVERHEAD) < 0:
            groups.append([])
            room = envelope.PACKET_SIZE - len(message) - 2 * BATCH_OVERHEAD
        groups[-1].append(message)
    return groups
