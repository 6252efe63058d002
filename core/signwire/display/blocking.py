"""The blocking interface: the same methods, run on one loop in the background."""

import asyncio
import functools
import inspect
import os
import threading
from collections.abc import Awaitable, Callable, Coroutine
from typing import TYPE_CHECKING, Any, Concatenate, Generic, ParamSpec, Self, TypeVar

from signwire.display.connect import connect
from signwire.display.display import Display
from signwire.errors import InputError
from signwire.link.attempt import Trace
from signwire.model.home import lasting_lock

if TYPE_CHECKING:
    from signwire.virtual.card import VirtualCard

_P = ParamSpec("_P")
_R = TypeVar("_R")
_T = TypeVar("_T")
_starting = lasting_lock()
_loops: dict[int, tuple[asyncio.AbstractEventLoop, threading.Thread]] = {}


def run(work: Callable[[], Awaitable[_R]]) -> _R:
    """Wait for `work` on the background loop. Ctrl-C cancels it."""
    with _starting:
        # By process, because a forked child has its parent's loop but not its thread.
        if os.getpid() not in _loops:
            loop = asyncio.new_event_loop()
            thread = threading.Thread(target=loop.run_forever, name="signwire", daemon=True)
            thread.start()
            _loops[os.getpid()] = loop, thread
    loop, thread = _loops[os.getpid()]
    if threading.current_thread() is thread:
        raise InputError(
            "a callback must not call the blocking interface: it would wait for itself."
        )

    async def task() -> _R:
        return await work()

    future = asyncio.run_coroutine_threadsafe(task(), loop)
    finished = threading.Event()
    future.add_done_callback(lambda _: finished.set())
    try:
        while not finished.wait(0.2):  # On Windows, Ctrl-C cannot end a wait that has no limit.
            pass
    except BaseException:
        future.cancel()
        raise
    return future.result()


class Blocking(Generic[_T]):
    """Wraps an object of the asyncio interface."""

    def __init__(self, inner: _T) -> None:
        self._inner = inner

    def __repr__(self) -> str:
        return repr(self._inner).replace("<", "<Blocking", 1)

    def _run(self, work: Callable[[], Awaitable[_R]]) -> _R:
        return run(work)

    def close(self) -> None:
        """Let go of the links. The signs keep showing what they have."""
        self._run(self._inner.close)  # type: ignore[attr-defined]

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *failure: object) -> None:
        self.close()

    if not TYPE_CHECKING:

        def __aenter__(self):
            raise InputError(
                "open() and open_fleet() take a plain `with`. For `async with`, use "
                "signwire.connect() or signwire.connect_fleet()."
            )

        __aexit__ = None


def blocking(
    method: Callable[Concatenate[Any, _P], Coroutine[Any, Any, _R]],
) -> Callable[Concatenate[Any, _P], _R]:
    """The blocking twin of a coroutine method, with its signature and its docstring."""

    @functools.wraps(method)
    def call(self: Blocking[Any], /, *arguments: _P.args, **keywords: _P.kwargs) -> _R:
        bound: Callable[_P, Awaitable[_R]] = getattr(self._inner, method.__name__)
        return self._run(lambda: bound(*arguments, **keywords))

    return call


class _BlockingClient:
    """A vendor's client whose coroutine methods block."""

    def __init__(self, client: object, run: Callable[[Callable[[], Any]], Any] = run) -> None:
        self._client, self._run = client, run

    def __getattr__(self, name: str) -> Any:
        found = getattr(self._client, name)
        if not inspect.iscoroutinefunction(found):
            return found
        return functools.wraps(found)(
            lambda *given, **named: self._run(lambda: found(*given, **named))
        )

    def __dir__(self) -> list[str]:
        return dir(self._client)


class BlockingDisplay(Blocking[Display[Any]]):
    """A Display for ordinary code. It works from any thread, and inside a running loop."""

    show = blocking(Display.show)
    preview = blocking(Display.preview)
    clear = blocking(Display.clear)
    ping = blocking(Display.ping)
    profile = blocking(Display.profile)
    info = blocking(Display.info)
    set_brightness = blocking(Display.set_brightness)
    set_brightness_schedule = blocking(Display.set_brightness_schedule)
    set_power = blocking(Display.set_power)
    set_power_schedule = blocking(Display.set_power_schedule)
    sync_clock = blocking(Display.sync_clock)
    read_sensors = blocking(Display.read_sensors)
    upload = blocking(Display.upload)
    download = blocking(Display.download)
    delete_file = blocking(Display.delete_file)
    list_files = blocking(Display.list_files)
    play = blocking(Display.play)
    list_programs = blocking(Display.list_programs)
    delete_program = blocking(Display.delete_program)
    screenshot = blocking(Display.screenshot)
    set_variables = blocking(Display.set_variables)
    speak = blocking(Display.speak)

    @property
    def native(self) -> Any:
        """The vendor's full client, with blocking methods."""
        return _BlockingClient(self._inner.native, self._run)

    @property
    def virtual(self) -> "VirtualCard | None":
        """The card itself, if it is a virtual one in this process."""
        return self._inner.virtual


def open(  # noqa: A001
    url: str, *, name: str | None = None, trace: Trace | None = None, **options: object
) -> BlockingDisplay:
    """Connect to the sign at `url`, for ordinary code. Use it in `with`, or close it.

    Any keyword is one of the URL's `options`, such as `timeout=5`. `name` labels the sign's errors
    and its logger. `trace` is called with "sent" or "received" and the bytes of each frame.
    """
    return BlockingDisplay(run(lambda: connect(url, name=name, trace=trace, **options)))
