"""A sign or a fleet that is used after a fork, or on another event loop."""

import asyncio
import os
import subprocess
import sys

import pytest

import signwire
from signwire import InputError

URL = "bx5k+emu://?size=64x16"


async def opened(opening):
    found = await opening
    await found.show("A")
    return found


@pytest.mark.parametrize(
    "call",
    [lambda s: s.show("B"), lambda s: s.ping(), lambda s: s.clear(), lambda s: s.native.ping()],
)
def test_a_sign_on_a_second_loop_says_what_to_do(call):
    sign = asyncio.run(opened(signwire.connect(URL)))
    with pytest.raises(InputError, match=r"another event loop.*signwire\.open\(\)"):
        asyncio.run(call(sign))
    assert asyncio.run(sign.profile()).width == 64
    asyncio.run(sign.close())


@pytest.mark.parametrize("keep", [False, True])
@pytest.mark.parametrize("call", [lambda f: f.show("B"), lambda f: f.ping(), lambda f: f.reload()])
def test_a_fleet_on_a_second_loop_says_what_to_do(call, keep):
    fleet = asyncio.run(opened(signwire.connect_fleet({"a": URL}, keep=keep)))
    with pytest.raises(InputError, match=r"another event loop.*signwire\.open_fleet\(\)"):
        asyncio.run(call(fleet))
    asyncio.run(fleet.close())


FORKING = f"""
import os, signal, signwire
from signwire.display import blocking

with signwire.open({URL!r}) as sign, signwire.open_fleet({{"a": {URL!r}}}, keep=True) as fleet:
    sign.show("A"), fleet.show("A")
    with blocking._starting:  # As another thread may hold it.
        child = os.fork()
        if not child:
            assert blocking._starting.acquire(timeout=20)
    if not child:
        signal.alarm(60)
        for each in (sign, fleet, fleet["a"]):
            try:
                each.show("B")
            except signwire.InputError as error:
                print("before a fork" in str(error))
            each.close()
        print(signwire.open({URL!r}).show("C").acknowledged, flush=True)
        os._exit(0)
    os.waitpid(child, 0)
    print(sign.show("D").acknowledged, fleet.show("D").ok)
"""


@pytest.mark.skipif(not hasattr(os, "fork"), reason="it needs fork")
def test_a_forked_child_is_told_to_open_its_own_and_the_parent_goes_on():
    done = subprocess.run([sys.executable, "-c", FORKING], capture_output=True, text=True)
    assert done.stdout.split() == ["True"] * 6, done.stderr
