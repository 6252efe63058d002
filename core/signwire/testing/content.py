"""Checks of plain live content: that it appears, stays text, and goes when it should."""

import pytest

from signwire import BlockingDisplay, Clock, FitError, Text
from signwire.testing.bench import Bench
from signwire.testing.expected import wrong_text
from signwire.testing.rig import Rig
from signwire.virtual import VirtualCard

#: What some card or other takes for an escape, an end or a field.
_HOSTILE = ["\\C2", "\\n", "\\DH", "a\0b", "\x1b\x04", "\x1c1", "{x}%H", "¥Z[", "\u8846C"]


class ContentChecks(Rig):
    def test_text_lights_the_screen_and_clear_darkens_it(
        self, sign: BlockingDisplay, card: VirtualCard
    ) -> None:
        for words in ("12", "34"):
            assert sign.show(words).acknowledged == self._confirms
            assert not (fault := wrong_text(card, words, sign.profile())), fault
        sign.clear()
        assert not card.image().getbbox(), "the screen is still lit after a clear"

    def test_unchanged_content_costs_no_bytes(self, sign: BlockingDisplay) -> None:
        assert sign.show("12").bytes_sent
        again = sign.show("12")
        # Unconfirmed content may be lost, so it may be sent again.
        assert again.unchanged or not self._confirms
        assert bool(again.bytes_sent) != again.unchanged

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

    def test_every_colour_stays_lit(self, sign: BlockingDisplay, card: VirtualCard) -> None:
        for color in ("red", "green", "blue", "white", "#000010"):
            sign.show(Text("8", color=color))
            assert card.image().getbbox(), f"{color} went dark"

    def test_a_clock_is_shown(self, sign: BlockingDisplay, card: VirtualCard) -> None:
        sign.show(Clock("%H:%M"))
        assert card.image().getbbox()

    def test_the_card_times_content_out_if_it_says_so(
        self, sign: BlockingDisplay, card: VirtualCard, bench: Bench
    ) -> None:
        sign.show("12", ttl=30)
        bench.wait(20)
        assert card.image().getbbox(), "the content went before its time"
        bench.wait(20)
        assert not card.image().getbbox(), "the content outlived its ttl"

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
