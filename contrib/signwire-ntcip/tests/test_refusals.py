"""Every error in words, and the quirks of makers."""

from datetime import datetime

import pytest
from PIL import Image

from signwire import NoReplyError, Picture, RefusedError, Scene, SignError, UnsupportedError
from signwire_ntcip.card.quirks import Quirk
from signwire_ntcip.codec import objects
from signwire_ntcip.codec.enums import ActivationError, BrightnessMode, MultiError

DOT = Picture(Image.new("RGB", (96, 32), "red"))
FAILURES = {Quirk.READ_ONLY, Quirk.READ_ONLY_AT_ACTIVATION, Quirk.ACTIVATION_FAILS}


@pytest.mark.parametrize(
    "quirks",
    [{each} for each in Quirk if each not in FAILURES]
    + [{Quirk.SPARSE_GLYPHS, Quirk.SILENT_IF_UNKNOWN}, set(Quirk) - FAILURES],
    ids=lambda quirks: "+".join(sorted(each.name for each in quirks))[:40],
)
def test_no_quirk_stands_in_the_way(new_site, quirks):
    site, plain = new_site(), new_site()
    site.card.quirks |= quirks
    site.card.delay = 1.5
    site.card.lacks |= {objects.MESSAGE_BEACON, objects.MESSAGE_PIXEL_SERVICE, objects.OUTSIDE_MAX}
    sign, twin = site.open(), plain.open()
    assert sign.profile() == twin.profile()
    for each in (sign, twin):
        each.show("A", store=1)
        each.show(Scene.rows("Grün", DOT))
    assert site.card.image() == plain.card.image()
    assert sign.read_sensors().celsius == 15
    assert sign.info().details["faults"] == "no faults"
    sign.clear()
    assert not site.card.image().getbbox()
    assert not site.card.warnings


@pytest.mark.parametrize(
    ("quirk", "words"),
    [
        (Quirk.READ_ONLY, "this community may only read"),
        (Quirk.READ_ONLY_AT_ACTIVATION, "this community may only read"),
        (Quirk.ACTIVATION_FAILS, "failed to change"),
    ],
)
def test_a_failure_says_why(site, quirk, words):
    site.card.quirks.add(quirk)
    with pytest.raises(RefusedError, match=words):
        site.open().show("A")
    assert site.card.text() == ""


@pytest.mark.parametrize("quirk", [None, Quirk.LATE_MULTI_CHECK, Quirk.NO_VALIDATION_ERROR])
def test_a_multi_error_has_its_place_and_leaves_the_sign_as_it_is(site, quirk):
    sign = site.open()
    sign.show("OLD")
    site.card.quirks.add(quirk)
    site.card.face.unknown_tags.add("nl")
    with pytest.raises(RefusedError) as refusal:
        sign.show("A\nB")
    assert "a tag is not supported, at byte 34 of the MULTI text, which reads '[nl]B'" in str(
        refusal.value
    )
    assert site.card.text() == "OLD"


def test_a_makers_own_words_are_passed_on(site):
    sign = site.open()
    sign.profile()
    site.card.quirks.add(Quirk.GRAPHIC_FIT_AS_OTHER)
    site.card[objects.HEIGHT] = 16
    with pytest.raises(RefusedError, match=r"'Graphic does not fit', at byte 18 .* '\[g255,1,1,"):
        sign.show(DOT)


def test_every_error_has_words_of_its_own(site):
    sign, said = site.open(), set()
    site.card.quirks.add(Quirk.LATE_MULTI_CHECK)
    for error in ActivationError:
        site.card.control.refusal = error
        for in_multi in MultiError if error is ActivationError.MULTI else [MultiError.NONE]:
            site.card[objects.MULTI_ERROR] = in_multi
            with pytest.raises(RefusedError) as refusal:
                sign.show("A")
            assert refusal.value.code == error
            said.add(refusal.value.message)
    assert len(said) == 11 + 14
    assert not [words for words in said if "unknown" in words]


def test_a_wrong_crc_or_id_is_never_activated(site):
    site.card[objects.MESSAGE_CRC[4, 8]] = site.card[objects.GRAPHIC_ID[20]] = 0x1234
    for content, words in (("A", "CRC as 1234"), (DOT, "ID as 1234")):
        with pytest.raises(SignError, match=words):
            site.open().show(content)
    assert "dmsActivateMessage.0" not in site.written()


def test_a_sign_that_stays_busy_is_given_up(site):
    site.card.delay = 1000
    with pytest.raises(RefusedError, match="still busy after 10 s"):
        site.open().show("A")


def test_a_sign_that_takes_only_small_messages_is_asked_in_parts(site):
    site.card.agent.max_message = 150
    site.open().show("A")
    assert site.card.text() == "A"


def test_silence_points_to_the_community(site):
    with pytest.raises(NoReplyError, match=r"community is wrong .* turned off at the sign"):
        site.open(community="Public").ping()


def test_info_has_the_faults_in_words(site):
    site.card[objects.FAULTS] = 1 << 5 | 1 << 13 | 1 << 15
    site.card.put_up(b"FOG", minutes=5)
    details = site.open().info().details
    assert details["faults"] == "pixel, door open, bit 15"
    assert details["celsius"] == {"outside": [-3, -2], "housing": [11, 15], "cabinet": [24, 30]}
    told = [details[key] for key in ("message", "owner", "priority", "minutes_left")]
    assert told == ["FOG", "centre", 200, 5]


def test_a_sign_with_no_thermometer_says_so(site):
    for each in (objects.OUTSIDE_MAX, objects.HOUSING_MAX, objects.CABINET_MAX):
        site.card[each] = -128
    with pytest.raises(UnsupportedError, match="no thermometer"):
        site.open().read_sensors()


@pytest.mark.parametrize("mode", [5, 4, 6])
def test_brightness_finds_a_manual_mode_and_the_way_back(site, mode):
    site.card.housing.modes.intersection_update({BrightnessMode.PHOTOCELL, mode})
    sign = site.open()
    assert "no longer dims" in sign.set_brightness(0).adaptations[0]
    assert (site.card[objects.BRIGHTNESS_MODE], site.card[objects.BRIGHTNESS_NOW]) == (mode, 1)
    sign.set_brightness("auto")
    assert site.card[objects.BRIGHTNESS_MODE] == BrightnessMode.PHOTOCELL


def test_a_refused_level_leaves_the_photocell_in_charge(site):
    site.card.lacks.add(objects.BRIGHTNESS_MANUAL)
    with pytest.raises(RefusedError):
        site.open().set_brightness(50)
    assert site.card[objects.BRIGHTNESS_MODE] == BrightnessMode.PHOTOCELL


@pytest.mark.parametrize("firmware", ["current", "old"])
def test_the_clock_is_set_in_utc_with_the_signs_own_type(new_site, firmware):
    site = new_site(f"firmware={firmware}")
    sign = site.open(timezone="Europe/Warsaw")
    sign.sync_clock(datetime(2030, 7, 1, 14))
    assert site.card[objects.TIME] == 1909137600  # 12:00 UTC
    assert sign.info().clock == datetime(2030, 7, 1, 14)
