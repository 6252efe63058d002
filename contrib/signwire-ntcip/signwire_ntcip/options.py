import attrs

from signwire import InputError
from signwire.sdk import Options, SignURL, option, parse


def _community(value: object) -> str:
    text = str(value)
    if not (text.isprintable() and 1 <= len(text.encode()) <= 255):
        raise InputError("it must be printable text of 1 to 255 bytes.")
    return text


@attrs.frozen(kw_only=True)
class NtcipOptions(Options):
    community: str = option("public", _community, secret=True)
    #: The lowest, so that nothing of a control centre's is displaced unless the user says so.
    priority: int = option(1, parse.whole(1, 255))
    #: Whether messages go in serial frames. Left open, they do on a serial line or to an address.
    pmpp: bool | None = option(None, parse.switch)


def options_of(url: SignURL) -> NtcipOptions:
    assert isinstance(url.options, NtcipOptions)
    return url.options


def drop_of(url: SignURL) -> int | None:
    """The sign's address in serial frames, or None if messages go without them."""
    options = options_of(url)
    usual = url.transport_class.serial_line or options.address is not None
    return (options.address or 1) if (usual if options.pmpp is None else options.pmpp) else None


def is_slow(url: SignURL) -> bool:
    """Whether the way to the sign includes a serial line."""
    wire = url.transport_class
    return url.options.baud is not None or (wire.serial_line and not wire.virtual)
