"""The public names with their docstrings, and docs/reference.md made of them."""

import ast
import enum
import functools
import importlib
import inspect
import itertools
import re
import textwrap
from typing import NamedTuple

import attrs

MODULES = {
    "signwire": "For applications.",
    "signwire.virtual": "Virtual cards on buses and sockets, for tests.",
    "signwire.sdk": "For plugins.",
    "signwire.testing": "The conformance suite, for plugins.",
}
#: Users get these from functions, so their constructors are not public.
MADE_FOR_YOU = {
    "BlockingDisplay",
    "BlockingFleet",
    "Channel",
    "Display",
    "Emulator",
    "Fleet",
    "FrameDisplay",
}
#: Their methods are those of their asyncio twins.
TWINS = {"BlockingDisplay", "BlockingFleet"}


class Item(NamedTuple):
    name: str
    #: None for what cannot be called.
    signature: str | None
    arguments: list[str]
    doc: str
    #: The `#:` comments of a class's fields.
    fields: dict[str, str] = {}  # noqa: RUF012

    @property
    def unexplained(self):
        return [
            a
            for a in self.arguments
            if a not in self.fields and not re.search(rf"`\**{a}\b", self.doc)
        ]


@functools.cache
def _source(thing):
    return textwrap.dedent(inspect.getsource(thing))


def _ours(kind):
    return [each for each in kind.__mro__ if each.__module__.startswith("signwire")]


def _comments(kind):
    found = {}
    for each in reversed(_ours(kind)):
        pattern = r"((?:^ *#: .*\n)+) *(?:self\.)?([a-zA-Z]\w*)"
        for comment, name in re.findall(pattern, _source(each), re.MULTILINE):
            found[name] = " ".join(re.findall("#: (.*)", comment))
    return found


def function_item(name, function):
    """The signature is taken from the source, so that it reads the same on every Python."""
    doc, function = function.__doc__, inspect.unwrap(function)
    node = ast.parse(_source(function)).body[0]
    arguments = re.sub(r"^(self|cls)(, |$)", "", ast.unparse(node.args).replace("=", " = "))
    result = f" -> {ast.unparse(node.returns)}" if node.returns else ""
    start = "async " * inspect.iscoroutinefunction(function)
    names = [each for each in inspect.signature(function).parameters if each not in ("self", "cls")]
    signature = f"{start}{name}({arguments}){result}"
    return Item(name, signature, names, inspect.cleandoc(doc or ""))


def _arguments(kind):
    if (
        kind.__name__ in MADE_FOR_YOU
        or issubclass(kind, enum.Enum)
        or getattr(kind, "_is_protocol", 0)
    ):
        return None
    if attrs.has(kind):
        fields = [each for each in attrs.fields(kind) if each.init]
        keywords = [each.alias for each in fields if each.kw_only]
        return (
            [each.alias for each in fields if not each.kw_only] + ["*"] * bool(keywords) + keywords
        )
    if issubclass(kind, tuple):
        return list(kind._fields)
    own = next((vars(each)["__init__"] for each in _ours(kind) if "__init__" in vars(each)), None)
    return own and function_item("", own).arguments


def _class(name, kind, public):
    arguments, doc = _arguments(kind), inspect.cleandoc(vars(kind).get("__doc__") or "")
    if issubclass(kind, enum.Enum):
        doc += "\n\nIts members are " + ", ".join(f"`{each.name}`" for each in kind) + "."
    # What a public base class explains is not told again.
    bases = [each for each in _ours(kind)[1:] if each in public]
    told = {each for base in bases for each in _arguments(base) or ()} | {"*"}
    fields = {
        k: v for k, v in _comments(kind).items() if not any(_comments(b).get(k) == v for b in bases)
    }
    signature = None if arguments is None else f"{name}({', '.join(arguments)})"
    yield Item(name, signature, [each for each in arguments or () if each not in told], doc, fields)
    owners = [each for each in _ours(kind) if not any(each in base.__mro__ for base in bases)]
    seen = {each for base in bases for each in dir(base)}
    for owner in () if name in TWINS or name in ("Conformance", "Harmless") else owners:
        for key, member in vars(owner).items():
            is_hook = owner.__name__.endswith("Backend") and not key.startswith("__")
            if key in seen or (key.startswith("_") and not is_hook):
                continue
            seen.add(key)
            member = getattr(member, "__func__", member)
            if isinstance(member, property | functools.cached_property):
                yield Item(f"{name}.{key}", None, [], inspect.cleandoc(member.__doc__ or ""))
            elif inspect.isfunction(inspect.unwrap(member)) and key not in fields:
                if not attrs.has(kind) or key not in attrs.fields_dict(kind):
                    yield function_item(f"{name}.{key}", member)


def _items(name, thing, public):
    if inspect.ismodule(thing):
        yield Item(name, None, [], inspect.cleandoc(thing.__doc__))
        for key in getattr(thing, "__all__", ()):
            yield from _items(f"{name}.{key}", getattr(thing, key), public)
    elif thing in public:
        yield from _class(name, thing, public)
    elif inspect.isfunction(thing):
        yield function_item(name, thing)


def sections():
    """Each heading, with its line and its items. Type aliases have no docstring, and are left out."""
    modules = {name: importlib.import_module(name) for name in MODULES}
    things = {
        name: {key: getattr(module, key) for key in module.__all__}
        for name, module in modules.items()
    }
    public = [
        thing
        for each in things.values()
        for top in each.values()
        for thing in [top, *(getattr(top, key) for key in getattr(top, "__all__", ()))]
        if inspect.isclass(thing) and thing.__module__.startswith("signwire")
    ]
    seen = set()
    for module, members in things.items():
        fresh = sorted(members.keys() - seen, key=lambda key: (not key.islower(), key))
        seen.update(fresh)
        items = itertools.chain(*(_items(key, members[key], public) for key in fresh))
        yield module, MODULES[module], list(items)
    hooks = vars(importlib.import_module("signwire.drivers.hooks"))
    items = [function_item(key, hook) for key, hook in hooks.items() if key.startswith("signwire_")]
    yield (
        "Hooks",
        "What [a plugin](extending.md#hooks) marks with `@hookimpl`.",
        items,
    )


def page():
    about = "This page is generated from the docstrings. A vendor's own commands are on its driver's page."
    lines = ["# Reference", "", about, ""]
    for heading, about, items in sections():
        tops = [item.name for item in items if "." not in item.name]
        index = ", ".join(f"[{name}](#{name.lower()})" for name in tops)
        lines += [f"## {heading}", "", f"{about} It has {index}.", ""]
        for item in items:
            lines += [f"### {item.name}", ""] if item.name in tops else []
            if item.signature or item.name not in tops:
                lines += [f"**`{item.signature or item.name}`**", ""]
            lines += [item.doc, ""]
            if item.fields:
                lines += [*(f"- `{name}`: {words}" for name, words in item.fields.items()), ""]
    return "\n".join(lines)
