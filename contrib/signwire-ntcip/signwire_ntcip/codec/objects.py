"""The objects of NTCIP 1203 and 1201 that signwire knows, under the names of their MIBs."""

import re
from collections.abc import Callable
from typing import Any, Generic, Self, TypeVar, cast

import attrs

from signwire import DecodeError, InputError
from signwire.sdk import wire

from . import enums
from .codes import Activation, MessageId
from .snmp import NUMBERS, Oid, Tag, Varbind, dotted

_T = TypeVar("_T", int, bytes)
DMS: Oid = (1, 3, 6, 1, 4, 1, 1206, 4, 2, 3)
GLOBAL: Oid = (1, 3, 6, 1, 4, 1, 1206, 4, 2, 6)
SYSTEM: Oid = (1, 3, 6, 1, 2, 1, 1)
_MOST_ARCS = 128


@attrs.frozen
class Object(Generic[_T]):
    """A single object, or a table's column. `MESSAGE_CRC[memory, number]` is a cell of one."""

    name: str
    #: The OID without the instance.
    base: Oid
    tag: Tag
    #: (0,) for a single object, a cell's indexes, or nothing for a whole column.
    index: Oid
    #: Gives a number's meaning.
    say: Callable[[int], str] | None = None
    #: The layout of its bytes.
    layout: type[wire.Struct] | None = None

    @property
    def oid(self) -> Oid:
        return self.base + self.index

    def __getitem__(self, index: int | Oid) -> Self:
        arcs = index if isinstance(index, tuple) else (index,)
        return attrs.evolve(self, index=tuple(map(int, arcs)))

    def __str__(self) -> str:
        return ".".join([self.name, *map(str, self.index)])

    def to(self, value: _T, tag: Tag | None = None) -> Varbind:
        """The object with a value, for a set or a response."""
        return Varbind(self.oid, tag or self.tag, value if isinstance(value, bytes) else int(value))

    def of(self, varbind: Varbind) -> _T:
        """The value in a varbind. Signs differ in their tags for numbers, so any will do."""
        if varbind.tag not in (NUMBERS if self.tag in NUMBERS else {self.tag}):
            raise DecodeError(f"{self} has the type {varbind.tag.name}, not {self.tag.name}.")
        return cast(_T, varbind.value)


#: Every object below, by its OID without the instance.
KNOWN: dict[Oid, Object[Any]] = {}


def _declare(name: str, root: Oid, arcs: str, tag: Tag, **meaning: Any) -> Object[Any]:
    """`arcs` end in .0 for a single object."""
    base = root + tuple(map(int, arcs.removesuffix(".0").split(".")))
    KNOWN[base] = Object(name, base, tag, (0,) if arcs.endswith(".0") else (), **meaning)
    return KNOWN[base]


def _number(
    name: str,
    arcs: str,
    values: type[enums.Worded | enums.Fault] | None = None,
    *,
    root: Oid = DMS,
    tag: Tag = Tag.INTEGER,
) -> Object[int]:
    return _declare(name, root, arcs, tag, say=values.say if values else None)


def _bytes(
    name: str, arcs: str, layout: type[wire.Struct] | None = None, *, root: Oid = DMS
) -> Object[bytes]:
    return _declare(name, root, arcs, Tag.BYTES, layout=layout)


SIGN_TYPE = _number("dmsSignType", "1.2.0", enums.SignType)
CELL_HEIGHT = _number("vmsCharacterHeightPixels", "2.1.0")
CELL_WIDTH = _number("vmsCharacterWidthPixels", "2.2.0")
HEIGHT = _number("vmsSignHeightPixels", "2.3.0")
WIDTH = _number("vmsSignWidthPixels", "2.4.0")
MONO_COLOR = _bytes("monochromeColor", "2.7.0")

FONT_ROWS = _number("numFonts", "3.1.0")
# By row.
FONT_NUMBER = _number("fontNumber", "3.2.1.2")
FONT_NAME = _bytes("fontName", "3.2.1.3")
FONT_HEIGHT = _number("fontHeight", "3.2.1.4")
FONT_LETTER_GAP = _number("fontCharSpacing", "3.2.1.5")
FONT_LINE_GAP = _number("fontLineSpacing", "3.2.1.6")
FONT_VERSION = _number("fontVersionID", "3.2.1.7")
FONT_STATUS = _number("fontStatus", "3.2.1.8")
# By the font's row and the character's code.
GLYPH_WIDTH = _number("characterWidth", "3.4.1.2")
GLYPH_BITMAP = _bytes("characterBitmap", "3.4.1.3")

DEFAULT_FONT = _number("defaultFont", "4.5.0")
COLOR_SCHEME = _number("dmsColorScheme", "4.11.0", enums.ColorScheme)
SUPPORTED_TAGS = _bytes("dmsSupportedMultiTags", "4.14.0")
MAX_PAGES = _number("dmsMaxNumberPages", "4.15.0")
MAX_MULTI_BYTES = _number("dmsMaxMultiStringLength", "4.16.0")

CHANGEABLE_ROWS = _number("dmsMaxChangeableMsg", "5.3.0")
VOLATILE_ROWS = _number("dmsMaxVolatileMsg", "5.6.0")
# By memory type and number.
MESSAGE_MULTI = _bytes("dmsMessageMultiString", "5.8.1.3")
MESSAGE_OWNER = _bytes("dmsMessageOwner", "5.8.1.4")
MESSAGE_CRC = _number("dmsMessageCRC", "5.8.1.5")
MESSAGE_BEACON = _number("dmsMessageBeacon", "5.8.1.6")
MESSAGE_PIXEL_SERVICE = _number("dmsMessagePixelService", "5.8.1.7")
MESSAGE_PRIORITY = _number("dmsMessageRunTimePriority", "5.8.1.8")
MESSAGE_STATUS = _number("dmsMessageStatus", "5.8.1.9", enums.MessageStatus)
VALIDATION_ERROR = _number("dmsValidateMessageError", "5.9.0", enums.ValidationError)

CONTROL_MODE = _number("dmsControlMode", "6.1.0", enums.ControlMode)
ACTIVATE = _bytes("dmsActivateMessage", "6.3.0", Activation)
MINUTES_LEFT = _number("dmsMessageTimeRemaining", "6.4.0")
SHOWING = _bytes("dmsMsgTableSource", "6.5.0", MessageId)
SOURCE = _number("dmsMsgSourceMode", "6.7.0", enums.Source)
AFTER_SHORT_POWER_CUT = _bytes("dmsShortPowerRecoveryMessage", "6.8.0", MessageId)
AFTER_LONG_POWER_CUT = _bytes("dmsLongPowerRecoveryMessage", "6.9.0", MessageId)
AFTER_RESET = _bytes("dmsResetMessage", "6.11.0", MessageId)
AFTER_LINK_LOSS = _bytes("dmsCommunicationsLossMessage", "6.12.0", MessageId)
WATCHDOG_MINUTES = _number("dmsTimeCommLoss", "6.13.0")
AFTER_EXPIRY = _bytes("dmsEndDurationMessage", "6.15.0", MessageId)
ACTIVATION_ERROR = _number("dmsActivateMsgError", "6.17.0", enums.ActivationError)
MULTI_ERROR = _number("dmsMultiSyntaxError", "6.18.0", enums.MultiError)
MULTI_ERROR_OFFSET = _number("dmsMultiSyntaxErrorPosition", "6.19.0")
MULTI_ERROR_TEXT = _bytes("dmsMultiOtherErrorDescription", "6.20.0")
ACTIVATION_STATE = _number("dmsActivateMessageState", "6.25.0", enums.ActivationState)

BRIGHTNESS_MODE = _number("dmsIllumControl", "7.1.0", enums.BrightnessMode)
BRIGHTNESS_LEVELS = _number("dmsIllumNumBrightLevels", "7.4.0")
BRIGHTNESS_NOW = _number("dmsIllumBrightLevelStatus", "7.5.0")
BRIGHTNESS_MANUAL = _number("dmsIllumManLevel", "7.6.0")

FAULTS = _number("shortErrorStatus", "9.7.1.0", enums.Fault)
CABINET_MIN = _number("tempMinCtrlCabinet", "9.9.1.0")
CABINET_MAX = _number("tempMaxCtrlCabinet", "9.9.2.0")
OUTSIDE_MIN = _number("tempMinAmbient", "9.9.3.0")
OUTSIDE_MAX = _number("tempMaxAmbient", "9.9.4.0")
HOUSING_MIN = _number("tempMinSignHousing", "9.9.5.0")
HOUSING_MAX = _number("tempMaxSignHousing", "9.9.6.0")

GRAPHIC_ROWS = _number("dmsGraphicMaxEntries", "10.1.0")
GRAPHIC_MAX_BYTES = _number("dmsGraphicMaxSize", "10.3.0")
GRAPHIC_FREE_BYTES = _number("availableGraphicMemory", "10.4.0", tag=Tag.COUNTER)
GRAPHIC_BLOCK_BYTES = _number("dmsGraphicBlockSize", "10.5.0")
# By row.
GRAPHIC_NUMBER = _number("dmsGraphicNumber", "10.6.1.2")
GRAPHIC_NAME = _bytes("dmsGraphicName", "10.6.1.3")
GRAPHIC_HEIGHT = _number("dmsGraphicHeight", "10.6.1.4")
GRAPHIC_WIDTH = _number("dmsGraphicWidth", "10.6.1.5")
GRAPHIC_TYPE = _number("dmsGraphicType", "10.6.1.6", enums.ColorScheme)
GRAPHIC_ID = _number("dmsGraphicID", "10.6.1.7")
GRAPHIC_TRANSPARENT = _number("dmsGraphicTransparentEnabled", "10.6.1.8")
GRAPHIC_TRANSPARENT_COLOR = _bytes("dmsGraphicTransparentColor", "10.6.1.9")
GRAPHIC_STATUS = _number("dmsGraphicStatus", "10.6.1.10", enums.GraphicStatus)
# By row and block.
GRAPHIC_BLOCK = _bytes("dmsGraphicBlockBitmap", "10.7.1.3")

MODULE_ROWS = _number("globalMaxModules", "1.2.0", root=GLOBAL)
# By row.
MODULE_MAKE = _bytes("moduleMake", "1.3.1.3", root=GLOBAL)
MODULE_MODEL = _bytes("moduleModel", "1.3.1.4", root=GLOBAL)
MODULE_VERSION = _bytes("moduleVersion", "1.3.1.5", root=GLOBAL)
TIME = _number("globalTime", "3.1.0", root=GLOBAL)
SUMMER_TIME = _number("globalDaylightSaving", "3.2.0", root=GLOBAL)

#: What any SNMP agent says that it is.
DESCRIPTION = _bytes("sysDescr", "1.0", root=SYSTEM)

_BY_NAME = {each.name.lower(): each for each in KNOWN.values()}
_ROOTS = {"dms": DMS, "global": GLOBAL, "system": SYSTEM}
_LONGEST = max(map(len, KNOWN))


def find(oid: Oid) -> Object[Any] | None:
    """The object or cell that an OID names."""
    for length in range(min(len(oid), _LONGEST), 0, -1):
        if found := KNOWN.get(oid[:length]):
            return found[oid[length:]]
    return None


def name_of(oid: Oid) -> str:
    return str(find(oid) or dotted(oid))


def parse_oid(text: str) -> Oid:
    """An OID from its numbers, or from a name such as dmsSignType or dmsMessageCRC.3.1."""
    match = re.fullmatch(r"([A-Za-z]\w*|\.?[0-9])((?:\.[0-9]{1,10})*)", text.strip())
    if not match:
        raise InputError(f"{text!r} is neither an OID such as 1.3.6.1 nor an object's name.")
    head, arcs = match[1].lstrip(".").lower(), tuple(map(int, match[2].split(".")[1:]))
    if head.isdigit():
        oid = (int(head), *arcs)
    elif head in _ROOTS:
        oid = _ROOTS[head] + arcs
    else:
        import difflib

        if head not in _BY_NAME:
            near = difflib.get_close_matches(head, _BY_NAME, n=1)
            hint = f"Did you mean {_BY_NAME[near[0]].name}?" if near else "Give its OID."
            raise InputError(f"unknown object {match[1]!r}. {hint}")
        oid = _BY_NAME[head].base + (arcs or _BY_NAME[head].index)
    if not 2 <= len(oid) <= _MOST_ARCS or oid[0] > 2 or oid[1] > 39 or max(oid) >= 2**32:
        raise InputError(f"{text!r} is not a valid OID.")
    return oid
