"""What differs between Windows, Linux and their hardware. Faults of another system are played."""

import array
import asyncio
import functools
import os
import socket
import sys
import time

import ifaddr
import pytest
import serial

import signwire
from signwire import LinkError
from signwire.discovery.mdns import _serial_server
from signwire.sdk import listening
from signwire.transports import network
from signwire.virtual import emulate

PANEL = "size=64x16&color=mono&model=5k1"
posix_only = pytest.mark.skipif(os.name != "posix", reason="it needs POSIX terminals or sockets")


async def test_a_port_outlives_a_failed_accept(monkeypatch):
    loop, failures = asyncio.get_running_loop(), [OSError(22, "the name is gone")] * 3
    accept = loop.sock_accept

    async def flaky(listener):
        if failures:
            raise failures.pop()
        return await accept(listener)

    monkeypatch.setattr(loop, "sock_accept", flaky)
    async with (
        emulate(f"bx5k+tcp://127.0.0.1:0?{PANEL}") as card,
        signwire.connect(card.url) as sign,
    ):
        assert (await sign.show("HI")).acknowledged
    assert not failures


async def test_a_port_is_free_again_once_it_is_left():
    async with listening(asyncio.Protocol, "127.0.0.1", 0) as port:
        with pytest.raises(OSError, match=str(port)):
            await listening(asyncio.Protocol, "127.0.0.1", port).__aenter__()
    socket.create_server(("127.0.0.1", port)).close()


@posix_only
async def test_a_connection_to_itself_counts_as_refused(free_port, monkeypatch):
    loop = asyncio.get_running_loop()
    unlucky = functools.partial(loop.create_connection, local_addr=("127.0.0.1", free_port))
    monkeypatch.setattr(loop, "create_connection", unlucky)
    with pytest.raises(LinkError, match="was refused"):
        await signwire.connect(f"bx5k+tcp://127.0.0.1:{free_port}")


def test_an_unplugged_adapter_is_left_out(monkeypatch):
    good = ifaddr.Adapter("lo", "loopback", [ifaddr.IP("127.0.0.1", 8, "lo")])
    dead = ifaddr.Adapter("bt", "Bluetooth", [ifaddr.IP("192.0.2.34", 24, "bt")])
    monkeypatch.setattr(ifaddr, "get_adapters", lambda: [dead, good])
    assert network.local_addresses() == ["127.0.0.1"]
    with pytest.raises(LinkError, match="192.0.2.34 cannot be used. Is it plugged in"):
        network.local_addresses("Bluetooth")


@pytest.mark.fake_time
@pytest.mark.parametrize(("timeout", "cause"), [(2, "was refused"), (0.5, "Windows takes 2 s")])
async def test_a_slow_refusal_is_no_cable_fault(monkeypatch, timeout, cause):
    async def refuse(*_):
        await asyncio.sleep(2.05)
        raise ConnectionRefusedError

    monkeypatch.setattr(network, "_REFUSAL_SECONDS", 2.0)
    monkeypatch.setattr(network.TcpTransport, "_connect", refuse)
    with pytest.raises(LinkError, match=cause) as caught:
        await signwire.connect("bx5k+tcp://127.0.0.1:1", timeout=timeout)
    assert "cable" not in str(caught.value)


@pytest.mark.parametrize(
    ("stack", "start"),
    [
        ("tcp", "DRIVER+tcp"),
        ("tcp(nodelay)", "DRIVER+tcp"),
        ("telnet(rfc2217),tcp", "DRIVER+rfc2217"),
        ("telnet(rfc2217=true,mode=server),tcp", "DRIVER+rfc2217"),
        ("telnet(rfc2217=false),tcp", "telnet"),
        ("telnet,tcp", "telnet"),
        ("ssl,tcp", "ssl"),
    ],
)
def test_only_a_plain_port_of_ser2net_is_offered_as_tcp(stack, start):
    assert _serial_server(stack)[0] == start


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux tells whether a port is exclusive")
async def test_a_port_is_shut_to_programs_that_ignore_locks():
    import fcntl

    def exclusive():
        fcntl.ioctl(slave, 0x80045440, state := array.array("i", [0]))  # TIOCGEXCL
        return bool(state[0])

    master, slave = os.openpty()
    async with signwire.connect(f"bx5k+serial://{os.ttyname(slave)}?{PANEL}"):
        assert exclusive()
    assert not exclusive()
    os.close(master), os.close(slave)


@posix_only
@pytest.mark.parametrize(("word", "level"), [("high", True), ("low", False)])
async def test_rts_takes_the_bus_for_as_long_as_a_frame_lasts(
    serial_line, monkeypatch, word, level
):
    """A pseudo-terminal has no RTS line, so its changes are recorded instead."""
    events, write = [], serial.Serial.write

    def switch(port):
        events.append((port.rts, time.perf_counter()))

    def send(port, data):
        events.append((len(data), None))
        return write(port, data)

    monkeypatch.setattr(serial.Serial, "_update_dtr_state", lambda port: None)
    monkeypatch.setattr(serial.Serial, "_update_rts_state", switch)
    monkeypatch.setattr(serial.Serial, "write", send)
    url = f"bx5k+serial://{serial_line[0]}?{PANEL}&address=0xFFFF&baud=9600&rts={word}"
    async with signwire.connect(url) as sign:
        assert events and all(state is not level for state, _ in events)
        events.clear()
        await sign.set_power(True)
    (taken, start), (size, _), (released, end) = events
    assert (taken, released) == (level, not level)
    assert end - start >= size * 10 / 9600


@posix_only
async def test_rts_on_a_port_without_the_line_says_so(serial_line):
    with pytest.raises(LinkError, match="no RTS line"):
        await signwire.connect(f"bx5k+serial://{serial_line[0]}?rts=high")


@posix_only
def test_a_port_is_let_go_when_its_loop_has_ended(serial_line):
    async def open_and_leave():
        return await signwire.connect(f"bx5k+serial://{serial_line[0]}")

    worker = asyncio.run(open_and_leave())._core_sign.station.link.transport._worker
    worker.thread.join(30)
    signwire.open(f"bx5k+serial://{serial_line[0]}").close()
    assert not worker.thread.is_alive()
