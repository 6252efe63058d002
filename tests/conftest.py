"""Async tests, a clock that does not wait, serial lines, and other people's frames."""

import asyncio
import contextlib
import inspect
import io
import json
import os
import select
import socket
import sys
import threading
import types
import uuid
from pathlib import Path

import pytest
from fake_time import run_on_fake_time
from hypothesis import settings

from signwire.cli import main
from signwire.drivers.registry import Plugin, registry
from signwire.virtual import VirtualBus

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=60)
settings.load_profile("seeded")

pytest_plugins = ["pytester"]


@pytest.hookimpl(tryfirst=True)
def pytest_pyfunc_call(pyfuncitem):
    test = pyfuncitem.obj
    if not inspect.iscoroutinefunction(test):
        return None
    arguments = {name: pyfuncitem.funcargs[name] for name in inspect.signature(test).parameters}
    run = run_on_fake_time if pyfuncitem.get_closest_marker("fake_time") else asyncio.run
    run(test(**arguments))
    return True


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport():
    report = yield
    # CI installs all else that tests need, but only the kernel can grant namespaces.
    # The conformance suite skips what a device does not have.
    excused = any(words in str(report.longrepr) for words in ("namespaces", "does not apply: "))
    strict = os.environ.get("SIGNWIRE_NO_SKIPS") and not excused
    if report.skipped and strict:
        report.outcome, report.longrepr = "failed", f"no test may be skipped: {report.longrepr}"
    return report


@contextlib.contextmanager
def null_modem():
    """The paths of two pseudo-terminals that are wired to each other."""
    tty = pytest.importorskip("tty", reason="needs pseudo-terminals")
    (near, near_end), (far, far_end), (stop, stopper) = os.openpty(), os.openpty(), os.pipe()
    for end in (near_end, far_end):
        tty.setraw(end)

    def relay():
        while stop not in (ready := select.select([near, far, stop], [], [])[0]):
            for side in ready:
                data = os.read(side, 4096)
                while data:
                    data = data[os.write(far if side == near else near, data) :]

    thread = threading.Thread(target=relay, daemon=True)
    thread.start()
    try:
        yield os.ttyname(near_end), os.ttyname(far_end)
    finally:
        os.write(stopper, b"x")
        thread.join()
        for descriptor in (near, near_end, far, far_end, stop, stopper):
            os.close(descriptor)


@pytest.fixture
def serial_line():
    with null_modem() as ends:
        yield ends


@pytest.fixture
def plug_in():
    """Makes serial lines that a test can pull out again."""
    return null_modem


@pytest.fixture
def frames():
    """Loads a driver's records of frames that others made, each with its bytes as `data`."""
    if not (folder := os.environ.get("SIGNWIRE_FRAMES")):
        pytest.skip("SIGNWIRE_FRAMES does not name a folder of frames")

    def load(driver):
        records = json.loads(Path(folder, f"{driver}.json").read_text(encoding="utf-8"))
        return [record | {"data": bytes.fromhex(record["hex"])} for record in records]

    return load


@pytest.fixture
def new_bus():
    """Makes buses of virtual cards. `bus.urls` reach the cards."""
    with contextlib.ExitStack() as buses:

        def make(*urls, **settings):
            bus = buses.enter_context(VirtualBus(urls, name=uuid.uuid4().hex, **settings))
            bus.urls = [url.replace("emu://", f"emu://{bus.name}") for url in urls]
            return bus

        yield make


@pytest.fixture
def offer(monkeypatch):
    """`offer("contents", bar=Bar)` registers a kind of content for one test."""
    monkeypatch.setattr(registry(), "plugins", list(registry().plugins))
    monkeypatch.setattr(registry(), "_found", dict(registry()._found))

    def add(kind, **offers):
        registry().plugins.append(Plugin("test", "test", offers={kind: offers}))

    return add


@pytest.fixture
def cli(capsys, tmp_path, monkeypatch):
    """Runs the command line in this process, in an empty folder."""
    monkeypatch.chdir(tmp_path)

    def run(*arguments, stdin=b""):
        monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(stdin)))
        with pytest.raises(SystemExit) as ended:
            main([str(each) for each in arguments])
        out, err = capsys.readouterr()
        return types.SimpleNamespace(status=ended.value.code, out=out, err=err)

    return run


@pytest.fixture
def closed_port():
    """A loopback port that refuses connections, and that nothing else can take meanwhile."""
    with socket.socket() as holder:
        holder.bind(("127.0.0.1", 0))
        yield holder.getsockname()[1]


@pytest.fixture
def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


@pytest.fixture
def dial():
    """Calls a port on loopback until it listens. A caller can be given that port, and reach itself."""

    async def call(port):
        while True:
            with contextlib.suppress(ConnectionRefusedError):
                reader, writer = await asyncio.open_connection("127.0.0.1", port)
                if writer.get_extra_info("sockname")[1] != port:
                    return reader, writer
                writer.transport.abort()

    return call


@pytest.fixture
def pinned():
    """Compares lines with those of a file in promises/, which may grow and never shrink."""

    def compare(name, lines):
        pin, now = Path(__file__).parent / f"promises/{name}.txt", set(lines)
        before = set(pin.read_text(encoding="utf-8").splitlines())
        # An argument that gains a default still takes what it took.
        now |= {line for line in before if f"{line[:-1]}=...)" in now}
        assert not before - now, "these were promised"
        if os.environ.get("SIGNWIRE_REWRITE"):
            pin.write_text("".join(f"{line}\n" for line in sorted(now)), encoding="utf-8")
        else:
            assert not now - before, "these would be new promises; see docs/architecture.md"

    return compare
