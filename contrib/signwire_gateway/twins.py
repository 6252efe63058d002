"""Noticing a second gateway with the same SITE.

The broker drops one whenever the other connects, and MQTT 3.1.1 gives no reason. So each connection
leaves a retained mark, and a new mark that is not ours is the other gateway's.
"""

import secrets
import socket


class Twins:
    def __init__(self) -> None:
        self._ours = f"{socket.gethostname()} {secrets.token_hex(4)}"
        self._connections = 0
        #: The mark that an earlier run may have left.
        self._first: bytes | None = None

    def next_mark(self) -> str:
        self._connections += 1
        return f"{self._ours} {self._connections}"

    def other_host(self, mark: bytes | None) -> str | None:
        """Given the mark that a new connection found, the host of the twin, if there is one."""
        if not self._connections:
            self._first = mark
        if not mark or mark == self._first or mark.startswith(self._ours.encode()):
            return None
        return mark.decode(errors="replace").partition(" ")[0][:100]
