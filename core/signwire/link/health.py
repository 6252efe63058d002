"""Whether a sign answers, how quickly, and how long one that does not is left alone."""

#: The wait for a reply that is allowed at the least, and to a card that has never answered.
_SHORTEST_WAIT, _FIRST_WAIT = 0.12, 0.2
#: With each quicker reply, this much of the slowest is still remembered.
_MEMORY = 0.9


class Health:
    """A sign that keeps failing rests for longer each time, to keep a shared line free."""

    def __init__(self, timeout: float) -> None:
        #: The requests in a row that went unanswered.
        self.failures = 0
        #: All the requests that were answered, refusals too.
        self.answers = 0
        #: The seconds that the last answered request took.
        self.latency: float | None = None
        self.longest_rest = 30.0
        self._timeout = timeout
        self._rest_until = 0.0
        self._slowest: float | None = None

    @property
    def usual_wait(self) -> float:
        """The seconds after a request has left within which this card's replies have come."""
        return _FIRST_WAIT if self._slowest is None else max(_SHORTEST_WAIT, 2 * self._slowest)

    def measured(self, seconds: float) -> None:
        self._slowest = max(seconds, _MEMORY * (self._slowest or 0))

    def answered(self) -> None:
        self.failures = 0
        self.answers += 1

    def failed(self, now: float) -> None:
        self.failures += 1
        rest = self._timeout * 2 ** min(self.failures - 1, 10)
        self._rest_until = now + min(rest, self.longest_rest)

    def reset(self) -> None:
        self.failures = 0

    def rest(self, now: float) -> float:
        """The seconds until the sign is to be tried again. One failure earns no rest."""
        return max(0, self._rest_until - now) if self.failures > 1 else 0
