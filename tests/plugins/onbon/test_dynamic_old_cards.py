"""Cards that know only their manual, and current cards that must not be taken for such."""

import pytest

import signwire
from signwire import InputError, RefusedError, UnsupportedError
from signwire.sdk import Bitmap
from signwire.virtual import VirtualBus, emulate
from signwire_onbon.dynamic.codec import frame, general
from signwire_onbon.refusals import Error

on_fake_time = pytest.mark.fake_time
MODELS = {"bx5e": "5e2", "bx6e": "6e2"}


@pytest.fixture(params=["old", "old-silent"])
def firmware(request):
    return request.param


def card_on_bus(url):
    return VirtualBus([url], name="card").cards[0]


def general_codes(sign):
    return [each.code for each in sign.sent() if each.header["version"] != 0xF0]


def lose_frames(card, count):
    handle, fates = card.handle, iter([False] * count)
    card.handle = lambda data: handle(data) if next(fates, True) else None


@on_fake_time
async def test_clear_and_brightness_need_nothing_in_the_url(driver, firmware, traced):
    card = card_on_bus(f"{driver}+emu://?firmware={firmware}")
    async with traced(f"{driver}+emu://card") as sign:
        assert (await sign.clear()).acknowledged
        assert (await sign.set_brightness(40)).acknowledged
        assert general_codes(sign) == ["A2 00"]
    assert card.brightness == 40


async def test_only_showing_needs_the_size():
    async with (
        emulate("bx5e+tcp://127.0.0.1:0?firmware=old") as emulator,
        signwire.connect(emulator.url.partition("?")[0]) as sign,
    ):
        assert (await sign.info()).width is None
        with pytest.raises(InputError, match="size=128x32"):
            await sign.show("1")


@on_fake_time
@pytest.mark.parametrize("stated", [True, False], ids=["model stated", "model asked"])
async def test_what_is_not_in_the_manual_is_unsupported(generation, firmware, stated, traced):
    model = f"&model={MODELS[generation]}" * stated
    async with traced(f"{generation}+emu://?firmware={firmware}{model}") as sign:
        for _ in range(2):
            sign.sent()
            for call in (
                lambda: sign.set_power(False),
                lambda: sign.set_power_schedule([("07:00", "22:00")]),
                lambda: sign.set_power_schedule([]),
                lambda: sign.play(1),
                lambda: sign.play(None),
                sign.sync_clock,
            ):
                with pytest.raises(UnsupportedError, match="firmware has no command"):
                    await call()
            assert (await sign.read_sensors()).light == sign.virtual.light
        assert general_codes(sign) == []


@on_fake_time
async def test_a_card_without_even_a_ping_is_cleared_and_has_no_sensors():
    card = card_on_bus("bx5e+emu://?firmware=old")
    obey = card._obey
    later = general.Ping | general.ReadBrightness
    card._obey = lambda request: Error.COMMAND if isinstance(request, later) else obey(request)
    async with signwire.connect("bx5e+emu://card") as sign:
        assert (await sign.clear()).acknowledged
        with pytest.raises(UnsupportedError, match="sensors"):
            await sign.read_sensors()


@on_fake_time
@pytest.mark.parametrize("status", [Error.COMMAND, None, general.Ping()], ids=str)
async def test_info_does_without_the_status(generation, status, traced):
    card = card_on_bus(f"{generation}+emu://")
    card._status = lambda: status
    async with traced(f"{generation}+emu://card") as sign:
        for _ in range(2):
            info = await sign.info()
            assert (info.power, info.clock) == (True, None)
        assert general_codes(sign).count("A2 0F") == 1


@on_fake_time
@pytest.mark.parametrize("model", ["", "model=5e2"])
async def test_one_lost_frame_does_not_make_a_card_old(model):
    lose_frames(card := card_on_bus("bx5e+emu://"), 1)
    async with signwire.connect(f"bx5e+emu://card?{model}") as sign:
        for on in (False, True):
            await sign.set_power(on)
            assert card.power is on


@on_fake_time
async def test_one_lost_frame_does_not_cost_the_size():
    card, terse = card_on_bus("bx5e+emu://"), VirtualBus(["bx5e+emu://?firmware=old"]).cards[0]
    handle = card.handle
    card.handle = lambda f: (terse.handle if frame.unpack(f).header.version == 0xF0 else handle)(f)
    lose_frames(card, 1)
    async with signwire.connect("bx5e+emu://card") as sign:
        assert (await sign.native.session.panel()).size == (card.profile.width, card.profile.height)


@on_fake_time
@pytest.mark.parametrize("model", ["", "model=5e2"])
async def test_a_refusal_for_another_reason_is_no_lack(model):
    async with signwire.connect(f"bx5e+emu://?{model}") as sign:
        with pytest.raises(RefusedError, match="does not exist"):
            await sign.play(7)
        sign.virtual.programs[7] = Bitmap(1, 1, b"\xff\0\0")
        assert (await sign.play(7)).acknowledged
