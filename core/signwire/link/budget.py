"""Keeping work that can wait within a share of a wire's time."""


class Budget:
    """Hands out starting times, so far apart that the work fills only `share` of the time."""

    def __init__(self, share: float) -> None:
        self._share = share
        self._free_at = 0.0

    def book(self, earliest: float, seconds: float) -> float:
        """The time at which work that is expected to take `seconds` may start."""
        start = max(earliest, self._free_at)
        self._free_at = start + seconds / self._share
        return start
