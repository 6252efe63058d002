"""Vendor commands, built from the annotations of a client's methods."""

import enum
import functools
import inspect
import typing
from collections.abc import Callable
from datetime import date, datetime, time
from typing import Any

import click

from signwire.cli import output
from signwire.cli.target import Target, on_target
from signwire.cli.values import is_union, structure
from signwire.display.display import Display
from signwire.display.hooks import sign_of
from signwire.errors import InputError
from signwire.inputs import parse
from signwire.inputs.text import parse_json, read_bytes, read_text
from signwire.wire import plain

_PLAIN = {int: "NUMBER", float: "NUMBER", str: "TEXT", bool: "on|off", bytes: "FILE"}
_TIMES = {datetime: "YYYY-MM-DDTHH:MM:SS", date: "YYYY-MM-DD", time: "HH:MM"}


def build_group(client: type, summary: str) -> click.Group:
    group = click.Group(help=summary)
    for name, method in inspect.getmembers(client, inspect.iscoroutinefunction):
        if not name.startswith("_"):
            group.add_command(_command(client, method), name.replace("_", "-"))
    return group


def _without_none(hint: Any) -> Any:
    if is_union(hint):
        kinds = [kind for kind in typing.get_args(hint) if kind is not type(None)]
        return kinds[0] if len(kinds) == 1 else hint
    return hint


def _shape(hint: Any) -> str:
    if isinstance(hint, enum.EnumMeta):
        return "|".join(name.lower().replace("_", "-") for name in hint.__members__)
    members = typing.get_args(hint) if is_union(hint) else ()
    return (_PLAIN | _TIMES).get(hint) or ("TEXT|JSON" if str in members else "JSON")


def _convert(hint: Any, encoding: str | None, text: str) -> Any:
    shape = _shape(hint)
    if hint is bytes:
        return read_bytes(text)
    if shape == "JSON" and text.startswith("@"):
        text = read_text(text[1:], encoding)
    if shape.endswith("JSON") and text.lstrip()[:1] in ("[", "{"):
        try:
            data = parse_json(text)
        except InputError:
            if shape == "JSON":
                raise
        else:
            return structure(data, hint)
    return structure(text, hint)


def _command(client: type, method: Callable[..., Any]) -> click.Command:
    hints = {name: _without_none(hint) for name, hint in typing.get_type_hints(method).items()}
    parameters = list(inspect.signature(method).parameters.values())[1:]
    destructive = getattr(method, "destructive", False)

    async def run(target: Target, yes: bool = False, path: str | None = None, **given: Any) -> int:
        target.check_consent(yes or not destructive)
        target.check_output(path)
        listed: list[Any] = []
        named: dict[str, Any] = {}
        for each in parameters:
            value = given.get(f"its_{each.name}".lower())
            read = functools.partial(
                parse.named,
                each.name,
                functools.partial(_convert, hints[each.name], target.encoding),
            )
            if each.kind is each.VAR_POSITIONAL:
                listed += [*(named.pop(name) for name in list(named)), *map(read, value or ())]
            elif value is not None:
                named[each.name] = read(value)

        async def call(sign: Display[Any]) -> object:
            if not isinstance(sign.native, client):
                raise InputError(f"this is not a command of the driver {sign.url.driver.name}.")
            with target.progress() as bar:
                extra = {"progress": bar} if "progress" in hints else {}
                bound = getattr(sign.native, method.__name__)
                result = await sign_of(sign).ask(None, lambda: bound(*listed, **named, **extra))
            return target.save(result, path)

        return await target.run(call)

    notes = []
    for each in reversed(parameters):
        if each.name == "progress" or each.kind is each.VAR_KEYWORD:
            continue
        shape, key, upper = _shape(hints[each.name]), f"its_{each.name}", each.name.upper()
        if each.default is each.empty:
            several = each.kind is each.VAR_POSITIONAL
            click.argument(key, metavar=upper + "..." * several, nargs=-1 if several else 1)(run)
            notes.append(f"{upper}: {shape}")
            continue
        # The names of the shared options are taken.
        flag = f"--{'its-' * (each.name == 'encoding')}{each.name.replace('_', '-')}"
        default = (
            None
            if each.default in (None, ())
            else f"[default: {output.inline(plain(each.default))}]"
        )
        if hints[each.name] is bool:
            click.option(f"{flag}/--no-{flag[2:]}", key, default=None, help=default)(run)
        else:
            click.option(flag, key, metavar=shape if len(shape) < 60 else "NAME", help=default)(run)
    if destructive:
        output.yes_option(run)
    if hints.get("return") is bytes:
        click.option("-o", "--output", "path", metavar="FILE", help="Write the bytes here.")(run)
    words = "\n\n".join([inspect.getdoc(method) or "", *reversed(notes)])
    return click.command(method.__name__.replace("_", "-"), help=words)(on_target(run))
