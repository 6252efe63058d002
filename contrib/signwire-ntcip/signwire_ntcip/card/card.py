"""The virtual sign: its parts put together, and the means by which a test stands beside it."""

from typing import Any, TypeVar

from signwire import DecodeError
from signwire.sdk import Layer, SignURL

from ..codec import codes, framing, objects, snmp
from ..codec.enums import Memory, MessageStatus, Source
from ..codec.objects import Object
from ..options import options_of
from . import page
from .agent import Agent
from .control import Control
from .controller import Controller
from .face import Face
from .graphics import Graphics
from .housing import Housing
from .messages import Message, Messages
from .quirks import Quirk

_T = TypeVar("_T", int, bytes)
_SINCE_VERSION_2: set[Object[Any]] = {
    objects.MONO_COLOR,
    objects.FONT_STATUS,
    objects.COLOR_SCHEME,
    objects.SUPPORTED_TAGS,
    objects.MAX_PAGES,
    objects.MAX_MULTI_BYTES,
    objects.ACTIVATION_STATE,
    *(each for base, each in objects.KNOWN.items() if base[:11] == (*objects.DMS, 10)),
}


class NtcipCard(Controller):
    """`card[object]` is the value of an object. Assign to it for a sign that is built otherwise.

    With `firmware=old` it speaks version 1 of NTCIP 1203.
    """

    def __init__(self, url: SignURL) -> None:
        super().__init__(url)
        self._community = options_of(url).community.encode()
        self.agent = Agent(self.mib, self.quirks)
        self.housing = Housing(self)
        self.graphics = Graphics(self)
        self.face = Face(self, self.graphics)
        self.messages = Messages(self, self.face.compose)
        self.control = Control(self, self.messages, self.graphics, self.face)
        #: The objects, columns and cells that it does not have.
        self.lacks = self.mib.lacks
        if self.old:
            self.lacks |= _SINCE_VERSION_2
        if self.silent:
            self.quirks.add(Quirk.SILENT_IF_UNKNOWN)

    def __getitem__(self, each: Object[_T]) -> _T:
        self.control.catch_up()
        return self.mib[each]

    def __setitem__(self, each: Object[_T], value: _T) -> None:
        self.mib[each] = value

    def handle(self, frame: bytes) -> bytes | None:
        try:
            data, drop = framing.unwrap(frame)
            if drop not in (None, self.address) or self.control.locked_up:
                return None
            request = snmp.decode(data)
        except DecodeError:
            return None
        if request.community != self._community or request.pdu is snmp.Pdu.RESPONSE:
            return None
        self.control.catch_up()
        self.control.heard()
        response = self.agent.answer(request)
        return response and framing.wrap(response, drop)

    def layers(self) -> list[Layer]:
        self.control.catch_up()
        shown = self.control.shown
        if not shown.message.multi:
            return []
        return page.layers(shown.pages, self.face.panel.size, self.uptime - shown.since)

    def text(self) -> str:
        self.control.catch_up()
        return page.words(self.control.shown.pages)

    def restart(self, source: Source = Source.POWER_RECOVERY) -> None:
        self.control.catch_up()
        self.messages.restart()
        self.graphics.restart()
        self.control.restart(source)

    def reset(self) -> None:
        """Restart the controller, with the power on."""
        self.restart(Source.RESET)

    def put_up(
        self,
        multi: bytes,
        *,
        priority: int = 200,
        owner: bytes = b"centre",
        row: snmp.Oid = (Memory.CHANGEABLE, 1),
        minutes: int = codes.FOR_EVER,
    ) -> None:
        """Have someone else write a message and show it."""
        self.control.catch_up()
        crc = codes.message_crc(multi)
        self.messages[row] = Message(
            multi, owner, crc, priority=priority, status=MessageStatus.VALID
        )
        named = codes.MessageId(memory=row[0], number=row[1], crc=crc)
        self.control.put_up(named, Source.CENTRAL, minutes)
