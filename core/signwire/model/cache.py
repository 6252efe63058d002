"""A cache for results that may be large, which is bounded by their bytes."""

import contextlib
import functools
import weakref
from collections.abc import Callable
from typing import Any, TypeVar, cast

from signwire.model.home import lasting_lock

_F = TypeVar("_F", bound=Callable[..., Any])
#: What an entry takes beside what is weighed: its key, and the small objects of its result.
_ENTRY_BYTES = 8192


def cached(most_bytes: int, weigh: Callable[..., int]) -> Callable[[_F], _F]:
    """Like `lru_cache`, for positional arguments, but it holds `most_bytes` of results.

    `weigh` is called with a result and its arguments, and returns the bytes that they hold. A
    result that no longer fits is still found while it is in use, if it takes weak references.
    """

    def decorate(function: _F) -> _F:
        entries: dict[tuple[Any, ...], tuple[Any, int]] = {}
        in_use = weakref.WeakValueDictionary[tuple[Any, ...], Any]()
        lock, total = lasting_lock(), 0

        @functools.wraps(function)
        def call(*arguments: Any) -> Any:
            nonlocal total
            with lock:
                if entry := entries.pop(arguments, None):
                    entries[arguments] = entry
                    return entry[0]
                if in_use and (result := in_use.get(arguments)) is not None:
                    return result
            result = function(*arguments)
            entry = result, _ENTRY_BYTES + weigh(result, *arguments)
            with lock:
                if entries.setdefault(arguments, entry) is entry:
                    total += entry[1]
                while total > most_bytes:
                    key = arguments if entry[1] > most_bytes else next(iter(entries))
                    dropped, size = entries.pop(key)
                    total -= size
                    if size > 2 * _ENTRY_BYTES:
                        with contextlib.suppress(TypeError):
                            in_use[key] = dropped
            return result

        return cast(_F, call)

    return decorate
