"""The schema of scene files, which follows the Python classes."""

import base64
import functools
import inspect
import os
import re
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any, TypeVar

from signwire.content.base import Content, Moving
from signwire.content.clock import Clock
from signwire.content.countdown import Countdown, moment
from signwire.content.equip import equip
from signwire.content.picture import Picture
from signwire.content.table import Table, rows_of
from signwire.content.text import MAX_CHARACTERS, Span, Text
from signwire.content.zone import MAX_ZONES, Zone, stack
from signwire.drivers.registry import registry
from signwire.errors import InputError, unknown
from signwire.inputs import parse
from signwire.inputs.text import check_version, parse_json, parse_toml, read_text
from signwire.model.plan import MAX_PAGES

_T = TypeVar("_T")
_BUILT_IN = (Text, Table, Picture, Clock, Countdown)
_GEOMETRY = ("x", "y", "width", "height")
_STACKS = ("rows", "columns")
_LAYOUTS = ("zones", *_STACKS)
MAX_DEPTH = 8
_DATA_URI = re.compile(r"data:[\w/+.-]*;base64,")
_SPELLINGS = {"colour": "color"}
#: For all the pictures of a scene together, since each is held decoded: from a file, and not.
MAX_FILE_PIXELS, MAX_DATA_PIXELS = 50_000_000, 4_000_000


def read_file(path: str | os.PathLike[str], encoding: str | None) -> tuple[list[Zone], bool]:
    text = read_text(path, encoding)
    suffix = Path(path).suffix.lower()
    is_json = suffix == ".json" or (suffix != ".toml" and text.lstrip().startswith("{"))
    try:
        return SceneReader(Path(path).parent).read((parse_json if is_json else parse_toml)(text))
    except InputError as error:
        error.message = f"{path}: {error.message}"
        raise


class SceneReader:
    """Builds zones from data. Files are looked for in `folder`, and without one are refused."""

    def __init__(self, folder: str | os.PathLike[str] | None) -> None:
        self._folder = None if folder is None else Path(folder)
        self._pixels_left = MAX_DATA_PIXELS if folder is None else MAX_FILE_PIXELS
        self._pages_read = 0

    def read(self, data: object) -> tuple[list[Zone], bool]:
        """The zones, and whether they are a template."""
        table = _table(data)
        check_version(table.pop("version", 1))
        template = parse.named("template", parse.switch, table.pop("template", True))
        layout = next((key for key in _LAYOUTS if key in table), None)
        if layout is None:
            return [self._zone(table)], template
        if layout != "zones":
            return self._stack(table, layout, 1), template
        items = table.pop(layout)
        _no_others(table, ["version", "template"], "key beside zones")
        return _each(layout, self._zone, items, MAX_ZONES), template

    def _stack(self, table: dict[str, Any], layout: str, depth: int) -> list[Zone]:
        """Rows or columns, each of which may be rows or columns again."""

        def part(data: object) -> list[Zone]:
            inner = _table(data)
            nested = next((key for key in _STACKS if key in inner), None)
            return self._stack(inner, nested, depth + 1) if nested else [Zone(self._pages(inner))]

        if depth > MAX_DEPTH:
            raise InputError(f"rows and columns nest up to {MAX_DEPTH} deep.")
        items, weights = table.pop(layout), table.pop("weights", None)
        others = ["weights", "version", "template"] if depth == 1 else ["weights"]
        _no_others(table, others, f"key beside {layout}")
        if weights and not isinstance(weights, list):
            raise InputError("a list of numbers is needed.").within("weights")
        weights = _each("weights", _weight, weights, MAX_ZONES) if weights else None
        return stack(layout, _each(layout, part, items, MAX_ZONES), weights)

    def _zone(self, data: object) -> Zone:
        table = _table(data)
        geometry = {key: table.pop(key) for key in _GEOMETRY if key in table}
        return Zone(self._pages(table), **geometry)

    def _pages(self, data: object) -> list[Content]:
        table = _table(data)
        if "pages" not in table:
            return [self._content(table)]
        pages = table.pop("pages")
        _no_others(table, [], "key beside pages")
        return _each("pages", self._content, pages, MAX_PAGES)

    def _content(self, data: object) -> Content:
        table, known = _table(data), registry().names("contents")
        kinds = [key for key in table if key in known]
        if len(kinds) > 1:
            raise InputError(f"it has both {kinds[0]} and {kinds[1]}. Give each a zone or a page.")
        if not kinds:
            if layout := next((key for key in _LAYOUTS if key in table), None):
                fault = "only rows and columns nest, and only in rows and columns."
                raise InputError(fault).within(layout)
            _no_others(table, [*known, *_LAYOUTS, "pages", *_keywords(Text)], "key")
            raise InputError(f"it needs one of: {', '.join(known)}.")
        self._pages_read += 1
        if self._pages_read > MAX_PAGES:
            raise InputError(f"a scene file holds up to {MAX_PAGES} pages.")
        name = kinds[0]
        kind: Any = registry().get("contents", name)
        first = table.pop(name)
        _no_others(table, [*_keywords(kind), *_GEOMETRY], f"setting of {name}")
        if misplaced := [key for key in table if key not in _keywords(kind)]:
            raise InputError("only an item of zones can be placed.").within(misplaced[0])
        if self._folder is None and not (kind in _BUILT_IN or kind.self_contained):
            raise InputError("this kind of content can be used only in a file.").within(name)
        if "font" in table:
            table["font"] = parse.named("font", self._path, table["font"])
        if kind in _BUILT_IN:
            # Built once without its settings, so that a complaint about it gets its name.
            read = {
                Text: _spans,
                Table: _cells,
                Picture: self._picture,
                Clock: _clock_format,
                Countdown: moment,
            }
            first = parse.named(name, read[kind], first)
        try:
            content: Content = kind(first, **table)
        except InputError as error:
            if kind in _BUILT_IN or re.split(r"[.\[]", error.field or "")[0] in table:
                raise
            # The first argument is known here by the name of the kind.
            error.message, error.field = error.message.removeprefix(f"{error.field}: "), None
            raise error.within(name) from error.__cause__
        except (TypeError, ValueError) as error:
            raise InputError(f"{error}.").within(name) from None
        return content

    def _path(self, name: object) -> Path:
        if self._folder is None:
            raise InputError("files and URLs cannot be named here. Send a picture as a data: URI.")
        if not isinstance(name, str):
            raise InputError(f"the path of a file is needed, not {type(name).__name__}.")
        return self._folder / name.replace("\\", "/")

    def _picture(self, source: object) -> object:
        from signwire.drawing.pictures import load

        if isinstance(source, str) and (prefix := _DATA_URI.match(source)):
            try:
                source = base64.b64decode("".join(source[prefix.end() :].split()), validate=True)
            except ValueError:
                raise InputError("the data: URI is not valid base64.") from None
        else:
            source = self._path(source)
        frames = load(source, self._pixels_left)
        self._pixels_left -= sum(frame.size[0] * frame.size[1] for frame in frames.frames)
        return frames


def _weight(value: Any) -> Any:
    return parse.number(0, 1e9)(value) if isinstance(value, str) else value


def _clock_format(value: Any) -> str:
    return (Clock() if value is True else Clock(value)).format


def _spans(value: Any) -> tuple[Span, ...]:
    def span(data: object) -> Span:
        table = _table(data)
        _no_others(table, ["text", "color"], "key of a span")
        return Span(table.get("text", ""), table.get("color"))

    return Text(_each("", span, value, MAX_CHARACTERS) if isinstance(value, list) else value).spans


def _cells(value: Any) -> object:
    return rows_of(value, _cell)


def _cell(value: Any) -> tuple[Span, ...]:
    return _spans([value] if isinstance(value, Mapping) else "" if value in (None, []) else value)


@functools.cache
def _keywords(kind: Any) -> list[str]:
    if isinstance(kind, type) and issubclass(kind, Content) and not issubclass(kind, Moving):
        return equip(kind).names[1:]
    return list(inspect.signature(kind).parameters)[1:]


def _table(data: object) -> dict[str, Any]:
    """The keys in their plain spelling. A bare string or number stands for a text."""
    if isinstance(data, str | int | float) and not isinstance(data, bool):
        return {"text": data}
    if not isinstance(data, Mapping):
        raise InputError(
            f'a table such as {{"text": "FULL"}} is needed, not {type(data).__name__}.'
        )
    plain = {str(key).strip().lower(): value for key, value in data.items()}
    table = {_SPELLINGS.get(key, key): value for key, value in plain.items()}
    if len(table) < len(data):
        raise InputError("a key stands twice, in two spellings.")
    return {key: value for key, value in table.items() if value is not None}


def _each(name: str, read: Callable[[Any], _T], items: object, most: int) -> list[_T]:
    if not isinstance(items, list) or not 0 < len(items) <= most:
        error = InputError(f"a list of 1 to {most} items is needed.")
        raise error.within(name) if name else error
    return [parse.named(f"{name}[{index}]", read, item) for index, item in enumerate(items)]


def _no_others(table: Mapping[str, object], allowed: Sequence[str], what: str) -> None:
    for key in table:
        if key not in allowed:
            raise unknown(what, key, allowed).within(key[:60])
