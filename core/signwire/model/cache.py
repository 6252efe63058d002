"""A cache for results that may be large, which is bounded by their bytes."""

import functools
import threading
from collections.abc import Callable
from typing import Any, TypeVar, cast

_F = TypeVar("_F", bound=Callable[..., Any])
#: What an entry takes beside what is weighed: its key, and the small objects of its result.
_ENTRY_BYTES = 8192


def cached(most_bytes: int, weigh: Callable[..., int]) -> Callable[[_F], _F]:
    """Like `lru_cache`, for positional arguments. The newest result is kept whatever its size.

    `weigh` is called with a result and its arguments, and returns the bytes that they hold.
    """

    def decorate(function: _F) -> _F:
        entries: dict[tuple[Any, ...], tuple[Any, int]] = {}
        lock, total = threading.Lock(), 0

        @functools.wraps(function)
        def call(*arguments: Any) -> Any:
            nonlocal total
            with lock:
                if entry := entries.pop(arguments, None):
                    entries[arguments] = entry
                    return entry[0]
            result = function(*arguments)
            entry = result, _ENTRY_BYTES + weigh(result, *arguments)
            with lock:
                if entries.setdefault(arguments, entry) is entry:
                    total += entry[1]
                while total > most_bytes and len(entries) > 1:
                    total -= entries.pop(next(iter(entries)))[1]
            return result

        return cast(_F, call)

    return decorate
