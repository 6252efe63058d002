"""What the commands that talk to signs share: one URL or a fleet, tracing, and reporting."""

import asyncio
import contextlib
import functools
import os
import re
import sys
from collections.abc import AsyncIterator, Awaitable, Callable, Iterator
from typing import TYPE_CHECKING, Any

import click

from signwire.cli import output
from signwire.display.connect import build
from signwire.display.display import Display
from signwire.drivers.url import SignURL, assumed_size
from signwire.errors import InputError, RefusedError
from signwire.link.attempt import Trace
from signwire.model.reports import Receipt
from signwire.model.transfer import Progress

if TYPE_CHECKING:
    from signwire.fleet.fleet import Fleet
    from signwire.fleet.reports import Results

FLEET_VARIABLE = "SIGNWIRE_FLEET"
encoding_option = click.option(
    "--encoding", help="Of files and standard input, if it cannot be told."
)
trace_option = click.option("--trace", is_flag=True, help="Show each frame, and what it means.")


class Target:
    """The signs that a command was pointed at, and how it is to talk about them."""

    def __init__(
        self,
        text: str,
        fleet: str | None,
        as_json: bool,
        trace: bool,
        dry_run: bool,
        encoding: str | None,
    ) -> None:
        if not fleet and "://" not in text:
            fleet = os.environ.get(FLEET_VARIABLE)
        self.text, self.fleet, self.encoding = text, fleet, encoding
        self.as_json, self.trace, self.dry_run = as_json, trace, dry_run
        self._frames: list[tuple[str, bytes]] = []
        if fleet and "://" in text:
            raise InputError("with --fleet, the target is a name, a group or all, not a URL.")
        if not fleet and re.fullmatch(r"[\w -]{1,100}", text):
            raise InputError(
                f"{text!r} is not a sign's URL, DRIVER+TRANSPORT://WHERE. If it names a sign or a "
                f"group, give the fleet file with --fleet FILE or in {FLEET_VARIABLE}."
            )

    @contextlib.asynccontextmanager
    async def sign(self) -> AsyncIterator[Display[Any]]:
        url = SignURL.parse(self.text)
        async with build(url, None, self._tracer(url, ""), dry=self.dry_run) as sign:
            # A dry run's virtual card lacks the real one's files, so its refusal means nothing.
            with contextlib.suppress(*[RefusedError] * self.dry_run):
                yield sign
        self._print_frames()

    @contextlib.asynccontextmanager
    async def signs(self, poll: float | None = None) -> AsyncIterator["Fleet"]:
        """A fleet of the target's signs alone, so that keeping it touches no other."""
        from signwire.fleet.files import load_fleet
        from signwire.fleet.fleet import Fleet
        from signwire.fleet.member import select

        assert self.fleet is not None
        members = select(load_fleet(self.fleet, self.encoding), self.text)
        tracers = {member.name: self._tracer(member.url, member.name) for member in members}

        def trace(name: str, way: str, data: bytes) -> None:
            if tracer := tracers[name]:
                tracer(way, data)

        async with Fleet(members, poll, trace, dry=self.dry_run) as fleet:
            yield fleet
        self._print_frames()

    async def run(self, action: Callable[[Display[Any]], Awaitable[object]]) -> int:
        """Run `action` on each sign, report, and return the exit status."""
        if self.fleet:
            async with self.signs() as fleet:
                return self.report_all(await fleet.each(action))
        async with self.sign() as sign:
            self.report(await action(sign))
        return 0

    def check_consent(self, yes: bool) -> None:
        if not (yes or self.dry_run):
            raise InputError("this cannot be undone, or may cut the card off. Add --yes to do it.")

    def check_output(self, path: str | None) -> None:
        if path and self.fleet:
            raise InputError("--output takes the answer of one sign, not of a fleet.")

    def save(self, result: object, path: str | None) -> object:
        """What is left to report of a result, once any bytes are in the file of --output."""
        if path and isinstance(result, bytes) and not self.dry_run:
            output.write_file(path, result)
            return f"wrote {len(result)} bytes"
        return result

    def report(self, value: object) -> None:
        if self.dry_run:
            for note in getattr(value, "adaptations", ()):
                output.complain(note, "note")
        elif self.as_json:
            output.print_json(value)
        else:
            output.say("\n".join(_words(value)))

    def report_all(self, results: "Results[Any]") -> int:
        if self.dry_run:
            for result in results.failed:
                output.complain(str(result.error))
        elif self.as_json:
            output.print_json(
                [
                    {
                        "name": name,
                        "ok": each.ok,
                        "value": each.value,
                        "error": each.error and each.error.message,
                    }
                    for name, each in results.items()
                ]
            )
        else:
            rows = [
                (
                    name,
                    each.state,
                    each.error.message if each.error else "; ".join(_words(each.value)),
                )
                for name, each in results.items()
            ]
            output.table(("SIGN", "RESULT", "DETAILS"), rows)
        return output.fleet_status(results)

    @contextlib.contextmanager
    def progress(self) -> Iterator[Progress | None]:
        """A bar on the terminal, from the first report on."""
        with contextlib.ExitStack() as cleanup:
            bars: list[Any] = []

            def advance(done: int, total: int) -> None:
                if not bars:
                    stream = sys.stderr
                    bars.append(
                        cleanup.enter_context(
                            click.progressbar(length=total, file=stream, hidden=not stream.isatty())
                        )
                    )
                bars[0].update(done - bars[0].pos)

            yield None if self.fleet or self.trace or self.dry_run else advance

    def _tracer(self, url: SignURL, name: str) -> Trace | None:
        if not (self.trace or self.dry_run):
            return None
        if self.dry_run and (note := assumed_size(url, name or "the URL")):
            output.complain(f"{note}.", "note")
        from signwire.cli.trace import Tracer

        tracer = Tracer(url.driver, name)

        def trace(way: str, data: bytes) -> None:
            if self.dry_run and way == "sent":
                self._frames.append((name, data))
            if self.trace:
                tracer(way, data)

        return trace

    def _print_frames(self) -> None:
        frames = [(name, data.hex(" ").upper()) for name, data in self._frames]
        if self.dry_run and self.as_json:
            output.print_json([{"name": name or None, "hex": text} for name, text in frames])
        else:
            for name, text in frames:
                output.say(f"{name}: {text}" if name else text)


def _words(value: object) -> list[str]:
    if not isinstance(value, Receipt):
        return ["done"] if value is None else output.lines(value) or ["none"]
    state = "acknowledged" if value.acknowledged else "sent, but not confirmed"
    state = "the card has this already" if value.unchanged else state
    return [f"{state}, {value.bytes_sent} bytes", *(f"note: {each}" for each in value.adaptations)]


def on_target(command: Callable[..., Awaitable[int]]) -> Callable[..., int]:
    """Give a coroutine function TARGET and its options, as a Target in its first argument.

    Put it below `click.command` and above the command's own arguments.
    """

    @functools.wraps(command)
    def run(
        target: str,
        fleet: str | None,
        as_json: bool,
        trace: bool,
        dry_run: bool,
        encoding: str | None,
        **own: object,
    ) -> int:
        async def main() -> int:
            return await command(Target(target, fleet, as_json, trace, dry_run, encoding), **own)

        return asyncio.run(main())

    for decorate in (
        click.option("--dry-run", is_flag=True, help="Print the frames, and send nothing."),
        trace_option,
        output.json_option,
        encoding_option,
        click.option("--fleet", metavar="FILE", help=f"TARGET's file. [default: {FLEET_VARIABLE}]"),
        click.argument("target"),
    ):
        decorate(run)
    return run
