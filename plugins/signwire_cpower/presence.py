"""Judging what a card's play status says about its windows."""

from signwire_cpower.codec.status import PlayStatus

#: How far the card's timer may be from the host's clock.
_SLACK_SECONDS, _DRIFT = 1, 0.001
#: A timer that stands still can agree with the host once, but not twice.
_AGREEMENTS = 2


class Presence:
    """The program number shows a loss, and only a timer that began with our windows shows none.

    The number is 0 for windows, but also for an empty card, and for windows that were saved.
    """

    def __init__(self) -> None:
        #: When the sending of the whole screen began and ended.
        self._laid_out: tuple[float, float] | None = None
        self._agreements = 0
        self._program_played = False

    def laid_out(self, began: float, ended: float) -> None:
        self._laid_out, self._agreements = (began, ended), 0

    def changed(self) -> None:
        """A window has new content, which may start the timer again."""
        self._agreements = 0

    def judge(self, status: PlayStatus, now: float) -> bool | None:
        """Take the status of one poll. A loss is reported once, in case it is a misreading."""
        played, self._program_played = self._program_played, bool(status.program)
        if not status.program and self._began_with_ours(status.program_seconds, now):
            self._agreements += 1
            return True
        timed, self._agreements = self._agreements >= _AGREEMENTS, 0
        return False if timed or (status.program and not played) else None

    def _began_with_ours(self, seconds: float, now: float) -> bool:
        if self._laid_out is None or not seconds:
            return False
        (began, ended), slack = self._laid_out, _SLACK_SECONDS + _DRIFT * seconds
        return began - slack <= now - seconds <= ended + slack
