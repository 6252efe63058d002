"""Units of time, and the two clocks that everything reads, so that a test can replace them."""

import asyncio
import time
from datetime import UTC, datetime, timedelta, tzinfo

Seconds = float | timedelta
#: On a serial line, with the start and stop bits.
BITS_A_BYTE = 10


def monotonic() -> float:
    """Seconds on the running loop's clock, or on the system's outside a loop."""
    try:
        return asyncio.get_running_loop().time()
    except RuntimeError:
        return time.monotonic()


def now(zone: tzinfo | None = None) -> datetime:
    """The time in `zone`, or in the host's own zone."""
    return datetime.fromtimestamp(time.time(), UTC).astimezone(zone)


def timestamp() -> float:
    """Seconds since 1970 by the host's clock, which may be set at any moment."""
    return now(UTC).timestamp()
