"""DDP packets that other programs made."""

import pytest

from signwire.drivers.decoding import decode
from signwire.virtual import VirtualBus
from signwire_wled.codec import ddp
from signwire_wled.driver import DRIVER


@pytest.fixture
def records(frames):
    return [record for record in frames("whole-frame") if record["driver"] == "ddp"]


def test_every_packet_is_decoded_as_its_source_means_it(records):
    found = list(decode(DRIVER, b"".join(record["data"] for record in records)))
    assert len(found) == 5
    for record, frame in zip(records, found, strict=True):
        assert frame.valid and frame.direction == record["direction"]
        for name in {"push", "sequence", "destination", "offset", "length"} & set(
            record["meaning"]
        ):
            assert frame.header[name] == record["meaning"][name]


@pytest.mark.parametrize(("width", "height", "sequence"), [(4, 2, 1), (32, 16, 15)])
def test_ledfxs_frames_are_ours_and_light_the_virtual_device(records, width, height, sequence):
    packets = [each["data"] for each in records if f"-{width}x{height}-" in each["id"]]
    rgb = b"\xff\0\0\0\xff\0" + bytes(3 * (width * height - 3)) + b"\0\0\xff"
    assert ddp.encode(rgb, sequence) == packets
    (card,) = VirtualBus([f"wled+emu://?size={width}x{height}"]).cards
    assert not any(card.handle(packet) for packet in packets)
    assert card.image().tobytes() == rgb
