"""Which message shows: asking that, and activating another."""

from signwire import RefusedError

from ..codec import objects
from ..codec.codes import FOR_EVER, Activation, MessageId
from ..codec.enums import ActivationError, ActivationState, ControlMode, Memory
from ..codec.snmp import Status
from . import refusals
from .messages import LIVE, STORED, Messages
from .session import Session, SnmpError

CURRENT = (int(Memory.CURRENT), 1)
BLANK = MessageId(memory=Memory.BLANK, number=1, crc=0)


class Control:
    def __init__(self, session: Session, messages: Messages, priority: int) -> None:
        self._session, self._messages, self._priority = session, messages, priority
        self._has_blank_rows = True

    async def showing(self) -> MessageId:
        return _message_id(await self._session.read(objects.SHOWING))

    async def admit(self) -> MessageId:
        """What shows, if we may replace it.

        It is asked beforehand, since a refused activation shows as a fault at the control centre.
        """
        mode, code = await self._session.get(objects.CONTROL_MODE, objects.SHOWING)
        if mode == ControlMode.LOCAL:
            raise refusals.local_mode()
        # A blank sign of version 1 names the memory 0, and has no message to have a priority.
        if (showing := _message_id(code)).memory:
            theirs = await self._session.optional(objects.MESSAGE_PRIORITY[CURRENT])
            if theirs and theirs > self._priority:
                raise refusals.outranked(self._priority, theirs)
        return showing

    async def shows_for_ever(self, multi: bytes) -> bool:
        """Whether the text is up just as we would put it up."""
        columns = (objects.MESSAGE_MULTI, objects.MESSAGE_OWNER, objects.MESSAGE_PRIORITY)
        if not (await self.showing()).memory:
            return False
        text, owner, *terms = await self._session.get(
            *(column[CURRENT] for column in columns), objects.MINUTES_LEFT
        )
        return text == multi and owner in (LIVE, STORED) and terms == [self._priority, FOR_EVER]

    async def activate(self, message: MessageId, multi: bytes, minutes: int = FOR_EVER) -> None:
        """`multi` is the message's text, for an error to quote."""
        session = self._session
        code = Activation(minutes=minutes, priority=self._priority, message=message)
        try:
            await session.set(objects.ACTIVATE.to(code.encode()))
        except SnmpError as error:
            if error.status != Status.GEN_ERR:
                raise
            raise await refusals.not_activated(session, multi, self._priority) from None
        state = await session.optional(objects.ACTIVATION_STATE)
        if state == ActivationState.CHANGING:
            state = await session.wait(objects.ACTIVATION_STATE, ActivationState.CHANGING)
        if state == ActivationState.FAILED:
            raise RefusedError("the sign took the message, but then failed to change to it.")

    async def blank(self) -> None:
        showing = await self.admit()
        if self._has_blank_rows:
            try:
                return await self.activate(BLANK, b"")
            except RefusedError as error:
                if isinstance(error, SnmpError) or error.code != ActivationError.MEMORY_TYPE:
                    raise
            self._has_blank_rows = False  # It is of version 1.
        return await self.activate(await self._messages.put_live(b"", showing), b"")


def _message_id(code: bytes) -> MessageId:
    """Some signs give fewer bytes while they are blank."""
    return MessageId.decode(code.ljust(len(BLANK.encode()), b"\0"))[0]
