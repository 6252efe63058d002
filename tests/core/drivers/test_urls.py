import pytest

import signwire
from signwire import Colors, InputError
from signwire.drivers.url import SignURL


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("192.0.2.1:5005", "is not a sign's URL"),
        ("tcp://gate.example", r"DRIVER\+TRANSPORT"),
        ("bx5kk+tcp://gate.example", "Did you mean 'bx5k'"),
        ("bx5k+tpc://gate.example", "Did you mean 'tcp'"),
        ("bx5k+tcp://", "takes HOST"),
        ("bx5k+tcp://gate.example:99999", "takes HOST"),
        ("bx5k+tcp://gate.example/size=1x1", "takes HOST"),
        ("bx5k+serial://", "takes a port"),
        ("bx5k+emu://?sise=1x1", "Did you mean 'size'"),
        ("bx5k+emu://?size=128", "such as 128x32"),
        ("bx5k+emu://?size=9000x9000", "outside the limits"),
        ("bx5k+emu://?size=8x8&size=16x8", "given as '8x8' and as '16x8'"),
        ("bx5k+emu://?color=red", "color: "),
        ("bx5k+emu://?model=5z1", "unknown bx5k model"),
        ("bx5k+emu://?timeout=nan", "timeout: "),
        ("bx5k+emu://?encoding=utf-8", "one or two bytes"),
        ("cpower+emu://?address=300", r"address: cpower cards take \d+ to \d+.*, not 300"),
        ("bx5k+rfc2217://hub.example", "There is no default port"),
        ("bx5k+tcp://gate.example?baud=auto", "needs serial"),
        ("bx5k+listen://:8001", "needs the option id"),
    ],
)
def test_a_mistyped_url_is_explained(text, words):
    with pytest.raises(InputError, match=words):
        SignURL.parse(text)


def test_a_url_is_read_however_it_is_spelt():
    url = SignURL.parse(" BX5Q+TCP://wall.example?Model=BX-5Q1%2B&SIZE=256X128&colour=Full ")
    assert (url.options.model, url.options.size, url.options.color) == (
        "5q1plus",
        (256, 128),
        Colors.FULL,
    )
    assert url.transport_class.key(url) == ("tcp", ("wall.example", 5005))
    assert SignURL.parse(url.text) == url


@pytest.mark.parametrize("driver", ["bx5k", "bx5e"])
def test_what_the_url_leaves_out_is_asked_and_what_it_states_is_not(driver, new_bus):
    bus, frames = new_bus(f"{driver}+emu://?size=64x48&color=mono"), []
    with signwire.open(
        f"{driver}+emu://{bus.name}", trace=lambda *seen: frames.append(seen)
    ) as sign:
        profile = sign.profile()
    assert (profile.width, profile.height, profile.colors, len(frames) > 0) == (
        64,
        48,
        "mono",
        True,
    )
    stated = {"model": profile.model, "fonts": [font.height for font in profile.fonts] or "none"}
    with signwire.open(bus.urls[0], **stated, trace=pytest.fail) as sign:
        assert sign.profile() == profile


def test_the_option_transliterate_holds_wherever_text_is_fitted():
    url = "bx5k+emu://?model=5k1&size=64x16&color=rg&transliterate=on"
    with signwire.open(url) as sign:
        assert "'Ł' is shown as 'L'" in sign.preview("Łan").adaptations
        for store in (False, True):
            sign.show("Łan", store=store)
            assert sign.virtual.text() == "Lan"
    with signwire.open_fleet({"a": url}, keep=True) as fleet:
        assert fleet.show("Łan").ok
        assert fleet["a"].virtual.text() == "Lan"
