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
    community: str = option("public", _community)
    #: Whether messages go in serial frames. Left open, they do on a serial line or to an address.
    pmpp: bool | None = option(None, parse.switch)


def drop_of(url: SignURL) -> int | None:
    """The sign's address in serial frames, or None if messages go without them."""
    options = url.options
    assert isinstance(options, NtcipOptions)
    usual = url.transport_class.serial_line or options.address is not None
    return (options.address or 1) if (usual if options.pmpp is None else options.pmpp) else None
