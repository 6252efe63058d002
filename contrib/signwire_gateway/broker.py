"""Where the MQTT broker is, and the names of a site's topics on it."""

import asyncio
import re
import socket
import ssl
from typing import Self
from urllib.parse import unquote, urlsplit

import aiomqtt
import attrs

from signwire import InputError

#: In place of a site's name, this reaches every gateway.
EVERY_SITE = "all"

_PORTS = {"mqtt": 1883, "mqtts": 8883}
_SITE = re.compile(r"[A-Za-z0-9_-]{1,64}")
_ESCAPES = {ord(each): f"%{ord(each):02X}" for each in "%/+#"}


def topic(site: str, *levels: str) -> str:
    """In a level, what MQTT gives a meaning to is percent-encoded."""
    return "/".join(["signwire", site, *(level.translate(_ESCAPES) for level in levels)])


@attrs.frozen
class Broker:
    host: str
    port: int
    tls: bool
    site: str
    username: str | None
    password: str | None = attrs.field(repr=False)

    @classmethod
    def parse(cls, url: str, password: str | None = None) -> Self:
        """No complaint quotes the URL, which may hold a password."""
        try:
            parts = urlsplit(url.strip())
            port = parts.port or _PORTS[parts.scheme]
            site = parts.path.strip("/") or socket.gethostname().partition(".")[0].lower()
            host = (parts.hostname or "").encode("idna").decode()
            sound = host and parts.scheme in _PORTS and not (parts.query or parts.fragment)
        except (KeyError, ValueError):
            sound = False
        if not sound:
            raise InputError("--mqtt takes mqtt[s]://[USER@]BROKER[:PORT][/SITE].")
        if not _SITE.fullmatch(site) or site == EVERY_SITE:
            raise InputError(
                f"--mqtt needs a /SITE of 1 to 64 letters, digits, - and _, not {EVERY_SITE!r}."
            )
        username = unquote(parts.username) if parts.username else None
        password = unquote(parts.password) if parts.password else password
        return cls(host, port, parts.scheme == "mqtts", site, username, password)

    def topic(self, *levels: str) -> str:
        """A topic of this site."""
        return topic(self.site, *levels)

    def client(self, queue: type[asyncio.Queue[aiomqtt.Message]], limit: int) -> aiomqtt.Client:
        return aiomqtt.Client(
            self.host,
            self.port,
            username=self.username,
            password=self.password,
            tls_context=_tls_context() if self.tls else None,
            # A fixed name ends a dead session at once, so its will cannot follow our "online".
            identifier=f"signwire-{self.site}",
            # A kept session would deliver old messages as if they were new.
            clean_session=True,
            will=aiomqtt.Will(self.topic("status"), "offline", qos=1, retain=True),
            keepalive=30,
            queue_type=queue,
            max_queued_incoming_messages=limit,
            socket_options=[(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)],
        )


def _tls_context() -> ssl.SSLContext:
    context = ssl.create_default_context()
    # From Python 3.13 on, that refuses a private CA without the key usage extension, as
    # Mosquitto's manual makes it. The chain and the host name are still checked.
    context.verify_flags &= ~ssl.VERIFY_X509_STRICT
    return context


def honour_cancel() -> None:
    """aiomqtt waits with `wait_for`, which in Python 3.11 can swallow a cancellation."""
    if (task := asyncio.current_task()) and task.cancelling():
        raise asyncio.CancelledError
