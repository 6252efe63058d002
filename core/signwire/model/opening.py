"""What `connect` and its kin return."""

from collections.abc import Awaitable, Callable, Generator
from typing import TYPE_CHECKING, Any, Generic, Protocol, TypeVar

from signwire.errors import InputError

_ADVICE = (
    "connect() and its kin are for asyncio: write `async with` or `await` before them. "
    "In ordinary code, use signwire.open() or signwire.open_fleet()."
)


class _Closable(Protocol):
    async def close(self) -> None: ...


_T = TypeVar("_T", bound=_Closable)


class Opening(Generic[_T]):
    """Await it and close the result yourself, or use it in `async with`."""

    def __init__(self, start: Callable[[], Awaitable[_T]]) -> None:
        self._start = start

    def __await__(self) -> Generator[Any, None, _T]:
        return self._start().__await__()

    async def __aenter__(self) -> _T:
        self._opened = await self._start()
        return self._opened

    async def __aexit__(self, *failure: object) -> None:
        await self._opened.close()

    if not TYPE_CHECKING:

        def __enter__(self):
            raise InputError(_ADVICE)

        __exit__ = None

        def __getattr__(self, name):
            raise AttributeError(f"there is no {name!r} yet. {_ADVICE}")
