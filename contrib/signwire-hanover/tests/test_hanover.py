import inspect
import json
import os
import random
from pathlib import Path

import pytest
from PIL import Image

import signwire
from signwire.testing import Conformance
from signwire_hanover import codec, driver
from signwire_hanover.decoder import HanoverDecoder


class TestSideSign(Conformance):
    url = "hanover+emu://?size=96x16&address=2"
    answers = False


class TestOnAFastLine(Conformance):
    url = "hanover+emu://?size=84x7&baud=38400"
    answers = False


def shown(size, lit, **options):
    """The bytes that go out for a picture with these dots, which the virtual sign then has."""
    image, sent = Image.new("RGB", size), []
    for dot in lit:
        image.putpixel(tuple(dot), (255, 0, 0))
    url = "hanover+emu://"
    with signwire.open(url, size=size, trace=lambda _, data: sent.append(data), **options) as sign:
        assert not sign.show(signwire.Picture(image), strict=True).acknowledged
        assert "rotate" in options or sign.virtual.image().tobytes() == image.tobytes()
    return b"".join(sent)


@pytest.mark.parametrize("flip", [False, True])
@pytest.mark.parametrize("size", [(84, 7), (96, 16), (128, 16), (20, 19), (160, 24)])
def test_pictures_are_those_of_pyflipdot(size, flip):
    numpy, peer = pytest.importorskip("numpy"), pytest.importorskip("pyflipdot.sign")
    chance, (width, height) = random.Random(size[0]), size
    dots = numpy.array([[chance.random() < 0.4 for _ in range(width)] for _ in range(height)])
    lit, address = [(int(x), int(y)) for y, x in numpy.argwhere(dots)], chance.randrange(1, 16)
    expected = peer.HanoverSign(address, width, height, flip).to_image_packet(dots).get_bytes()
    assert shown(size, lit, address=address, **({"rotate": 180} if flip else {})) == expected


def test_recorded_frames_are_read_and_made_alike():
    if not (folder := os.environ.get("SIGNWIRE_FRAMES")):
        pytest.skip("SIGNWIRE_FRAMES does not name a folder of frames")
    records = json.loads(Path(folder, "whole-frame.json").read_text(encoding="utf-8"))
    ours = [record for record in records if record["driver"] == "hanover"]
    assert ours
    for record in ours:
        frame, meaning = bytes.fromhex(record["hex"]), record["meaning"]
        packet = codec.decode(frame)
        assert packet[:2] == (meaning["command"], meaning["address"])
        assert HanoverDecoder().describe(frame).command != "unknown"
        if "lit_xy" in meaning:
            size = meaning["width"], meaning["height"]
            assert shown(size, meaning["lit_xy"], address=packet.address) == frame
        else:
            assert codec.encode(packet._replace(data=meaning["data"].encode())) == frame


def test_a_wrong_sum_is_refused():
    with pytest.raises(signwire.DecodeError, match="should be 9A"):
        codec.decode(b"\x0230\x039B")


def test_long_text_is_paged_at_4800_baud():
    with signwire.open("hanover+emu://?size=96x16") as sign:
        notes = " ".join(sign.show("CITY CENTRE VIA THE STATION AND THE OLD HARBOUR").adaptations)
    assert "0.80 s at 4800 baud" in notes
    assert "the pages are turned by the host" in notes


def test_the_display_and_the_driver_take_at_most_40_lines():
    assert len(inspect.getsource(driver).splitlines()) <= 40
