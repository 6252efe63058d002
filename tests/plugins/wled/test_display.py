"""A WLED device as a sign."""

import asyncio

import pytest
from PIL import Image

import signwire
from signwire import InputError, Picture, RefusedError, Text

pytestmark = pytest.mark.fake_time
URL = "wled+emu://?size=32x8"


async def test_a_picture_stays_after_the_sign_is_closed():
    async with signwire.connect(URL) as sign:
        assert not (await sign.show("12")).acknowledged
        before = sign.virtual.image()
    sign.virtual.advance(3600)
    assert before.getbbox() and sign.virtual.image() == before


async def test_clearing_holds_darkness_and_release_gives_the_device_back():
    async with signwire.connect(URL) as sign:
        await sign.clear()
        sign.virtual.advance(60)
        assert sign.virtual.live
        await sign.native.release()
        assert not sign.virtual.live


@pytest.mark.parametrize(
    ("wiring", "chain"),
    [  # The picture is 1 2 3 over 4 5 6.
        ("", "123456"),
        ("zigzag", "123654"),
        ("columns", "142536"),
        ("columns&zigzag", "145236"),
        ("start=top-right", "321654"),
        ("start=bottom-left&zigzag", "456321"),
        ("start=top-right&columns&zigzag", "365214"),
        ("start=bottom-right&columns", "635241"),
    ],
)
async def test_pixels_go_in_the_order_of_the_chain(wiring, chain):
    picture = Image.frombytes("RGB", (3, 2), bytes(c for n in range(1, 7) for c in (40 * n, 0, 0)))
    sent = []
    url = f"wled+emu://?size=3x2&{wiring}"
    async with signwire.connect(url, trace=lambda _, frame: sent.append(frame)) as sign:
        await sign.show(Picture(picture))
        assert "".join(str(red // 40) for red in sent[-1][10::3]) == chain
        assert sign.virtual.image().tobytes() == picture.tobytes()


async def test_nothing_lights_a_device_that_was_switched_off():
    async with signwire.connect(URL) as sign:
        await sign.show(Text("A LONG LINE OF TEXT", effect="scroll-left"))
        await sign.set_power(False)
        await asyncio.sleep(15)
        await sign.set_brightness(0)
        await sign.show("12")
        assert not (sign.virtual.power or sign.virtual.live)
        assert (await sign.native.read_state()).brightness == 1
        await sign.set_power(True)
        assert sign.virtual.image() == (await sign.preview("12")).image


@pytest.mark.parametrize(
    ("field", "value", "cause"), [("on", False, "off"), ("override", 2, "ignore")]
)
async def test_a_device_that_would_show_nothing_is_an_error(field, value, cause):
    async with signwire.connect(URL) as sign:
        setattr(sign.virtual, field, value)
        with pytest.raises(RefusedError, match=cause):
            await sign.show("12")
        assert not sign.virtual.live


async def test_the_hold_comes_back_after_a_power_cut():
    async with signwire.connect(URL) as sign:
        await sign.show("12")
        sign.virtual.power_cycle()
        await sign.show("34")
        sign.virtual.advance(60)
        assert sign.virtual.image().getbbox()
        await sign.show(Text("A LONG LINE OF TEXT", effect="scroll-left"))
        sign.virtual.power_cycle()
        await asyncio.sleep(11)
    sign.virtual.advance(60)
    assert sign.virtual.live


@pytest.mark.parametrize(
    ("device", "cause"), [("size=16x16", "is a 16x16 matrix"), ("size=8x8&zigzag", "has 64 LEDs")]
)
async def test_a_wrong_size_is_refused(new_bus, device, cause):
    bus = new_bus(f"wled+emu://?{device}")
    async with signwire.connect(f"wled+emu://{bus.name}?size=32x8") as sign:
        with pytest.raises(InputError, match=cause):
            await sign.show("12")
    assert not bus.cards[0].live


@pytest.mark.parametrize(
    ("url", "cause"),
    [("wled+tcp://127.0.0.1:9", "wled.udp"), ("wled+emu://?size=256x128", "at most 16384")],
)
async def test_a_url_that_no_device_can_have_is_refused(url, cause):
    with pytest.raises(InputError, match=cause):
        await signwire.connect(url)


async def test_a_kept_fleet_restores_the_picture_at_its_next_poll(tmp_path):
    (path := tmp_path / "fleet.toml").write_text(f'[signs.hall]\nurl = "{URL}"\n')
    async with signwire.connect_fleet(path, keep=True, poll=10) as fleet:
        await fleet.show("12")
        card = fleet["hall"].virtual
        await asyncio.sleep(15)
        before = card.image()
        card.power_cycle()
        await asyncio.sleep(11)
        assert before.getbbox() and card.image() == before
