"""What can go wrong on a virtual bus."""

from typing import Any

import attrs

from signwire.content.base import setting
from signwire.inputs import parse


def _chance() -> Any:
    return setting(0.0, parse.number(0, 1))


@attrs.frozen
class Faults:
    """The chance, from 0 to 1, that each fault strikes an exchange.

    A delay lasts `delay_seconds`. The same `seed` gives the same faults again.
    """

    #: The request or the reply is lost.
    drop: float = _chance()
    #: One bit of the request or the reply is flipped.
    corrupt: float = _chance()
    #: The reply comes `delay_seconds` late.
    delay: float = _chance()
    #: What the host sends comes back to it.
    echo: float = _chance()
    #: Random bytes come before and after the reply.
    noise: float = _chance()
    #: The reply comes in two pieces.
    split: float = _chance()
    #: The card refuses for now, in its own way.
    busy: float = _chance()
    #: The connection is closed after the reply.
    hang_up: float = _chance()
    delay_seconds: float = setting(3.0, parse.seconds(0, 3600))
    seed: int = setting(0, parse.whole(0, 2**63))
