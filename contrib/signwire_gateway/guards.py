"""Who may call, from where and how often."""

import functools
import ipaddress
import re
import time
from collections.abc import Iterable

from aiohttp import web

from signwire import InputError

from .tokens import LOCAL, Token, find_token, load_tokens

REQUESTS_A_SECOND = 200
BURST = 1000

_HOST = re.compile(r"(?:\[([0-9a-f:.]+)\]|([\w.-]+?)\.?)(?::\d+)?")
_PROXY_HEADERS = ("Forwarded", "X-Forwarded-For", "X-Forwarded-Host", "X-Real-IP")
_NEEDS_TOKEN = "would let other machines write to the signs. Set SIGNWIRE_TOKEN to a long secret."


class Access:
    """Where the gateway listens, and whom it answers. One that is open to all cannot be made."""

    def __init__(
        self,
        host: str,
        token: str | None = None,
        names: Iterable[str] = (),
        file: str | None = None,
    ) -> None:
        names = [name.lower() for name in names]
        self.read_tokens = functools.partial(load_tokens, token, file)
        self.tokens = self.read_tokens()
        if not self.tokens and not _is_loopback(host):
            raise InputError(f"listening on {host!r} {_NEEDS_TOKEN}")
        if not self.tokens and names:
            raise InputError(f"--allow-host {_NEEDS_TOKEN}")
        self.host = host
        self._names = {host.lower(), *map(_host_name, names)} - {""}

    def check_site(self, request: web.Request) -> None:
        """Refuse what another site's page makes a browser send."""
        host = request.headers.get("Host", "").lower()
        name = _host_name(host)
        # That page could point a name of its own at us, but it cannot own our address.
        if not (_is_loopback(name) or name in self._names or (self.tokens and _address(name))):
            raise web.HTTPForbidden(text="this Host is not served. Name it with --allow-host.")
        origin = request.headers.get("Origin")
        if origin is not None and origin.lower() not in (f"http://{host}", f"https://{host}"):
            raise web.HTTPForbidden(text="a page of another Origin cannot call the gateway.")
        if not self.tokens and any(header in request.headers for header in _PROXY_HEADERS):
            raise web.HTTPForbidden(text=f"a proxy {_NEEDS_TOKEN}")

    def check_token(self, request: web.Request) -> Token:
        if not self.tokens:
            return LOCAL
        scheme, _, given = request.headers.get("Authorization", "").partition(" ")
        token = find_token(self.tokens, given.strip()) if scheme.lower() == "bearer" else None
        if token is None:
            raise web.HTTPUnauthorized(
                text="the token is missing or wrong. Send Authorization: Bearer TOKEN.",
                headers={"WWW-Authenticate": "Bearer"},
            )
        # By the method, so that no route of the future can be forgotten.
        if token.read_only and request.method not in ("GET", "HEAD"):
            raise web.HTTPForbidden(text="this token can only read.")
        return token


class RateLimit:
    """An allowance for each address. Reading has its own, so a busy wall blocks no message."""

    def __init__(self) -> None:
        #: When each allowance will be whole again.
        self._whole_at: dict[object, float] = {}

    def check(self, request: web.Request) -> None:
        now, client = time.monotonic(), (request.remote, request.method in ("PUT", "DELETE"))
        if client not in self._whole_at:
            self._whole_at = {each: at for each, at in self._whole_at.items() if at > now}
        whole_at = max(now, self._whole_at.get(client, now))
        if (whole_at - now) * REQUESTS_A_SECOND > BURST - 1:
            raise web.HTTPTooManyRequests(
                text=f"the limit is {REQUESTS_A_SECOND} requests a second. Write to a group.",
                headers={"Retry-After": "1"},
            )
        self._whole_at[client] = whole_at + 1 / REQUESTS_A_SECOND


def _host_name(authority: str) -> str:
    match = _HOST.fullmatch(authority)
    return (match[1] or match[2]) if match else ""


def _address(name: str) -> ipaddress.IPv4Address | ipaddress.IPv6Address | None:
    try:
        return ipaddress.ip_address(name)
    except ValueError:
        return None


def _is_loopback(name: str) -> bool:
    """No other name is looked up: what it stands for can change."""
    address = _address(name)
    return address.is_loopback if address else name.lower() == "localhost"
