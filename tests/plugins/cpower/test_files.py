import random
import struct
from datetime import datetime

import pytest

from signwire import InputError, RefusedError, TransferError
from signwire_cpower.card.disks import CAPACITY, File
from signwire_cpower.codec import frame
from signwire_cpower.codec.fields import Disk, FileKind

DATA = random.Random(0).randbytes(5000)
WHEN = datetime(2024, 5, 6, 7, 8, 9)


def lose(card, code, which):
    """Have the card miss those frames of a code whose count, from 0, is among `which`."""
    handle, counts = card.handle, iter(range(10**6))

    def lossy(raw):
        return None if frame.decode(raw).code == code and next(counts) in which else handle(raw)

    card.handle = lossy


@pytest.mark.parametrize("method", ["upload", "quick_upload"])
@pytest.mark.parametrize("size", [0, 1, 512, 513, 5000])
def test_an_uploaded_file_reads_back_equal_after_a_power_cut(sign, card, method, size):
    getattr(sign.native, method)("a.bin", DATA[:size], modified=WHEN)
    card.power_cycle()
    assert sign.download("a.bin") == DATA[:size]
    assert [(f.name, f.size, f.modified) for f in sign.list_files()] == [("a.bin", size, WHEN)]
    assert sign.native.free_space() == CAPACITY - size


def test_a_quick_upload_follows_the_manuals_tables(sign, card, sent, framed):
    sign.native.update_firmware("a.app", b"AB", FileKind.APP)
    sign.native.quick_upload("a", b"AB", modified=WHEN)
    assert sent[2] == framed("6832015204 0100")
    assert sent[3:] == [
        framed("6832015001 7762 070809 180506 00 02000000 6100"),
        framed("6832015100 0200 0000 0002 4142"),
        framed("6832015201 0100"),
    ]
    assert card.disks.firmware == {FileKind.APP: b"AB"}


def test_a_quick_upload_resends_only_the_bad_blocks(sign, card, sent):
    lose(card, 0x51, range(5, 50))  # More than one reply can name.
    sign.native.quick_upload("a.bin", DATA * 6)
    codes = [frame.decode(raw).code for raw in sent]
    assert (codes.count(0x51), codes.count(0x52)) == (59 + 45, 3)
    assert card.disks.read("a.bin") == DATA * 6


def test_a_quick_upload_gives_up_on_a_block_that_never_arrives(sign, card):
    lose(card, 0x51, range(9, 99))
    with pytest.raises(TransferError, match="keeps asking for block 9"):
        sign.native.quick_upload("a.bin", DATA)


def test_an_interrupted_upload_says_so_and_can_be_run_again(opened):
    sign = opened(timeout=0.02)
    lose(sign.virtual, 0x32, [3])
    with pytest.raises(TransferError, match="after 1536 of 5000 bytes"):
        sign.upload("a.bin", DATA)
    assert sign.list_files() == []
    sign.upload("a.bin", DATA)
    assert sign.download("a.bin") == DATA


def test_an_interrupted_download_closes_its_file(opened, sent, framed):
    sign = opened(timeout=0.02)
    sign.upload("a.bin", DATA)
    lose(sign.virtual, 0x36, [2])
    with pytest.raises(TransferError, match="after 1024 of 5000 bytes"):
        sign.download("a.bin")
    assert sent[-1] == framed("6832013801 01")
    assert sign.download("a.bin") == DATA


def test_a_wrong_file_sum_is_refused(sign, card, framed):
    card.handle(framed("6832013001 7762 070809 180506 00 01000000 6100"))
    card.handle(framed("6832013201 0100 41"))
    assert card.handle(framed("6832013301 4200")) == framed("e832013301 00")
    assert sign.list_files() == []


def test_a_full_disk_refuses(sign, card):
    card.disks.files[Disk.USER]["big"] = File("big", bytes(CAPACITY), WHEN)
    with pytest.raises(RefusedError, match="disk may be full"):
        sign.upload("a.bin", b"A")


def test_the_list_spans_replies_and_follows_removing_and_formatting(sign):
    names = [f"{number}.txt" for number in range(9)]
    for name in names:
        sign.upload(name, b"A")
    sign.delete_file(names.pop(4))
    assert [file.name for file in sign.list_files()] == names
    with pytest.raises(RefusedError, match="no such file"):
        sign.delete_file("4.txt")
    sign.native.format_disk(Disk.USER)
    assert sign.list_files() == []


@pytest.mark.parametrize(("disk_byte", "opening"), [(False, ""), (True, "00")])
def test_the_system_disk_is_read_in_both_ways(sign, card, sent, framed, disk_byte, opening):
    card.disks.files[Disk.SYSTEM]["f"] = File("f", DATA, WHEN)
    assert sign.native.download("f", disk=Disk.SYSTEM, disk_byte=disk_byte) == DATA
    assert sent[:2] == [
        framed(f"6832013501 {opening} 726200 533a66 00"),
        framed("6832013701 000000"),
    ]


def test_firmware_is_not_broadcast(opened, sent):
    with pytest.raises(InputError, match="cannot be broadcast"):
        opened(address=255).native.update_firmware("a.app", b"AB", FileKind.APP)
    assert sent == []


@pytest.mark.parametrize("told", [max, min], ids=["last", "first"])
@pytest.mark.parametrize("positions", [range(4, 12), [0, 1, 2, 3, 4], [9, *range(90, 99), 65535]])
def test_the_list_goes_on_past_gaps(sign, card, framed, positions, told):
    def answer(raw):
        start = int.from_bytes(frame.decode(raw).data[:2], "little")
        found = [at for at in positions if at >= start][:4]
        head = struct.pack("<?HH", found, len(found), told(found, default=0))
        entries = b"".join((b"%d" % at).ljust(64, b"\0") for at in found)
        return framed(f"e832012801 {(head + entries).hex()}")

    card.handle = answer
    assert [int(file.name) for file in sign.list_files()] == list(positions)


def test_a_removed_file_leaves_a_gap_that_the_next_one_fills(sign):
    for name in "abc":
        sign.upload(name, name.encode())
    sign.delete_file("a")
    assert (sign.native.file_details(2).name, sign.download("c")) == ("c", b"c")
    sign.upload("d", b"")
    assert [file.name for file in sign.list_files()] == ["d", "b", "c"]


def test_the_sdks_larger_block_is_taken_with_a_warning(card, framed):
    card.handle(framed("6832013001 7762 070809 180506 00 e8030000 6100"))
    assert card.handle(framed("6832013201 e803" + "41" * 1000)) == framed("e832013201 01")
    assert card.warnings == ["a block of a file has more than 512 bytes"]
