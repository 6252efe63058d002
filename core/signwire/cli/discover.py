"""signwire discover"""

import asyncio
import csv
import io
import re
from pathlib import Path

import click
import tomli_w

from signwire.cli import output
from signwire.cli.target import trace_option
from signwire.cli.trace import Tracer
from signwire.discovery.discover import discover_async
from signwire.discovery.search import Found
from signwire.drivers.registry import registry
from signwire.drivers.url import SignURL
from signwire.errors import InputError, SignError
from signwire.inputs import parse
from signwire.inputs.text import FORMAT_VERSION


def _numbers(text: str, highest: int) -> list[int]:
    numbers: list[int] = []
    for part in text.split(","):
        first, _, last = part.partition("-")
        low = parse.whole(0, highest)(first)
        numbers += range(low, parse.whole(low, min(highest, low + 65535))(last or low) + 1)
    return numbers


def _fleet_file(found: list[Found], suffix: str) -> bytes:
    urls: dict[str, str] = {}
    for each in found:
        try:
            url = SignURL.parse(each.url)
        except SignError:
            continue  # A serial server or a gateway.
        name = re.sub(r"\W+", "-", f"{url.driver.name}-{url.where}-{url.options.address or ''}")
        urls[name.strip("-")] = url.text
    if not urls:
        raise SignError("no sign was found, so no fleet file is written.")
    rows = [("name", "url", "groups"), *((*pair, "") for pair in urls.items())]
    if suffix == ".xlsx":
        from signwire.inputs.workbooks import as_workbook

        return as_workbook(rows)
    if suffix != ".csv":
        signs = {name: {"url": url, "groups": []} for name, url in urls.items()}
        return tomli_w.dumps({"version": FORMAT_VERSION, "signs": signs}).encode()
    file = io.StringIO()
    csv.writer(file).writerows(rows)
    return file.getvalue().encode()


def _trace(name: str, way: str, data: bytes) -> None:
    driver = registry().get("drivers", name) if name in registry().names("drivers") else None
    Tracer(driver, name)(way, data)


@click.command()
@click.option("--host", help="Ask this host alone, with no broadcast.")
@click.option("--interface", help="Search on this interface alone: a name or its address.")
@click.option("--timeout", default=2.0, show_default=True, help="Seconds to wait for answers.")
@click.option("--method", "methods", multiple=True, help="Only this method; see: signwire plugins")
@click.option("--serial", metavar="PORT", help="Sweep this port, or rfc2217://HOST:PORT.")
@click.option("--addresses", default="1-8", show_default=True, help="The addresses to sweep.")
@click.option("--bauds", metavar="LIST", help="The rates to sweep, instead of the drivers' own.")
@click.option("-o", "--output", "path", metavar="FILE", help="Write a fleet: .toml, .csv or .xlsx.")
@output.json_option
@trace_option
def discover(
    host: str | None,
    interface: str | None,
    timeout: float,
    methods: tuple[str, ...],
    serial: str | None,
    addresses: str,
    bauds: str | None,
    path: str | None,
    as_json: bool,
    trace: bool,
) -> None:
    """Find signs, and print their URLs."""
    if path and Path(path).exists():
        raise InputError(f"{path} exists already, and is left as it is.")
    search = discover_async(
        host=host,
        interface=interface,
        timeout=timeout,
        methods=methods or None,
        serial=serial,
        trace=_trace if trace else None,
        addresses=parse.named("--addresses", lambda text: _numbers(text, 0xFFFF), addresses),
        bauds=parse.named("--bauds", lambda text: _numbers(text, 4_000_000), bauds)
        if bauds
        else None,
    )
    found = asyncio.run(search)
    if as_json:
        output.print_json(found)
    for each in () if as_json else found:
        output.say(output.printable(each.url))
        if each.note:
            output.complain(each.note, "note")
    if not found:
        output.complain("no sign answered. Try --host, --serial or a longer --timeout.", "note")
    if path:
        output.write_file(path, _fleet_file(found, Path(path).suffix.lower()))
