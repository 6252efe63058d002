"""Starting the parts in order, and stopping them."""

import asyncio
import contextlib
import functools
import logging
import signal
from collections.abc import AsyncIterator, Callable, Coroutine
from typing import Any

import attrs
from aiohttp import web
from aiohttp.http import HttpProcessingError

import signwire
from signwire.sdk import Driver, Tracer, announcing, listening

from . import demo
from .app import build_app
from .broker import Broker
from .gateway import Gateway
from .guards import Access
from .mqtt import bridge
from .state_file import open_store

_log = logging.getLogger("signwire.gateway")
_SHUTDOWN_SECONDS = 5


@attrs.frozen(kw_only=True)
class Settings:
    #: None for the demo.
    fleet: str | None
    encoding: str | None = None
    state: str | None = None
    access: Access
    port: int
    broker: Broker | None = None
    announce: bool = False
    trace: bool = False
    poll: float = 10


def run(settings: Settings, ready: Callable[[str], None]) -> None:
    """Serve until Ctrl-C or SIGTERM. `ready` is told the URL."""

    async def main() -> None:
        loop, stop = asyncio.get_running_loop(), asyncio.Event()
        signal.signal(signal.SIGTERM, lambda *_: loop.call_soon_threadsafe(stop.set))
        hangup = asyncio.Event()
        if hasattr(signal, "SIGHUP"):  # Windows has only POST /api/reload.
            signal.signal(signal.SIGHUP, lambda *_: loop.call_soon_threadsafe(hangup.set))
        async with serving(settings) as (gateway, url), _running([_reload_on(hangup, gateway)]):
            ready(url)
            await stop.wait()

    _log.setLevel(min(_log.getEffectiveLevel(), logging.INFO))
    logging.getLogger("aiohttp.server").addFilter(_quotes_no_request)
    # On Windows, asyncio logs a traceback for each caller that resets before it is accepted.
    logging.getLogger("asyncio").addFilter(lambda record: "accept_coro" not in record.getMessage())
    # aiomqtt needs a selector loop. On Windows that holds only 512 sockets, so it is no default.
    factory = asyncio.SelectorEventLoop if settings.broker else None
    with asyncio.Runner(loop_factory=factory) as runner, contextlib.suppress(KeyboardInterrupt):
        runner.run(main())


@contextlib.asynccontextmanager
async def serving(settings: Settings) -> AsyncIterator[tuple[Gateway, str]]:
    """A running gateway, and its URL."""

    @functools.cache
    def tracer(name: str, driver: Driver) -> Tracer:
        return Tracer(driver, name)

    def print_frame(name: str, way: str, data: bytes) -> None:
        tracer(name, fleet[name].url.driver)(way, data)

    trace = print_frame if settings.trace else None
    async with contextlib.AsyncExitStack() as stack:
        store, saved = await stack.enter_async_context(open_store(settings.state))
        fleet = await stack.enter_async_context(
            signwire.connect_fleet(
                settings.fleet,
                keep=True,
                poll=settings.poll,
                encoding=settings.encoding,
                trace=trace,
            )
            if settings.fleet
            else demo.connect(settings.poll, trace)
        )
        gateway = Gateway(fleet, store, settings.access)
        events = fleet.events()
        await gateway.saver.restore(saved)
        # It outlasts the web server, whose last requests may still change something.
        saving = asyncio.create_task(gateway.saver.run())
        stack.push_async_callback(asyncio.wait, [saving])
        stack.callback(saving.cancel)

        app = build_app(gateway, settings.access)
        runner = web.AppRunner(app, access_log=None, shutdown_timeout=_SHUTDOWN_SECONDS)
        await runner.setup()
        stack.push_async_callback(runner.cleanup)
        host, port = settings.access.host, await _listen(stack, runner, settings)
        url = f"http://[{host}]:{port}" if ":" in host else f"http://{host}:{port}"
        if settings.announce:
            await stack.enter_async_context(announcing(host, port, url))

        jobs = [gateway.board.follow(events)]
        if settings.broker:
            gateway.mqtt = False
            jobs.append(bridge(gateway, settings.broker))
        if not settings.fleet:
            jobs.append(demo.play(fleet))
        async with _running(jobs):
            yield gateway, url


async def _reload_on(asked: asyncio.Event, gateway: Gateway) -> None:
    while await asked.wait():
        asked.clear()
        with contextlib.suppress(signwire.SignError):  # It is in the log.
            await gateway.reload("SIGHUP")


async def _listen(
    stack: contextlib.AsyncExitStack, runner: web.AppRunner, settings: Settings
) -> int:
    assert runner.server is not None
    server = listening(runner.server, settings.access.host, settings.port)
    try:
        return await stack.enter_async_context(server)
    except (OSError, UnicodeError) as error:
        reason = getattr(error, "strerror", None) or error
        raise signwire.InputError(
            f"cannot listen on {settings.access.host}:{settings.port}: {reason}. "
            "Choose another --host or --port."
        ) from None


@contextlib.asynccontextmanager
async def _running(jobs: list[Coroutine[Any, Any, None]]) -> AsyncIterator[None]:
    """A job that fails ends the gateway, to be restarted whole rather than limp on."""
    async with asyncio.TaskGroup() as group:
        tasks = [group.create_task(job) for job in jobs]
        yield
        for task in tasks:
            task.cancel()


def _quotes_no_request(record: logging.LogRecord) -> bool:
    """aiohttp logs a malformed request with its bytes, which may hold the token."""
    error = record.exc_info and record.exc_info[1]
    return not isinstance(error, HttpProcessingError | web.RequestPayloadError)
