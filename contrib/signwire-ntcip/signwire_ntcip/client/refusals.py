"""Why a sign refused a message, in words."""

from signwire import RefusedError
from signwire.sdk import OverruledError

from ..codec import objects
from ..codec.enums import ActivationError, MultiError, ValidationError
from ..codec.multi import ENCODING
from .session import Session

_EXCERPT = 24
_OVERRULED = (ActivationError.CENTRAL_MODE, ActivationError.CENTRAL_OVERRIDE)
_VAGUE = (None, ValidationError.NONE, ValidationError.OTHER)


def local_mode() -> OverruledError:
    return OverruledError(
        "the sign is in local mode, and takes no message from afar. Switch it back at the sign.",
        ActivationError.LOCAL_MODE,
    )


def outranked(ours: int, theirs: int | None = None) -> OverruledError:
    which = "" if theirs is None else f" ({theirs})"
    return OverruledError(
        f"a message of higher priority{which} is showing, and ours is {ours}. If you may replace "
        "it, raise the option priority.",
        ActivationError.PRIORITY,
    )


async def not_valid(session: Session, multi: bytes) -> RefusedError:
    code = await session.optional(objects.VALIDATION_ERROR)
    # Addco reports "none" for a fault in the MULTI text.
    in_multi = code in (ValidationError.MULTI, *_VAGUE) and await _multi_fault(session, multi)
    if code is None or code == ValidationError.NONE:
        why = in_multi or "it gives no reason"
    else:
        why = in_multi or ValidationError.say(code)
    return RefusedError(f"the sign finds the message not valid: {why}.", code)


async def not_activated(session: Session, multi: bytes, priority: int) -> RefusedError:
    code = await session.read(objects.ACTIVATION_ERROR)
    if code == ActivationError.LOCAL_MODE:
        return local_mode()
    if code == ActivationError.PRIORITY:
        return outranked(priority)
    why = "it gives no reason" if code == ActivationError.NONE else ActivationError.say(code)
    if code == ActivationError.MULTI:
        why = await _multi_fault(session, multi) or why
    kind = OverruledError if code in _OVERRULED else RefusedError
    return kind(f"the sign does not activate the message: {why}.", code)


async def _multi_fault(session: Session, multi: bytes) -> str | None:
    code = await session.optional(objects.MULTI_ERROR)
    if code is None or code == MultiError.NONE:
        return None
    words = MultiError.say(code)
    # This is how Ledstar says that a graphic does not fit.
    if code == MultiError.OTHER and (own := await session.optional(objects.MULTI_ERROR_TEXT)):
        words += f", {own.decode(ENCODING)[:100]!r}"
    offset = await session.optional(objects.MULTI_ERROR_OFFSET)
    if offset is None:
        return words
    there = multi[max(0, offset) :][:_EXCERPT].decode(ENCODING)
    return f"{words}, at byte {offset} of the MULTI text" + f", which reads {there!r}" * bool(there)
