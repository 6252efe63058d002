"""The commands that take content: show and preview."""

import asyncio
import contextlib
import functools
import math
import re
import sys
from collections.abc import Callable
from typing import Any

import attrs
import click

import signwire
from signwire import Receipt, Scene, Text
from signwire.cli import output
from signwire.cli.target import Target, on_target
from signwire.content.scene import Showable
from signwire.display.terms import parse_ttl
from signwire.errors import InputError
from signwire.inputs import parse
from signwire.model.motion import Effect

_MOST_INPUT = 2**20
_POLL_SECONDS = 10
_NOT_AN_OPTION = "\0"


class _Command(click.Command):
    """Takes -5°C for a text, and not for options."""

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        marked = [_NOT_AN_OPTION * bool(re.match(r"-[\d.,]", each)) + each for each in args]
        rest = super().parse_args(ctx, marked)
        for name, value in ctx.params.items():
            if isinstance(value, str):
                ctx.params[name] = value.removeprefix(_NOT_AN_OPTION)
        return rest


_CONTENT_OPTIONS = (
    click.argument("text", required=False),
    click.option("--picture", metavar="FILE", help="A PNG, JPEG, BMP, GIF or WebP, not TEXT."),
    click.option("--scene", metavar="FILE", help="A scene file, instead of TEXT."),
    click.option("--clock", metavar="FORMAT", help="A clock such as %H:%M, instead of TEXT."),
    click.option("--countdown", metavar="UNTIL", help="The time left until 2030-12-31T18:00."),
    click.option("--value", "values", multiple=True, metavar="NAME=VALUE", help="Fills {NAME}."),
    click.option("--color", "--colour", "color", help="A name or #rrggbb."),
    click.option("--size", help="The text's height in pixels."),
    click.option("--font", metavar="FILE", help="A TTF, OTF, BDF or PCF file."),
    click.option("--bold", is_flag=True, default=None, help="Thicker strokes."),
    click.option("--align", help="left, center or right."),
    click.option("--valign", help="top, middle or bottom."),
    click.option("--overflow", help="For long text: scroll, page, clip, ellipsis or error."),
    click.option("--effect", help=", ".join(Effect) + "."),
    click.option("--speed", help="Pixels a second, or slowest to fastest."),
    click.option("--hold", help="The seconds for which a page rests."),
    click.option("--fit", help="For a picture: contain, cover, stretch or none."),
    click.option("--background", help="The colour behind a picture."),
    click.option("--dither", is_flag=True, default=None, help="Dither a picture."),
    click.option("--locale", help="For a clock: the language of its names, such as de."),
    click.option("--format", help="For a countdown: its %d, %H, %M and %S."),
    click.option("--done", metavar="TEXT", help="For a countdown: what it shows at zero."),
    click.option("--invert", is_flag=True, default=None, help="Swap a picture's lit and dark."),
    click.option("--transliterate", is_flag=True, help="Respell what no font has."),
)


def _with_content(command: Callable[..., Any]) -> Callable[..., Any]:
    return functools.reduce(lambda done, decorate: decorate(done), _CONTENT_OPTIONS[::-1], command)


def _content(encoding: str | None, **given: Any) -> Showable:
    given = {name: value for name, value in given.items() if value is not None}
    kinds = {"text": "Text", "picture": "Picture", "clock": "Clock", "countdown": "Countdown"}
    sources = [name for name in (*kinds, "scene") if name in given]
    if len(sources) != 1:
        raise click.UsageError("Give one of TEXT, --picture, --scene, --clock and --countdown.")
    for name in ("clock", "format"):
        if "%" not in given.get(name, "%"):
            raise InputError(
                f"--{name}: {given[name]!r:.60} has no % in it, so it would never change. A format "
                "reads %H:%M. A .bat file eats a single %, so write %%H:%%M there."
            )
    source = given.pop(sources[0])
    kind: Any = getattr(signwire, kinds[sources[0]]) if sources[0] in kinds else None
    for name in given:
        if kind is None or name not in attrs.fields_dict(kind):
            raise click.UsageError(f"--{name} does not apply to a {sources[0]}.")
    if kind is None:
        return Scene.load(source, encoding=encoding)
    if kind is Text and source == "-":
        from signwire.inputs.text import decode_text

        if len(data := sys.stdin.buffer.read(_MOST_INPUT + 1)) > _MOST_INPUT:
            raise InputError("standard input is larger than the limit of 1 MB.")
        source = decode_text(data, "standard input", encoding)
    content: Showable = kind(source, **given)
    return content


@click.command(cls=_Command)
@on_target
@_with_content
@click.option("--ttl", metavar="SECONDS", help="Take it down after this long.")
@click.option("--strict", is_flag=True, help="Refuse rather than adapt.")
@click.option("--force", is_flag=True, help="Send all of it, whatever the card was last given.")
@click.option("--store", is_flag=True, help="Write it to flash, to outlast power cuts.")
@click.option("--program", type=int, help="Store it as the program with this number.")
@click.option("--days", help="For a stored program, the days on which it plays: mon-fri,sun")
@click.option("--hours", help="And its hours: 07:00-12:00,22:00-02:00")
@click.option("--dates", help="And its dates: 2027-03-01..2027-03-31")
@click.option("--keep", is_flag=True, help="Stay to run clocks and pages, and restore a fleet.")
async def show(
    target: Target,
    values: tuple[str, ...],
    transliterate: bool,
    ttl: str | None,
    strict: bool,
    force: bool,
    store: bool,
    program: int | None,
    keep: bool,
    **given: Any,
) -> int:
    """Show TEXT, a picture, a clock or a scene. The TEXT - is standard input."""
    times = {name: given.pop(name) for name in ("days", "hours", "dates")}
    timed = any(part is not None for part in times.values())
    if timed and not store and program is None and not (keep and target.fleet):
        raise InputError(
            "a card keeps a timetable only for a stored program. Add --program 1, or have the "
            "host keep it with --fleet and --keep."
        )
    content, keep, status = _content(target.encoding, **given), keep and not target.dry_run, 0
    life = None if ttl is None else parse.named("--ttl", parse_ttl, ttl)
    how: dict[str, Any] = {
        "values": dict(parse.pairs(values, "--value NAME=VALUE")),
        "transliterate": transliterate,
        "ttl": life,
        "strict": strict,
        "force": force,
        "store": store if program is None else program,
        "when": signwire.When(**times) if timed else None,
    }
    if target.fleet:
        async with target.signs(_POLL_SECONDS if keep else None) as fleet:
            results = await fleet.show(content, **how)
            status = target.report_all(results)
            await _stay(keep, life, [each.value for each in results.values() if each.value])
        return status
    async with target.sign() as sign:
        with target.progress() as progress:
            receipt = await sign.show(content, progress=progress, **how)
        target.report(receipt)
        await _stay(keep, life, [receipt])
    return status


async def _stay(keep: bool, ttl: float | None, receipts: list[Receipt]) -> None:
    if keep:
        with contextlib.suppress(asyncio.CancelledError):  # Ctrl-C is the usual way to end.
            await asyncio.sleep(math.inf if ttl is None else ttl + 2)
    elif any("while the sign is open" in note for each in receipts for note in each.adaptations):
        output.complain("this command ends now. Add --keep to have it stay.", "warning")


@click.command(cls=_Command)
@on_target
@_with_content
@click.option("-o", "--output", "path", metavar="FILE", help="A .png or .gif; else the terminal.")
@click.option("--scale", type=click.IntRange(1, 16), default=6, help="Pixels an LED. [default: 6]")
@click.option("--seconds", type=float, default=6, help="The length of a GIF. [default: 6]")
async def preview(
    target: Target,
    values: tuple[str, ...],
    transliterate: bool,
    path: str | None,
    scale: int,
    seconds: float,
    **given: Any,
) -> int:
    """Draw what show would put up. It sends nothing."""
    from signwire.cli import screens

    content, moving = _content(target.encoding, **given), screens.is_gif(path)
    how: dict[str, Any] = {
        "values": dict(parse.pairs(values, "--value NAME=VALUE")),
        "transliterate": transliterate,
        "seconds": seconds * moving,
    }
    failed, status, target.dry_run = [], 0, False  # It is dry anyway.
    if target.fleet:
        async with target.signs() as fleet:
            results = await fleet.preview(content, **how)
        drawn = {name: result.value for name, result in results.items() if result.value}
        failed, status = results.failed, output.fleet_status(results)
    else:
        async with target.sign() as sign:
            drawn = {"": await sign.preview(content, **how)}
    for result in failed:
        output.complain(str(result.error))
    for name, each in drawn.items():
        for note in each.adaptations:
            output.complain(f"{name}: {note}" if name else note, "note")
        if not (path or target.as_json):
            screens.print_screen(name, each.image)
    if path and drawn:
        screens.save(path, {name: each.frames for name, each in drawn.items()}, scale)
    if target.as_json:
        output.print_json(
            [
                {"name": name or None, "adaptations": each.adaptations}
                for name, each in drawn.items()
            ]
        )
    return status
