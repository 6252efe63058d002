"""Headers, addressing and probing. Replies are written out from the vendor's tables."""

import pytest

import signwire
from signwire import (
    Colors,
    DecodeError,
    InputError,
    NoReplyError,
    RefusedError,
    UnsupportedError,
)
from signwire.drivers.decoding import decode
from signwire.drivers.url import SignURL
from signwire.virtual import Faults, VirtualBus
from signwire_onbon.dynamic.codec.frame import FifthHeader, unpack
from signwire_onbon.envelope import crc16, wrap

pytestmark = pytest.mark.fake_time
ACK = "00 a000 0000 0000 0000"
# A BX-5E3 at address 1 and 57600 baud, with 192x48 in two colours, at full brightness and on.
IDENTITY = "5403 5631323033303100 01 0100 02 c000 3000 03 10 01 0000 10"


def reply(data, source=1, device_type="5403"):
    """A frame from a card, under the manual's header."""
    data = bytes.fromhex(data)
    head = bytes.fromhex(f"0080 {source:02x}00 f000 {device_type} 00000000")
    body = head + len(data).to_bytes(4, "little") + data
    return wrap(body + crc16(body).to_bytes(2, "little"))


@pytest.fixture
def scripted(traced):
    """A bx5e sign whose card gives these replies in turn. None is silence."""

    def connect(*replies, options=""):
        card = VirtualBus(["bx5e+emu://"], name="scripted").cards[0]
        waiting = list(replies)
        card.handle = lambda frame: waiting.pop(0) if waiting else None
        return traced(f"bx5e+emu://scripted?retries=0&{options}")

    return connect


async def test_ping_is_the_manuals_example(driver, traced):
    async with traced(f"{driver}+emu://") as sign:
        await sign.ping()
        assert sign.frames == [
            bytes.fromhex("a5a5a5a5a5a5a5a5feff0080f000feff000000000500000001a2000000c6865a")
        ]


@pytest.mark.parametrize(("header", "version"), [("manual", 0xF0), ("general", 0x05)])
async def test_the_option_header_moves_only_ping_and_brightness(traced, header, version):
    async with traced(f"bx5e+emu://?model=5e2&header={header}") as sign:
        await sign.ping()
        await sign.set_brightness(50)
        await sign.set_power(True)
        await sign.clear()
        assert [each.header["version"] for each in sign.sent()] == [version, version, 0x05, 0xF0]


async def test_the_card_is_asked_once_for_its_type(traced):
    VirtualBus(["bx6e+emu://?model=6e1x"], name="typed")
    async with traced("bx6e+emu://typed") as sign:
        await sign.clear()
        await sign.show("1")
        assert [each.header["device_type"] for each in sign.sent()] == [0xFFFE, *[0x0474] * 3]


async def test_what_the_url_states_is_not_asked(traced):
    async with traced("bx5e+emu://?size=64x16&color=rg&model=5e1") as sign:
        await sign.show("1")
        assert [each.code for each in sign.sent()] == ["A7 01", "A7 00"]


@pytest.mark.parametrize("tail", ["", "00", "0000", "00000000000000", "00" * 300])
async def test_an_identity_is_taken_with_any_tail(scripted, tail):
    async with scripted(reply(f"00 a280 0000 0000 1f00 {IDENTITY} {tail}")) as sign:
        profile = await sign.profile()
    assert (profile.model, profile.width, profile.height) == ("5e3", 192, 48)
    assert profile.colors is Colors.RG


async def test_an_identity_that_is_cut_short_is_an_error_that_names_the_sign(scripted):
    async with scripted(reply("00 a280 0000 0000 0200 5403")) as sign:
        with pytest.raises(DecodeError, match=r"bx5e on .*firmware"):
            await sign.native.identify()


async def test_a_clock_with_a_flat_battery_does_not_spoil_the_status(scripted):
    status = "01 00 00 10 0200 50303031 00 00 00 00" + "ff" * 8
    async with scripted(reply(f"00 a28f 0000 0000 1600 {status}"), options="model=5e3") as sign:
        found = await sign.native.read_status()
    assert (found.clock, found.level, found.programs, found.program) == (None, 15, 2, "P001")


async def test_a_card_without_screen_parameters_is_not_believed():
    card = VirtualBus(["bx5e+emu://"], name="blank").cards[0]
    blank = reply(f"00 a280 0000 0000 1800 {IDENTITY.replace(' 01 0100', ' 00 0100')}")
    async with signwire.connect("bx5e+emu://blank") as sign:
        card.handle = lambda frame: blank
        with pytest.raises(InputError, match="size=128x32"):
            await sign.native.session.profile()


async def test_a_card_that_knows_only_the_manuals_header_is_asked_under_that():
    card = VirtualBus(["bx5e+emu://?size=64x16&color=mono"], name="old").cards[0]
    handle = card.handle
    card.handle = lambda f: None if isinstance(unpack(f).header, FifthHeader) else handle(f)
    async with signwire.connect("bx5e+emu://old") as sign:
        assert (await sign.show("1")).acknowledged
        info = await sign.info()
    assert (info.colors, info.power, info.clock) == (Colors.MONO, True, None)


async def test_a_bare_acknowledgement_of_the_ping_still_gives_the_type(scripted):
    async with scripted(None, *[reply(ACK)] * 3) as sign:
        await sign.clear()
        assert sign.sent()[-1].header["device_type"] == 0x0354


@pytest.mark.parametrize("actual", ["bx5q", "bx6e"])
async def test_a_card_of_another_series_names_its_driver(actual):
    VirtualBus([f"{actual}+emu://"], name="other-series")
    async with signwire.connect("bx5e+emu://other-series?size=64x16") as sign:
        with pytest.raises(UnsupportedError, match=f"Use the driver {actual}"):
            await sign.show("1")


async def test_a_wrong_model_is_refused_in_words():
    VirtualBus(["bx5e+emu://?model=5e1"], name="other-model")
    async with signwire.connect("bx5e+emu://other-model?model=5e3") as sign:
        with pytest.raises(RefusedError, match="another model"):
            await sign.clear()


@pytest.mark.parametrize(
    "stray",
    [reply(ACK, source=2), reply(f"00 a280 0000 0000 1800 {IDENTITY}"), reply("01 a200 0000")],
    ids=["a neighbour's", "another command's", "a request"],
)
async def test_a_stray_frame_is_no_acknowledgement(scripted, stray):
    async with scripted(stray, options="model=5e3&address=1") as sign:
        with pytest.raises(NoReplyError, match="do not answer"):
            await sign.clear()


async def test_a_nack_is_named_in_words(scripted):
    nack = reply("00 a001 0100 0400 0000")
    async with scripted(nack, options="model=5e3") as sign:
        with pytest.raises(RefusedError, match="does not fit its memory"):
            await sign.clear()
    (found,) = decode(sign.url.driver, nack)
    assert (found.direction, found.fields) == ("reply", {"error": "memory"})


async def test_a_restart_is_never_sent_twice(traced):
    VirtualBus(["bx5e+emu://"], name="lossy", faults=Faults(drop=1))
    async with traced("bx5e+emu://lossy?model=5e2") as sign:
        with pytest.raises(NoReplyError):
            await sign.native.restart()
        assert [each.code for each in sign.sent()] == ["A2 01"]


def test_an_unknown_command_is_decoded_with_its_bytes():
    (found,) = decode(SignURL.parse("bx6e+emu://").driver, reply("01 a706 0000 010203"))
    assert (found.valid, found.command, found.code) == (True, "unknown", "A7 06")
    assert found.rest == b"\1\2\3"


async def test_a_card_that_only_ever_acknowledges_costs_no_time_out(driver, traced):
    card = VirtualBus([f"{driver}+emu://"], name="terse").cards[0]
    card.handle = lambda frame: reply(ACK, device_type="feff")
    async with traced(f"{driver}+emu://terse?size=64x16&color=rg") as sign:
        assert (await sign.show("1")).acknowledged
        assert [each.code for each in sign.sent()] == ["A2 00", "A2 00", "A7 01", "A7 00"]
    async with traced(f"{driver}+emu://terse") as sign:
        with pytest.raises(RefusedError, match="size"):
            await sign.native.identify()


async def test_general_frames_are_numbered_as_by_the_c_sdk(generation, traced):
    async with traced(f"{generation}+emu://?header=general") as sign:
        for call in (sign.clear, sign.ping, sign.ping, sign.native.read_status):
            await call()
        assert [each.header.get("sequence") for each in sign.sent()] == [4, None, 6, 8, 10]
        sign.native.session._general_frames = 0x3FFD
        await sign.ping()
        await sign.ping()
        assert [each.header["sequence"] for each in sign.sent()] == [0x7FFE, 4]
