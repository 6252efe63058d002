"""One call to many signs."""

import asyncio
import contextlib
import inspect
import os
import subprocess
import sys

import attrs
import pytest

import signwire
from signwire import FitError, InputError, LinkError, NoReplyError, UnsupportedError
from signwire.virtual import Faults, emulate

SIGNS = {
    "Gate": {"url": "bx5k+emu://?model=5k1", "groups": ["level 2"], "values": {"at": "G"}},
    "ramp": {"url": "cpower+emu://", "groups": ["level 2"], "values": {"at": "R"}},
    "wall": "bx5q+emu://",
}


def test_a_call_goes_to_a_name_a_group_several_or_all():
    with signwire.open_fleet(SIGNS) as fleet:
        assert list(fleet.show("{at} {n}", to="Level 2", values={"n": 1})) == ["Gate", "ramp"]
        assert [fleet[name].virtual.text() for name in ("gate", "ramp")] == ["G 1", "R 1"]
        assert list(fleet.ping(to=["wall", "gate", "wall"])) == ["wall", "Gate"]
        assert len(fleet.clear()) == 3
        assert fleet[" GATE "].virtual is fleet["Gate"].virtual
        with pytest.raises(InputError, match="Did you mean 'level 2'"):
            fleet.ping(to="level2")


def test_what_one_sign_cannot_do_fails_that_sign_alone():
    with signwire.open_fleet(SIGNS) as fleet:
        assert [(r.name, type(r.error)) for r in fleet.show("Łódź").failed] == [("Gate", FitError)]
        assert [r.name for r in fleet.show("{at}").failed] == ["wall"]
        assert isinstance(fleet.set_variables({1: "A"})["wall"].error, UnsupportedError)


def test_every_method_of_a_sign_is_on_each_interface():
    def methods(kind):
        return {name for name, _ in inspect.getmembers(kind, inspect.isfunction) if name[0] != "_"}

    assert methods(signwire.BlockingDisplay) == methods(signwire.Display) <= methods(signwire.Fleet)
    assert methods(signwire.Fleet) - methods(signwire.BlockingFleet) == {"each"}


def test_every_ability_fans_out():
    with signwire.open_fleet({"a": "cpower+emu://", "b": "cpower+emu://"}) as fleet:
        assert fleet.upload("A.BIN", b"abc").ok
        assert fleet.download("A.BIN")["b"].value == b"abc"
        assert [file.name for file in fleet.list_files()["a"].value] == ["A.BIN"]
        calls = [
            fleet.delete_file("A.BIN"), fleet.set_brightness_schedule({"07:00": 50}), fleet.set_brightness(0),
            fleet.set_power_schedule([("07:00", "22:00")]), fleet.set_power(False), fleet.sync_clock(),
            fleet.read_sensors(), fleet.info(), fleet.profile(), fleet.show("A", store=True), fleet.play(),
        ]  # fmt: skip
        assert [call.failed for call in calls] == [[]] * len(calls)
        assert (fleet["b"].virtual.brightness, fleet["b"].virtual.power) == (0, False)


def test_bad_input_raises_and_sends_nothing():
    with signwire.open_fleet(SIGNS, trace=pytest.fail) as fleet:
        for call in (
            lambda: fleet.set_brightness(101),
            lambda: fleet.show("A", ttl=-1),
            lambda: fleet.show("A", priority=1),
        ):
            with pytest.raises(InputError):
                call()


@pytest.mark.fake_time
async def test_a_dead_sign_neither_delays_nor_fails_the_others(new_bus):
    dead = new_bus("bx5k+emu://", faults=Faults(drop=1))
    async with signwire.connect_fleet({"dead": dead.urls[0], "live": "bx5k+emu://"}) as fleet:
        results, status = await fleet.show("A"), fleet.status()
    assert (results["live"].state, results["live"].seconds) == ("done", 0)
    assert isinstance(results["dead"].error, NoReplyError)
    assert (status["live"].health, status["dead"].health) == ("online", "offline")
    assert "no reply" in status["dead"].error


def test_content_is_drawn_once_for_each_profile():
    drawn = []

    @attrs.frozen
    class Counted(signwire.Content):
        def draw(self, canvas):
            drawn.append(canvas.width)
            return signwire.Text("A").draw(canvas)

    urls = {str(n): f"bx5e+emu://?size={64 + 32 * (n % 2)}x16&address={n}" for n in range(1, 21)}
    with signwire.open_fleet(urls) as fleet:
        assert fleet.show(Counted()).ok
    assert sorted(drawn) == [64, 96]


async def test_a_thousand_signs_get_a_true_result_each(closed_port):
    drivers, urls, cards = ["bx5k", "bx5e", "bx5q", "bx6e", "bx6q", "cpower"], {}, {}
    resource = pytest.importorskip("resource")
    _, hard = resource.getrlimit(resource.RLIMIT_NOFILE)
    resource.setrlimit(resource.RLIMIT_NOFILE, (min(hard, 8192), hard))
    async with contextlib.AsyncExitStack() as stack:
        for number in range(1000):
            url = f"{drivers[number // 10 % 6]}+tcp://127.0.0.1:0?size=64x16&color=rg"
            if number % 20 == 0:
                urls[str(number)] = (
                    url.replace(":0", f":{closed_port}") + f"&address={number // 20 + 1}&retries=0"
                )
                continue
            silent = number % 20 == 10
            emulator = await stack.enter_async_context(emulate(url))
            urls[str(number)] = emulator.url + (
                "&timeout=0.5&retries=0" if silent else "&timeout=30"
            )
            if silent:
                emulator.card.handle = lambda frame: None
            else:
                cards[str(number)] = emulator.card
        fleet = await stack.enter_async_context(signwire.connect_fleet(urls))
        results, expected = await fleet.show("FULL"), await fleet.preview("FULL")
    assert {name for name, result in results.items() if result.ok} == set(cards)
    assert len(cards) == 900
    assert all(isinstance(result.error, LinkError) for result in results.failed)
    assert all(card.image() == expected[name].value.image for name, card in cards.items())


FEW_DESCRIPTORS = """
import resource, socket, sys, signwire.sdk
server = socket.create_server(("127.0.0.1", 0), backlog=200)
resource.setrlimit(resource.RLIMIT_NOFILE, (40, int(sys.argv[1])))
place = f"127.0.0.1:{server.getsockname()[1]}"
urls = {str(n): f"bx5k+own://{place}?retries=0&timeout=0.5" for n in range(80)}
from signwire.transports.network import TcpTransport
class Own(TcpTransport):
    key = classmethod(lambda cls, url: None)
class Plugin:
    @signwire.sdk.hookimpl
    def signwire_transports(self):
        return {"own": Own}
signwire.register(Plugin())
with signwire.open_fleet(urls) as fleet:
    print(sum("file descriptors" in str(result.error) for result in fleet.ping().values()))
"""


@pytest.mark.skipif(os.name != "posix", reason="needs limits on descriptors")
@pytest.mark.parametrize(("hard", "short"), [(1000, False), (40, True)])
def test_too_few_descriptors_are_raised_or_explained(hard, short):
    done = subprocess.run(
        [sys.executable, "-c", FEW_DESCRIPTORS, str(hard)], capture_output=True, text=True
    )
    assert (int(done.stdout) > 0, done.stderr) == (short, "")


def test_blocking_events_end_with_the_fleet():
    with signwire.open_fleet({"a": "bx5k+emu://"}) as fleet:
        events = fleet.events()
        fleet.show("A")
    assert sorted(event.kind for event in events) == ["content", "health"]


async def test_closing_leaves_no_task():
    async with signwire.connect_fleet(SIGNS, keep=True) as fleet:
        await fleet.show(signwire.Clock("%S"))
    assert asyncio.all_tasks() == {asyncio.current_task()}
