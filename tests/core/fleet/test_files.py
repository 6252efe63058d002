"""Fleet files."""

import json

import pytest

from signwire import Clock, InputError, Zone
from signwire.drivers.url import SignURL
from signwire.fleet.files import load_fleet


@pytest.fixture
def load(tmp_path):
    def load(name, text, encoding="utf-8"):
        (tmp_path / name).write_bytes(text.encode(encoding))
        return [(m.name, m.url.text, m.groups, m.values) for m in load_fleet(tmp_path / name)]

    return load


FLEET = [
    ("Einfahrt Süd", "bx5k+tcp://a.example?size=128x32", ("Level 2", "gates"), {"level": "2"}),
    ("ramp", "cpower+tcp://b.example?framing=mac", (), {"level": ""}),
]
CSV = 'name,url,groups,size,level\nEinfahrt Süd,bx5k+tcp://a.example,"Level 2, gates",128x32,2\nramp,cpower+tcp://b.example?framing=mac,,,\n'


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
@pytest.mark.parametrize(
    "text",
    [
        CSV,
        CSV.replace("\n", "\r\n"),
        CSV.replace("\n", "\r"),
        CSV.replace(",", ";"),
        "sep=;\n" + CSV.replace(",", ";"),
        CSV.replace(", ", "|").replace(",", "\t"),
        CSV.replace("name,url,groups", " Name , URL ,Group"),
        "Our signs, as of May,,,,\n,,,,\n"
        + CSV.replace("\nramp", "\n\n,,,,\n# old\nramp")
        + ",,,,\n\n",
        CSV.replace("\n", ",,\n").replace(",,,,,\n", ""),
        "".join(f",{line}\n" for line in CSV.splitlines()),
    ],
    ids=range(10),
)
def test_a_spreadsheet_is_read_as_it_was_saved(load, text, encoding):
    assert load("fleet.csv", text, encoding) == FLEET


def test_whole_numbers_and_accents_are_read_as_other_programs_write_them(load):
    ((name, url, _, _),) = load("f.csv", "name,url,address\nSu\u0308d,bx5k+emu://,3.0")
    assert (name, SignURL.parse(url).options.address) == ("S\xfcd", 3)


def test_defaults_yield_to_the_sign_and_skip_drivers_that_lack_them(load):
    text = """
        [defaults]
        timeout = 1
        framing = "network"
        groups = ["site"]
        values = { a = 1, b = 1 }
        [signs.one]
        url = "bx5k+tcp://a.example?timeout=5"
        values = { b = 2 }
        [signs."t w.o"]
        url = "cpower+tcp://b.example"
        groups = ["x"]
        size = "96x16"
    """
    assert load("fleet.toml", text) == [
        ("one", "bx5k+tcp://a.example?timeout=5", ("site",), {"a": "1", "b": "2"}),
        (
            "t w.o",
            "cpower+tcp://b.example?timeout=1&framing=network&size=96x16",
            ("site", "x"),
            {"a": "1", "b": "1"},
        ),
    ]


ROWS = [
    ("a", "bx5k+serial://COM3?baud=9600&address=1"),
    ("a", "bx5k+tcp://a.example"),
    ("b", "bx5k+serial://COM3?baud=9600"),
    ("c", "cpower+serial://COM3?baud=57600&address=2"),
    ("d", "bx5k+tcp://d.example?sise=1x1"),
]


@pytest.mark.parametrize(
    ("name", "text", "lines"),
    [
        ("f.csv", "name,url\n" + "".join(f"{n},{u}\n" for n, u in ROWS), [3, 6, 4, 5]),
        ("f.toml", "".join(f'[signs.{n}]\nurl = "{u}"\n' for n, u in ROWS), [3, 9, 5, 7]),
    ],
)
def test_every_mistake_is_reported_at_once_with_its_line(load, name, text, lines):
    with pytest.raises(InputError) as failure:
        load(name, text)
    causes = ["the name is also", "Did you mean 'size'", "address 1 on COM3", "A port has one rate"]
    for mistake, line, cause in zip(failure.value.mistakes, lines, causes, strict=True):
        assert mistake.startswith(f"line {line}, sign ")
        assert cause in mistake


@pytest.mark.parametrize(
    ("name", "text", "words"),
    [
        ("f.csv", "", "no header"),
        ("f.csv", "name,url\n", "it has 0 signs"),
        ("f.csv", "name,url,adress\na,bx5k+emu://,1", "Did you mean 'address'"),
        ("f.csv", "name,url,url\na,bx5k+emu://,", "stands twice"),
        ("f.csv", "name,url,groups\na,bx5k+emu://,x,y", "more cells"),
        ("f.csv", 'name,url,groups\na,bx5k+emu://,"x\nb,bx5k+emu://,y', "quote is left open"),
        ("f.csv", "name,url,size\na,bx5k+emu://?size=8x8,16x8", "given as '8x8' and as '16x8'"),
        ("f.csv", "name,url\n,bx5k+emu://", "name: 1 to 100"),
        ("f.csv", "name,url\nAll,bx5k+emu://", "whole fleet"),
        ("f.csv", "name,url,groups\na,bx5k+emu://,A", "a group has the same name"),
        ("f.csv", "name,url\n" + "a,b\n" * 20_001, "limit of 20000 signs"),
        ("f.toml", "[signs.a]\ngroups = []", "url: it is missing"),
        ("f.toml", '[sign.a]\nurl = "bx5k+emu://"', "Did you mean 'signs'"),
        ("f.toml", '[signs.a]\nurl = "bx5k+emu://"\nidle = "{x}"', "no value is given"),
        ("f.toml", "version = 2", "Upgrade"),
        ("f.toml", "[signs.a\n", "not valid TOML.*line 1"),
    ],
    ids=range(16),
)
def test_a_mistake_in_a_fleet_file_is_explained(load, name, text, words):
    with pytest.raises(InputError, match=words):
        load(name, text)


def test_idle_content_can_be_a_scene_file(tmp_path):
    (tmp_path / "idle.json").write_text(json.dumps({"clock": "%H"}))
    (tmp_path / "f.toml").write_text(
        '[signs.a]\nurl = "bx5k+emu://"\nidle = { scene = "idle.json" }'
    )
    assert load_fleet(tmp_path / "f.toml")[0].idle.zones == (Zone(Clock("%H")),)


def test_a_plugin_that_a_sheet_does_not_use_claims_none_of_its_columns(load):
    (sign,) = load("f.csv", "name,url,priority,file,communit\na,bx5k+emu://,high,2,x\n")
    assert sign[3] == {"priority": "high", "file": "2", "communit": "x"}
    (sign,) = load("f.csv", "name,url,priority\na,ntcip+emu://,9\n")
    assert (sign[1], sign[3]) == ("ntcip+emu://?priority=9", {})
