import contextlib
import uuid

import pytest

import signwire
from signwire.testing.bench import virtual_bench
from signwire.virtual import VirtualBus
from signwire_ntcip.codec import framing, snmp
from signwire_ntcip.codec.objects import name_of


class Site:
    """A virtual sign, on a clock that skips waits."""

    def __init__(self, bench, stack, query):
        self.bench, self._stack = bench, stack
        self.bus = stack.enter_context(VirtualBus([f"ntcip+emu://?{query}"], name=uuid.uuid4().hex))
        self.card, self.url = self.bus.cards[0], f"ntcip+emu://{self.bus.name}"
        #: The requests that have reached the sign.
        self.requests = []
        self.bus.trace = self._hear

    def _hear(self, way, frame):
        if way == "sent":
            self.requests.append(snmp.decode(framing.unwrap(frame)[0]))

    def open(self, **options):
        """One font is asked for unless a test says otherwise, which keeps tests quick."""
        options = {"fonts": 7} | options
        return self._stack.enter_context(self.bench.open(self.url, **options))

    def keep(self, **options):
        entry = {"url": self.url, "fonts": 7} | options
        fleet = self.bench.run(lambda: signwire.connect_fleet({"a": entry}, keep=True, poll=5))
        self._stack.callback(self.bench.run, fleet.close)
        return fleet

    def written(self):
        """The names of the objects that were set since the last call."""
        sets = [each for each in self.requests if each.pdu is snmp.Pdu.SET]
        self.requests.clear()
        return [name_of(varbind.oid) for each in sets for varbind in each.varbinds]

    @property
    def multi(self):
        return self.card.control.shown.message.multi.decode("latin-1")


@pytest.fixture
def new_site():
    with virtual_bench(60) as bench, contextlib.ExitStack() as stack:
        yield lambda query="": Site(bench, stack, query)


@pytest.fixture
def site(new_site):
    return new_site()
