"""The commands that need no content."""

from typing import Any

import click

from signwire.cli.target import Target, on_target
from signwire.display.display import Display
from signwire.inputs import parse
from signwire.model import schedule


@click.command()
@on_target
async def clear(target: Target) -> int:
    """Remove the live content."""
    return await target.run(lambda sign: sign.clear())


@click.command()
@on_target
async def ping(target: Target) -> int:
    """Check that a sign answers."""

    async def timed(sign: Display[Any]) -> object:
        seconds = await sign.ping()
        return {"seconds": seconds} if target.as_json else f"answered in {1000 * seconds:.1f} ms"

    return await target.run(timed)


@click.command()
@on_target
async def info(target: Target) -> int:
    """Tell what a sign is, and its state."""
    return await target.run(lambda sign: sign.info())


@click.command()
@on_target
@click.argument("percent")
async def brightness(target: Target, percent: str) -> int:
    """Set the brightness, from 0 to 100, or auto for the sign's light sensor."""
    share = parse.named("brightness", schedule.brightness, percent.removesuffix("%"))
    return await target.run(lambda sign: sign.set_brightness(share))


@click.command()
@on_target
@click.argument("state", type=click.Choice(["on", "off"], case_sensitive=False))
async def power(target: Target, state: str) -> int:
    """Switch the LEDs on or off."""
    return await target.run(lambda sign: sign.set_power(state == "on"))


@click.command()
@on_target
async def sync_clock(target: Target) -> int:
    """Set the card's clock to the time now."""
    return await target.run(lambda sign: sign.sync_clock())
