"""What the core does for a card that tells little, or lacks a command."""

import pytest

import signwire
from signwire import FitError, InputError, NoReplyError
from signwire.content.scene import as_scene
from signwire.drivers.registry import registry
from signwire.drivers.url import SignURL
from signwire.fitting.scene import fit
from signwire.sdk import CardFont

pytestmark = pytest.mark.fake_time
LATIN, CHINESE = CardFont(16, 8, 0), CardFont(24, 0, 24)


@pytest.fixture
def told_fonts(monkeypatch):
    """Has C-Power cards report these fonts."""

    def tell(fonts):
        async def probe(self):
            return fonts

        kind = registry().get("drivers", "cpower").display
        monkeypatch.setattr(kind, "_probe_fonts", probe)

    return tell


@pytest.mark.parametrize(
    ("option", "fonts"),
    [
        ("6x8,16", [(8, 6, 0), (16, 8, 16)]),
        ("16X24", [(24, 16, 24)]),
        ("none", []),
    ],
)
def test_a_font_is_stated_by_its_height_or_its_cell(option, fonts):
    assert list(SignURL.parse(f"bx5k+emu://?fonts={option}").profile().fonts) == fonts


@pytest.mark.parametrize("option", ["fonts=x8", "fonts=6x", "fonts=6x8x2", "firmware=older"])
def test_a_bad_font_or_firmware_is_named(option):
    with pytest.raises(InputError, match=option.partition("=")[0]):
        SignURL.parse(f"bx5k+emu://?{option}")


@pytest.mark.parametrize(("told", "assumed"), [([LATIN], ()), (None, ("fonts",))])
async def test_info_lists_the_fonts_and_marks_them_if_they_are_assumed(told_fonts, told, assumed):
    told_fonts(told)
    async with signwire.connect("cpower+emu://?size=64x32&color=rg&model=5200") as sign:
        info = await sign.info()
        assert info.assumed == assumed
        assert list(info.fonts) == (told or list(sign.url.profile().fonts))


async def test_text_gets_only_a_font_that_has_all_its_characters():
    profile = SignURL.parse("bx5k+emu://?model=5k1&size=128x32").profile(None, (LATIN, CHINESE))
    assert fit(as_scene("A1"), profile).areas[0].text.font == LATIN
    assert fit(as_scene("出口"), profile).areas[0].text.font == CHINESE
    with pytest.raises(FitError, match="no one font on the card has all"):
        fit(as_scene("出口 A1"), profile)


async def test_a_card_that_answers_a_ping_is_not_said_to_have_the_wrong_address(new_bus):
    bus = new_bus("bx5k+emu://?size=64x16&color=rg&model=5k1")
    card, handle = bus.cards[0], bus.cards[0].handle
    card.handle = lambda frame: None if b"\xa3\x02" in frame else handle(frame)
    async with signwire.connect(bus.urls[0]) as sign:
        with pytest.raises(NoReplyError, match=r"2 s, but the card answers a ping\. Its firmware"):
            await sign.set_brightness(50)
        card.handle = lambda frame: None
        with pytest.raises(NoReplyError, match="has answered before. Check its power"):
            await sign.set_brightness(50)
