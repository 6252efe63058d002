"""The fixtures that the suite's checks share: a virtual card, and a sign that is open on it."""

import contextlib
import uuid
from collections.abc import Callable, Iterator
from typing import Any

import pytest

from signwire import BlockingDisplay
from signwire.drivers.driver import Driver
from signwire.drivers.url import SignURL
from signwire.testing.bench import Bench, BenchDisplay, not_applicable, virtual_bench
from signwire.testing.harmless import Harmless
from signwire.virtual import VirtualBus, VirtualCard


class Rig(Harmless):
    #: False for a sign that answers questions, but does not confirm what it is given to show.
    acknowledges = True
    #: How many addresses in a row one sign takes, as a board of several panels does.
    address_span = 1

    @property
    def _confirms(self) -> bool:
        return self.answers and self.acknowledges

    @property
    def _driver(self) -> Driver:
        return SignURL.parse(self.url).driver

    @pytest.fixture
    def bench(self) -> Iterator[Bench]:
        with virtual_bench(self.patience) as bench:
            self._bench = bench
            yield bench

    @pytest.fixture
    def bus(self, bench: Bench) -> Iterator[VirtualBus]:
        with VirtualBus([self.url], name=uuid.uuid4().hex) as bus:
            yield bus
        broken = [warning for card in bus.cards for warning in card.warnings]
        assert not broken, f"the driver sent what the manual forbids: {broken}"

    @pytest.fixture
    def card(self, bus: VirtualBus) -> VirtualCard:
        return bus.cards[0]

    @pytest.fixture
    def sign(self, bench: Bench, bus: VirtualBus, sent: list[bytes]) -> Iterator[BlockingDisplay]:
        with self._open(bus, trace=lambda way, frame: sent.append(frame)) as sign:
            sign.profile()
            sent.clear()
            yield sign

    def _open(self, bus: VirtualBus, **options: Any) -> BenchDisplay:
        url = self.url.replace("emu://", f"emu://{bus.name}")
        sign = self._open_on(self._bench, url, **options)
        if not (sign.takes_frames or self._driver.card):
            sign.close()
            not_applicable("the driver has no virtual card")
        return sign

    def _need_own_card(self) -> None:
        if not self._driver.card:
            not_applicable("the driver has no virtual card to read its bytes")

    @contextlib.contextmanager
    def _another(self, **options: Any) -> Iterator[tuple[BlockingDisplay, VirtualCard]]:
        """A second sign, with a new card of its own."""
        with (
            VirtualBus([self.url], name=uuid.uuid4().hex) as bus,
            self._open(bus, **options) as sign,
        ):
            yield sign, bus.cards[0]

    def _bytes_of(self, call: Callable[[BlockingDisplay], object]) -> bytes:
        """What a call puts on the wire. Each is a new sign's first, so that counters are alike."""
        frames: list[bytes] = []
        with self._another(trace=lambda way, frame: frames.append(frame)) as (sign, _):
            call(sign)
        return b"".join(frames)

    def _converse(self, sign: BlockingDisplay) -> None:
        sign.show("12")
        if self.answers:
            sign.info()
