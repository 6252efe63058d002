"""Finding signs. Broadcast and mDNS run only in a network namespace of the test's own."""

import json
import os
import shutil
import subprocess
import sys

import attrs
import pytest

import signwire
from signwire.display.blocking import run
from signwire.drivers.registry import Plugin, registry
from signwire.virtual import emulate

IP = shutil.which("ip") or shutil.which("ip", path="/usr/sbin:/sbin")
# Both ends of the virtual cable lie inside the namespace, so nothing can leave it.
NETWORK = f"{IP} link set lo up && {IP} link add lan type veth peer name end && {IP} addr add 192.0.2.1/24 brd + dev lan && {IP} link set lan up && {IP} link set end up"


@pytest.fixture
def isolated():
    def run_isolated(script, *arguments):
        command = [
            "unshare",
            "--map-root-user",
            "--net",
            "sh",
            "-c",
            f'{NETWORK} && exec "$@"',
            "-",
        ]
        return subprocess.run(
            [*command, sys.executable, "-c", script, *arguments], capture_output=True, text=True
        )

    if not (IP and shutil.which("unshare")) or run_isolated("").returncode:
        pytest.skip("needs network namespaces")
    return run_isolated


CARDS = """
import asyncio, contextlib, json, sys, signwire
from signwire.virtual import emulate
from zeroconf.asyncio import AsyncServiceInfo, AsyncZeroconf

async def main(host, search):
    async with contextlib.AsyncExitStack() as stack:
        for port, driver in enumerate(["bx5k", "bx5e", "bx6q", "cpower"], 6000):
            await stack.enter_async_context(emulate(f"{driver}+tcp://{host}:{port}?size=64x16", announce=True))
        await stack.enter_async_context(emulate(f"bx5k+tcp://{host}:6999"))
        address = "192.0.2.1" if host == "0.0.0.0" else host
        server = await stack.enter_async_context(AsyncZeroconf([address]))
        kind, stack_ = "_iostream._tcp.local.", {"gensiostack": "telnet(rfc2217),tcp"}
        info = AsyncServiceInfo(kind, f"hub.{kind}", 2217, properties=stack_, parsed_addresses=[address], server="hub.local.")
        await (await server.async_register_service(info, cooperating_responders=True))
        urls = [each.url for each in await signwire.discover_async(timeout=1.5, **search)]
        for url in urls:
            if not url.startswith("DRIVER"):
                async with signwire.connect(url) as sign:
                    await sign.ping()
        print(json.dumps(sorted(url.partition("?")[0] for url in urls)))

asyncio.run(main(sys.argv[1], json.loads(sys.argv[2])))
"""


def places(host, *, serial_server):
    cards = [
        f"{d}+tcp://{host}:{port}"
        for port, d in enumerate(["bx5k", "bx5e", "bx6q", "cpower"], 6000)
    ]
    return sorted(cards + [f"DRIVER+rfc2217://{host}:2217"] * serial_server)


def vendor_methods():
    return [name for name in registry().names("finders") if name != "mdns"]


@pytest.mark.parametrize(
    ("bound", "search", "host", "mdns"),
    [
        ("0.0.0.0", {"interface": "lan", "methods": vendor_methods()}, "192.0.2.1", False),
        ("0.0.0.0", {"interface": "192.0.2.1", "methods": ["mdns"]}, "192.0.2.1", True),
        ("127.0.0.1", {"host": "127.0.0.1"}, "127.0.0.1", True),
        ("127.0.0.1", {}, "127.0.0.1", True),
    ],
    ids=["broadcast", "mdns", "one host", "everywhere"],
)
def test_announced_cards_are_found_once_each_and_answer(isolated, bound, search, host, mdns):
    done = isolated(CARDS, bound, json.dumps(search))
    assert done.stderr == ""
    assert json.loads(done.stdout) == places(host, serial_server=mdns)


@pytest.fixture
def finders(monkeypatch):
    async def broken(search):
        raise OSError("no route")

    async def working(search):
        return [
            signwire.Found("bx5k+emu://a?size=64x16"),
            signwire.Found("cpower+emu://b"),
            signwire.Found("DRIVER+tcp://hub.example:1"),
        ]

    plugins = [
        attrs.evolve(each, offers=each.offers | {"finders": {}}) for each in registry().plugins
    ]
    plugins.append(
        Plugin("test", "test", offers={"finders": {"broken": broken, "working": working}})
    )
    monkeypatch.setattr(registry(), "plugins", plugins)


@pytest.mark.usefixtures("finders")
@pytest.mark.parametrize("name", ["fleet.toml", "fleet.csv", "fleet.xlsx"])
def test_a_method_that_fails_is_a_warning_and_the_rest_make_a_fleet_file(cli, name):
    done = cli("discover", "-o", name)
    assert (done.status, len(done.out.split())) == (0, 3)
    assert "warning: the method broken failed" in done.err
    assert len(json.loads(cli("ping", "all", "--fleet", name, "--json").out)) == 2
    assert "exists already" in cli("discover", "-o", name).err


def test_an_unknown_interface_is_refused():
    with pytest.raises(signwire.InputError, match="no interface 'nowhere0'"):
        signwire.discover(interface="nowhere0")


async def test_a_sweep_finds_a_mixed_bus_and_changes_nothing(serial_line):
    near, far = serial_line
    cards = [
        f"{d}+serial://{far}?size=64x16&address={n}"
        for n, d in enumerate(["bx5k", "bx5q", "cpower"], 1)
    ]
    async with emulate(*cards) as emulator:
        found = await signwire.discover_async(serial=near, addresses=range(1, 4), bauds=[57600])
        assert [(each.url.partition("+")[0], each.url.split("&")[1]) for each in found] == [
            ("bx5k", "address=1"),
            ("bx5q", "address=2"),
            ("cpower", "address=3"),
        ]
        assert not any(card.flash_writes or card.image().getbbox() for card in emulator.bus.cards)
        async with signwire.connect(found[1].url) as sign:
            assert (await sign.show("A")).acknowledged


def test_discover_traces_a_search_and_a_sweep(cli, serial_line):
    where = [
        "--host",
        "127.0.0.1",
        "--method",
        "bx5k",
        "--timeout",
        "0.01",
        "--serial",
        serial_line[0],
    ]
    lines = cli("discover", "--trace", *where, "--bauds", "57600", "--addresses", "1").err
    assert "bx5k   request Search" in lines and "cpower > A5 68" in lines


@pytest.fixture
def served():
    emulators = []

    def serve(url, **settings):
        emulators.append(run(lambda: emulate(url, **settings)))
        return emulators[-1].url

    yield serve
    for emulator in emulators:
        run(emulator.close)


def test_diagnose_explains_a_closed_port(cli, closed_port):
    done = cli("diagnose", f"bx5k+tcp://127.0.0.1:{closed_port}")
    assert (done.status, "refused" in done.out, "port 5005" in done.out) == (1, True, True)


@pytest.mark.parametrize(("wrong", "right"), [("address=1", "address=3"), ("cpower+", "bx5k+")])
def test_diagnose_finds_what_the_url_has_wrong(cli, served, wrong, right):
    url = served("bx5k+tcp://127.0.0.1:0?address=3")
    done = cli("diagnose", url.replace(right, wrong) + "&timeout=0.1&retries=0")
    assert done.status == 1
    assert right in done.out.partition("A card answers at ")[2]
    assert not os.listdir()


@pytest.mark.parametrize("driver", ["bx5k", "bx5e", "bx6e", "cpower"])
def test_diagnose_writes_evidence_without_addresses_and_ids(cli, served, tmp_path, driver):
    model = "&model=6k3" * (driver == "bx5k")
    url = served(f"{driver}+tcp://127.0.0.1:0?size=64x16&id=SECRET77{model}")
    assert cli("diagnose", url).status == 0
    text = (tmp_path / "signwire-evidence.json").read_text()
    assert {frame["way"] for frame in json.loads(text)["frames"]} == {"sent", "received"}
    for secret in ("127.0.0.1", "7F 00 00 01", "SECRET77", b"SECRET77".hex(" ").upper()):
        assert secret not in text
    if driver == "bx5k":
        assert "XX " * 8 in text


MATRICES = """
import asyncio, json, signwire
from signwire.virtual import emulate
from zeroconf.asyncio import AsyncServiceInfo, AsyncZeroconf

async def main(host="192.0.2.1", kind="_wled._tcp.local."):
    async with (
        emulate(f"wled+udp://{host}?http=80&size=16x16"),
        emulate(f"wled+udp://{host}:4049?http=81&size=8x8", announce=True),
        AsyncZeroconf([host]) as server,
    ):
        info = AsyncServiceInfo(kind, f"hall.{kind}", 80, properties={"mac": "020000000001"}, parsed_addresses=[host], server="hall.local.")
        await (await server.async_register_service(info, cooperating_responders=True))
        found = {}
        for each in await signwire.discover_async(timeout=1.5, methods=["mdns"]):
            async with signwire.connect(each.url) as sign:
                found[each.url] = [each.details.get("mac"), (await sign.info()).width]
        print(json.dumps(found))

asyncio.run(main())
"""


def test_a_sign_is_found_by_the_service_that_its_driver_names(isolated):
    done = isolated(MATRICES)
    assert json.loads(done.stdout or "null") == {
        "wled+udp://192.0.2.1": ["020000000001", 16],
        "wled+udp://192.0.2.1:4049?http=81&size=8x8": [None, 8],
    }, done.stderr
