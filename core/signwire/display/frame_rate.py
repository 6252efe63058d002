"""What the host can do for a whole-frame sign, given the speed of its line."""

import functools

import attrs

from signwire.drivers.url import SignURL
from signwire.model.motion import Effect
from signwire.model.plan import Area
from signwire.model.profile import Bitmaps, Profile
from signwire.model.timing import BITS_A_BYTE

_MOST_ZONES = 64
#: The longest that a frame may take if text is to be read as it moves, or to blink in time.
_SLOWEST_SCROLL, _SLOWEST_BLINK = 1 / 8, 1 / 2
_PLAYED = frozenset(Effect) - {Effect.WIPE, Effect.RANDOM}


def line_baud(url: SignURL) -> int | None:
    """The rate of the serial line that frames must pass, if there is one."""
    driver, transport = url.driver, url.transport_class
    if isinstance(url.options.baud, int):
        return url.options.baud
    # A device with no port of its own is reached over a network through a serial server.
    served = url.transport in ("tcp", "udp", "emu") and not (driver.tcp_port or driver.udp_port)
    return driver.bauds[0] if served or (transport.serial_line and not transport.virtual) else None


def wire_time(size: float, baud: int | None) -> float:
    return size * BITS_A_BYTE / baud if baud else 0


@functools.lru_cache(maxsize=256)
def playable(panel: Profile, baud: int | None) -> Profile:
    """The panel's profile, with what the host adds to it."""
    bits = panel.pixel_bits or (24 if panel.colors == "full" else panel.colors.channels)
    seconds = panel.min_interval + wire_time(panel.width * panel.height * bits / 8, baud)
    hosted = attrs.evolve(
        panel,
        effects=_PLAYED,
        max_zones=_MOST_ZONES,
        max_ttl=0,
        max_hold=float("inf"),
        bitmaps=Bitmaps.ANY,
        animates_bitmaps=True,
        splitting="none",
        fonts=(),
    )
    if seconds <= _SLOWEST_SCROLL:
        return hosted
    # Here pages are turned as for a card that holds one, so that none is dropped for being brief.
    line = f" at {baud} baud" if baud else ""
    return attrs.evolve(
        hosted,
        effects=frozenset(
            {Effect.STATIC, Effect.BLINK} if seconds <= _SLOWEST_BLINK else {Effect.STATIC}
        ),
        min_interval=round(seconds, 2),
        animates_bitmaps=False,
        moves_bitmaps=True,
        scroll_hint=f"A frame takes {seconds:.2f} s{line}, which is too slow to scroll.",
    )


def host_notes(area: Area) -> tuple[str, ...]:
    """For the receipt: what stops when the sign is closed."""
    effects = dict.fromkeys(page.motion.effect for page in area.pages)
    work = [f"the effect {each} is played" for each in effects if each is not Effect.STATIC]
    if len(area.pages) > 1 and not all(each.runs_sideways for each in effects):
        work.append("the pages are turned")
    return tuple(f"{each} by the host, and only while the sign is open" for each in work)
