"""The options that C-Power URLs have besides the common ones."""

import ipaddress
import re
from typing import Any

import attrs

from signwire import InputError, Profile
from signwire.sdk import Options, SignURL, option, parse
from signwire_cpower.codec.frame import DEFAULT_ID_CODE, LONGEST_DEVICE_ID, Framing

_MAC = re.compile(r"(?:[0-9a-f]{2}[:-]?){6}", re.IGNORECASE)


def _framing(value: Any) -> Framing | None:
    word = parse.one_of("auto", *(framing.value for framing in Framing))(value)
    return None if word == "auto" else Framing(word)


def parse_id_code(value: Any) -> int:
    """Eight hex digits, or four numbers with dots as the vendor's tools write it."""
    text = str(value).strip()
    try:
        if re.fullmatch("[0-9a-fA-F]{8}", text) and isinstance(value, str):
            return int(text, 16)
        return int(ipaddress.IPv4Address(text)) if "." in text else parse.whole(0, 2**32 - 1)(text)
    except ValueError:
        raise InputError(f"{value!r} is not an ID code such as ffffffff or 1.2.3.4.") from None


def _device_id(value: Any) -> str:
    text = str(value).strip()
    if _MAC.fullmatch(text):
        return re.sub("[:-]", "", text).lower()
    if not re.fullmatch(f"[!-~]{{1,{LONGEST_DEVICE_ID}}}", text):
        raise InputError(f"{value!r} is not a device ID such as 00606edfd2c5.")
    return text


@attrs.frozen(kw_only=True)
class CPowerOptions(Options):
    #: None stands for auto.
    framing: Framing | None = option(None, _framing)
    id: str | None = option(None, _device_id)
    id_code: int = option(DEFAULT_ID_CODE, parse_id_code)
    probe_port: int | None = option(None, parse.whole(1, 0xFFFF))
    #: No source shows a picture wider than its window on a real card.
    scroll_pictures: bool = option(False, parse.switch)

    def tune(self, profile: Profile) -> Profile:
        profile = super().tune(profile)
        if not self.scroll_pictures:
            return profile
        return attrs.evolve(profile, moves_bitmaps=True, scrolls_wide_bitmaps=True, scroll_hint="")


def options_of(url: SignURL) -> CPowerOptions:
    assert isinstance(url.options, CPowerOptions)
    return url.options
