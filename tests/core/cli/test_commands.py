import json
import os
import re
import signal
import subprocess
import sys

import pytest
from PIL import Image
from rich.console import Console

import signwire
from signwire.cli import screens
from signwire.virtual import Faults

PING = "A5 A5 A5 A5 A5 A5 A5 A5 01 00 00 80 00 00 00 00 00 00 FE 02 05 00 A2 00 01 00 00 68 F8 5A"


@pytest.fixture
def bus(new_bus):
    return new_bus("bx5k+emu://?size=128x32&color=rg&timeout=0.05&retries=0")


@pytest.fixture
def fleet(bus, new_bus, tmp_path):
    dead = new_bus("cpower+emu://?timeout=0.05&retries=0", faults=Faults(drop=1))
    (tmp_path / "f.csv").write_text(
        f"name,url,groups\ngate,{bus.urls[0]},up\nramp,{dead.urls[0]},down\n"
    )
    return ["--fleet", "f.csv"]


def test_the_demo_draws_four_signs_when_piped():
    done = subprocess.run(
        [sys.executable, "-m", "signwire", "demo"],
        capture_output=True,
        env=os.environ | {"PYTHONIOENCODING": "ascii"},
    )
    assert (done.returncode, done.stderr) == (0, b"")
    assert re.findall(rb"(\w+)\+tcp://127.0.0.1", done.stdout) == [
        b"bx5e",
        b"bx5k",
        b"bx5q",
        b"cpower",
    ]
    assert len(re.findall(rb"(?m)^[.#]*#[.#]*\r?$", done.stdout)) > 80
    assert b"\x1b" not in done.stdout


@pytest.mark.parametrize(
    ("arguments", "stdin", "text"),
    [
        (["FREE 12"], b"", "FREE 12"),
        (["-5 C"], b"", "-5 C"),
        (["-"], "车位已满\r\n".encode("utf-16"), "车位已满"),
        (["-"], "车位已满\n".encode("gbk"), "车位已满"),
        (["{n} LEFT", "--value", "n=3", "--color", "green"], b"", "3 LEFT"),
    ],
)
def test_show_puts_text_up(cli, bus, arguments, stdin, text):
    done = cli("show", bus.urls[0], *arguments, stdin=stdin)
    assert (done.status, bus.cards[0].text()) == (0, text)
    assert done.out.startswith("acknowledged")


def test_the_small_commands_act_on_the_card(cli, bus):
    (url,), (card,) = bus.urls, bus.cards
    card.clock = card.clock.replace(year=2000, month=1)
    for arguments in (
        ["show", "A"],
        ["clear"],
        ["brightness", "0%"],
        ["power", "OFF"],
        ["sync-clock"],
        ["ping"],
    ):
        assert cli(arguments[0], url, *arguments[1:]).status == 0
    info = json.loads(cli("info", url, "--json").out)
    assert (card.text(), info["brightness"], info["power"], info["width"]) == ("", 0, False, 128)
    assert card.clock.year > 2000


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["show", "bx5k+emu://"], "Give one of"),
        (["show", "bx5k+emu://", "--strcit"], "No such option"),
        (["show", "bx5k+emu://", "A", "--dither"], "does not apply"),
        (["show", "bx5k+emu://", "--picture", "none.png"], "cannot be read"),
        (["show", "bx5k+emu://?color=mono", "A", "--color", "green", "--strict"], "strict forbids"),
        (["show", "bx5k+emu://", "-V"], "No such option"),
        (["show", "bx5k+emu://", "Gr\udcf6\udcdfe"], "Check its encoding"),
        (["show", "bx5k+emu://", "{w:.1f}", "--value", "w=x"], "needs a number"),
        (["ping", "bx5k+emu://?timezone=warsaw"], "Europe/Warsaw"),
        (["show", "gate", "A"], "not a sign's URL"),
        (["brightness", "bx5k+emu://", "200"], "from 0 to 100"),
        (["preview", "bx5k+emu://", "A", "-o", "a.txt"], ".png or .gif"),
        (["preview", "bx5k+emu://", "A", "-o", "no/a.png"], "cannot be written"),
        (["shwo"], "Did you mean 'show'"),
        (["decode", "--driver", "bx5k", "missing.bin"], "cannot be read"),
        (["emulate", "bx5k+tcp://127.0.0.1:0", "--fault", "dorp=1"], "Did you mean 'drop'"),
        (["new-plugin", "../x"], "small letters"),
        (["ping", "\x1b[2J"], r"\x1b[2J"),
    ],
)
def test_bad_input_is_one_message_and_status_2(cli, arguments, words):
    done = cli(*arguments)
    assert (done.status, done.out) == (2, "")
    assert words in done.err


def test_a_silent_sign_is_status_1_and_only_debug_gives_a_traceback(cli, bus):
    bus.faults = Faults(drop=1)
    done = cli("ping", bus.urls[0])
    assert (done.status, done.err.count("\n")) == (1, 1)
    with pytest.raises(signwire.NoReplyError):
        cli("ping", bus.urls[0], "--debug")


@pytest.mark.parametrize(
    ("target", "status"), [("gate", 0), ("up", 0), ("down", 1), ("all", 3), ("gaet", 2)]
)
def test_the_status_tells_how_much_of_a_fleet_failed(cli, fleet, target, status):
    assert cli("show", target, "FULL", *fleet).status == status


def test_a_fleet_reports_each_sign(cli, fleet):
    assert [
        (each["name"], each["ok"]) for each in json.loads(cli("ping", "all", "--json", *fleet).out)
    ] == [("gate", True), ("ramp", False)]
    assert re.search(
        r"gate +online +[\d.]+ ms.*\nramp +offline +- +no reply",
        cli("fleet", "status", "f.csv").out,
    )


def test_preview_draws_what_show_puts_up_and_sends_nothing(cli, bus, tmp_path):
    assert cli("preview", bus.urls[0], "FREE 12", "-o", "a.png", "--scale", "1").status == 0
    assert not bus.cards[0].text()
    cli("show", bus.urls[0], "FREE 12")
    with Image.open(tmp_path / "a.png") as saved:
        assert saved.tobytes() == bus.cards[0].image().tobytes()


@pytest.mark.parametrize("driver", ["bx5k", "bx5e", "cpower"])
def test_a_gif_shows_long_text_moving(cli, tmp_path, driver):
    cli(
        "preview",
        f"{driver}+emu://?size=64x16",
        "Zażółć gęślą jaźń. " * 4,
        "-o",
        "a.gif",
        "--scale",
        "1",
        "--seconds",
        "4",
    )
    with Image.open(tmp_path / "a.gif") as saved:
        assert saved.n_frames > 1


def test_a_fleet_is_previewed_on_one_sheet(cli, fleet, tmp_path):
    assert cli("preview", "all", "FULL", "-o", "a.png", *fleet).status == 0
    with Image.open(tmp_path / "a.png") as saved:
        assert saved.width > 6 * 128


def test_a_dry_run_prints_the_frames_and_connects_to_nothing(cli, tmp_path):
    done = cli("ping", f"bx5k+serial://{tmp_path}/none?address=1", "--dry-run")
    assert (done.status, done.out) == (0, PING + "\n")


def test_a_trace_names_requests_and_replies(cli, bus):
    lines = cli("ping", bus.urls[0], "--trace").err.splitlines()
    assert [line.split()[0] for line in lines] == [">", "request", "<", "reply"]


@pytest.mark.parametrize(
    "source", ["words", "hex file", "binary file", "hex input", "binary input"]
)
def test_decode_takes_hex_and_captures(cli, tmp_path, source):
    text = f"TX → {PING}\nnoise 00 13\n" + ", ".join(f"0x{byte}" for byte in PING.split())
    data = bytes.fromhex(f"{PING} 0013 {PING}") if "binary" in source else text.encode("utf-16")
    (tmp_path / "capture").write_bytes(data)
    argument = "capture" if "file" in source else "-" if "input" in source else text
    frames = json.loads(cli("decode", "--driver", "bx5k", "--json", argument, stdin=data).out)
    assert [(each["direction"], each["valid"], each["rest"]) for each in frames] == [
        ("request", True, "")
    ] * 2
    assert all({"command", "fields"} <= set(each) for each in frames)


def test_decode_reports_a_bad_checksum(cli):
    done = cli("decode", "--driver", "bx5k", PING.replace("68 F8", "68 F9"))
    assert (done.status, done.out[:9]) == (1, "not valid")


def test_a_destructive_command_needs_yes(cli, bus):
    refused = cli("bx5k", "format", bus.urls[0], "--trace")
    assert (refused.status, "--yes" in refused.err, ">" in refused.err) == (2, True, False)
    assert cli("bx5k", "format", bus.urls[0], "--yes").status == 0


def test_a_vendor_command_refuses_another_driver(cli):
    assert "not a command of the driver cpower" in cli("bx5k", "ping", "cpower+emu://").err


def test_every_command_has_help(cli):
    def commands(*path):
        done = cli(*path, "--help")
        assert (done.status, done.err) == (0, "")
        names = re.findall(r"(?m)^  ([a-z0-9-]+) ", done.out.partition("Commands:")[2])
        return 1 + sum(commands(*path, name) for name in names)

    assert commands() > 100


@pytest.mark.skipif(os.name != "posix", reason="needs signals")
def test_emulate_has_the_snapshot_ready_when_it_acknowledges(tmp_path):
    command = [
        sys.executable,
        "-m",
        "signwire",
        "emulate",
        "bx5e+tcp://127.0.0.1:0?size=64x16",
        "--snapshot",
        tmp_path / "s.png",
    ]
    with subprocess.Popen(
        command,
        stdout=subprocess.PIPE,
        text=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as card:
        try:
            with signwire.open(card.stdout.readline()) as sign:
                for text in "123":
                    sign.show(text)
                    with Image.open(tmp_path / "s.png") as snapshot:
                        assert snapshot.tobytes() == sign.preview(text).image.tobytes()
        finally:
            card.send_signal(signal.SIGINT)
    assert card.returncode == 0


def test_text_for_a_font_card_imports_nothing_heavy():
    script = "import sys, atexit; atexit.register(lambda: print(*sys.modules)); from signwire.cli import main; main()"
    command = [sys.executable, "-c", script, "show", "bx5k+emu://", "12"]
    modules = subprocess.run(command, capture_output=True, text=True, check=True).stdout.split()
    assert "signwire_bx5k.display" in modules
    assert not {
        "PIL",
        "zeroconf",
        "rich",
        "cattrs",
        "serial",
        "aiohttp",
        "signwire_cpower.driver",
    } & set(modules)


def test_h_is_help_and_not_a_text(cli, bus):
    assert cli("show", bus.urls[0], "-h").out.startswith("Usage")
    assert not bus.cards[0].text()


def test_a_dry_run_names_the_size_that_it_assumes(cli):
    assert "is assumed" in cli("show", "cpower+serial://COM3", "A", "--dry-run").err


@pytest.mark.parametrize("target", [["cpower+emu://"], ["all", "--fleet", "f.csv"]])
def test_what_needs_the_host_warns_that_the_command_ends(cli, tmp_path, target):
    (tmp_path / "f.csv").write_text("name,url,Free Spaces\na,cpower+emu://,3")
    assert "Add --keep" in cli("show", *target, "A", "--ttl", "9").err
    assert "text=3" in cli("show", "all", "{Free Spaces}", "--fleet", "f.csv", "--trace").err


@pytest.mark.parametrize("width", [64, 128, 192, 1024])
def test_a_screen_fits_the_terminal_whole(width):
    console, screen = Console(force_terminal=True, width=80), Image.new("RGB", (width, 32))
    screen.paste("red", (width - 16, 0, width, 32))
    text = screens.as_text("", screen, console)
    assert max(map(len, text.plain.splitlines())) <= 80
    assert any(span.style.color.triplet.red == 255 for span in text.spans)
