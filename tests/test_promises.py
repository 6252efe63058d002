"""What users rely on: the public surface, and files that they have stored."""

import enum
import importlib
import inspect
import re
from pathlib import Path

import attrs
import click
import pytest
from PIL import Image

from signwire import Clock, Display, Picture, Scene, Span, Text, Zone
from signwire.drivers.registry import registry
from signwire.fleet.files import load_fleet
from signwire.sdk import FrameDisplay

HERE = Path(__file__).parent
MODULES = [
    "signwire",
    "signwire.sdk",
    "signwire.sdk:wire",
    "signwire.sdk:parse",
    "signwire.sdk:pixels",
    "signwire.virtual",
    "signwire.testing",
]
MADE_FOR_YOU = {
    "Display",
    "FrameDisplay",
    "BlockingDisplay",
    "Fleet",
    "BlockingFleet",
    "Channel",
    "Emulator",
}


def arguments(name, function):
    """A line for each argument, so that adding one changes no other line."""
    yield name
    parameters = [
        each
        for each in inspect.signature(function).parameters.values()
        if each.name not in ("self", "cls")
    ]
    for place, each in enumerate(parameters):
        where = "" if each.kind is each.KEYWORD_ONLY else f"{place}: "
        yield f"{name}({where}{each.name}{'' if each.default is each.empty else '=...'})"


def described(name, thing):
    if inspect.isfunction(thing):
        yield from arguments(name, thing)
        return
    yield name
    if not inspect.isclass(thing) or name.startswith("signwire.testing"):
        return
    if issubclass(thing, enum.Enum):
        yield from (f"{name}.{member}" for member in thing.__members__)
        return
    if thing.__name__ not in MADE_FOR_YOU and (
        inspect.isfunction(thing.__init__) or hasattr(thing, "_fields")
    ):
        yield from arguments(name, thing)
    for base in thing.__mro__:
        for key, member in vars(base).items() if base.__module__.startswith("signwire") else ():
            if not key.startswith("_") and isinstance(member, property):
                yield f"{name}.{key}"
            elif not key.startswith("_") and inspect.isroutine(member) and hasattr(base, key):
                yield from arguments(f"{name}.{key}", getattr(thing, key))


def commands(path, command):
    yield path
    for parameter in command.params:
        if isinstance(parameter, click.Option) and parameter.name not in ("debug", "verbose"):
            yield from (f"{path} {flag}" for flag in parameter.opts)
    for name, each in getattr(command, "commands", {}).items():
        yield from commands(f"{path} {name}", each)


def surface():
    for path in MODULES:
        home, _, inner = path.partition(":")
        module = importlib.import_module(home)
        module = getattr(module, inner) if inner else module
        for name in module.__all__:
            yield from described(f"{path.replace(':', '.')}.{name}", getattr(module, name))
    for driver in registry().drivers():
        yield from (f"{driver.name}+://?{name}" for name in attrs.fields_dict(driver.options))
        yield from (f"{driver.name}+://?model={name}" for name in driver.models)
        for name, method in inspect.getmembers(driver.client, inspect.iscoroutinefunction):
            yield from (
                () if name.startswith("_") else arguments(f"{driver.name} native.{name}", method)
            )
    yield from (f"+{name}://" for name in registry().names("transports"))
    drivers = registry().names("drivers")
    for name in registry().names("commands"):
        lines = commands(f"$ signwire {name}", registry().get("commands", name))
        # A vendor command's flags follow from its method, which is pinned above.
        yield from (line for line in lines if name not in drivers or " -" not in line)


def overridden():
    """The methods that a driver's Display implements, which the core calls by position."""
    for name, method in inspect.getmembers(Display, inspect.isfunction):
        if re.match("_[a-z]", name):
            yield from arguments(f"signwire.Display.{name}", method)
    yield from arguments("signwire.sdk.FrameDisplay._show_frame", FrameDisplay._show_frame)


def imported_on_pages():
    """What the examples on the drivers' pages import from a plugin."""
    for page in (HERE.parent / "docs/drivers").glob("*.md"):
        text = page.read_text(encoding="utf-8")
        for home, names in re.findall(r"(?m)^from (signwire_\S+) import (.*)", text):
            for name in names.split(", "):
                thing = getattr(__import__(home, fromlist=[name]), name)
                yield from described(f"{home}.{name}", thing)
                if inspect.ismodule(thing):
                    for inner in re.findall(rf"\b{name}\.(\w+)", text):
                        yield from described(f"{home}.{name}.{inner}", getattr(thing, inner))


def test_the_public_surface_is_as_generated_before(pinned):
    pinned("python", {*surface(), *overridden(), *imported_on_pages()})


def test_the_core_names_no_vendor():
    vendors = re.compile(r"onbon|bx-?[56]|c-?power|lumen|betabrite", re.IGNORECASE)
    sources = list((HERE.parent / "core").rglob("*.py"))
    assert sources
    assert not [path.name for path in sources if vendors.search(path.read_text(encoding="utf-8"))]


ROWS = Scene(
    Scene.rows("{A}", [Text("B", color="blue"), "C"], weights=[1, 3]).zones, template=False
)


def test_scene_files_of_version_1_open_whole():
    style = {
        "size": 12,
        "align": "left",
        "valign": "top",
        "overflow": "page",
        "effect": "slide-up",
        "speed": 64,
        "hold": 2,
    }
    dot = Picture(Image.new("RGB", (1, 1), "red"), fit="stretch", dither=True, background="blue")
    zones = [
        Zone(
            Text(["FREE ", Span("{free}", "green")], color="yellow", **style),
            width="75%",
            height=16,
        ),
        Zone(["OPEN", Clock("%H:%M", timezone="Europe/Warsaw")], y=16, width="75%"),
        Zone(dot, x="75%"),
    ]
    assert Scene.load(HERE / "formats/scene-v1.toml") == Scene(zones, template=True)
    assert Scene.load(HERE / "formats/scene-v1.json") == ROWS


@pytest.mark.parametrize("name", ["fleet-v1.toml", "fleet-v1.csv"])
def test_fleet_files_of_version_1_open_whole(name):
    gate, *others = load_fleet(HERE / "formats" / name)
    options = gate.url.options
    assert (gate.name, gate.url.where, gate.groups, gate.values) == (
        "gate",
        "COM3",
        ("site", "level 2"),
        {"level": "2"},
    )
    assert (options.address, options.baud, str(options.timezone)) == (3, 57600, "Europe/Warsaw")
    assert gate.idle.zones == (Zone("WELCOME"),)
    assert [(each.name, each.idle) for each in others] == [("ramp", ROWS)] * name.endswith("toml")
