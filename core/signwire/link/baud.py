"""The search for a line's rate, for baud=auto."""

import contextlib

from signwire.errors import NoReplyError, RefusedError
from signwire.link.station import Station


async def find_baud(station: Station) -> None:
    """Ping at each of the driver's rates, twice round, until one works."""
    link, bauds = station.link, station.url.driver.bauds
    if link.baud_known:
        return
    async with station.turn():
        if link.baud_known:  # A neighbour found it meanwhile.
            return
        before, retries, station.retries = link.transport.baud, station.retries, 0
        try:
            for baud in (*bauds, *bauds):
                station.log.debug("trying %d baud", baud)
                await link.set_baud(baud)
                station.health.reset()
                with contextlib.suppress(NoReplyError):
                    with contextlib.suppress(RefusedError):  # A refusal is an answer too.
                        await station.ping()
                    link.baud_known = True
                    return
        finally:
            station.retries = retries
            if not link.baud_known:
                await link.set_baud(before)
        rates = ", ".join(map(str, bauds))
        raise NoReplyError(f"no reply at {rates} baud. Check the address and the wiring.")
