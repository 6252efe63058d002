import asyncio
import contextlib
import errno
import os
import signal
import socket
import subprocess
import sys
import threading

import pytest
import serial

import signwire
from signwire import InputError, LinkError, NoReplyError
from signwire.virtual import emulate

OPTIONS = "size=128x32&color=rg"


async def test_a_serial_port_is_held_exclusively(serial_line):
    with (
        serial.Serial(serial_line[0], exclusive=True),
        pytest.raises(LinkError, match="busy. Close"),
    ):
        await signwire.connect(f"bx5k+serial://{serial_line[0]}")
    async with signwire.connect(f"bx5k+serial://{serial_line[0]}"):
        with pytest.raises(serial.SerialException):
            serial.Serial(serial_line[0], exclusive=True)


async def test_a_missing_port_says_how_to_list_them(tmp_path):
    with pytest.raises(LinkError, match=r"no such port.*list_ports"):
        await signwire.connect(f"bx5k+serial://{tmp_path}/ttyUSB9")


async def test_no_permission_names_the_group(monkeypatch):
    def refuse(*arguments, **keywords):
        raise serial.SerialException(errno.EACCES, "denied")

    monkeypatch.setattr(serial, "Serial", refuse)
    with pytest.raises(LinkError, match="dialout"):
        await signwire.connect("bx5k+serial:///dev/ttyUSB0")


async def test_one_port_has_one_baud_rate(serial_line):
    async with signwire.connect(f"bx5k+serial://{serial_line[0]}?baud=9600"):
        with pytest.raises(InputError, match="in use at 9600 baud"):
            await signwire.connect(f"cpower+serial://{serial_line[0]}?baud=57600")


async def test_an_adapter_that_is_plugged_in_again_is_used_again(plug_in, tmp_path):
    name = tmp_path / "ttyUSB0"
    async with contextlib.AsyncExitStack() as stack:
        for number in "12":
            with plug_in() as (near, far):
                name.symlink_to(near)
                if number == "1":
                    opening = signwire.connect(f"bx5k+serial://{name}?{OPTIONS}", retries=1)
                    sign = await stack.enter_async_context(opening)
                async with emulate(f"bx5k+serial://{far}?{OPTIONS}") as emulator:
                    await sign.show(number)
                    assert emulator.card.text() == number
            name.unlink()
            with pytest.raises(LinkError, match="plugged"):
                await sign.ping()


async def test_baud_auto_finds_the_cards_rate(serial_line):
    termios = pytest.importorskip("termios")
    near, far = serial_line

    def at_57600():
        descriptor = os.open(near, os.O_RDONLY | os.O_NOCTTY)
        with open(descriptor, "rb") as port:
            return termios.tcgetattr(port)[4] == termios.B57600

    async with emulate(f"bx5k+serial://{far}?{OPTIONS}") as emulator:
        handle = emulator.card.handle
        emulator.card.handle = lambda frame: handle(frame) if at_57600() else None
        with pytest.raises(NoReplyError, match=r"9600 baud.*baud=auto"):
            async with signwire.connect(f"bx5k+serial://{near}?timeout=0.1&retries=0") as sign:
                await sign.ping()
        async with signwire.connect(f"bx5k+serial://{near}?baud=auto&timeout=0.3") as sign:
            await sign.show("12")
        assert emulator.card.text() == "12"


async def test_many_cards_dial_one_port_and_strangers_hold_up_none(free_port, dial):
    urls = [
        f"{driver}+listen://127.0.0.1:{free_port}?{OPTIONS}&id={number}0000001"
        for number, driver in enumerate(["bx5k", "bx5k", "bx5e", "cpower"], 1)
    ]
    async with contextlib.AsyncExitStack() as stack:
        fleet = await stack.enter_async_context(
            signwire.connect_fleet({url[-8:]: url for url in urls})
        )
        showing = asyncio.ensure_future(fleet.each(lambda sign: sign.show(sign.url.options.id[0])))
        for junk in (b"", b"GET / HTTP/1.0\r\n\r\n" * 500):
            _, writer = await dial(free_port)
            stack.callback(writer.close)
            writer.write(junk)
        cards = [(await stack.enter_async_context(emulate(url))).card for url in urls]
        assert (await showing).ok
        for number, card in enumerate(cards, 1):
            assert card.image() == (await fleet[f"{number}0000001"].preview(str(number))).image


async def test_a_card_that_dials_again_replaces_its_old_connection(free_port, dial):
    url = f"bx5k+listen://127.0.0.1:{free_port}?{OPTIONS}&id=13800000001"
    opening = asyncio.ensure_future(signwire.connect(url))
    reader, writer = await dial(free_port)
    writer.write(b"tel13800000001")
    with contextlib.closing(writer):
        async with await opening as sign, emulate(url) as emulator:
            with contextlib.suppress(ConnectionResetError):
                await reader.read()
            await sign.show("12")
            assert emulator.card.text() == "12"


async def test_a_card_that_has_not_dialled_in_is_explained(free_port):
    with pytest.raises(LinkError, match="has not dialled in"):
        await signwire.connect(f"bx5k+listen://:{free_port}?id=A&wait=0&timeout=0.01")


async def test_the_blocking_interface_works_inside_a_running_loop():
    with signwire.open("bx5k+emu://") as sign:
        sign.show("12")
        sign.native.ping()
        assert sign.virtual.text() == "12"


CTRL_C = """
import os, signal, signwire
from signwire.virtual import Faults, VirtualBus
bus = VirtualBus(["bx5k+emu://"], name="bus")
with signwire.open("bx5k+emu://bus?timeout=0.2&retries=100") as sign:
    bus.faults = Faults(drop=1)
    def interrupt():
        bus.on_change = None
        os.kill(os.getpid(), signal.SIGINT)
    bus.on_change = interrupt
    try:
        sign.show("1")
    except KeyboardInterrupt:
        bus.faults = None
        sign.show("2")
        print(sign.virtual.text())
"""


@pytest.mark.skipif(os.name != "posix", reason="needs signals")
def test_ctrl_c_leaves_the_link_usable():
    done = subprocess.run(
        [sys.executable, "-c", CTRL_C],
        capture_output=True,
        text=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.default_int_handler),
    )
    assert (done.stdout, done.stderr) == ("2\n", "")


async def test_a_failed_search_for_the_rate_leaves_the_port_as_it_was(serial_line):
    async with signwire.connect(f"bx5k+serial://{serial_line[0]}") as neighbour:
        with pytest.raises(NoReplyError, match="9600, 57600"):
            await signwire.connect(
                f"bx5k+serial://{serial_line[0]}?address=2&baud=auto&timeout=0.01"
            )
        assert neighbour._core_sign.station.link.transport.baud == 9600


async def test_host_names_that_hang_do_not_fail_other_signs(monkeypatch):
    released = threading.Event()

    def look_up(host, *arguments, **keywords):
        if host == "live.example":
            return [(socket.AF_INET, socket.SOCK_STREAM, 0, "", ("127.0.0.1", 0))]
        released.wait()
        raise socket.gaierror

    async with emulate("bx5k+tcp://127.0.0.1:0") as emulator:
        monkeypatch.setattr(socket, "getaddrinfo", look_up)
        urls = {str(n): f"bx5k+tcp://dead{n}.example?timeout=0.1&retries=0" for n in range(40)}
        urls["live"] = emulator.url.replace("127.0.0.1", "live.example")
        async with signwire.connect_fleet(urls) as fleet:
            try:
                assert [name for name, each in (await fleet.ping()).items() if each.ok] == ["live"]
            finally:
                released.set()
        with pytest.raises(LinkError, match="'other.example' is not known"):
            await signwire.connect("bx5k+tcp://other.example")
