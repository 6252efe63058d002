"""signwire serve. It loads without the extra, so that it can say what to install."""

import importlib.util
import os
from pathlib import Path

import click

from signwire import PluginError
from signwire.sdk import parse


@click.command()
@click.option("--fleet", metavar="FILE", help="TOML, CSV or .xlsx. [default: SIGNWIRE_FLEET]")
@click.option("--encoding", metavar="NAME", help="Of the fleet file, where it cannot be told.")
@click.option("--demo", is_flag=True, help="Serve virtual signs in place of a fleet file.")
@click.option("--state", metavar="FILE", help="[default: the fleet file's name plus .state]")
@click.option("--poll", default="10", show_default=True, metavar="SECONDS", help="Between checks.")
@click.option("--host", default="127.0.0.1", show_default=True, help="The address to listen on.")
@click.option("--port", default=8080, show_default=True, type=click.IntRange(0, 65535))
@click.option("--allow-host", multiple=True, metavar="NAME", help="A name that clients may use.")
@click.option("--tokens", metavar="FILE", help="Named tokens, which can be read-only.")
@click.option("--mqtt", metavar="URL", help="mqtt[s]://[USER@]BROKER[:PORT][/SITE]")
@click.option("--announce", is_flag=True, help="Announce the gateway by mDNS.")
@click.option("--trace", is_flag=True, help="Show each frame, and what it means.")
def serve(
    fleet: str | None,
    encoding: str | None,
    demo: bool,
    state: str | None,
    poll: str,
    host: str,
    port: int,
    allow_host: tuple[str, ...],
    tokens: str | None,
    mqtt: str | None,
    announce: bool,
    trace: bool,
) -> None:
    """Serve a fleet over HTTP and MQTT, with a web page.

    With SIGNWIRE_TOKEN or --tokens, every API call needs a bearer token. Without them, only this
    machine is served. SIGNWIRE_MQTT_PASSWORD holds the password for the broker. SIGHUP has the
    fleet file and the tokens read again.
    """
    if not all(map(importlib.util.find_spec, ("aiohttp", "aiomqtt"))):
        raise PluginError('the gateway needs its extra. Run: pip install "signwire[gateway]"')
    if not demo and fleet is None:
        fleet = os.environ.get("SIGNWIRE_FLEET") or None
    if demo == (fleet is not None):
        raise click.UsageError("Give either --fleet FILE or --demo.")
    if fleet is not None and not Path(fleet).is_file():
        raise click.BadParameter(f"{fleet!r} is not a file.", param_hint="--fleet")

    from .broker import Broker
    from .guards import Access
    from .server import Settings, run

    password = os.environ.get("SIGNWIRE_MQTT_PASSWORD")
    settings = Settings(
        fleet=fleet,
        encoding=encoding,
        state=state or (fleet and f"{fleet}.state"),
        access=Access(host, os.environ.get("SIGNWIRE_TOKEN"), allow_host, tokens),
        port=port,
        broker=None if mqtt is None else Broker.parse(mqtt, password),
        announce=announce,
        trace=trace,
        poll=parse.named("--poll", parse.number(0.01, 86400), poll),
    )
    run(settings, lambda url: click.echo(f"Serving on {url}"))
