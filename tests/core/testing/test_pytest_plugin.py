"""signwire's pytest plugin, in other projects."""

import subprocess
import sys

import pytest


def run(folder, *arguments):
    done = subprocess.run([*arguments], cwd=folder, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def test_the_pytest_plugin_loads_nothing_heavy_and_leaves_an_option_to_its_owner(tmp_path):
    (tmp_path / "conftest.py").write_text(
        "def pytest_addoption(parser):\n    parser.addoption('--sign-url', default='none')\n"
    )
    (tmp_path / "test_it.py").write_text(
        "import sys\n"
        "def test_it(request):\n"
        "    print('URL', request.config.getoption('--sign-url'), request.config.option.signwire_url)\n"
        "    print('LOADED', *sorted(name for name in sys.modules if name.startswith('signwire')))\n"
    )
    said = run(tmp_path, sys.executable, "-m", "pytest", "-s", "--sign-url", "theirs")
    assert "URL theirs None" in said
    light = "signwire signwire.errors signwire.lazy signwire.testing signwire.testing.fixtures"
    assert f"LOADED {light}\n" in said


@pytest.mark.parametrize("option", ["--sign-url", "--signwire-url"])
def test_both_spellings_name_the_sign_for_the_harmless_tests(tmp_path, option):
    command = ["pytest", "--pyargs", "signwire.testing.harmless", option, "bx5k+emu://"]
    assert "4 passed" in run(tmp_path, sys.executable, "-m", *command)
