"""The commands for abilities that only some cards have."""

from pathlib import Path
from typing import Any

import click

from signwire.cli import output
from signwire.cli.target import Target, on_target
from signwire.display.display import Display
from signwire.inputs import parse
from signwire.inputs.text import read_bytes
from signwire.model import schedule


@click.command()
@on_target
@click.argument("steps", metavar="TIME=PERCENT...", nargs=-1, required=True)
async def brightness_schedule(target: Target, steps: tuple[str, ...]) -> int:
    """Set the brightness by the time of day: 07:00=100 21:00=30"""
    pairs = parse.pairs(steps, "TIME=PERCENT")
    curve: dict[Any, Any] = {at: share.removesuffix("%") for at, share in pairs}
    return await target.run(lambda sign: sign.set_brightness_schedule(curve))


@click.command()
@on_target
@click.argument("periods", metavar="ON-OFF...", nargs=-1, required=True)
async def power_schedule(target: Target, periods: tuple[str, ...]) -> int:
    """Set the times to be on, such as 07:00-22:00, or none."""
    checked = schedule.periods([] if periods == ("none",) else parse.pairs(periods, "ON-OFF", "-"))
    return await target.run(lambda sign: sign.set_power_schedule(checked))


@click.command()
@on_target
async def sensors(target: Target) -> int:
    """Read the card's sensors."""
    return await target.run(lambda sign: sign.read_sensors())


@click.command()
@on_target
@click.argument("program", type=click.IntRange(0), required=False)
async def play(target: Target, program: int | None) -> int:
    """Play one stored program, or all in turn."""
    return await target.run(lambda sign: sign.play(program))


@click.command()
@on_target
@click.argument("values", metavar="NUMBER=TEXT...", nargs=-1, required=True)
async def variables(target: Target, values: tuple[str, ...]) -> int:
    """Set the card's numbered variables."""
    texts = {parse.whole(0, 65535)(key): text for key, text in parse.pairs(values, "NUMBER=TEXT")}
    return await target.run(lambda sign: sign.set_variables(texts))


@click.command()
@on_target
@click.argument("text")
async def speak(target: Target, text: str) -> int:
    """Have the card read a text out."""
    return await target.run(lambda sign: sign.speak(text))


@click.command()
@on_target
@click.option("-o", "--output", "path", metavar="FILE", help="A .png or .gif; else the terminal.")
@click.option("--scale", type=click.IntRange(1, 16), default=6, help="Pixels an LED. [default: 6]")
async def screenshot(target: Target, path: str | None, scale: int) -> int:
    """Fetch what is on a sign's screen from its card."""
    from signwire.cli import screens

    screens.is_gif(path)
    shots, status = {}, 0
    if target.fleet:
        async with target.signs() as fleet:
            results = await fleet.screenshot()
        shots = {name: result.value for name, result in results.items() if result.value}
        status = output.fleet_status(results)
        for result in results.failed:
            output.complain(str(result.error))
    else:
        async with target.sign() as sign:
            shots[""] = await sign.screenshot()
    if target.dry_run:
        return status
    if path and shots:
        screens.save(path, {name: [shot] for name, shot in shots.items()}, scale)
    if target.as_json:
        output.print_json(
            [{"name": name or None, "size": shot.size} for name, shot in shots.items()]
        )
    elif not path:
        for name, shot in shots.items():
            screens.print_screen(name, shot)
    return status


@click.group()
def programs() -> None:
    """The programs that a card has stored."""


@programs.command("list")
@on_target
async def list_programs(target: Target) -> int:
    """List them."""
    return await target.run(lambda sign: sign.list_programs())


@programs.command("delete")
@on_target
@click.argument("number", type=click.IntRange(0))
@output.yes_option
async def delete_program(target: Target, number: int, yes: bool) -> int:
    """Delete one."""
    target.check_consent(yes)
    return await target.run(lambda sign: sign.delete_program(number))


@click.group()
def files() -> None:
    """The files in a card's flash."""


@files.command("list")
@on_target
async def list_files(target: Target) -> int:
    """List them."""
    return await target.run(lambda sign: sign.list_files())


@files.command()
@on_target
@click.argument("file")
@click.option("--name", help="Its name on the card, if that is another.")
async def upload(target: Target, file: str, name: str | None) -> int:
    """Write a file to the card."""
    data = read_bytes(file)

    async def send(sign: Display[Any]) -> object:
        with target.progress() as bar:
            return await sign.upload(name or Path(file).name, data, bar)

    return await target.run(send)


@files.command()
@on_target
@click.argument("name")
@click.option("-o", "--output", "path", metavar="FILE", help="Write it here, and not as hex.")
async def download(target: Target, name: str, path: str | None) -> int:
    """Read a file from the card."""

    async def fetch(sign: Display[Any]) -> object:
        with target.progress() as bar:
            return target.save(await sign.download(name, bar), path)

    target.check_output(path)
    return await target.run(fetch)


@files.command()
@on_target
@click.argument("name")
@output.yes_option
async def delete(target: Target, name: str, yes: bool) -> int:
    """Delete a file from the card."""
    target.check_consent(yes)
    return await target.run(lambda sign: sign.delete_file(name))
