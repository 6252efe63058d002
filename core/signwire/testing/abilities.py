"""For each ability: use it, and see on the virtual card that it worked."""

from collections.abc import Callable
from datetime import datetime, time, timedelta

import pytest

from signwire import Ability, BlockingDisplay, Readings, SignError, UnsupportedError, When
from signwire.virtual.card import VirtualCard

Check = Callable[[BlockingDisplay, VirtualCard], None]


def _brightness(sign: BlockingDisplay, card: VirtualCard) -> None:
    for percent in (40, 0, 100):
        sign.set_brightness(percent)
        assert card.brightness == pytest.approx(percent, abs=13)


def _brightness_schedule(sign: BlockingDisplay, card: VirtualCard) -> None:
    sign.set_brightness_schedule({"07:00": 100, "21:00": 20})
    for hour, percent in ((12, 100), (23, 20), (3, 20)):
        card.clock = datetime(2030, 1, 1, hour)
        assert card.brightness == pytest.approx(percent, abs=13)


def _power(sign: BlockingDisplay, card: VirtualCard) -> None:
    sign.show("ON")
    sign.set_power(False)
    assert not card.image().getbbox()
    sign.set_power(True)
    assert card.image().getbbox()


def _power_schedule(sign: BlockingDisplay, card: VirtualCard) -> None:
    sign.set_power_schedule([(time(7), time(22))])
    for hour, on in ((6, False), (12, True), (23, False)):
        card.clock = datetime(2030, 1, 1, hour)
        assert card.power is on
    sign.set_power_schedule([])
    assert card.power


def _clock(sign: BlockingDisplay, card: VirtualCard) -> None:
    sign.sync_clock(when := datetime(2031, 11, 28, 19, 45))
    assert abs(card.clock - when) < timedelta(minutes=1)


def _sensors(sign: BlockingDisplay, card: VirtualCard) -> None:
    assert sign.read_sensors() != Readings()


def _store(sign: BlockingDisplay, card: VirtualCard) -> None:
    sign.show("KEPT", store=True)
    stored = card.image()
    card.power_cycle()
    assert stored.getbbox()
    assert card.image() == stored
    assert (writes := card.flash_writes)
    if sign.show("KEPT", store=True).unchanged:
        assert card.flash_writes == writes, "the receipt says that nothing was written"
    assert card.image() == stored


def _programs(sign: BlockingDisplay, card: VirtualCard) -> None:
    screens = {}
    try:
        for number, words in ((1, "ONE"), (2, "TWO")):
            sign.show(words, store=number)
            screens[number] = card.image()
    except UnsupportedError:  # Its programs come from the vendor's editor.
        assert sign.play().bytes_sent
        return
    sign.show("LIVE")
    sign.play(1)
    assert card.image() == screens[1] != screens[2]


def _timetable(sign: BlockingDisplay, card: VirtualCard) -> None:
    timetables = {
        1: When(days="mon-fri", hours="07:00-12:00"),
        2: When(hours="13:00-24:00", dates="2030-01-01..2030-01-06"),
    }
    sign.show("1", store=1, when=timetables[1])
    sign.show("2", store=2, when=timetables[2])
    card.power_cycle()
    screens = {number: sign.preview(str(number)).image for number in timetables}
    # The first is a Tuesday.
    for day, hour, expected in (
        (1, 6, []), (1, 7, [1]), (1, 12, []), (1, 13, [2]), (2, 23, [2]), (3, 0, []),
        (5, 9, []), (6, 20, [2]), (7, 11, [1]), (7, 20, []),
    ):  # fmt: skip
        card.clock, seen = datetime(2030, 1, day, hour, 1), []
        for _ in range(8):
            card.advance(3.7)
            seen.append(card.image())
        playing = [number for number, screen in screens.items() if screen in seen]
        assert playing == expected, f"at {card.clock:%a %d %b %H:%M}"


def _program_list(sign: BlockingDisplay, card: VirtualCard) -> None:
    assert not sign.list_programs()
    for number in (7, 2):
        assert not any("replaced" in note for note in sign.show("A", store=number).adaptations)
    assert [program.number for program in sign.list_programs()] == [2, 7]
    assert any("replaced" in note for note in sign.show("B", store=2).adaptations)


def _program_delete(sign: BlockingDisplay, card: VirtualCard) -> None:
    if Ability.PROGRAM_DELETE not in sign.profile().abilities:
        sign.delete_program(3)
    sign.show("GONE", store=3)
    stored = card.image()
    sign.delete_program(3)
    card.power_cycle()
    assert card.image() != stored


def _screenshot(sign: BlockingDisplay, card: VirtualCard) -> None:
    sign.show("12")
    assert sign.screenshot() == card.image()


def _variables(sign: BlockingDisplay, card: VirtualCard) -> None:
    assert sign.set_variables({1: "12"}).bytes_sent


def _speech(sign: BlockingDisplay, card: VirtualCard) -> None:
    assert sign.speak("12").bytes_sent


def check_files(sign: BlockingDisplay, name: str, data: bytes, *, listed: bool) -> None:
    reached: list[int] = []
    sign.upload(name, data, lambda done, total: reached.append(total - done))
    assert reached[-1:] == [0], "progress must reach the total"
    assert sign.download(name) == data
    if listed:
        assert (name.lower(), len(data)) in [(f.name.lower(), f.size) for f in sign.list_files()]
    sign.delete_file(name)
    with pytest.raises(SignError) as failure:
        sign.download(name)
    assert not isinstance(failure.value, UnsupportedError)


CHECKS: dict[Ability, Check] = {
    Ability.BRIGHTNESS: _brightness,
    Ability.BRIGHTNESS_SCHEDULE: _brightness_schedule,
    Ability.POWER: _power,
    Ability.POWER_SCHEDULE: _power_schedule,
    Ability.CLOCK: _clock,
    Ability.SENSORS: _sensors,
    Ability.STORE: _store,
    Ability.PROGRAMS: _programs,
    Ability.VARIABLES: _variables,
    Ability.SPEECH: _speech,
    Ability.TIMETABLE: _timetable,
    Ability.PROGRAM_LIST: _program_list,
    Ability.PROGRAM_DELETE: _program_delete,
    Ability.SCREENSHOT: _screenshot,
}
