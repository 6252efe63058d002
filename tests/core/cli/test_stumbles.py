"""What a newcomer tries first works, or is answered with what was meant."""

import asyncio
import io
import logging
import typing
from datetime import timedelta
from importlib import metadata

import pytest
from PIL import Image

import signwire
from signwire import InputError, Picture, Scene, Text
from signwire.drivers.registry import Plugin, registry
from signwire.model import motion
from signwire.virtual import Faults, emulate

URL = "bx5k+emu://?size=64x16"


@pytest.mark.parametrize(
    ("url", "meant"),
    [
        ("bx5k+emu://?width=96&height=16", "size=96x16"),
        ("bx5k+emu://?height=tall", "size=128x32"),
        ("bx5k://host:5005?address=2", "'bx5k+tcp://host:5005?address=***'"),
        ("cpower://COM3", "'cpower+serial://COM3'"),
        ("bx5k:///dev/ttyUSB0", "'bx5k+serial:///dev/ttyUSB0'"),
        ("wled://host", "'wled+udp://host'"),
    ],
)
def test_a_wrong_url_says_what_was_meant(url, meant):
    with pytest.raises(InputError) as caught:
        signwire.open(url)
    assert meant in str(caught.value)


async def test_the_two_interfaces_point_to_each_other():
    with pytest.raises(InputError, match=r"async with.*signwire\.open"), signwire.connect(URL):
        pass
    with pytest.raises(AttributeError, match="await"):
        signwire.connect_fleet({"a": URL}).show("A")
    with signwire.open(URL) as sign, pytest.raises(InputError, match=r"signwire\.connect"):
        async with sign:
            pass


@pytest.mark.parametrize(
    ("arguments", "meant"),
    [
        (["show", "gate", "HI"], "--fleet FILE"),
        (["show", URL, "--clock", "M"], "%%H:%%M"),
        (["send"], "show"),
    ],
)
def test_a_wrong_command_says_what_was_meant(cli, arguments, meant):
    done = cli(*arguments)
    assert done.status == 2 and meant in done.err


def test_the_environment_can_name_the_fleet(cli, tmp_path, monkeypatch):
    (tmp_path / "f.csv").write_text(f"name,url\ngate,{URL}\n")
    (tmp_path / "other.csv").write_text(f"name,url\nramp,{URL}\n")
    monkeypatch.setenv("SIGNWIRE_FLEET", "f.csv")
    assert "gate" in cli("show", "all", "HI").out
    assert "gate" in cli("fleet", "status").out
    assert "ramp" in cli("show", "all", "HI", "--fleet", "other.csv").out
    assert cli("show", URL, "HI").status == 0


@pytest.mark.parametrize("path", [r"C:\Users\a.png", r"C:\signs\a.png", r"pics\new.png"])
def test_a_backslash_in_toml_gets_a_hint(tmp_path, path):
    (tmp_path / "s.toml").write_text(f'[[zones]]\npicture = "{path}"\n')
    with pytest.raises(InputError, match="a backslash starts an escape"):
        Scene.load(tmp_path / "s.toml")


def test_the_demo_tells_of_a_driver_that_failed_to_load(cli, monkeypatch):
    broken = [
        Plugin("a", "a", error="ImportError: no DLL"),
        Plugin("b", "b", offers={"drivers": {"b": "no_such_module:DRIVER"}}),
    ]
    monkeypatch.setattr(registry(), "plugins", [*registry().plugins, *broken])
    done = cli("demo")
    assert done.status == 0 and "no DLL" in done.err and "no_such_module" in done.err


def test_seconds_can_be_a_timedelta():
    two = timedelta(seconds=2)
    assert Text("A", hold=two) == Text("A", hold=2)
    with signwire.open_fleet({"a": URL}, keep=True, poll=two) as fleet:
        assert fleet.show("A", ttl=timedelta(hours=1)).ok
        assert fleet.messages()["a"][0].expires
    with signwire.open(URL, timeout=two) as sign:
        assert "timeout=2" in repr(sign)
        assert sign.show("A", ttl=two).acknowledged
        assert len(sign.preview("A", seconds=two).frames) == len(
            sign.preview("A", seconds=2).frames
        )
        with pytest.raises(InputError, match="ttl"):
            sign.show("A", ttl=-two)


def test_a_picture_can_be_an_open_file(tmp_path):
    Image.new("RGB", (4, 4), "red").save(buffer := io.BytesIO(), "PNG")
    (path := tmp_path / "a.png").write_bytes(buffer.getvalue())
    with path.open("rb") as file:
        assert Picture(file) == Picture(buffer) == Picture(path)
    with path.open() as file, pytest.raises(InputError, match="'rb'"):
        Picture(file)


def test_the_version_and_the_reprs():
    assert signwire.__version__ == metadata.version("signwire")
    with signwire.open("ntcip+emu://?community=hush", name="gate") as sign:
        assert repr(sign) == "<BlockingDisplay 'gate' ntcip+emu://?community=***>"
    with signwire.open_fleet({"a": URL}, keep=True) as fleet:
        assert repr(fleet) == "<BlockingFleet of 1 sign, kept>"


def test_the_literal_types_list_every_choice():
    names = {name.lower().replace("_", "-") for name in motion.Effect.__members__}
    assert set(typing.get_args(motion.EffectName)) == names
    assert list(typing.get_args(motion.Speed)) == list(motion.SPEEDS)


def test_each_sign_logs_its_traffic_and_a_preview_logs_none(caplog):
    async def use():
        async with (
            emulate("bx5k+tcp://127.0.0.1:0?size=64x16&firmware=old") as card,
            signwire.connect(card.url, name="gate.1", timeout=0.3, retries=1) as sign,
        ):
            await sign.show("HELLO")
            count = len(caplog.records)
            await sign.preview("OTHER")
            assert len(caplog.records) == count
            card.bus.faults = Faults(drop=1)
            with pytest.raises(signwire.NoReplyError):
                await sign.ping()

    caplog.set_level(logging.DEBUG, "signwire.signs.gate_1")
    asyncio.run(use())
    said = "\n".join(caplog.messages)
    for part in ("connected", "'HELLO'", "sent A5", "received A5", "doing without", "trying again"):
        assert part in said


def test_verbose_shows_the_log_without_secrets(cli):
    url = "ntcip+emu://?community=hush"
    assert cli("ping", url).err == ""
    for arguments in (["-v", "ping", url], ["ping", url, "-v"]):
        said = cli(*arguments).err
        assert "sent 7E" in said and "hush" not in said and b"hush".hex(" ").upper() not in said
