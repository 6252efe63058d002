"""Checks of the wire: silence, refusals, echoes, neighbours, and damaged frames."""

import contextlib
import random
import uuid
from collections.abc import Sequence
from typing import ClassVar

import pytest

from signwire import (
    BlockingDisplay,
    DecodeError,
    InputError,
    NoReplyError,
    RefusedError,
    UnsupportedError,
)
from signwire.drivers.decoding import decode
from signwire.drivers.url import SignURL
from signwire.testing.bench import Bench, not_applicable, real_bench
from signwire.testing.expected import wrong_text
from signwire.testing.rig import Rig
from signwire.virtual import Faults, VirtualBus, VirtualCard, emulate
from signwire.wire import Struct
from signwire.wire.framing import Unframed


class ProtocolChecks(Rig):
    #: The driver's messages, each of which must survive encoding and decoding.
    messages: ClassVar[Sequence[type[Struct]]] = ()

    def test_the_same_url_works_over_a_socket(self) -> None:
        self._need_own_card()
        driver = self._driver
        transport = "udp" if driver.udp_port and not driver.tcp_port else "tcp"
        with real_bench(self.patience) as bench:
            url = self.url.replace("emu://", f"{transport}://127.0.0.1:0")
            emulator = bench.run(lambda: emulate(url))
            try:
                with self._open_on(bench, emulator.url) as sign:
                    assert sign.show("12").acknowledged == self._confirms
                    for _ in range(1000):
                        if emulator.card.image().getbbox():
                            return
                        bench.wait(0.01)
                    pytest.fail("the screen stayed dark")
            finally:
                bench.let_go(emulator.close)

    @pytest.mark.parametrize("firmware", ["old", "old-silent"])
    def test_old_firmware_fails_nothing_and_is_asked_only_once(
        self, bench: Bench, firmware: str
    ) -> None:
        try:
            url = SignURL.parse(self.url, {"firmware": firmware})
        except InputError:
            not_applicable("the driver has an option of its own with the name 'firmware'")
        rounds: list[list[str]] = []
        with (
            VirtualBus([url.text], name=uuid.uuid4().hex) as bus,
            self._open(bus, timeout=0.2, trace=lambda way, _: rounds[-1].append(way)) as sign,
        ):
            card = bus.cards[0]
            for _ in range(3):
                rounds.append([])
                self._converse(sign)
                assert card.image().getbbox()
                sign.clear()
                assert not card.image().getbbox()
        assert not card.warnings
        assert len(rounds[2]) <= len(rounds[1]) <= len(rounds[0])
        if self._confirms:
            assert rounds[2].count("sent") <= rounds[2].count("received"), "it still waits in vain"

    def test_silence_is_no_success(self, bus: VirtualBus) -> None:
        with self._open(bus, timeout=0.05, retries=0) as sign:
            sign.profile()
            bus.faults = Faults(drop=1)
            with pytest.raises(NoReplyError if self.answers else UnsupportedError):
                sign.ping()
            with contextlib.suppress(NoReplyError):
                assert not sign.show("12").acknowledged

    def test_a_refusal_is_no_success(self, bus: VirtualBus) -> None:
        with self._open(bus, timeout=0.05, retries=0) as sign:
            sign.profile()
            bus.faults = Faults(busy=1)
            with contextlib.suppress(RefusedError, NoReplyError):
                assert not sign.show("12").acknowledged

    def test_an_echo_is_no_reply(self, bus: VirtualBus) -> None:
        with self._open(bus, timeout=0.05, retries=0) as sign:
            bus.faults = Faults(echo=1, drop=1)
            with pytest.raises(NoReplyError if self.answers else UnsupportedError):
                sign.ping()

    def test_split_noisy_and_echoed_replies_are_understood(
        self, bus: VirtualBus, card: VirtualCard
    ) -> None:
        bus.faults = Faults(split=1, noise=1, echo=0.5, seed=1)
        with self._open(bus, timeout=0.2, retries=4) as sign:
            for number in range(12):
                sign.show(str(number))
            assert not (fault := wrong_text(card, "11", sign.profile())), fault

    def test_a_card_ignores_its_neighbours_frames(self, bus: VirtualBus) -> None:
        self._need_own_card()
        addresses = self._driver.addresses[:: self.address_span][:3][-2:]
        if len(addresses) < 2:
            not_applicable("the device has no address to tell it from another")
        bus.cards.clear()
        near, far = (bus.add(SignURL.parse(self.url, {"address": each})) for each in addresses)
        with self._open(bus, address=near.address) as sign:
            sign.show("12")
        assert near.image().getbbox(), "the card that was addressed stayed dark"
        assert not far.image().getbbox(), (
            f"a card with another address lit up: {far.address}, for content sent to "
            f"{near.address}. If one sign takes several addresses, set `address_span` in the test."
        )

    def test_frames_are_found_in_any_pieces(
        self, sign: BlockingDisplay, card: VirtualCard, sent: list[bytes]
    ) -> None:
        if self._driver.framer is Unframed:
            not_applicable("the driver has no framer")
        sign.show("12")
        sign.show("34")
        stream, make = b"".join(sent), card.url.driver.framer
        whole, framer = make().feed(stream), make()
        assert len(whole) >= len(sent)
        assert [frame for byte in stream for frame in framer.feed(bytes([byte]))] == whole

    def test_damaged_frames_raise_nothing(
        self, sign: BlockingDisplay, card: VirtualCard, sent: list[bytes], bench: Bench
    ) -> None:
        self._need_own_card()
        self._converse(sign)
        chance, driver = random.Random(0), card.url.driver

        async def feed() -> None:
            for _ in range(300):
                data = _damage(chance.choice(sent), chance)
                for frame in driver.framer().feed(data):
                    card.handle(frame)
                    card.busy(frame)
                if driver.decoder:
                    assert all(each.valid or each.error for each in decode(driver, data))

        bench.run(feed)  # A parser may loop for ever.
        assert card.image().size == (card.profile.width, card.profile.height)
        card.warnings.clear()

    def test_the_decoder_understands_the_driver(
        self, sign: BlockingDisplay, card: VirtualCard, sent: list[bytes]
    ) -> None:
        if not card.url.driver.decoder:
            not_applicable("the driver has no decoder")
        self._converse(sign)
        found = list(decode(card.url.driver, b"".join(sent)))
        assert {each.direction for each in found} == {"request", *["reply"] * self.answers}
        assert all(each.valid and each.command != "unknown" for each in found)

    def test_messages_survive_encoding_and_decoding(self) -> None:
        if not self.messages:
            not_applicable("the test names no `messages`")
        chance = random.Random(0)
        for kind in self.messages:
            for _ in range(20):
                message = kind.sample(chance)
                data = message.encode()
                assert kind.decode(data) == (message, b"")
                with contextlib.suppress(DecodeError):
                    kind.decode(_damage(data, chance))


def _damage(data: bytes, chance: random.Random) -> bytes:
    at = chance.randint(0, len(data))
    return (
        data[:at]
        + chance.randbytes(chance.choice((0, 1, 1, 4, 300)))
        + data[at + chance.choice((0, 1, 1, 9, 999)) :]
    )
