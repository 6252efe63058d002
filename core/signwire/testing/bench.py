"""Where the suite runs a driver: a loop whose clock skips waits, and a watch for hangs."""

import asyncio
import concurrent.futures
import contextlib
import ctypes
import selectors
import sys
import threading
import time
import traceback
from collections.abc import Awaitable, Callable, Iterator
from datetime import UTC, datetime, timedelta
from typing import Any, NoReturn, TypeVar

import pytest

import signwire
from signwire import BlockingDisplay, Display
from signwire.display.frame_display import FrameDisplay
from signwire.model import timing

_R = TypeVar("_R")
#: The clock never quite stands still, or rounding could keep a timer from falling due.
_TICK = 1e-7


def not_applicable(reason: str) -> NoReturn:
    """Skip a check, in words that tell it from a test which lacks a tool."""
    pytest.skip(f"does not apply: {reason}")


class _SkippingLoop(asyncio.SelectorEventLoop):
    """Jumps to its next timer, unless a socket or a thread may have something to say first."""

    def __init__(self) -> None:
        self._now = time.monotonic()
        self._jobs: set[asyncio.Future[Any]] = set()
        selector = selectors.DefaultSelector()
        select = selector.select

        def skip(timeout: float | None = None) -> list[tuple[selectors.SelectorKey, int]]:
            self._now += _TICK
            if self._jobs and timeout != 0:  # Work on a thread takes no time on this clock.
                return select(None)
            if timeout is None or len(selector.get_map()) > 1:  # One socket is the loop's own.
                began, events = time.monotonic(), select(timeout)
                self._now += time.monotonic() - began
                return events
            events = select(0)
            self._now += 0 if events else timeout
            return events

        selector.select = skip  # type: ignore[method-assign]
        super().__init__(selector)

    def time(self) -> float:
        return self._now

    def run_in_executor(self, *arguments: Any) -> "asyncio.Future[Any]":  # type: ignore[override]
        self._jobs.add(job := super().run_in_executor(*arguments))
        job.add_done_callback(self._jobs.discard)
        return job


class Bench:
    """Runs calls one at a time, and fails the test if one takes over `patience` seconds."""

    def __init__(self, loop: asyncio.AbstractEventLoop, patience: float) -> None:
        self._loop, self._patience = loop, patience
        self._hung = self._blocked = False

    def open(self, url: str, **options: Any) -> "BenchDisplay":
        return BenchDisplay(self.run(lambda: signwire.connect(url, **options)), self)

    def wait(self, seconds: float) -> None:
        """Let time pass, for the host and the cards alike."""
        self.run(lambda: asyncio.sleep(seconds), takes=seconds)

    def watch(self, look: Callable[[], _R], seconds: float, every: float) -> list[_R]:
        """What `look` gives now, and at intervals while time passes."""

        async def sample() -> list[_R]:
            seen = [look()]
            for _ in range(round(seconds / every)):
                await asyncio.sleep(every)
                seen.append(look())
            return seen

        return self.run(sample, takes=seconds)

    def run(self, work: Callable[[], Awaitable[_R]], takes: float = 0) -> _R:
        """The result of `work`, which is meant to last `takes` seconds."""
        outcome: concurrent.futures.Future[asyncio.Task[_R]] = concurrent.futures.Future()

        async def call() -> _R:
            return await work()

        def turn_the_loop() -> None:
            task = self._loop.create_task(call())
            outcome.set_result(task)
            with contextlib.suppress(SystemExit):
                self._loop.run_until_complete(asyncio.wait([task], timeout=takes + self._patience))

        # On a thread, so that code which blocks the loop is caught too.
        thread = threading.Thread(target=turn_the_loop, name="signwire-bench", daemon=True)
        thread.start()
        thread.join(takes + self._patience * 1.1)
        if thread.is_alive() and thread.ident:
            stack = traceback.extract_stack(sys._current_frames()[thread.ident], 6)  # noqa: SLF001
            # An endless loop would otherwise slow down all later tests.
            ctypes.pythonapi.PyThreadState_SetAsyncExc(
                ctypes.c_ulong(thread.ident), ctypes.py_object(SystemExit)
            )
            thread.join(1)
            self._blocked = thread.is_alive()
            self._fail("blocks", stack)
        if not (task := outcome.result()).done():
            self._fail("waits", traceback.StackSummary.extract(_awaiting(task.get_coro())))
        return task.result()

    def let_go(self, close: Callable[[], Awaitable[None]]) -> None:
        """Close something, unless it has hung: that would only hang again."""
        if not self._hung:
            self.run(close)

    def close(self) -> None:
        if self._blocked:  # Its thread may still be in the loop.
            return
        if tasks := asyncio.all_tasks(self._loop):
            for task in tasks:
                task.cancel()
            self._loop.run_until_complete(asyncio.wait(tasks, timeout=1))
        self._loop.run_until_complete(self._loop.shutdown_asyncgens())
        self._loop.close()

    def _fail(self, how: str, stack: traceback.StackSummary) -> NoReturn:
        self._hung = True
        callers = ", called by ".join(frame.name for frame in stack[:-4:-1])
        pytest.fail(
            f"the driver hangs: after {self._patience:g} s a call still {how} in {callers}\n"
            + "".join(stack.format()[-6:]),
            pytrace=False,
        )


class BenchDisplay(BlockingDisplay):
    """A sign whose calls run on a bench."""

    def __init__(self, inner: Display[Any], bench: Bench) -> None:
        super().__init__(inner)
        self._bench = bench
        self.takes_frames = isinstance(inner, FrameDisplay)
        self.mute = type(inner)._ping is FrameDisplay._ping  # noqa: SLF001

    def _run(self, work: Callable[[], Awaitable[_R]]) -> _R:
        return self._bench.run(work)

    def close(self) -> None:
        self._bench.let_go(self._inner.close)


def _awaiting(coroutine: Any) -> Iterator[tuple[Any, int]]:
    while frame := getattr(coroutine, "cr_frame", None):
        yield frame, frame.f_lineno
        coroutine = coroutine.cr_await


def real_bench(patience: float) -> contextlib.closing[Bench]:
    """For a sign that is not in this process."""
    return contextlib.closing(Bench(asyncio.new_event_loop(), patience))


@contextlib.contextmanager
def virtual_bench(patience: float) -> Iterator[Bench]:
    """While it lasts, hosts and virtual cards go by its clock."""
    loop = _SkippingLoop()
    zero = datetime.now(UTC) - timedelta(seconds=loop.time())

    def monotonic() -> float:
        try:
            return asyncio.get_running_loop().time()
        except RuntimeError:
            return loop.time()

    with pytest.MonkeyPatch.context() as patch, contextlib.closing(Bench(loop, patience)) as bench:
        patch.setattr(timing, "monotonic", monotonic)
        patch.setattr(
            timing, "now", lambda zone=None: (zero + timedelta(0, loop.time())).astimezone(zone)
        )
        yield bench
