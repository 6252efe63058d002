"""A transport from a plugin: its URL options and its errors."""

import asyncio

import attrs
import pytest

import signwire
from signwire.drivers.url import SignURL
from signwire.fleet.files import load_fleet
from signwire.sdk import Options, option, parse

URL = "bx5k+radio://mast?size=64x16"


@attrs.frozen(kw_only=True)
class RadioOptions(Options):
    band: int = option(1, parse.whole(1, 8))
    fails: str = option("", str)


class Radio(signwire.Transport):
    url_options = RadioOptions

    def step(self, name):
        if self.url.transport_options.fails == name:
            raise OSError(5, "the radio is off")

    async def open(self, receiver, timeout):
        self.step("open")
        self.card, self.receiver = self.url.driver.card(self.url), receiver

    def write(self, data):
        self.step("write")
        asyncio.get_running_loop().call_soon(self.receiver.received, self.card.handle(data))

    async def close(self):
        del self.card  # Fails after a failed `open`, as a first attempt at a transport would.
        self.step("close")

    async def release(self):
        self.step("release")


@pytest.fixture(autouse=True)
def radio(offer):
    offer("transports", radio=Radio)


def test_its_options_are_parsed_beside_the_drivers():
    url = SignURL.parse(f"{URL}&band=3&timeout=5")
    assert (url.transport_options.band, url.transport_options.timeout) == (3, 5)
    assert SignURL.parse(url.text) == url
    assert SignURL.parse(URL, {"band": 4}).transport_options.band == 4


@pytest.mark.parametrize(
    ("url", "complaint"),
    [
        (f"{URL}&band=9", "band: '9' is not a whole number from 1 to 8"),
        (f"{URL}&bandd=2", "Did you mean 'band'"),
        ("bx5k+emu://?band=2", "unknown option 'band'"),
    ],
)
def test_a_wrong_option_is_named(url, complaint):
    with pytest.raises(signwire.InputError, match=complaint):
        SignURL.parse(url)


def test_a_fleet_file_takes_its_options_as_columns(tmp_path):
    (path := tmp_path / "fleet.csv").write_text(f"name,url,band\ngate,{URL},6\n")
    assert load_fleet(path)[0].url.transport_options.band == 6


async def test_signs_on_one_wire_must_agree_on_them():
    async with signwire.connect(URL, band=2, address=1):
        with pytest.raises(signwire.InputError, match="in use with another band"):
            await signwire.connect(URL, band=3, address=2)


@pytest.mark.fake_time
@pytest.mark.parametrize("step", ["open", "write", "close", "release"])
async def test_its_os_error_becomes_a_link_error(step):
    with pytest.raises(signwire.LinkError, match="cannot .*: the radio is off"):
        async with signwire.connect(URL, fails=step) as sign:
            await sign.ping()
