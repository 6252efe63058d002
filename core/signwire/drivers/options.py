"""The options of a sign's URL."""

import re
from collections.abc import Callable, Iterable, Mapping
from datetime import tzinfo
from typing import Any, Self

import attrs

from signwire.errors import InputError, unknown
from signwire.inputs import parse
from signwire.model.color import Colors
from signwire.model.font import CardFont
from signwire.model.mounting import Mounting
from signwire.model.profile import Profile

MAX_SIDE = 8192
MAX_SCREEN_PIXELS = 2**21
_FIRMWARES = ("current", "old", "old-silent")
_SPELLINGS = {"colour": "color", "baudrate": "baud"}


def option(default: Any, parser: Callable[[Any], Any], *, secret: bool = False) -> Any:
    """Declare a URL option with a `default`, in a subclass of Options.

    `parser` turns what was given into the value. A `secret` option is never printed.
    """
    return attrs.field(
        default=default, repr=not secret, metadata={"parser": parser, "secret": secret}
    )


def secret_options(*kinds: "type[Options]") -> set[str]:
    fields = (field for kind in kinds for field in attrs.fields(kind))
    return {field.name for field in fields if field.metadata.get("secret")}


def _size(value: Any) -> tuple[int, int]:
    text = "x".join(map(str, value)) if isinstance(value, tuple) else str(value)
    if not (match := re.fullmatch(r"\s*([0-9]{1,6})\s*[xX*\u00d7]\s*([0-9]{1,6})\s*", text)):
        raise InputError(f"{value!r} is not a width and height such as 128x32.")
    width, height = map(int, match.groups())
    if not (0 < width * height <= MAX_SCREEN_PIXELS and max(width, height) <= MAX_SIDE):
        raise InputError(
            f"{text} is outside the limits: 1 to {MAX_SIDE} a side, {MAX_SCREEN_PIXELS:,} pixels."
        )
    return width, height


def _rotate(value: Any) -> int:
    if (degrees := str(value).strip()) not in ("0", "90", "180", "270"):
        raise InputError(f"{value!r} is not 0, 90, 180 or 270.")
    return int(degrees)


def _mirror(value: Any) -> bool:
    """The bare word in a URL means on."""
    return value == "" or parse.switch(value)


def _baud(value: Any) -> int | str:
    return "auto" if str(value).strip().lower() == "auto" else parse.whole(50, 4_000_000)(value)


def _echo(value: Any) -> bool | None:
    return None if str(value).strip().lower() == "auto" else parse.switch(value)


def _fonts(value: Any) -> tuple[int | str, ...]:
    if str(value).strip().lower() == "none":
        return ()
    items = value if isinstance(value, list | tuple) else str(value).split(",")
    return tuple(map(_font, items))


def _font(value: Any) -> int | str:
    """A height, or a Latin character's width and height."""
    width, by, height = str(value).lower().replace("\u00d7", "x").rpartition("x")
    if not by:
        return parse.whole(5, 256)(value)
    return f"{parse.whole(1, 256)(width)}x{parse.whole(5, 256)(height)}"


def _stated_font(stated: int | str | CardFont, typical: Mapping[int, CardFont]) -> CardFont:
    if isinstance(stated, CardFont):
        return stated
    if isinstance(stated, int):
        return typical.get(stated) or CardFont.of(stated)
    width, height = map(int, stated.split("x"))
    return CardFont(height, width, typical[height].wide if height in typical else 0)


def _firmware(value: Any) -> str:
    if (name := str(value).strip().lower()) not in _FIRMWARES:
        raise unknown("firmware", value, _FIRMWARES)
    return name


def _card_encoding(value: Any) -> str:
    name = parse.encoding(value)
    if name.startswith(("utf", "iso2022", "hz", "gb18030")) or "Az09".encode(name) != b"Az09":
        raise InputError(f"a card's font has one or two bytes a character, so it is not {name}.")
    return name


@attrs.frozen(kw_only=True)
class Options:
    """The options that every driver has. A driver adds its own in a subclass.

    `size`, `color`, `model`, `rotate`, `mirror`, `encoding` and `fonts` describe the sign.
    `address`, `baud`, `echo`, `timeout`, `retries`, `id` and `wait` say how it is reached.
    `transliterate`, `timezone`, `refresh` and `split` say what is sent. docs/urls.md has their
    values.
    """

    size: tuple[int, int] | None = option(None, _size)
    color: Colors | None = option(None, parse.member(Colors))
    rotate: int = option(0, _rotate)
    mirror: bool = option(False, _mirror)
    model: str | None = option(None, str)
    address: int | None = option(None, parse.whole(0, 0xFFFF))
    baud: int | str | None = option(None, _baud)
    encoding: str | None = option(None, _card_encoding)
    fonts: tuple[int | str | CardFont, ...] | None = option(None, _fonts)
    transliterate: bool = option(False, parse.switch)
    timezone: tzinfo | None = option(None, parse.timezone)
    timeout: float = option(2.0, parse.seconds(0.001, 3600))
    retries: int = option(2, parse.whole(0, 100))
    echo: bool | None = option(None, _echo)
    refresh: float = option(60.0, parse.seconds(0, 10**7))
    split: bool = option(True, parse.switch)
    id: str | None = option(None, str)
    wait: float = option(30.0, parse.seconds(0, 86400))
    #: Only a virtual card reads this. A driver finds out by asking.
    firmware: str = option("current", _firmware)

    @classmethod
    def parse(cls, given: Mapping[str, object]) -> Self:
        """The options from what was `given` by name, as text or as values."""
        fields = attrs.fields_dict(cls)
        values = {}
        for spelt, value in given.items():
            if (name := option_name(spelt)) not in fields:
                raise unknown_option(spelt, fields)
            values[name] = parse.named(name, fields[name].metadata["parser"], value)
        return cls(**values)

    def tune(self, profile: Profile) -> Profile:
        """`profile` with these options applied. Extend it for options of your own."""
        width, height = self.size or (profile.width, profile.height)
        fonts = profile.fonts
        if self.fonts is not None and fonts:
            known = {font.height: font for font in fonts}
            fonts = tuple(_stated_font(each, known) for each in self.fonts)
        return attrs.evolve(
            profile,
            width=width,
            height=height,
            colors=self.color or profile.colors,
            encoding=self.encoding or profile.encoding,
            fonts=fonts,
        )


def mounting_of(options: Options) -> Mounting:
    """How the panel hangs. A driver that declares one of these options anew sees to it itself."""
    fields = attrs.fields_dict(type(options))
    return Mounting(
        options.rotate if fields["rotate"].metadata.get("parser") is _rotate else 0,
        options.mirror and fields["mirror"].metadata.get("parser") is _mirror,
    )


def unknown_option(
    name: str, known: Iterable[str], kind: str = "option", given: Mapping[str, object] | None = None
) -> InputError:
    """The error for an option that does not exist, with what was probably meant."""
    if option_name(name) not in ("width", "height", "w", "h", "resolution"):
        return unknown(kind, name, known)
    size = "{width}x{height}".format_map({"width": 128, "height": 32, **(given or {})})
    size = size if re.fullmatch("[0-9]{1,5}x[0-9]{1,5}", size) else "128x32"
    return InputError(f"unknown {kind} {name!r}. Give the width and height as one: size={size}.")


def option_name(spelt: str) -> str:
    """The name of an option, however it was spelt."""
    name = spelt.strip().lower().replace("-", "_")
    return _SPELLINGS.get(name, name)
