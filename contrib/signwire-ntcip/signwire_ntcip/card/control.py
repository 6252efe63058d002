"""What decides which message shows: activations, priorities, timers and power cuts."""

import math
from typing import NamedTuple

from ..codec import objects
from ..codec.codes import FOR_EVER, Activation, MessageId
from ..codec.enums import (
    ActivationError,
    ActivationState,
    ControlMode,
    Fault,
    Memory,
    MessageStatus,
    Source,
)
from ..codec.multi import MultiSyntaxError
from ..codec.snmp import Oid, Status
from .controller import Controller
from .face import Face
from .graphics import Graphics
from .messages import CURRENT, Message, Messages
from .mib import WORD, StatusError, Variable
from .page import Page
from .quirks import Quirk

_BLANK = MessageId(memory=Memory.BLANK, number=1, crc=0)
#: What a version 1 sign, which has no blank rows, says that it shows.
_NOTHING = MessageId(memory=0, number=0, crc=0)
_FALLBACKS = {
    Source.EXPIRY: objects.AFTER_EXPIRY,
    Source.LINK_LOSS: objects.AFTER_LINK_LOSS,
    Source.RESET: objects.AFTER_RESET,
    Source.POWER_RECOVERY: objects.AFTER_LONG_POWER_CUT,
}
_ID_BYTES, _ACTIVATION_BYTES = 5, 12


class Shown(NamedTuple):
    """A copy of a message, which later changes to its row do not touch."""

    id: MessageId
    message: Message
    pages: list[Page]
    source: Source = Source.RESET
    #: Uptimes.
    since: float = 0
    until: float = math.inf


class _UnfitError(Exception):
    def __init__(self, error: ActivationError) -> None:
        self.error = error


class Control:
    def __init__(
        self, card: Controller, messages: Messages, graphics: Graphics, face: Face
    ) -> None:
        self._card, self._mib = card, card.mib
        self._messages, self._graphics, self._face = messages, graphics, face
        #: If set, every activation fails with it.
        self.refusal: ActivationError | None = None
        #: Whether a power cut counts as a long one.
        self.long_cuts = True
        self.locked_up = False
        self._heard = 0.0
        self._coming: Shown | None = None
        self._show(self._blank())
        mib, blank = card.mib, self._blank().id.encode()
        mib.setting(objects.CONTROL_MODE, int(ControlMode.CENTRAL), tuple(ControlMode))
        mib.setting(objects.WATCHDOG_MINUTES, 0, WORD, self._watchdog_set)
        for each in (*_FALLBACKS.values(), objects.AFTER_SHORT_POWER_CUT):
            mib.setting(each, blank, [_ID_BYTES], self._wear_flash)
        mib.fact(objects.SHOWING, lambda: self.shown.id.encode())
        mib.fact(objects.SOURCE, lambda: int(self.shown.source))
        mib.fact(objects.ACTIVATION_ERROR, int(ActivationError.NONE))
        mib.fact(objects.ACTIVATION_STATE, int(ActivationState.AT_ONCE))
        mib.add(
            Variable(objects.MINUTES_LEFT, self._minutes_left, allowed=WORD, write=self._retime)
        )
        mib.add(
            Variable(
                objects.ACTIVATE,
                lambda _: bytes(_ACTIVATION_BYTES),
                allowed=[_ACTIVATION_BYTES],
                check=self._check,
                write=self._activate,
                alone=True,
            )
        )

    def catch_up(self) -> None:
        """Do what the timers would have done by now, in their order."""
        now = self._card.uptime
        if self._coming and self._coming.since <= now:
            coming, self._coming = self._coming, None
            fails = Quirk.ACTIVATION_FAILS in self._card.quirks
            self._mib[objects.ACTIVATION_STATE] = (
                ActivationState.FAILED if fails else ActivationState.DONE
            )
            if not fails:
                self._show(coming)
        lost = self._heard + (60 * self._mib[objects.WATCHDOG_MINUTES] or math.inf)
        if self.shown.until <= min(now, lost):
            self._fall_back(Source.EXPIRY, self.shown.until)
        if lost <= now:
            self._heard = math.inf
            self._fall_back(Source.LINK_LOSS, lost)
            self.catch_up()

    def heard(self) -> None:
        """A request has come, so the watchdog starts again."""
        self._heard = self._card.uptime

    def restart(self, source: Source) -> None:
        self.locked_up, self._coming = False, None
        self.heard()
        self._fall_back(source, self._card.uptime)

    def put_up(self, named: MessageId, source: Source, minutes: int = FOR_EVER) -> None:
        """Show a row, whatever its priority."""
        now = self._card.uptime
        self._show(self._load(named)._replace(source=source, since=now, until=_end(now, minutes)))

    def _check(self, code: bytes, _: Oid) -> None:
        if Quirk.READ_ONLY_AT_ACTIVATION in self._card.quirks:
            raise StatusError(Status.NO_SUCH_NAME)

    def _activate(self, code: bytes, _: Oid) -> None:
        activation, card = Activation.decode(code)[0], self._card
        try:
            shown = self._admit(activation)
        except _UnfitError as unfit:
            self._report(unfit.error)
            raise StatusError(Status.GEN_ERR) from None
        self._report(ActivationError.NONE)
        slow = not card.quirks.isdisjoint({Quirk.SLOW_ACTIVATION, Quirk.ACTIVATION_FAILS})
        since = card.uptime + card.delay * slow
        shown = shown._replace(
            source=Source.CENTRAL, since=since, until=_end(since, activation.minutes)
        )
        if slow:
            self._coming, self._mib[objects.ACTIVATION_STATE] = shown, ActivationState.CHANGING
        else:
            self._show(shown)

    def _admit(self, activation: Activation) -> Shown:
        if self.refusal:
            raise _UnfitError(self.refusal)
        if self._mib[objects.CONTROL_MODE] == ControlMode.LOCAL:
            raise _UnfitError(ActivationError.LOCAL_MODE)
        shown = self._load(activation.message)
        if activation.priority < self.shown.message.priority:
            raise _UnfitError(ActivationError.PRIORITY)
        return shown

    def _load(self, named: MessageId) -> Shown:
        if not (rows := self._messages.count(named.memory)):
            raise _UnfitError(ActivationError.MEMORY_TYPE)
        if not 1 <= named.number <= rows:
            raise _UnfitError(ActivationError.NUMBER)
        message = self._messages[named.memory, named.number]
        if message.status is not MessageStatus.VALID:
            raise _UnfitError(ActivationError.NOT_VALID)
        if named.crc != message.crc:
            raise _UnfitError(ActivationError.CRC)
        try:
            return Shown(named, message, self._face.compose(message.multi))
        except MultiSyntaxError:
            raise _UnfitError(ActivationError.MULTI) from None

    def _fall_back(self, source: Source, since: float) -> None:
        """Show the message that is set for an event. One that cannot be shown leaves a blank."""
        short = source is Source.POWER_RECOVERY and not self.long_cuts
        setting = objects.AFTER_SHORT_POWER_CUT if short else _FALLBACKS[source]
        named, shown = MessageId.decode(self._mib[setting])[0], self._blank()
        if (named.memory, named.number) == CURRENT:
            shown = self.shown._replace(until=math.inf) if source is Source.EXPIRY else self.shown
        elif named != shown.id:
            try:
                shown = self._load(named)
            except _UnfitError as unfit:
                self._report(unfit.error)
        self._show(shown._replace(source=source, since=since))

    def _blank(self) -> Shown:
        return Shown(_NOTHING if self._card.old else _BLANK, self._messages[Memory.BLANK, 1], [])

    def _show(self, shown: Shown) -> None:
        self.shown = shown
        self._messages[CURRENT] = shown.message
        self._messages.shown = shown.id.memory, shown.id.number
        self._graphics.in_use = {number for page in shown.pages for number in page.graphics}

    def _report(self, error: ActivationError) -> None:
        others = self._mib[objects.FAULTS] & ~int(Fault.MESSAGE)
        self._mib[objects.FAULTS] = (
            others if error is ActivationError.NONE else others | Fault.MESSAGE
        )
        self._mib[objects.ACTIVATION_ERROR] = error

    def _minutes_left(self, _: Oid) -> int:
        left = self.shown.until - self._card.uptime
        return FOR_EVER if math.isinf(left) else math.ceil(left / 60)

    def _retime(self, minutes: int, _: Oid) -> None:
        self.shown = self.shown._replace(until=_end(self._card.uptime, minutes))

    def _watchdog_set(self) -> None:
        self.locked_up = Quirk.WATCHDOG_LOCKS_UP in self._card.quirks

    def _wear_flash(self) -> None:
        self._card.flash_writes += 1


def _end(start: float, minutes: int) -> float:
    return math.inf if minutes == FOR_EVER else start + 60 * minutes
