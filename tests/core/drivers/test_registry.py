"""Plugins, found by real entry points."""

import json
import os
import subprocess
import sys

import pytest

HOOK = "from signwire.sdk import hookimpl\n@hookimpl\ndef signwire_{}():\n    return {}\n"


@pytest.fixture
def run(tmp_path):
    def run(*arguments, disable="", **plugins):
        (info := tmp_path / "outside-2.5.dist-info").mkdir(exist_ok=True)
        (info / "METADATA").write_text("Metadata-Version: 2.1\nName: outside\nVersion: 2.5\n")
        (info / "entry_points.txt").write_text(
            "[signwire]\n" + "".join(f"{n} = {n}\n" for n in plugins)
        )
        for name, source in plugins.items():
            (tmp_path / f"{name}.py").write_text(source)
        env = os.environ | {"PYTHONPATH": str(tmp_path), "SIGNWIRE_DISABLE_PLUGINS": disable}
        return subprocess.run(
            [sys.executable, "-m", "signwire", *arguments], env=env, capture_output=True, text=True
        )

    return run


BROKEN = {
    "crashes": "raise RuntimeError('boom')",
    "exits": "raise SystemExit(3)",
    "future": "SIGNWIRE_SDK = '2.0'",
    "misspelt": HOOK.format("driver", {}),
    "hollow": HOOK.format("drivers", {"hollow": "nowhere:DRIVER"}),
    "mute": HOOK.format("commands", {"mute": "nowhere:command"}),
}


def test_broken_plugins_are_listed_with_their_causes(run):
    listed = {each["name"]: each for each in json.loads(run("plugins", "--json", **BROKEN).stdout)}
    causes = {
        "crashes": "boom",
        "exits": "SystemExit",
        "future": "needs SDK 2.0",
        "misspelt": "unknown hook",
        "hollow": "nowhere",
    }
    for name, cause in causes.items():
        assert cause in listed[name]["error"]
    assert (listed["crashes"]["distribution"], listed["crashes"]["version"]) == ("outside", "2.5")
    assert "brightness" in listed["bx5k"]["models"]["bx5k"]["5k1"]


@pytest.mark.parametrize("arguments", [["show", "bx5k+emu://", "12"], ["--help"]])
def test_broken_plugins_harm_nothing_else(run, arguments):
    done = run(*arguments, **BROKEN)
    assert (done.returncode, done.stderr) == (0, "")


def test_a_name_that_two_plugins_claim_is_an_error_until_one_is_disabled(run):
    rival = HOOK.format("drivers", {"bx5k": "signwire_bx5k.driver:DRIVER"})
    clash = run("ping", "bx5k+emu://", rival=rival)
    assert clash.returncode == 2
    assert "claimed by the plugins bx5k (signwire_bx5k) and rival (rival)" in clash.stderr
    assert run("ping", "bx5k+emu://", disable="rival", rival=rival).returncode == 0


def test_a_plugin_keeps_its_own_countdown(run, tmp_path):
    (scene := tmp_path / "scene.json").write_text('{"countdown": "soon"}')
    own = HOOK.format("contents", {"countdown": "signwire:Text"})
    assert run("show", "bx5k+emu://", "--scene", scene, own=own).returncode == 0
    assert "not a date" in run("show", "bx5k+emu://", "--scene", scene).stderr


def test_a_disabled_plugin_is_named_when_its_driver_is_missed(run):
    assert "The plugin cpower is disabled" in run("ping", "cpower+emu://", disable="cpower").stderr


TRANSPORT = """
import asyncio, signwire
class Direct(signwire.Transport):
    async def open(self, receiver, timeout):
        self.card, self.receiver = self.url.driver.card(self.url), receiver
    def write(self, data):
        asyncio.get_running_loop().call_soon(self.receiver.received, self.card.handle(data))
    async def close(self):
        print(self.card.text())
"""


def test_a_plugin_adds_a_transport(run):
    source = TRANSPORT + HOOK.format("transports", "{'direct': Direct}")
    assert run("show", "bx5k+direct://", "FREE 12", direct=source).stdout.endswith("FREE 12\n")
