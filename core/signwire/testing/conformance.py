"""What every driver must do, checked against its own virtual card."""

import contextlib
import random
import threading
import uuid
from collections.abc import Iterator, Sequence
from typing import ClassVar

import pytest
from PIL import Image, ImageChops

import signwire
from signwire import (
    Ability,
    BlockingDisplay,
    Clock,
    Colors,
    DecodeError,
    FitError,
    InputError,
    NoReplyError,
    Picture,
    RefusedError,
    Scene,
    Text,
    UnsupportedError,
    Zone,
)
from signwire.content.zone import MAX_ZONES
from signwire.display.blocking import run
from signwire.drivers.decoding import decode
from signwire.drivers.url import SignURL
from signwire.model.color import Color
from signwire.model.profile import Bitmaps
from signwire.testing.abilities import CHECKS, check_files
from signwire.testing.harmless import Harmless
from signwire.virtual import Faults, VirtualBus, VirtualCard, emulate
from signwire.wire import Struct

#: What some card or other takes for an escape, an end or a field.
_HOSTILE = ["\\C2", "\\n", "\\DH", "a\0b", "\x1b\x04", "\x1c1", "{x}%H", "¥Z[", "\u8846C"]


class Conformance(Harmless):
    """Subclass it as `TestSomething`, and set `url` to that of a virtual sign."""

    #: The driver's messages, each of which must survive encoding and decoding.
    messages: ClassVar[Sequence[type[Struct]]] = ()
    #: The name and the bytes of a file that the card takes, if it has the ability 'files'.
    sample_file: ClassVar[tuple[str, bytes]] = ("TEST.BIN", bytes(range(256)) * 6)

    @pytest.fixture
    def bus(self) -> Iterator[VirtualBus]:
        with VirtualBus([self.url], name=uuid.uuid4().hex) as bus:
            yield bus
        broken = [warning for card in bus.cards for warning in card.warnings]
        assert not broken, f"the driver sent what the manual forbids: {broken}"

    @pytest.fixture
    def card(self, bus: VirtualBus) -> VirtualCard:
        return bus.cards[0]

    @pytest.fixture
    def sign(self, bus: VirtualBus, sent: list[bytes]) -> Iterator[BlockingDisplay]:
        with self._open(bus, trace=lambda way, frame: sent.append(frame)) as sign:
            sign.profile()
            sent.clear()
            yield sign

    def _open(self, bus: VirtualBus, **options: object) -> BlockingDisplay:
        url = self.url.replace("emu://", f"emu://{bus.name}")
        return signwire.open(url, **options)  # type: ignore[arg-type]

    def _converse(self, sign: BlockingDisplay) -> None:
        sign.show("12")
        if self.answers:
            sign.info()

    def test_the_same_url_works_over_a_socket(self) -> None:
        emulator = run(lambda: emulate(self.url.replace("emu://", "tcp://127.0.0.1:0")))
        lit = threading.Event()
        emulator.bus.on_change = lambda: lit.set() if emulator.card.image().getbbox() else None
        try:
            with signwire.open(emulator.url) as sign:
                assert sign.show("12").acknowledged == self.answers
                assert lit.wait(10)
        finally:
            run(emulator.close)

    def test_text_lights_the_screen_and_clear_darkens_it(
        self, sign: BlockingDisplay, card: VirtualCard
    ) -> None:
        assert sign.show("12").acknowledged == self.answers
        first = card.image()
        sign.show("34")
        assert first.getbbox()
        assert card.image() != first
        sign.clear()
        assert not card.image().getbbox()

    def test_unchanged_content_costs_no_bytes(self, sign: BlockingDisplay) -> None:
        assert sign.show("12").bytes_sent
        assert bool(sign.show("12").bytes_sent) != self.answers  # Without a reply, it may be lost.

    def test_live_content_leaves_the_flash_alone(
        self, sign: BlockingDisplay, card: VirtualCard
    ) -> None:
        sign.show("12")
        sign.show(Clock())
        sign.clear()
        assert card.flash_writes == 0

    def test_closing_leaves_the_screen_as_it_is(
        self, sign: BlockingDisplay, card: VirtualCard
    ) -> None:
        sign.show("12")
        before = card.image()
        sign.close()
        assert card.image() == before

    def test_a_picture_arrives_pixel_for_pixel(
        self, sign: BlockingDisplay, card: VirtualCard
    ) -> None:
        profile = sign.profile()
        for x in (0, profile.x_step * 3):
            picture = _noise(profile.width - x, profile.height, profile.colors)
            if profile.bitmaps is Bitmaps.NONE:
                with pytest.raises(FitError):
                    sign.show(Picture(picture))
                return
            sign.show(Zone(Picture(picture), x=x))
            expected = picture.crop((-x, 0, picture.width, picture.height))
            assert not ImageChops.difference(card.image(), expected).getbbox()

    def test_every_colour_stays_lit(self, sign: BlockingDisplay, card: VirtualCard) -> None:
        for color in ("red", "green", "blue", "white", "#000010"):
            sign.show(Text("8", color=color))
            assert card.image().getbbox(), f"{color} went dark"

    def test_the_screen_depends_only_on_the_last_scene(
        self, sign: BlockingDisplay, card: VirtualCard
    ) -> None:
        scenes = [Scene.columns("1"), Scene.columns("4")]
        if sign.profile().max_zones > 1:
            scenes += [
                Scene.columns("1", "2"),
                Scene.columns("1", "3"),
                Scene([Zone("3", x="50%")]),
            ]
        for scene in (*scenes, *reversed(scenes)):
            sign.show(scene)
            assert card.image() == sign.preview(scene).image

    def test_a_clock_is_shown(self, sign: BlockingDisplay, card: VirtualCard) -> None:
        sign.show(Clock("%H:%M"))
        assert card.image().getbbox()

    def test_every_declared_effect_is_taken(self, sign: BlockingDisplay) -> None:
        for effect in sorted(sign.profile().effects):
            assert sign.show(Text("12", effect=effect)).acknowledged == self.answers

    def test_the_card_times_content_out_if_it_says_so(
        self, sign: BlockingDisplay, card: VirtualCard
    ) -> None:
        receipt = sign.show("12", ttl=30)
        card.advance(20)
        assert card.image().getbbox()
        card.advance(20)
        by_host = any("ttl" in note for note in receipt.adaptations)
        assert by_host or not card.image().getbbox()

    @pytest.mark.parametrize("words", _HOSTILE, ids=ascii)
    def test_text_stays_text(self, sign: BlockingDisplay, card: VirtualCard, words: str) -> None:
        try:
            sign.show(Text(f"{words}7", color="red"))
        except FitError:
            assert not card.image().getbbox()
            return
        if shown := card.text():
            printable = "".join(filter(str.isprintable, words))
            assert "".join(shown.split()) == f"{printable}7"
        assert card.image().getbbox()
        assert not card.image().getchannel("G").getbbox(), "the text changed its own colour"

    def test_too_many_zones_send_nothing(self, sign: BlockingDisplay, sent: list[bytes]) -> None:
        """Zones with pages cannot share an area, unless the host turns them anyway."""
        profile = sign.profile()
        try:
            pages = [["8", "1"]] * (profile.max_zones + 1)
            receipt = sign.show(Scene.columns(*pages))
        except InputError:
            assert not sent
        else:
            assert profile.bitmaps is Bitmaps.ONE
            assert any("drawn together" in note for note in receipt.adaptations)

    def test_still_zones_are_drawn_together(
        self, sign: BlockingDisplay, card: VirtualCard, sent: list[bytes]
    ) -> None:
        profile = sign.profile()
        count, step = profile.max_zones + 1, profile.x_step
        across = profile.width // step
        if count > min(MAX_ZONES, across * profile.height):
            pytest.skip("no scene has more zones than this card")
        dot = Picture(Image.new("RGB", (step, 1), "red"))
        places = [(index % across * step, index // across) for index in range(count)]
        scene = Scene([Zone(dot, x=x, y=y, width=step, height=1) for x, y in places])
        if profile.bitmaps is Bitmaps.NONE:
            with pytest.raises(FitError):
                sign.show(scene)
            assert not sent
        else:
            sign.show(scene)
            assert card.image().getchannel("R").histogram()[255] == count * step

    @pytest.mark.parametrize("length", [200, 510, 1030, 10_000])
    def test_long_text_is_shown_or_refused_whole(
        self, sign: BlockingDisplay, card: VirtualCard, sent: list[bytes], length: int
    ) -> None:
        try:
            sign.show("8" * length)
        except FitError:
            assert not sent
        else:
            assert card.image().getbbox()

    @pytest.mark.parametrize("ability", list(Ability), ids=str)
    def test_ability_is_as_declared(
        self, sign: BlockingDisplay, card: VirtualCard, ability: Ability
    ) -> None:
        declared = sign.profile().abilities
        # An old card may lack what its model has, and then the driver must say just that.
        allowed = contextlib.suppress(UnsupportedError) if card.old else contextlib.nullcontext()
        with allowed if ability in declared else pytest.raises(UnsupportedError):
            if ability in CHECKS:
                CHECKS[ability](sign, card)
            elif ability is Ability.FILES or {ability, Ability.FILES} <= declared:
                check_files(sign, *self.sample_file, listed=ability is Ability.FILE_LIST)
            else:
                sign.list_files()

    @pytest.mark.parametrize("firmware", ["old", "old-silent"])
    def test_old_firmware_fails_nothing_and_is_asked_only_once(self, firmware: str) -> None:
        try:
            url = SignURL.parse(self.url, {"firmware": firmware})
        except InputError:
            pytest.skip("the driver has an option of its own with the name 'firmware'")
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
        if self.answers:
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
            assert card.image() == sign.preview("11").image

    def test_a_card_ignores_its_neighbours_frames(self, bus: VirtualBus) -> None:
        addresses = bus.cards[0].url.driver.addresses
        bus.cards.clear()
        near, far = (bus.add(SignURL.parse(self.url, {"address": each})) for each in addresses[1:3])
        with self._open(bus, address=near.address) as sign:
            sign.show("12")
        assert near.image().getbbox()
        assert not far.image().getbbox()

    def test_frames_are_found_in_any_pieces(
        self, sign: BlockingDisplay, card: VirtualCard, sent: list[bytes]
    ) -> None:
        sign.show("12")
        sign.show("34")
        stream, make = b"".join(sent), card.url.driver.framer
        whole, framer = make().feed(stream), make()
        assert len(whole) >= len(sent)
        assert [frame for byte in stream for frame in framer.feed(bytes([byte]))] == whole

    def test_damaged_frames_raise_nothing(
        self, sign: BlockingDisplay, card: VirtualCard, sent: list[bytes]
    ) -> None:
        self._converse(sign)
        chance, driver = random.Random(0), card.url.driver
        for _ in range(300):
            data = _damage(chance.choice(sent), chance)
            for frame in driver.framer().feed(data):
                card.handle(frame)
                card.busy(frame)
            if driver.decoder:
                assert all(each.valid or each.error for each in decode(driver, data))
        assert card.image().size == (card.profile.width, card.profile.height)
        card.warnings.clear()

    def test_the_decoder_understands_the_driver(
        self, sign: BlockingDisplay, card: VirtualCard, sent: list[bytes]
    ) -> None:
        self._converse(sign)
        if card.url.driver.decoder:
            found = list(decode(card.url.driver, b"".join(sent)))
            assert {each.direction for each in found} == {"request", *["reply"] * self.answers}
            assert all(each.valid and each.command != "unknown" for each in found)

    def test_messages_survive_encoding_and_decoding(self) -> None:
        chance = random.Random(0)
        for kind in self.messages:
            for _ in range(20):
                message = kind.sample(chance)
                data = message.encode()
                assert kind.decode(data) == (message, b"")
                with contextlib.suppress(DecodeError):
                    kind.decode(_damage(data, chance))


def _noise(width: int, height: int, colors: Colors) -> Image.Image:
    """Random pixels in colours that every format for such a panel keeps exactly."""
    chance = random.Random(width)
    shades = [bytes(Color.from_bits(bits)) for bits in range(2**colors.channels)]
    return Image.frombytes(
        "RGB", (width, height), b"".join(chance.choices(shades, k=width * height))
    )


def _damage(data: bytes, chance: random.Random) -> bytes:
    at = chance.randint(0, len(data))
    return (
        data[:at]
        + chance.randbytes(chance.choice((0, 1, 1, 4, 300)))
        + data[at + chance.choice((0, 1, 1, 9, 999)) :]
    )
