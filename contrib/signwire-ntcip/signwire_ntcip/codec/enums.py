"""The values of the objects that hold a state, a kind or an error, and their words."""

from enum import IntEnum, IntFlag
from typing import Self


class Worded(IntEnum):
    """A member is a number, with words where its name does not say enough."""

    words: str

    def __new__(cls, number: int, words: str = "") -> Self:
        member = int.__new__(cls, number)
        member._value_, member.words = number, words
        return member

    @classmethod
    def say(cls, number: int) -> str:
        """Words for any number that a sign may give."""
        member = next((each for each in cls if each == number), None)
        if member is None:
            return f"unknown ({number})"
        return member.words or member.name.lower().replace("_", " ")


class SignType(Worded):
    OTHER = 1
    BLANK_OUT = 2
    FIXED_MESSAGES = 3
    CHARACTER_MATRIX = 4
    LINE_MATRIX = 5
    FULL_MATRIX = 6

    @classmethod
    def say(cls, number: int) -> str:
        portable = number > PORTABLE
        return "portable " * portable + super().say(number - PORTABLE * portable)


#: Added to the type of a portable sign.
PORTABLE = 128


class ColorScheme(Worded):
    """Also the type of a graphic."""

    MONO_1 = 1, "one bit"
    MONO_8 = 2, "eight-bit mono"
    CLASSIC = 3, "classic colours"
    COLOR_24 = 4, "24-bit colour"


class Memory(Worded):
    PERMANENT = 2
    CHANGEABLE = 3
    VOLATILE = 4
    CURRENT = 5
    SCHEDULE = 6
    BLANK = 7


class MessageStatus(Worded):
    """States, which are read, and requests, which are written."""

    UNUSED = 1
    MODIFYING = 2
    VALIDATING = 3
    VALID = 4
    ERROR = 5
    MODIFY = 6
    VALIDATE = 7
    FREE = 8


class GraphicStatus(Worded):
    """States, which are read, and requests, which are written."""

    UNUSED = 1
    MODIFYING = 2
    COMPUTING = 3
    READY = 4
    IN_USE = 5
    PERMANENT = 6
    MODIFY = 7
    MAKE_READY = 8
    FREE = 9


class ControlMode(Worded):
    LOCAL = 2
    CENTRAL = 4
    CENTRAL_OVERRIDE = 5


class Source(Worded):
    """Why the present message is up."""

    LOCAL = 2
    CENTRAL = 8
    SCHEDULE = 9
    POWER_RECOVERY = 10
    RESET = 11
    LINK_LOSS = 12
    EXPIRY = 14


class ActivationState(Worded):
    AT_ONCE = 1
    DONE = 2
    FAILED = 3
    CHANGING = 4


class BrightnessMode(Worded):
    PHOTOCELL = 2
    TIMER = 3
    MANUAL = 4
    MANUAL_DIRECT = 5
    MANUAL_BY_TABLE = 6


class ValidationError(Worded):
    OTHER = 1, "an error of the maker's own"
    NONE = 2, "no error"
    BEACONS = 3, "the beacon setting is not supported"
    PIXEL_SERVICE = 4, "the pixel service setting is not supported"
    MULTI = 5, "the MULTI text has an error"


class ActivationError(Worded):
    OTHER = 1, "an error of the maker's own"
    NONE = 2, "no error"
    PRIORITY = 3, "a message of higher priority is showing"
    NOT_VALID = 4, "the row holds no valid message"
    MEMORY_TYPE = 5, "the sign has no such memory type"
    NUMBER = 6, "the sign has no such message number"
    CRC = 7, "the CRC is not that of the message"
    MULTI = 8, "the MULTI text has an error"
    LOCAL_MODE = 9, "the sign is in local mode"
    CENTRAL_MODE = 10, "the sign is in central mode"
    CENTRAL_OVERRIDE = 11, "the sign is in central override mode"


class MultiError(Worded):
    OTHER = 1, "an error of the maker's own"
    NONE = 2, "no error"
    TAG = 3, "a tag is not supported"
    TAG_VALUE = 4, "a tag's value is not supported"
    TEXT_TOO_BIG = 5, "the text is too big"
    NO_FONT = 6, "the sign has no such font"
    NO_CHARACTER = 7, "the font has no such character"
    NO_FIELD_DEVICE = 8, "the sign has no device for a field"
    FIELD_DEVICE = 9, "the device for a field has a fault"
    FLASH_REGION = 10, "the sign cannot flash that region"
    TAG_CONFLICT = 11, "two tags conflict"
    TOO_MANY_PAGES = 12, "there are too many pages"
    FONT_VERSION = 13, "the font has another version"
    GRAPHIC_ID = 14, "the graphic has another ID"
    NO_GRAPHIC = 15, "the sign has no such graphic"


class Fault(IntFlag):
    LINK = 1 << 1
    POWER = 1 << 2
    ATTACHED_DEVICE = 1 << 3
    LAMP = 1 << 4
    PIXEL = 1 << 5
    PHOTOCELL = 1 << 6
    MESSAGE = 1 << 7
    CONTROLLER = 1 << 8
    TEMPERATURE = 1 << 9
    CLIMATE_CONTROL = 1 << 10
    CRITICAL_TEMPERATURE = 1 << 11
    DRUM = 1 << 12
    DOOR_OPEN = 1 << 13
    HUMIDITY = 1 << 14

    @classmethod
    def each(cls, bits: int) -> list[str]:
        """Words for each bit that is set."""
        names = {int(fault): str(fault.name).lower().replace("_", " ") for fault in cls}
        found = (bit for bit in range(bits.bit_length()) if bits >> bit & 1)
        return [names.get(1 << bit, f"bit {bit}") for bit in found]

    @classmethod
    def say(cls, bits: int) -> str:
        return ", ".join(cls.each(bits)) or "no faults"
