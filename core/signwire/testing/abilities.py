"""For each ability: use it, and see on the virtual card that it worked."""

import contextlib
from collections.abc import Callable
from datetime import datetime, time, timedelta
from typing import ClassVar

import pytest

from signwire import (
    Ability,
    BlockingDisplay,
    Readings,
    RefusedError,
    SignError,
    UnsupportedError,
    When,
)
from signwire.testing.bench import not_applicable
from signwire.testing.expected import wrong_text
from signwire.testing.rig import Rig
from signwire.virtual.card import VirtualCard

Check = Callable[[BlockingDisplay, VirtualCard], None]


def _brightness(sign: BlockingDisplay, card: VirtualCard) -> None:
    for percent in (40, 0, 100):
        sign.set_brightness(percent)
        assert card.brightness == pytest.approx(percent, abs=13)


def _auto_brightness(sign: BlockingDisplay, card: VirtualCard) -> None:
    seen = set()
    for percent in (0, 100) if Ability.AUTO_BRIGHTNESS in sign.profile().abilities else ():
        sign.set_brightness(percent)
        sign.set_brightness("auto")
        seen.add(card.brightness)
    sign.set_brightness("auto")
    assert len(seen) == 1, "the brightness still depends on the level that was set by hand"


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
    sign.show("42", store=True)
    stored = card.image()
    card.power_cycle()
    fault = wrong_text(card, "42", sign.profile(), stored=True)
    assert not fault, f"after a power cut, {fault}"
    assert (writes := card.flash_writes)
    if sign.show("42", store=True).unchanged:
        assert card.flash_writes == writes, "the receipt says that nothing was written"
    assert card.image() == stored


def _playing(sign: BlockingDisplay, card: VirtualCard) -> list[int]:
    """Which of the programs "1" and "2" come up in half a minute."""
    profile, seen = sign.profile(), set[int]()
    for _ in range(12):
        card.advance(2.7)
        seen |= {each for each in (1, 2) if not wrong_text(card, str(each), profile, stored=True)}
    return sorted(seen)


def _try_play(number: int) -> Callable[[BlockingDisplay], None]:
    def play(sign: BlockingDisplay) -> None:
        with contextlib.suppress(RefusedError):  # The card has no such program.
            sign.play(number)

    return play


def _timetable(sign: BlockingDisplay, card: VirtualCard) -> None:
    timetables = {
        1: When(days="mon-fri", hours="07:00-12:00"),
        2: When(hours="13:00-24:00", dates="2030-01-01..2030-01-06"),
    }
    sign.show("1", store=1, when=timetables[1])
    sign.show("2", store=2, when=timetables[2])
    card.power_cycle()
    # The first is a Tuesday.
    for day, hour, expected in (
        (1, 6, []), (1, 7, [1]), (1, 12, []), (1, 13, [2]), (2, 23, [2]), (3, 0, []),
        (5, 9, []), (6, 20, [2]), (7, 11, [1]), (7, 20, []),
    ):  # fmt: skip
        card.clock = datetime(2030, 1, day, hour, 1)
        playing = _playing(sign, card)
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


def _files(sign: BlockingDisplay, name: str, data: bytes, *, listed: bool) -> None:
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


_CHECKS: dict[Ability, Check] = {
    Ability.BRIGHTNESS: _brightness,
    Ability.AUTO_BRIGHTNESS: _auto_brightness,
    Ability.BRIGHTNESS_SCHEDULE: _brightness_schedule,
    Ability.POWER: _power,
    Ability.POWER_SCHEDULE: _power_schedule,
    Ability.CLOCK: _clock,
    Ability.SENSORS: _sensors,
    Ability.STORE: _store,
    Ability.TIMETABLE: _timetable,
    Ability.PROGRAM_LIST: _program_list,
    Ability.PROGRAM_DELETE: _program_delete,
    Ability.SCREENSHOT: _screenshot,
}


class AbilityChecks(Rig):
    #: The name and the bytes of a file that the card takes, if it has the ability 'files'.
    sample_file: ClassVar[tuple[str, bytes]] = ("TEST.BIN", bytes(range(256)) * 6)

    def show_variable(self, sign: BlockingDisplay, number: int) -> None:
        """Put a variable alone on the screen. Override it for a card that has variables."""
        not_applicable("the values are sent, but the test has no `show_variable` to see them by")

    @pytest.mark.parametrize("ability", list(Ability), ids=str)
    def test_ability_is_as_declared(
        self, sign: BlockingDisplay, card: VirtualCard, ability: Ability
    ) -> None:
        declared = sign.profile().abilities
        checks: dict[Ability, Check] = _CHECKS | {
            Ability.PROGRAMS: self._programs,
            Ability.VARIABLES: self._variables,
            Ability.SPEECH: self._speech,
        }
        # An old card may lack what its model has, and then the driver must say just that.
        allowed = contextlib.suppress(UnsupportedError) if card.old else contextlib.nullcontext()
        with allowed if ability in declared else pytest.raises(UnsupportedError):
            if ability in checks:
                checks[ability](sign, card)
            elif ability is Ability.FILES or {ability, Ability.FILES} <= declared:
                _files(sign, *self.sample_file, listed=ability is Ability.FILE_LIST)
            else:
                sign.list_files()

    def _programs(self, sign: BlockingDisplay, card: VirtualCard) -> None:
        if Ability.PROGRAMS not in sign.profile().abilities:
            sign.play()
        try:
            for number in (1, 2):
                sign.show(str(number), store=number)
        except UnsupportedError:
            self._differ("the program's number", _try_play(1), _try_play(2))
            not_applicable("`play` is sent, but only the vendor's editor can store a program")
        for choice, expected in ((1, [1]), (2, [2]), (None, [1, 2])):
            sign.show("0")
            sign.play(choice)
            playing = _playing(sign, card)
            assert playing == expected, f"play({choice}) shows the programs {playing}"

    def _variables(self, sign: BlockingDisplay, card: VirtualCard) -> None:
        sign.set_variables({1: "12", 2: "34"})
        self._differ(
            "a variable's number or text",
            lambda s: s.set_variables({1: "12"}),
            lambda s: s.set_variables({2: "12"}),
            lambda s: s.set_variables({1: "34"}),
            lambda s: s.set_variables({1: "12", 2: "34"}),
        )
        for number, words in ((1, "12"), (2, "34")):
            self.show_variable(sign, number)
            assert card.text() == words, f"variable {number} reads {card.text()!r}, not {words!r}"
        sign.set_variables({2: "56"})
        assert card.text() == "56", "the screen does not follow a variable that changes"

    def _speech(self, sign: BlockingDisplay, card: VirtualCard) -> None:
        sign.speak("12")
        self._differ("the text to speak", lambda s: s.speak("12"), lambda s: s.speak("34"))
        if (spoken := getattr(card, "spoken", None)) is None:
            not_applicable("the text is sent, but the virtual card has no list `spoken`")
        assert "12" in spoken, f"the card said {list(spoken)}"

    def _differ(self, what: str, *calls: Callable[[BlockingDisplay], object]) -> None:
        assert len(set(map(self._bytes_of, calls))) == len(calls), f"{what} never reaches the wire"
