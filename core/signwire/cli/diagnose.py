"""signwire diagnose"""

import asyncio
import json

import click

from signwire.cli import output
from signwire.cli.target import trace_option
from signwire.cli.trace import Tracer
from signwire.discovery.diagnosis import examine
from signwire.discovery.evidence import masked
from signwire.drivers.url import SignURL


@click.command()
@click.argument("url")
@click.option(
    "-o",
    "--output",
    "path",
    default="signwire-evidence.json",
    show_default=True,
    help="Where the frames go.",
)
@output.json_option
@trace_option
def diagnose(url: str, path: str, as_json: bool, trace: bool) -> int:
    """Explain why a sign is silent, or record how it answers. It only reads."""
    parsed, findings = SignURL.parse(url), []
    frames: list[tuple[str, bytes]] = []
    tracer = Tracer(parsed.driver)

    def tell(finding: str) -> None:
        findings.append(finding)
        if not as_json:
            output.say(finding)

    def record(way: str, data: bytes) -> None:
        frames.append((way, data))
        if trace:
            tracer(way, data)

    answers = asyncio.run(examine(parsed, record, tell))
    if answers:
        output.write_file(path, json.dumps(masked(parsed, frames), indent=1).encode())
        tell(
            f"The frames are in {path}, with addresses and IDs masked. Read it before you share it."
        )
    if as_json:
        output.print_json({"answers": answers, "findings": findings})
    return 1 if answers is False else 0
