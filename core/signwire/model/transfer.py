"""Progress, and honest failure, for whatever is sent in parts."""

from collections.abc import Callable
from types import TracebackType
from typing import Self

from signwire.errors import DecodeError, LinkError, RefusedError, TransferError

#: Called with the bytes done so far, and the total.
Progress = Callable[[int, int], None]


class Transfer:
    """A context for sending `total` bytes in parts, which reports them to `progress`.

    A failure after the first part becomes a TransferError that says `what` was interrupted.
    """

    def __init__(self, what: str, total: int, progress: Progress | None) -> None:
        self._what, self.total, self._progress = what, total, progress
        self._done = 0

    def reached(self, done: int) -> None:
        """Note that `done` bytes have been confirmed."""
        self._done = done
        if self._progress:
            self._progress(done, self.total)

    def __enter__(self) -> Self:
        return self

    def __exit__(
        self,
        kind: type[BaseException] | None,
        error: BaseException | None,
        trace: TracebackType | None,
    ) -> None:
        if self._done and isinstance(error, LinkError | RefusedError | DecodeError):
            failure = TransferError(
                f"{self._what} was interrupted after {self._done} of {self.total} bytes, "
                f"and can be run again: {error.message}",
                self._done,
                self.total,
            )
            raise failure.about(error.sign) from error
