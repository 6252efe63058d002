"""signwire fleet"""

import asyncio

import click

from signwire.cli import output
from signwire.cli.target import FLEET_VARIABLE, Target, encoding_option, trace_option
from signwire.errors import UnsupportedError
from signwire.fleet.files import FleetFileError, load_fleet


@click.group()
def fleet() -> None:
    """Check a fleet file, or see how its signs are."""


@fleet.command()
@click.argument("file", envvar=FLEET_VARIABLE)
@encoding_option
@output.json_option
def check(file: str, encoding: str | None, as_json: bool) -> int:
    """Report every mistake in a fleet file. It sends nothing."""
    try:
        members = load_fleet(file, encoding)
    except FleetFileError as error:
        if not as_json:
            raise
        output.print_json({"signs": [], "mistakes": error.mistakes})
        return 2
    signs = [
        {"name": each.name, "url": each.url.redacted, "groups": each.groups, "values": each.values}
        for each in members
    ]
    if as_json:
        output.print_json({"signs": signs, "mistakes": []})
    else:
        rows = [
            (
                each.name,
                ", ".join(each.groups) or None,
                output.inline(each.values) or None,
                each.url.redacted,
            )
            for each in members
        ]
        output.table(("SIGN", "GROUPS", "VALUES", "URL"), rows)
    return 0


@fleet.command()
@click.argument("file", envvar=FLEET_VARIABLE)
@click.argument("target", default="all")
@encoding_option
@output.json_option
@trace_option
def status(file: str, target: str, encoding: str | None, as_json: bool, trace: bool) -> int:
    """Ping the signs, and list their health, latency and last error."""

    async def ask() -> int:
        async with Target(target, file, as_json, trace, False, encoding).signs() as signs:
            results = await signs.ping()
            states = signs.status().values()
        if as_json:
            keys = ("name", "url", "groups", "health", "latency", "error")
            output.print_json([{key: getattr(each, key) for key in keys} for each in states])
        else:
            rows = [
                (
                    each.name,
                    each.health,
                    each.latency and f"{1000 * each.latency:.1f} ms",
                    each.error,
                )
                for each in states
            ]
            output.table(("SIGN", "HEALTH", "LATENCY", "LAST ERROR"), rows)
        # A sign that never replies has not failed by being silent.
        return output.fleet_status(results, excused=(UnsupportedError,))

    return asyncio.run(ask())
