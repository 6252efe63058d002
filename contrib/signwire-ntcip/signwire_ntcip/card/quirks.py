"""The ways in which real signs differ, which a test can switch on."""

import enum


class Quirk(enum.Enum):
    #: The community may only read, so every set gets noSuchName.
    READ_ONLY = enum.auto()
    #: Ledstar says so only at the activation.
    READ_ONLY_AT_ACTIVATION = enum.auto()
    #: Ledstar: a graphic that does not fit is MULTI error 1, with a text.
    GRAPHIC_FIT_AS_OTHER = enum.auto()
    #: Ledstar: once the watchdog is set, the sign is silent until its power is cut.
    WATCHDOG_LOCKS_UP = enum.auto()
    #: Daktronics: a font's status is the last request, not a state.
    FONT_STATUS_AS_REQUEST = enum.auto()
    #: Daktronics: badValue in place of noSuchName.
    BAD_VALUE_IF_UNKNOWN = enum.auto()
    #: American Signal: no reply to an unknown object.
    SILENT_IF_UNKNOWN = enum.auto()
    #: Addco: a validation fails with the error "none".
    NO_VALIDATION_ERROR = enum.auto()
    #: Skyline: genErr for a font's status.
    FONT_STATUS_FAILS = enum.auto()
    #: Several makes: genErr for a request to modify a message, which is obeyed all the same.
    MODIFY_FAILS = enum.auto()
    #: A fault in MULTI shows only at the activation.
    LATE_MULTI_CHECK = enum.auto()
    #: The face takes the card's `delay` to change, and may then fail to.
    SLOW_ACTIVATION = enum.auto()
    ACTIVATION_FAILS = enum.auto()
    #: A message that asks for beacons or pixel service is not valid.
    NO_BEACONS = enum.auto()
    #: A graphic cannot flash.
    ONLY_TEXT_FLASHES = enum.auto()
    #: A character that a font lacks has no row, in place of a width of 0.
    SPARSE_GLYPHS = enum.auto()
    #: A power cut empties the graphic table.
    VOLATILE_GRAPHICS = enum.auto()
