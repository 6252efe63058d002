"""The generated plugin, the tutorial that grows it, and the suite that judges it."""

import os
import re
import subprocess
import sys
from pathlib import Path

import pytest

from signwire.display.blocking import run
from signwire.virtual import emulate

TUTORIAL = (Path(__file__).parents[3] / "docs/plugins.md").read_text(encoding="utf-8")
STEPS = re.findall(r"(?s)```diff\n(.*?)```", TUTORIAL)


def patch(project, diff):
    """Apply a diff whose hunks are placed by their context alone."""
    for name, body in re.findall(r"(?ms)^--- (\S+)\n(.*?)(?=^--- |\Z)", diff):
        path = project / name
        text = path.read_text() if path.exists() else ""
        for hunk in body.split("@@\n"):
            lines = hunk.splitlines(keepends=True)
            old, new = ("".join(line[1:] for line in lines if line[0] != sign) for sign in "+-")
            assert text.count(old) == 1, f"{name} does not have {old!r} once"
            text = text.replace(old, new)
        path.write_text(text)


@pytest.fixture
def project(cli, tmp_path):
    assert cli("new-plugin", "acme").status == 0
    project = tmp_path / "signwire-acme"
    # What installing it would leave. CI installs a generated plugin for real.
    (info := project / "signwire_acme-0.1.dist-info").mkdir()
    (info / "METADATA").write_text("Metadata-Version: 2.1\nName: signwire-acme\nVersion: 0.1\n")
    (info / "entry_points.txt").write_text("[signwire]\nacme = signwire_acme\n")
    return project


def python(project, *arguments):
    env = {name: value for name, value in os.environ.items() if not name.startswith("PYTEST")}
    return subprocess.run(
        [sys.executable, "-B", "-m", *arguments],
        cwd=project,
        env=env,
        capture_output=True,
        text=True,
    )


def failures(project, *arguments):
    done = python(project, "pytest", "-q", "--tb=line", "-p", "no:hypothesispytest", *arguments)
    assert done.returncode in (0, 1), done.stdout
    return set(re.findall(r"(?m)^(?:FAILED|ERROR) \S+::(\S+)", done.stdout))


def test_the_plugin_passes_as_generated_and_after_each_step_of_the_tutorial(project):
    assert len(STEPS) == 4
    assert not failures(project)
    for step in STEPS:
        patch(project, step)
        assert not failures(project)
    done = python(project, "signwire", "acme", "set-level", "acme+emu://", "7", "--trace")
    assert "request SetLevel (address=1): level=7" in done.stderr


def test_a_plugin_gets_its_own_name_and_overwrites_nothing(cli, tmp_path):
    assert cli("new-plugin", "zenith").status == 0
    files = [path for path in tmp_path.rglob("*") if path.is_file()]
    assert {"pyproject.toml", "tox.ini", "test_zenith.py"} <= {path.name for path in files}
    assert not any("acme" in f"{path.name} {path.read_text()}".lower() for path in files)
    assert cli("new-plugin", "zenith").status == 2


DECLARE = """--- signwire_acme/driver.py
-from signwire import Colors, Profile
+from signwire import Ability, Colors, Profile
@@
     colors=Colors.MONO,
+    {}
"""
FAULTY = {
    "an ability that it lacks": (
        DECLARE.format("abilities=frozenset({Ability.POWER}),"),
        "test_ability_is_as_declared[power]",
    ),
    "an ability that does nothing": (
        DECLARE.format("abilities=frozenset({Ability.BRIGHTNESS}),")
        + "--- signwire_acme/display.py\n+    async def _set_brightness(self, percent):\n+        await self._ping()\n+\n     async def _ping(self) -> None:\n",
        "test_ability_is_as_declared[brightness]",
    ),
    "shifted pixels": (
        "--- signwire_acme/display.py\n-        await self.native.show(pixels.pack_columns(image))\n+        await self.native.show(pixels.pack_columns(image.rotate(0, translate=(0, 1))))\n",
        "test_a_picture_arrives_pixel_for_pixel",
    ),
    "an ignored refusal": (
        "--- signwire_acme/client.py\n-        if reply.error:\n+        if False:\n",
        "test_a_refusal_is_no_success",
    ),
    "a parser that raises": (
        "--- signwire_acme/codec.py\n-    except ValueError:\n+    except KeyError:\n",
        "test_damaged_frames_raise_nothing",
    ),
}


@pytest.mark.parametrize(("diff", "check"), FAULTY.values(), ids=FAULTY)
def test_the_suite_fails_a_faulty_driver(project, diff, check):
    patch(project, STEPS[0])
    patch(project, diff)
    assert failures(project, "-k", check.partition("[")[0]) == {check}


def test_the_suite_fails_a_driver_that_lets_text_act_as_an_escape(tmp_path):
    (tmp_path / "test_leak.py").write_text(
        "import attrs, signwire.testing, signwire_bx5k.driver as bx5k\n"
        "for name, model in bx5k.DRIVER.models.items():\n"
        "    bx5k.DRIVER.models[name] = attrs.evolve(model, reserved=b'')\n"
        "class TestLeak(signwire.testing.Conformance):\n    url = 'bx5k+emu://'\n"
    )
    assert failures(tmp_path, "-k", "stays_text")


def test_the_harmless_part_runs_on_a_sign_by_url_and_changes_nothing(tmp_path):
    emulator = run(lambda: emulate("cpower+tcp://127.0.0.1:0?size=64x16"))
    try:
        done = python(
            tmp_path, "pytest", "--pyargs", "signwire.testing.harmless", "--sign-url", emulator.url
        )
    finally:
        run(emulator.close)
    assert re.search(r"= 4 passed in", done.stdout)
    assert not (emulator.card.flash_writes or emulator.card.image().getbbox())


def test_applications_get_a_virtual_twin_of_their_sign(virtual_sign):
    sign = virtual_sign("bx5k+tcp://gate.example?size=64x16")
    sign.show("FREE 12")
    assert (sign.virtual.text(), sign.virtual.image().size) == ("FREE 12", (64, 16))
