"""Fleet files: reading them into members, with every mistake reported at once."""

import difflib
import itertools
import os
import re
import unicodedata
from collections.abc import Callable, Hashable, Iterator, Mapping
from pathlib import Path
from typing import Any, NamedTuple
from urllib.parse import quote

from signwire.content.scene import Scene, as_scene
from signwire.content.text import Span
from signwire.drivers.options import option_name
from signwire.drivers.url import SignURL, option_names, spelt_option
from signwire.errors import InputError, PluginError, unknown
from signwire.inputs import parse
from signwire.inputs.sheets import read_rows
from signwire.inputs.text import check_version, parse_toml, read_text

MAX_SIGNS = 20_000
_MOST_MISTAKES = 200
_KEYS = ("url", "groups", "values", "idle")
_HEADING = re.compile(r"""[ \t]*\[\s*signs\s*\.\s*(?:"(.*?)"|'(.*?)'|([\w-]+))\s*(\]|\.)""")
_TWIN = "\\u0000"

Source = str | os.PathLike[str] | Mapping[str, object]


class Member(NamedTuple):
    """One sign of a fleet."""

    name: str
    url: SignURL
    groups: tuple[str, ...]
    values: Mapping[str, object]
    idle: Scene | None
    place: str


class FleetFileError(InputError):
    """A fleet has `mistakes`, each with its place."""

    def __init__(self, source: str, mistakes: list[str]) -> None:
        count = "a mistake" if len(mistakes) == 1 else f"{len(mistakes)} mistakes"
        more = [f"and {len(mistakes) - _MOST_MISTAKES} more."] * (len(mistakes) > _MOST_MISTAKES)
        super().__init__("\n  ".join([f"{source} has {count}:", *mistakes[:_MOST_MISTAKES], *more]))
        self.mistakes = mistakes


def load_fleet(source: Source, encoding: str | None = None) -> list[Member]:
    """The members of a TOML or CSV file, or of a mapping that is like a file's `signs`."""
    if isinstance(source, Mapping):
        reader = _Reader(Path(), encoding)
        reader.read([(f"sign {name!r}", name, entry) for name, entry in source.items()])
    else:
        text, suffix = read_text(source, encoding), Path(source).suffix.lower()
        reader = _Reader(Path(source).parent, encoding)
        is_toml = suffix == ".toml" or (suffix != ".csv" and re.search(r"(?m)^\s*\[signs", text))
        try:
            (reader.read_toml if is_toml else reader.read_csv)(text)
        except InputError as error:
            reader.mistakes.append(error.message)
    if mistakes := reader.mistakes + list(_clashes(reader.members)):
        raise FleetFileError("the fleet" if isinstance(source, Mapping) else str(source), mistakes)
    return reader.members


def parse_values(given: Any, *, removals: bool = False) -> dict[str, object]:
    """Values for placeholders, as the text that they will be. With `removals`, None stays."""
    if not isinstance(given, Mapping):
        raise InputError("a table of names and values is needed.")
    return {
        str(name): None if removals and value is None else parse.named(str(name), Span, value).text
        for name, value in given.items()
    }


class _Reader:
    def __init__(self, folder: Path, encoding: str | None) -> None:
        self.members: list[Member] = []
        self.mistakes: list[str] = []
        self._folder, self._encoding = folder, encoding
        self._options = option_names()
        self._defaults: dict[str, Any] = {"groups": (), "values": {}, "idle": None, "options": {}}

    def read_toml(self, text: str) -> None:
        # TOML stops at the first table that stands twice, so twins get a mark to tell them apart.
        lines, places, marks = text.split("\n"), dict[str, int](), dict[str, str]()
        for index, line in enumerate(lines):
            if match := _HEADING.match(line):
                name = match[1] or match[2] or match[3] or ""
                if match[4] == "]" and name in places:
                    marks[name] = f"{_TWIN}{index}"
                if name in marks:
                    lines[index] = f'[signs."{name}{marks[name]}"{line[match.start(4) :]}'
                places.setdefault(name + marks.get(name, "").replace(_TWIN, "\0"), index + 1)
        document = {key.lower(): value for key, value in parse_toml("\n".join(lines)).items()}
        check_version(document.pop("version", 1))
        signs, defaults = document.pop("signs", {}), document.pop("defaults", {})
        for key in document:
            self.mistakes.append(unknown("table", key, ["signs", "defaults", "version"]).message)
        if not (isinstance(signs, dict) and isinstance(defaults, dict)):
            raise InputError("signs are tables such as [signs.gate], and [defaults] is one too.")
        self._defaults = self._fields("[defaults]", defaults)
        if self._defaults.pop("url", None):
            self.mistakes.append("[defaults]: each sign needs a url of its own.")
        entries = []
        for key, entry in signs.items():
            name = key.partition("\0")[0]
            line = f"line {places[key]}, " if key in places else ""
            entries.append((f"{line}sign {name!r}", name, entry))
        self.read(entries)

    def read_csv(self, text: str) -> None:
        columns, rows = read_rows(text, MAX_SIGNS, self.mistakes)
        # A plugin that the file does not use must not claim a column of values for its options.
        drivers = {row.get("url", "").partition("+")[0].strip().lower() for _, row in rows}
        known = [*option_names(drivers), "groups", "idle"]
        # Any other column holds values for placeholders, unless it looks like a slip.
        others = [name for name in columns if option_name(name) not in (*known, "name", "url")]
        for name in others:
            swapped = [each for each in known if sorted(each) == sorted(name)]
            if near := swapped or difflib.get_close_matches(name, known, 1, 0.85):
                self.mistakes.append(
                    f"the header: unknown column {name!r}. Did you mean {near[0]!r}?"
                )
        entries = []
        for line, row in rows:
            name, values = row.pop("name"), {other: row.pop(other) for other in others}
            entry = {key: cell for key, cell in row.items() if cell} | {"values": values}
            entries.append((f"line {line}, sign {name!r}", name, entry))
        self.read(entries)

    def read(self, entries: list[tuple[str, str, Any]]) -> None:
        if not 0 < len(entries) <= MAX_SIGNS:
            self.mistakes.append(f"it has {len(entries)} signs, and a fleet has 1 to {MAX_SIGNS}.")
            return
        taken: dict[str, str] = {}
        for place, name, entry in entries:
            before = len(self.mistakes)
            name = self._try(place, "name", _name, name)
            if name and (first := taken.setdefault(parse.folded(name), place)) is not place:
                self.mistakes.append(f"{place}: the name is also that of {first}.")
            fields = self._fields(place, entry if isinstance(entry, Mapping) else {"url": entry})
            url = self._try(place, "url", self._url, fields)
            if url:
                member = Member(
                    name or "", url, fields["groups"], fields["values"], fields["idle"], place
                )
                if member.idle and len(self.mistakes) == before:
                    self._try(place, "idle", lambda each: as_scene(each.idle, each.values), member)
                self.members.append(member)

    def _fields(self, place: str, entry: Mapping[str, Any]) -> dict[str, Any]:
        fields: dict[str, Any] = self._defaults | {"options": {}}
        for spelt, value in entry.items():
            key = option_name(spelt)
            if key == "url":
                fields[key] = value
            elif key == "groups":
                groups = self._try(place, key, _groups, value) or ()
                fields[key] = tuple(dict.fromkeys((*fields[key], *groups)))
            elif key == "values":
                fields[key] = fields[key] | (self._try(place, key, parse_values, value) or {})
            elif key == "idle":
                fields[key] = self._try(place, key, self._idle, value)
            elif key in self._options:
                fields["options"][key] = value
            else:
                self.mistakes.append(f"{place}: {unknown('key', spelt, [*_KEYS, *self._options])}")
        return fields

    def _url(self, fields: Mapping[str, Any]) -> SignURL:
        if not isinstance(text := fields.get("url"), str):
            raise InputError("it is missing.")
        for name, value in fields["options"].items():
            joint = "&" if "?" in text else "?"
            text = f"{text.strip()}{joint}{name}={quote(spelt_option(name, value))}"
        return SignURL.parse(text, defaults=self._defaults["options"])

    def _idle(self, data: Any) -> Scene:
        if isinstance(data, Scene):
            return data
        if isinstance(data, Mapping) and list(data) == ["scene"]:
            return Scene.load(self._folder / str(data["scene"]), encoding=self._encoding)
        return Scene.from_data(data, folder=self._folder)

    def _try(self, place: str, key: str, read: Callable[[Any], Any], value: object) -> Any:
        try:
            return parse.named(key, read, value)
        except (InputError, PluginError) as error:
            self.mistakes.append(f"{place}: {error.message}")
            return None


def _name(value: object) -> str:
    name = unicodedata.normalize("NFC", " ".join(value.split())) if isinstance(value, str) else ""
    if not 0 < len(name) <= 100 or not name.isprintable():
        raise InputError("1 to 100 printable characters are needed.")
    if parse.folded(name) == "all":
        raise InputError("'all' stands for the whole fleet.")
    return name


def _groups(value: object) -> list[str]:
    items = re.split("[,;|\n]", value) if isinstance(value, str) else value
    if not isinstance(items, list | tuple):
        raise InputError("a list of names is needed.")
    return [_name(str(item)) for item in items if parse.folded(item) not in ("", "all")]


def _clashes(members: list[Member]) -> Iterator[str]:
    names = {parse.folded(member.name): member for member in members}
    groups = {parse.folded(group) for member in members for group in member.groups}
    for name in sorted(groups & set(names)):
        yield f"{names[name].place}: a group has the same name."
    wires: dict[Hashable, list[Member]] = {}
    for member in members:
        if (key := member.url.transport_class.key(member.url)) is not None:
            wires.setdefault(key, []).append(member)
    yield from itertools.chain.from_iterable(map(_clashes_on_wire, wires.values()))


def _clashes_on_wire(members: list[Member]) -> Iterator[str]:
    stations: dict[tuple[str, int], Member] = {}
    for member in members:
        url = member.url
        address = 1 if url.options.address is None else url.options.address
        if (first := stations.setdefault((url.driver.family, address), member)) is not member:
            yield f"{member.place}: address {address} on {url.where} is also that of {first.place}."
    rates = [(each.url.options.baud, each) for each in members if each.url.options.baud]
    wire = members[0].url.transport_class
    if not rates and wire.serial_line and not wire.virtual:
        rates = [(each.url.driver.bauds[0], each) for each in members]
    for baud, member in rates:
        if baud != rates[0][0]:
            yield (
                f"{member.place}: {member.url.where} is at {baud} baud here, and at {rates[0][0]} "
                f"for {rates[0][1].place}. A port has one rate."
            )
