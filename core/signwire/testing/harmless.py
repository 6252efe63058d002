"""The part of the suite that changes nothing, and so may run on a real sign:

pytest --pyargs signwire.testing.harmless --signwire-url URL
"""

import contextlib
from collections.abc import Iterator
from typing import Any

import pytest

import signwire
from signwire import Ability, BlockingDisplay, InputError, Zone
from signwire.testing.bench import Bench, BenchDisplay, not_applicable, real_bench, virtual_bench


class Harmless:
    """Read-only checks of the sign at `url`, or at `--signwire-url` if that has the same driver."""

    url: str
    #: False for a sign that never replies. Its receipts must then say so. A FrameDisplay that
    #: has no `_ping` is known to be one.
    answers = True
    #: The seconds after which a call counts as hung.
    patience: float = 30

    @pytest.fixture
    def sent(self) -> list[bytes]:
        return []

    @pytest.fixture
    def any_sign(
        self, request: pytest.FixtureRequest, sent: list[bytes]
    ) -> Iterator[BlockingDisplay]:
        real: str | None = request.config.getoption("signwire_url", None)
        own: str | None = getattr(self, "url", None)
        url = real if real and (not own or own.split("+")[0] == real.split("+")[0]) else own
        if url is None:
            pytest.skip("name a sign with --signwire-url")
        with (
            (virtual_bench if "+emu://" in url else real_bench)(self.patience) as bench,
            self._open_on(bench, url, trace=lambda way, frame: sent.append(frame)) as sign,
        ):
            yield sign

    def _open_on(self, bench: Bench, url: str, **options: Any) -> BenchDisplay:
        sign = bench.open(url, **options)
        self.answers &= not sign.mute
        return sign

    def test_ping_asks_the_card(self, any_sign: BlockingDisplay, sent: list[bytes]) -> None:
        if not self.answers:
            with pytest.raises(signwire.UnsupportedError):
                any_sign.ping()
            return
        any_sign.ping()
        assert len(sent) >= 2, "a ping needs a request and a reply"

    def test_info_agrees_with_the_profile(self, any_sign: BlockingDisplay) -> None:
        try:
            info, profile = any_sign.info(), any_sign.profile()
        except signwire.UnsupportedError:
            if self.answers:
                raise
            not_applicable("the sign never replies, and its driver tells no state")
        assert (info.model, info.colors) == (profile.model, profile.colors)
        assert info.brightness is None or 0 <= info.brightness <= 100

    def test_declared_queries_answer(self, any_sign: BlockingDisplay) -> None:
        abilities = any_sign.profile().abilities
        # Old firmware may lack what its model has.
        if Ability.SENSORS in abilities:
            with contextlib.suppress(signwire.UnsupportedError):
                assert isinstance(any_sign.read_sensors(), signwire.Readings)
        if Ability.FILE_LIST in abilities:
            with contextlib.suppress(signwire.UnsupportedError):
                assert all(file.name and file.size >= 0 for file in any_sign.list_files())

    def test_a_zone_off_the_screen_sends_nothing(
        self, any_sign: BlockingDisplay, sent: list[bytes]
    ) -> None:
        profile = any_sign.profile()
        sent.clear()
        with pytest.raises(InputError):
            any_sign.show(Zone("X", x=profile.width, width=8))
        assert not sent


class TestSign(Harmless):
    """For running this module by itself."""
