"""signwire emulate"""

import asyncio
import contextlib
import io

import attrs
import click
from PIL import Image
from rich.console import Console, Group
from rich.live import Live

from signwire import virtual
from signwire.cli import output, screens
from signwire.cli.target import trace_option
from signwire.cli.trace import Tracer
from signwire.drivers.url import SignURL
from signwire.errors import InputError, LinkError, unknown
from signwire.virtual import Emulator, Faults

_FRAME_SECONDS = 0.1


class _View:
    """Keeps the snapshot and the terminal up to date."""

    def __init__(self, emulator: Emulator, snapshot: str | None, live: Live | None) -> None:
        self._emulator, self._snapshot, self._live = emulator, snapshot, live
        self._saved = self._drawn = list[Image.Image]()

    def save(self) -> None:
        """The cards of a bus stand one below the other."""
        if not self._snapshot or (images := self._images()) == self._saved:
            return
        size = (max(each.width for each in images), sum(each.height for each in images))
        page, top, file = Image.new("RGB", size), 0, io.BytesIO()
        for image in images:
            page.paste(image, (0, top))
            top += image.height
        page.save(file, "PNG")
        output.write_file(self._snapshot, file.getvalue())
        self._saved = images

    def save_or_warn(self) -> None:
        try:
            self.save()
        except InputError as error:  # On Windows, a viewer may hold the file for a moment.
            output.complain(error.message, "warning")

    def draw(self) -> None:
        if self._live and (images := self._images()) != self._drawn:
            self._drawn, console = images, self._live.console
            self._live.update(
                Group(*(screens.as_text("", each, console) for each in images)), refresh=True
            )

    def _images(self) -> list[Image.Image]:
        return [card.image() for card in self._emulator.bus.cards]


def _faults(pairs: tuple[str, ...], seed: int) -> Faults | None:
    known = [name.replace("_", "-") for name in attrs.fields_dict(Faults)]
    given = {"seed": str(seed)}
    for pair in ",".join(pairs).split(",") if pairs else ():
        name, _, chance = pair.strip().replace("_", "-").partition("=")
        if name not in known:
            raise unknown("fault", name, known)
        given[name.replace("-", "_")] = chance or "1"
    return Faults(**given) if pairs else None  # type: ignore[arg-type]


@click.command()
@click.argument("urls", metavar="URL...", nargs=-1, required=True)
@click.option("--snapshot", metavar="FILE", help="Keep the screen in this PNG, one pixel an LED.")
@click.option("--pace", type=click.IntRange(50), metavar="BAUD", help="Be as slow as such a line.")
@click.option(
    "--fault",
    "faults",
    multiple=True,
    metavar="NAME=CHANCE",
    help="drop, corrupt, delay, echo, noise, split, busy or hang-up, from 0 to 1.",
)
@click.option("--seed", default=0, help="Repeats a run of faults.")
@click.option("--announce", is_flag=True, help="Answer searches, and announce by mDNS.")
@trace_option
def emulate(
    urls: tuple[str, ...],
    snapshot: str | None,
    pace: int | None,
    faults: tuple[str, ...],
    seed: int,
    announce: bool,
    trace: bool,
) -> None:
    """Be the card at URL, until Ctrl-C. Several URLs share one bus."""

    async def serve() -> None:
        opening = virtual.emulate(*urls, baud=pace, faults=_faults(faults, seed), announce=announce)
        async with opening as emulator:
            console = Console()
            live = Live(console=console, auto_refresh=False) if console.is_terminal else None
            view = _View(emulator, snapshot, live)
            view.save()
            emulator.bus.on_change = view.save_or_warn
            emulator.bus.trace = Tracer(emulator.card.url.driver) if trace else None
            for url in emulator.urls:
                output.say(SignURL.parse(url).redacted)
            with live or contextlib.nullcontext():
                while not emulator.ended.is_set():
                    view.draw()
                    view.save_or_warn()
                    await asyncio.sleep(_FRAME_SECONDS)
            raise LinkError("the serial port has gone.")

    with contextlib.suppress(KeyboardInterrupt):
        asyncio.run(serve())
