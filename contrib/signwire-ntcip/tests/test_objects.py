"""get, set and walk; the decoder; and the community, which nothing may print."""

import json
import logging
import random
import subprocess
import sys

import pytest

import signwire
from signwire import InputError, RefusedError, SignError
from signwire_ntcip.codec import codes, framing, objects, snmp
from signwire_ntcip.codec.enums import ColorScheme

SECRET = "s3cr}t~zebra"


def run(*arguments, cwd=None):
    command = [sys.executable, "-m", "signwire", *arguments]
    return subprocess.run(command, capture_output=True, text=True, cwd=cwd)


def test_objects_go_by_name_or_oid(site):
    client = site.open().native
    assert client.get("dmsSignType", "1.3.6.1.4.1.1206.4.2.3.2.4.0", "dmsMsgTableSource") == {
        "dmsSignType.0": "6 (full matrix)",
        "vmsSignWidthPixels.0": 96,
        "dmsMsgTableSource.0": {"memory": "blank", "number": 1, "crc": 0},
    }
    assert client.walk("fontNumber")["fontNumber.20"] == 220
    assert client.walk("dmsSignType") == client.get("dmsSignType")
    with pytest.raises(InputError, match="Did you mean dmsSignType"):
        client.get("dmsSigType")
    with pytest.raises(RefusedError, match=r"dmsMessageCRC.4.99: it has no such object"):
        client.get("dmsMessageCRC.4.99")


def test_a_message_can_be_put_up_object_by_object(site):
    client = site.open().native
    for name, value in (
        ("dmsMessageStatus.3.1", "6"),
        ("dmsMessageMultiString.3.1", "FREE 12"),
        ("dmsMessageStatus.3.1", "7"),
        ("dmsActivateMessage", "0xffffff03000140e400000000"),
    ):
        client.set(name, value)
    assert site.card.text() == "FREE 12"
    with pytest.raises(InputError, match="value: "):
        client.set("dmsControlMode", "central")


def test_set_needs_consent():
    assert "--yes" in run("ntcip", "set", "ntcip+emu://", "dmsIllumManLevel", "3").stderr


def test_the_first_example_of_a_graphic_in_the_mib_has_its_id():
    pixels = bytes.fromhex("84926308C248A170")
    assert codes.graphic_id(3, 6, 10, ColorScheme.MONO_1, pixels, color=b"\1") == 0xB95A


@pytest.mark.parametrize("drop", [None, 31])
def test_damaged_frames_neither_crash_the_sign_nor_show_the_community(new_site, drop):
    card, chance = new_site(f"community={SECRET}&address=31").card, random.Random(1)
    asked = (objects.MESSAGE_STATUS[4, 1].to(6),), (objects.ACTIVATE.to(bytes(12)),)
    answered = 0
    for _ in range(1500):
        message = snmp.Message(
            community=SECRET.encode(),
            pdu=chance.choice(list(snmp.Pdu)),
            request_id=1,
            varbinds=chance.choice(asked),
        )
        # Damage before the framing has a sound CRC, and so gets further.
        data, early = bytearray(snmp.encode(message)), chance.random() < 0.5
        data = data if early else bytearray(framing.wrap(bytes(data), drop))
        data[chance.randrange(len(data))] ^= 1 << chance.randrange(8)
        data = framing.wrap(bytes(data), drop) if early else bytes(data)
        for frame in framing.Framer().feed(data):
            answered += bool(card.handle(frame))
            assert b"zebra" not in framing.redact(frame)
    assert answered > 100


def shows_secret(text):
    spaced = b"zebra".hex(" ")
    return any(form in text.lower() for form in ("zebra", b"zebra".hex(), spaced))


def test_no_command_prints_the_community(tmp_path):
    url = f"ntcip+emu://?community={SECRET}&fonts=7"
    (tmp_path / "fleet.toml").write_text(f'[signs.a]\nurl = "{url}"\n', encoding="utf-8")
    request = snmp.Message(community=SECRET.encode(), pdu=snmp.Pdu.GET, request_id=1, varbinds=())
    frame = framing.wrap(snmp.encode(request), 1)
    for command in (
        ["show", url, "A", "--trace"],
        ["clear", url.replace("emu://", "udp://127.0.0.1:9"), "--dry-run"],
        ["diagnose", url, "--trace"],
        ["fleet", "check", "fleet.toml"],
        ["fleet", "status", "fleet.toml", "--json", "--trace"],
        ["decode", "-d", "ntcip", "--json", (frame + frame[:-2] + b"\0\x7e").hex()],
    ):
        done = run(*command, cwd=tmp_path)
        assert len(said := done.stdout + done.stderr) > 40
        assert "Traceback" not in said
        assert not shows_secret(said), command
    evidence = (tmp_path / "signwire-evidence.json").read_text(encoding="utf-8")
    assert json.loads(evidence)["frames"]
    assert not shows_secret(evidence)


@pytest.mark.parametrize(
    "url",
    [
        f"ntcip://host?community={SECRET}",
        f"ntcip://{SECRET}@host",
        f"ntcip+udp://{SECRET}@host",
        f"ntcip+udp://host&community={SECRET}",
        f"ntcip+udp://host?community={SECRET}&community=other",
        f"ntcip+udp://host?comunity={SECRET}",
        f"ntcip+udp://host?community={SECRET}\n&priority=2",
        f"ntcip+udp://host?community={SECRET * 30}",
    ],
)
def test_no_mistake_in_a_url_shows_the_community(url):
    with pytest.raises(InputError) as mistake:
        signwire.open(url)
    assert not shows_secret(str(mistake.value))


def test_no_log_error_or_repr_shows_the_community(site, caplog):
    caplog.set_level(logging.DEBUG)
    frames = []
    sign = site.open(community=SECRET, trace=lambda way, frame: frames.append(frame))
    with pytest.raises(SignError) as failure:
        sign.show("A")
    fleet = site.keep(community=SECRET)
    url = fleet["a"].url
    site.bench.run(lambda: fleet.show("A"))
    assert frames
    assert not shows_secret(
        f"{failure.value} {url!r} {url} {frames} {fleet.status()} {caplog.text}"
    )
