"""A sign that a control centre uses too, and a fleet that keeps it."""

import pytest
from PIL import Image

from signwire import Picture, RefusedError
from signwire.sdk import OverruledError
from signwire_ntcip.card.graphics import Graphic
from signwire_ntcip.card.messages import Message
from signwire_ntcip.codec import objects
from signwire_ntcip.codec.enums import ControlMode, GraphicStatus, Memory, MessageStatus

THEIRS = Message(b"THEIRS", b"centre", status=MessageStatus.VALID)
BLOCK = Picture(Image.new("RGB", (96, 32), "red"))


def test_the_priority_is_the_lowest_unless_it_is_raised(site):
    site.open().show("A")
    assert site.card.control.shown.message.priority == 1
    site.card.put_up(b"FOG", priority=100)
    site.open(priority=100).show("B")
    assert (site.card.text(), site.card.control.shown.message.priority) == ("B", 100)


@pytest.mark.parametrize("cause", ["higher priority \\(200\\)", "local mode"])
def test_a_sign_that_is_not_ours_to_change_gets_no_write(site, cause):
    site.open().show("OURS", store=2)
    site.card.put_up(b"FOG", priority=200 if "priority" in cause else 1)
    if "local" in cause:
        site.card[objects.CONTROL_MODE] = ControlMode.LOCAL
    sign = site.open()
    site.written()
    calls = (
        lambda: sign.show("A"),
        lambda: sign.show(BLOCK),
        lambda: sign.show("A", store=3),
        lambda: sign.play(2),
        sign.clear,
    )
    for call in calls:
        with pytest.raises(OverruledError, match=cause):
            call()
    assert (site.written(), site.card.text()) == ([], "FOG")


def test_the_sign_has_the_last_word_on_priority(site):
    site.card.put_up(b"FOG")
    site.card.lacks.add(objects.MESSAGE_PRIORITY[5, 1])
    with pytest.raises(OverruledError, match="higher priority is showing, and ours is 1"):
        site.open().show("A")


def test_the_rows_of_others_are_left_alone(site):
    messages, graphics = site.card.messages, site.card.graphics
    for number in (8, 7, 5):
        messages[4, number] = THEIRS
    messages[4, 6] = halfway = Message(status=MessageStatus.MODIFYING)
    graphics[20] = logo = Graphic(255, b"logo", 1, 8, status=GraphicStatus.READY, pixels=b"x")
    sign = site.open()
    for content in ("A", BLOCK, "B", "C"):
        sign.show(content)
    assert [messages[4, number] for number in (8, 7, 5, 6)] == [THEIRS] * 3 + [halfway]
    assert [messages[4, number].owner for number in (4, 3, 2)] == [b"signwire", b"signwire", b""]
    assert graphics[20] == logo
    assert not site.card.warnings


def test_a_row_that_was_taken_from_us_is_given_up(site):
    sign = site.open()
    sign.show("A")
    sign.show("B")
    site.card.messages[4, 8] = THEIRS
    sign.show("C")
    assert (site.card.messages[4, 8], site.card.text()) == (THEIRS, "C")


def test_full_tables_are_an_error(site):
    for number in range(1, 9):
        site.card.messages[4, number] = THEIRS
    site.card[objects.GRAPHIC_ROWS] = 1
    site.card.graphics[1] = Graphic(1, b"logo", status=GraphicStatus.PERMANENT)
    with pytest.raises(RefusedError, match="none of the sign's 8 volatile message rows"):
        site.open().show("A")
    with pytest.raises(RefusedError, match=r"need 1 free rows .* it has 0"):
        site.open().show(BLOCK)
    assert not site.written()


def test_one_row_is_enough(site):
    site.card[objects.VOLATILE_ROWS] = 1
    sign = site.open()
    for words in "ABC":
        sign.show(words)
        assert site.card.text() == words


def test_notes_tell_of_flash_and_of_a_watchdog(site):
    site.card[objects.VOLATILE_ROWS], site.card[objects.WATCHDOG_MINUTES] = 0, 10
    flash, watchdog = site.open().show("A").adaptations
    assert "no volatile messages" in flash
    assert "after 10 min" in watchdog
    assert (site.card.control.shown.id.memory, site.card.control.shown.id.number) == (3, 16)


def test_a_beacon_that_was_left_on_is_switched_off(site):
    site.card.messages[4, 8] = Message(beacon=1, pixel_service=1)
    site.open().show("A")
    shown = site.card.control.shown.message
    assert (shown.beacon, shown.pixel_service) == (0, 0)


@pytest.mark.parametrize("content", ["FREE 12", BLOCK], ids=["text", "picture"])
def test_a_kept_fleet_resends_nothing_that_is_up(site, content):
    fleet = site.keep()
    site.bench.run(lambda: fleet.show(content))
    site.written()
    site.bench.wait(600)
    assert len(site.requests) < 1.1 * 600 / 5
    assert set(site.written()) <= {"globalTime.0"}

    site.bench.run(fleet.close)
    again = site.keep()
    assert site.bench.run(lambda: again.show(content))["a"].value.unchanged
    assert set(site.written()) <= {"globalTime.0"}

    before = site.card.image()
    site.card.power_cycle()
    site.bench.wait(6)
    assert site.card.image() == before


def test_a_kept_fleet_stands_back_and_then_returns(site):
    fleet = site.keep()
    site.bench.run(lambda: fleet.show("FREE 12"))
    site.card.put_up(b"FIRE", minutes=2)
    site.written()
    site.bench.wait(100)
    status = fleet.status()["a"]
    assert (status.health, status.showing, status.pending) == ("online", None, True)
    assert "higher priority" in status.error
    assert len(site.requests) < 5 * 100 / 5
    assert set(site.written()) <= {"globalTime.0"}
    site.bench.wait(30)
    assert (site.card.text(), fleet.status()["a"].pending) == ("FREE 12", False)


def test_a_kept_message_ends_on_time_and_is_sent_once(site):
    fleet = site.keep()
    site.bench.run(lambda: fleet.show("A", ttl=100, strict=True))
    site.written()
    assert site.bench.watch(site.card.text, 102, 34) == ["A", "A", "A", ""]
    assert [name for name in site.written() if "Multi" in name] == []


def test_a_stored_program_comes_back_after_any_restart(site):
    site.open().show(BLOCK, store=3)
    site.open().show("LIVE")
    for long_cuts, restart in (
        (True, site.card.power_cycle), (False, site.card.power_cycle), (True, site.card.reset),
    ):  # fmt: skip
        site.card.control.long_cuts = long_cuts
        site.open().show(Picture(Image.new("RGB", (3, 1), "red")))
        restart()
        assert site.card.image().getbbox() == (0, 0, 96, 32)


def test_storing_the_same_again_writes_no_flash(site):
    site.open().show(BLOCK, store=3)
    writes = site.card.flash_writes
    assert site.open().show(BLOCK, store=3).unchanged
    assert site.card.flash_writes == writes


def test_a_program_that_is_replaced_or_deleted_frees_its_pictures(site):
    sign = site.open()
    for width in (1, 2, 3):
        sign.show(Picture(Image.new("RGB", (width, 3), "red")), store=3)
    assert len(site.card.graphics.by_number()) == 1
    sign.delete_program(3)
    assert not site.card.graphics.by_number()
    site.card.power_cycle()
    assert (site.card.text(), site.card[objects.FAULTS]) == ("", 0)


def test_a_refused_program_leaves_the_old_one(site):
    sign = site.open()
    sign.show("OLD", store=3)
    site.card.face.unknown_tags.add("nl")
    with pytest.raises(RefusedError):
        sign.show("NEW\nONE", store=3)
    site.card.power_cycle()
    assert site.card.text() == "OLD"


def test_the_programs_of_others_can_be_played_but_not_written(site):
    site.card.put_up(b"THEIRS", priority=1, row=(Memory.CHANGEABLE, 1))
    sign = site.open()
    for call in (lambda: sign.show("A", store=1), lambda: sign.delete_program(1)):
        with pytest.raises(RefusedError, match="its owner is 'centre'"):
            call()
    assert "it is program 2" in sign.show("OURS", store=True).adaptations[0]
    assert [each.number for each in sign.list_programs()] == [2]
    sign.play(1)
    assert site.card.text() == "THEIRS"
    with pytest.raises(RefusedError, match="no changeable message 9"):
        sign.play(9)
