"""Net-SNMP as an independent judge: its tools on our virtual sign, and our driver on its agent."""

import asyncio
import os
import shutil
import socket
import subprocess
import time

import pytest

import signwire
from signwire import NoReplyError, RefusedError
from signwire.virtual import emulate

D = "1.3.6.1.4.1.1206.4.2.3"


def program(name):
    return shutil.which(name, path=f"{os.environ['PATH']}{os.pathsep}/usr/sbin") or pytest.skip(
        f"needs {name}"
    )


@pytest.fixture
def net_snmp_home(tmp_path, monkeypatch):
    for name in ("SNMPCONFPATH", "SNMP_PERSISTENT_DIR"):
        monkeypatch.setenv(name, str(tmp_path / "home"))
    monkeypatch.setenv("MIBS", "")


@pytest.mark.parametrize("transport", ["udp", "tcp"])
def test_its_tools_read_the_virtual_sign_and_put_a_message_on_it(net_snmp_home, transport):
    async def main():
        async with emulate(f"ntcip+{transport}://127.0.0.1:0?size=145x27") as emulator:
            place = f"{transport}:{emulator.url.partition('//')[2].partition('?')[0]}"

            async def tool(name, *arguments):
                command = [program(name), "-v1", "-c", "public", "-Onq", place, *arguments]
                done = await asyncio.to_thread(
                    subprocess.run, command, capture_output=True, text=True
                )
                return done.stdout.split()[1::2] if done.returncode == 0 else done.stderr

            assert await tool("snmpget", f"{D}.2.4.0", f"{D}.2.3.0") == ["145", "27"]
            assert "noSuchName" in await tool("snmpget", f"{D}.2.99.0")
            assert await tool("snmpwalk", f"{D}.9.9") == ["24", "30", "-3", "-2", "11", "15"]
            await tool("snmpset", f"{D}.5.8.1.9.3.1", "i", "6")
            await tool("snmpset", f"{D}.5.8.1.3.3.1", "s", "FREE 12")
            await tool("snmpset", f"{D}.5.8.1.9.3.1", "i", "7")
            # The CRC is the one that IRIS computes.
            assert await tool("snmpget", f"{D}.5.8.1.9.3.1", f"{D}.5.8.1.5.3.1") == ["4", "16612"]
            assert "genError" in await tool(
                "snmpset", f"{D}.6.3.0", "x", "FFFFFF03000140E500000000"
            )
            assert await tool("snmpget", f"{D}.6.17.0") == ["7"]
            await tool("snmpset", f"{D}.6.3.0", "x", "FFFFFF03000140E400000000")
            assert emulator.card.text() == "FREE 12"

    asyncio.run(main())


@pytest.fixture
def agent(net_snmp_home, tmp_path):
    """The URL of a real snmpd on loopback."""
    with socket.socket(type=socket.SOCK_DGRAM) as probe:
        probe.bind(("127.0.0.1", 0))
        place = f"127.0.0.1:{probe.getsockname()[1]}"
    (settings := tmp_path / "agent.conf").write_text(
        "rwcommunity public 127.0.0.1\nsysDescr A router\n", encoding="ascii"
    )
    command = [program("snmpd"), "-f", "-C", "-c", settings, "-I", "-smux", "-Ln", f"udp:{place}"]
    with subprocess.Popen(command, stderr=subprocess.DEVNULL) as process:
        try:
            with signwire.open(f"ntcip+udp://{place}?timeout=0.2&retries=0") as waiting:
                for _ in range(150):
                    try:
                        waiting.native.get("sysDescr")
                        break
                    except signwire.LinkError:
                        time.sleep(0.1)
            yield f"ntcip+udp://{place}"
        finally:
            process.terminate()


def test_a_real_agent_is_told_to_be_no_sign(agent):
    with signwire.open(agent) as sign:
        calls = (
            sign.ping, sign.info, sign.clear, sign.sync_clock, sign.read_sensors, sign.play,
            sign.list_programs, lambda: sign.show("A"), lambda: sign.set_brightness(5),
        )  # fmt: skip
        for call in calls:
            with pytest.raises(RefusedError, match="no NTCIP 1203 sign.* calls itself 'A router'"):
                call()


def test_get_set_and_walk_work_on_a_real_agent(agent):
    with signwire.open(agent) as sign:
        sign.native.set("1.3.6.1.2.1.1.6.0", "Level 2")
        found = sign.native.walk("system")
        assert (found["sysDescr.0"], found["1.3.6.1.2.1.1.6.0"]) == ("A router", "Level 2")
        assert found["1.3.6.1.2.1.1.2.0"].startswith("1.3.6.1.4.1.8072.")
        assert sign.native.walk() == {}
    with signwire.open(agent, community="wrong", timeout=0.1) as sign, pytest.raises(NoReplyError):
        sign.ping()
