"""Frames as lines of text, for decode, --trace and --dry-run."""

from signwire.cli.output import inline, say
from signwire.drivers.decoding import Decoded
from signwire.drivers.driver import Driver


def describe(frame: Decoded) -> str:
    if not frame.valid:
        return f"not valid: {frame.error} {inline({'bytes': frame.rest.hex()})}"
    name = f"{frame.direction} {frame.command}" + (f" [{frame.code}]" if frame.code else "")
    fields = inline({**frame.fields, "rest": frame.rest.hex() or None})
    return (
        name + (f" ({inline(frame.header)})" if frame.header else "") + (fields and f": {fields}")
    )


class Tracer:
    """A `trace` function that prints frames to standard error, as --trace does.

    `driver` decodes them, and each line starts with the sign's `name`.
    """

    def __init__(self, driver: Driver | None, name: str = "") -> None:
        self._driver, self._prefix = driver, name and f"{name} "
        self._decoder = driver.decoder() if driver and driver.decoder else None

    def __call__(self, way: str, data: bytes) -> None:
        say(f"{self._prefix}{'>' if way == 'sent' else '<'} {data.hex(' ').upper()}", err=True)
        if self._driver and self._decoder:
            for frame in self._driver.framer().feed(data):
                say(f"{self._prefix}  {describe(self._decoder.explain(frame))}", err=True)
