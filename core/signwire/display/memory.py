"""Giving the memory of heavy content back to the system."""

import asyncio
import contextlib
import sys
import weakref

_due = weakref.WeakSet[asyncio.AbstractEventLoop]()


def give_back_soon() -> None:
    """Call it when heavy content has been let go. Many calls at one moment cost as much as one."""
    if sys.platform == "linux" and (loop := asyncio.get_running_loop()) not in _due:
        _due.add(loop)
        loop.call_soon(_trim, loop)


def _trim(loop: asyncio.AbstractEventLoop) -> None:
    """By itself, glibc keeps all freed memory that lies below any small block still in use."""
    _due.discard(loop)
    with contextlib.suppress(ImportError, OSError, AttributeError):  # Other C libraries lack it.
        import ctypes

        ctypes.CDLL(None).malloc_trim(0)
