"""Fleet files: reading them into members, with every mistake reported at once."""

import difflib
import os
import re
import unicodedata
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any, NamedTuple
from urllib.parse import quote

from signwire.content.scene import Scene, as_scene
from signwire.drivers.options import option_name, unknown_option
from signwire.drivers.url import SignURL, option_names, spelt_option
from signwire.errors import InputError, PluginError, unknown
from signwire.fleet.clashes import clashes
from signwire.fleet.member import Member, targets_of
from signwire.fleet.named import NamedMessage, parse_values, read_message
from signwire.fleet.routine import Routine, parse_brightness, parse_power
from signwire.inputs import parse
from signwire.inputs.sheets import Rows, read_rows
from signwire.inputs.text import ZIP_MARK, check_version, decode_text, parse_toml, read_bytes

MAX_SIGNS = 20_000
_MOST_MISTAKES = 200
MAX_MESSAGES = 1000
_SCHEDULES = {"brightness_schedule": parse_brightness, "power_schedule": parse_power}
_KEYS = ("url", "groups", "values", "idle", *_SCHEDULES)
_HEADING = re.compile(r"""[ \t]*\[\s*signs\s*\.\s*(?:"(.*?)"|'(.*?)'|([\w-]+))\s*(\]|\.)""")
_TWIN = "\\u0000"

Source = str | os.PathLike[str] | Mapping[str, object]


class FleetFileError(InputError):
    """A fleet has `mistakes`, each with its place."""

    def __init__(self, source: str, mistakes: list[str]) -> None:
        count = "a mistake" if len(mistakes) == 1 else f"{len(mistakes)} mistakes"
        more = [f"and {len(mistakes) - _MOST_MISTAKES} more."] * (len(mistakes) > _MOST_MISTAKES)
        super().__init__("\n  ".join([f"{source} has {count}:", *mistakes[:_MOST_MISTAKES], *more]))
        self.mistakes = mistakes


class Origin(NamedTuple):
    """A TOML, CSV or .xlsx file, or a mapping that is like a file's `signs`."""

    source: Source
    encoding: str | None = None
    #: Further messages, like a file's `messages`.
    messages: Mapping[str, object] | None = None

    def load(self) -> tuple[list[Member], list[NamedMessage]]:
        reader = _read(self.source, self.encoding)
        reader.read_messages(self.messages or {})
        if mistakes := reader.mistakes + list(clashes(reader.members)):
            name = "the fleet" if isinstance(self.source, Mapping) else str(self.source)
            raise FleetFileError(name, mistakes)
        return reader.members, list(reader.messages.values())


def load_fleet(source: Source, encoding: str | None = None) -> list[Member]:
    return Origin(source, encoding).load()[0]


def _read(source: Source, encoding: str | None) -> "_Reader":
    if isinstance(source, Mapping):
        reader = _Reader(Path(), encoding)
        reader.read([(f"sign {name!r}", name, entry) for name, entry in source.items()])
    else:
        data, suffix = read_bytes(source), Path(source).suffix.lower()
        reader, is_workbook = _Reader(Path(source).parent, encoding), data.startswith(ZIP_MARK)
        text = "" if is_workbook else decode_text(data, str(source), encoding)
        is_toml = suffix == ".toml" or (suffix != ".csv" and re.search(r"(?m)^\s*\[signs", text))
        try:
            if is_workbook:
                from signwire.inputs.workbooks import read_workbook

                reader.read_table(*read_workbook(data, MAX_SIGNS, reader.mistakes))
            elif is_toml:
                reader.read_toml(text)
            else:
                reader.read_table(*read_rows(text, MAX_SIGNS, reader.mistakes))
        except InputError as error:
            reader.mistakes.append(error.message)
    return reader


class _Reader:
    def __init__(self, folder: Path, encoding: str | None) -> None:
        self.members: list[Member] = []
        #: By their folded names.
        self.messages: dict[str, NamedMessage] = {}
        self.mistakes: list[str] = []
        self._folder, self._encoding = folder, encoding
        self._options = option_names()
        self._defaults: dict[str, Any] = {"groups": (), "values": {}, "idle": None, "options": {}}
        self._defaults |= dict.fromkeys(_SCHEDULES, ())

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
        messages = document.pop("messages", {})
        for key in document:
            tables = ["signs", "defaults", "messages", "version"]
            self.mistakes.append(unknown("table", key, tables).message)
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
        self.read_messages(messages, text)

    def read_messages(self, table: object, text: str = "") -> None:
        if not isinstance(table, Mapping) or len(table) > MAX_MESSAGES:
            raise InputError(f"messages are up to {MAX_MESSAGES} tables such as [messages.closed].")
        for key, entry in table.items():
            heading = re.search(
                rf"(?im)^[ \t]*\[\s*messages\s*\.\s*[\"']?{re.escape(key)}[\"']?\s*[].]", text
            )
            line = heading and text.count("\n", 0, heading.start()) + 1
            try:
                self._add_message(read_message(_name(key), entry, self._scene))
            except (InputError, PluginError) as error:
                self.mistakes.append(
                    f"line {line}, " * bool(line) + f"message {key!r}: {error.message}"
                )

    def _add_message(self, message: NamedMessage) -> None:
        if self.messages.setdefault(parse.folded(message.name), message) is not message:
            raise InputError("the name stands twice.")
        wanted, known = set(map(parse.folded, message.to)), set[str]()
        for index, member in enumerate(self.members if wanted else ()):
            known |= (targets := targets_of(member))
            if wanted & targets:
                as_scene(message.scene, {**member.values, **message.values})
                self.members[index] = member._replace(standing=(*member.standing, message))
        if strange := wanted - known:
            raise unknown("sign or group", min(strange), known).within("to")

    def read_table(self, columns: list[str], rows: Rows) -> None:
        # A plugin that the file does not use must not claim a column of values for its options.
        drivers = {row.get("url", "").partition("+")[0].strip().lower() for _, row in rows}
        known = [*option_names(drivers), "groups", "idle", *_SCHEDULES]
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
                routine = Routine(*(fields[key] for key in _SCHEDULES))
                held = fields["values"], fields["idle"]
                member = Member(name or "", url, fields["groups"], *held, place, routine)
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
                fields[key] = self._try(place, key, self._scene, value)
            elif key in _SCHEDULES:
                fields[key] = self._try(place, key, _SCHEDULES[key], value) or ()
            elif key in self._options:
                fields["options"][key] = value
            else:
                self.mistakes.append(
                    f"{place}: {unknown_option(spelt, [*_KEYS, *self._options], 'key')}"
                )
        return fields

    def _url(self, fields: Mapping[str, Any]) -> SignURL:
        if not isinstance(text := fields.get("url"), str):
            raise InputError("it is missing.")
        for name, value in fields["options"].items():
            joint = "&" if "?" in text else "?"
            text = f"{text.strip()}{joint}{name}={quote(spelt_option(name, value))}"
        return SignURL.parse(text, defaults=self._defaults["options"])

    def _scene(self, data: Any) -> Scene:
        if isinstance(data, Scene):
            return data
        if isinstance(data, Mapping) and list(data) == ["scene"]:
            if isinstance(data["scene"], Scene):
                return data["scene"]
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
