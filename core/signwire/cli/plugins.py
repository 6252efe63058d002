"""signwire plugins, and signwire new-plugin"""

import json
import keyword
import re
from importlib import metadata
from pathlib import Path
from typing import Any

import click

from signwire.cli import output
from signwire.drivers.driver import Driver
from signwire.drivers.registry import KINDS, Plugin, registry
from signwire.errors import InputError, PluginError


def _describe(plugin: Plugin) -> dict[str, Any]:
    dist = plugin.entry.dist if plugin.entry else None
    found: dict[str, Any] = {
        "name": plugin.name,
        "origin": plugin.origin,
        "distribution": dist.name if dist else "signwire",
        "version": dist.version if dist else metadata.version("signwire"),
        "disabled": plugin.disabled,
        "error": plugin.error,
        **{kind: sorted(plugin.offers.get(kind, ())) for kind in KINDS},
        "models": {},
    }
    for kind in KINDS:
        for name in found[kind]:
            try:
                offer = registry().get(kind, name)
            except PluginError as error:
                found["error"] = found["error"] or error.message
                continue
            if isinstance(offer, Driver):
                found["models"][name] = {
                    key: sorted(m.abilities) for key, m in offer.models.items()
                }
    return found


@click.command()
@output.json_option
def plugins(as_json: bool) -> None:
    """List the plugins, with their models and abilities."""
    described = [_describe(plugin) for plugin in registry().plugins]
    if as_json:
        return output.print_json(described)
    for each in described:
        output.say(
            f"{each['name']}  ({each['origin']}, from {each['distribution']} {each['version']})"
        )
        if each["disabled"] or each["error"]:
            output.say(f"  failed: {each['error']}" if each["error"] else "  disabled")
        for kind in KINDS:
            if each[kind]:
                output.say(f"  {kind}: {', '.join(each[kind])}")
        for driver, models in each["models"].items():
            for abilities in dict.fromkeys(map(tuple, models.values())):
                names = " ".join(name for name in models if tuple(models[name]) == abilities)
                output.say(f"  {driver} {names}: {', '.join(abilities) or 'no further abilities'}")
    return None


def _own_source() -> str:
    """Where this signwire came from, so that the new plugin's tox gets the same."""
    record = json.loads(metadata.distribution("signwire").read_text("direct_url.json") or "{}")
    if not record:
        return "signwire"
    vcs = record.get("vcs_info")
    return f"{vcs['vcs']}+{record['url']}@{vcs['commit_id']}" if vcs else record["url"]


@click.command()
@click.argument("name")
@click.option("--folder", default=".", help="Where to make signwire-NAME.")
def new_plugin(name: str, folder: str) -> None:
    """Write a small working plugin to start from."""
    if not re.fullmatch("[a-z][a-z0-9]{0,39}", name) or keyword.iskeyword(name):
        raise InputError(
            f"{name!r}: a name has small letters and digits, and starts with a letter."
        )
    if name in registry().names("drivers"):
        raise InputError(f"there is a driver {name} already.")
    template = Path(__file__).with_name("template")
    project, source = Path(folder, f"signwire-{name}"), _own_source().replace(":", r"\:")

    def renamed(text: str) -> str:
        return text.replace("acme", name).replace("Acme", name.title())

    try:
        project.mkdir(parents=True)
        for file in template.rglob("*"):
            if file.is_file() and "__pycache__" not in file.parts:
                path = project / renamed(str(file.relative_to(template))).removesuffix(".in")
                path.parent.mkdir(exist_ok=True)
                text = renamed(file.read_text(encoding="utf-8")).replace("@SOURCE@", source)
                path.write_text(text, encoding="utf-8")
    except OSError as error:
        raise InputError(f"{project} cannot be made: {error.strerror}.") from None
    output.say(f"Wrote {project}. Next:\n  cd {project}\n  pip install -e . pytest\n  pytest")
