"""signwire demo"""

import asyncio
import contextlib

import click
from PIL import Image, ImageDraw

import signwire
from signwire import Clock, Picture, Scene, Span, Text, Zone
from signwire.cli import output, screens
from signwire.cli.target import trace_option
from signwire.cli.trace import Tracer
from signwire.drivers.registry import registry
from signwire.virtual import emulate


def car_park() -> Scene:
    arrow = Image.new("RGB", (32, 32))
    outline = [(3, 12), (16, 12), (16, 4), (28, 15), (28, 16), (16, 27), (16, 19), (3, 19)]
    ImageDraw.Draw(arrow).polygon(outline, fill="lime")
    count = Text([Span("P2 ", "yellow"), Span("FREE 12", "green")])
    return Scene(
        [
            Zone(count, width="75%", height="50%"),
            Zone(Clock("%H:%M"), y="50%", width="75%"),
            Zone(Picture(arrow), x="75%"),
        ]
    )


async def _run(trace: bool) -> dict[str, list[Image.Image]]:
    shown = {}
    async with contextlib.AsyncExitStack() as running:
        for driver in registry().drivers():
            if driver.demo is None:
                continue
            card = await running.enter_async_context(
                emulate(f"{driver.name}+tcp://127.0.0.1:0?{driver.demo}")
            )
            opening = signwire.connect(
                card.url, trace=Tracer(driver, driver.name) if trace else None
            )
            receipt = await (await running.enter_async_context(opening)).show(car_park())
            output.say(f"{driver.summary}: {card.url}")
            output.say(f"  the card acknowledged {receipt.bytes_sent} bytes")
            for note in receipt.adaptations:
                output.say(f"  note: {note}")
            shown[f"{driver.name}: {receipt.bytes_sent} bytes"] = [screen := card.card.image()]
            screens.print_screen("", screen)
    return shown


@click.command()
@click.option("-o", "--output", "path", metavar="FILE", help="Also save the signs as a .png.")
@trace_option
def demo(path: str | None, trace: bool) -> None:
    """Show one scene on a virtual card of each family."""
    screens.is_gif(path)
    output.say("One scene, sent through the real drivers to virtual cards on loopback.\n")
    for failure in registry().failures():
        output.complain(failure, "warning")
    if not (shown := asyncio.run(_run(trace))):
        raise signwire.PluginError("no driver with a demo is loaded. See: signwire plugins")
    if path:
        screens.save(path, shown, 6)
    output.say(f'Next: signwire preview "{next(iter(shown)).partition(":")[0]}+emu://" "YOUR TEXT"')
