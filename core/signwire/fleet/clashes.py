"""Mistakes between the signs of a fleet file."""

import itertools
from collections.abc import Hashable, Iterator

from signwire.fleet.member import Member
from signwire.inputs import parse


def clashes(members: list[Member]) -> Iterator[str]:
    names = {parse.folded(member.name): member for member in members}
    groups = {parse.folded(group) for member in members for group in member.groups}
    for name in sorted(groups & set(names)):
        yield f"{names[name].place}: a group has the same name."
    wires: dict[Hashable, list[Member]] = {}
    for member in members:
        if (key := member.url.transport_class.key(member.url)) is not None:
            wires.setdefault(key, []).append(member)
    yield from itertools.chain.from_iterable(map(_clashes_on_wire, wires.values()))


def _clashes_on_wire(members: list[Member]) -> Iterator[str]:
    stations: dict[tuple[str, int], Member] = {}
    for member in members:
        url = member.url
        address = 1 if url.options.address is None else url.options.address
        if (first := stations.setdefault((url.driver.family, address), member)) is not member:
            yield f"{member.place}: address {address} on {url.where} is also that of {first.place}."
    rates = [(each.url.options.baud, each) for each in members if each.url.options.baud]
    wire = members[0].url.transport_class
    if not rates and wire.serial_line and not wire.virtual:
        rates = [(each.url.driver.bauds[0], each) for each in members]
    for baud, member in rates:
        if baud != rates[0][0]:
            yield (
                f"{member.place}: {member.url.where} is at {baud} baud here, and at {rates[0][0]} "
                f"for {rates[0][1].place}. A port has one rate."
            )
