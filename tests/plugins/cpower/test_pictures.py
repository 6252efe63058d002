"""Pictures and drawn text that move."""

import attrs
import pytest
from PIL import Image

import signwire
from signwire import FitError, Picture, Text, Zone
from signwire.content.scene import as_scene
from signwire.drivers.decoding import decode
from signwire.fitting.scene import fit
from signwire_cpower.codec.image import SimpleImage
from signwire_cpower.driver import DRIVER

LONG = "Żółta łódź płynie " * 6


def last_picture(sent):
    *_, last = decode(DRIVER, b"".join(sent))
    return last.fields.get("items", [last.fields])[-1]


@pytest.mark.parametrize("content", [Text("Привет"), Picture(Image.new("RGB", (8, 8), "red"))])
@pytest.mark.parametrize(
    ("effect", "fields"),
    [("static", ("draw", 1, 0xFFFF)), ("scroll-left", ("endless-left", 5, 0)),
     ("slide-up", ("move-up", 5, 3)), ("blink", ("blink", 5, 3))],
)  # fmt: skip
def test_a_picture_that_fits_takes_its_effect(sign, sent, content, effect, fields):
    sign.show(attrs.evolve(content, effect=effect), strict=True)
    found = last_picture(sent)
    assert (found["effect"], found["speed"], found["stay"]) == fields


def test_the_model_of_2011_keeps_its_pictures_still(opened, sent):
    receipt = opened(model="1200").show(Text("Привет", effect="scroll-left"))
    assert receipt.adaptations == ("the effect scroll-left is shown as static",)
    assert last_picture(sent)["effect"] == "draw"


@pytest.mark.parametrize(
    ("effect", "hold", "shown"),
    [("slide-left", 3, "move-left"), ("slide-left", 0.2, "draw"), ("scroll-left", 3, "draw")],
)
def test_pages_that_the_host_turns_move_only_if_they_can_be_read(sign, sent, effect, hold, shown):
    sign.show(Zone([Text(words, effect=effect, hold=hold) for words in ("Да", "Нет")]))
    assert last_picture(sent)["effect"] == shown


@pytest.mark.parametrize(
    ("content", "named"),
    [(Text(LONG), True), (Text(LONG, effect="scroll-left"), True),
     (Text(LONG, overflow="page"), False), (Zone([LONG, "Да"]), False)],
)  # fmt: skip
def test_the_receipt_names_the_option_where_it_would_help(sign, content, named):
    assert ("scroll_pictures=true" in " ".join(sign.show(content).adaptations)) is named


@pytest.mark.fake_time
@pytest.mark.parametrize(("effect", "way"), [("scroll-left", 1), ("scroll-right", -1)])
async def test_with_the_option_a_long_line_is_one_wide_picture(sent, effect, way):
    url, text = "cpower+emu://?size=128x16&color=rg&scroll_pictures=true", Text(LONG, effect=effect)
    async with signwire.connect(url, trace=sent) as sign:
        await sign.show(text, strict=True)
        pages = fit(as_scene(text), await sign.profile()).areas[0].pages
        assert len(pages) > 3
        for page in pages[:3]:
            assert sign.virtual.image().tobytes() == page.rgb
            sign.virtual.advance(128.5 / 32 if page is pages[0] else 128 / 32)
    # The picture starts where the text does, whichever way it runs.
    strip = SimpleImage.decode(bytes.fromhex(last_picture(sent)["image"]))[0].image()
    assert strip.crop((0, 0, 128, 16)).tobytes() == pages[::way][0].rgb


@pytest.mark.parametrize(("size", "cause"), [("128x32", "a window takes"), ("128x16", "px wide")])
def test_a_line_too_long_for_one_picture_sends_nothing(opened, sent, size, cause):
    with pytest.raises(FitError, match=f"{cause}.*Shorten the text"):
        opened(size=size, scroll_pictures=True).show("Привет " * (300 if "32" in size else 1400))
    assert sent == []
