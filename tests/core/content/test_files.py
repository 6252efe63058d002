"""Scene files."""

import base64
import io

import pytest
from PIL import Image

from signwire import Clock, InputError, Picture, Scene, Span, Text, Zone

DOT = Image.new("RGB", (2, 2), "red")


def png():
    DOT.save(file := io.BytesIO(), "PNG")
    return file.getvalue()


@pytest.mark.parametrize(
    ("data", "zones"),
    [
        ({"text": "FULL"}, [Zone("FULL")]),
        ("FULL", [Zone("FULL")]),
        (
            {"Text": 12, "Colour": "green", "size": None, "x": "50%"},
            [Zone(Text("12", color="green"), x="50%")],
        ),
        ({"text": ["A", {"text": "B", "color": "blue"}]}, [Zone(Text(["A", Span("B", "blue")]))]),
        ({"pages": ["A", {"clock": "%H", "hold": 2}]}, [Zone(["A", Clock("%H", hold=2)])]),
        (
            {"rows": ["A", {"pages": ["B", "C"]}], "weights": [1, 3]},
            Scene.rows("A", ["B", "C"], weights=[1, 3]).zones,
        ),
        ({"version": 1, "zones": [{"text": "A", "width": 8}]}, [Zone("A", width=8)]),
        (
            {"picture": "data:image/png;base64," + base64.b64encode(png()).decode()},
            [Zone(Picture(DOT))],
        ),
    ],
)
def test_the_schema_matches_the_classes(data, zones):
    assert Scene.from_data(data) == Scene(zones, template=True)


@pytest.mark.parametrize(
    ("data", "field", "words"),
    [
        ({"txt": "A"}, "txt", "Did you mean 'text'"),
        ({"text": "A", "colr": "red"}, "colr", "Did you mean 'color'"),
        (
            {"zones": ["A", {"text": "B", "color": "gren"}]},
            "zones[1].color",
            "Did you mean 'green'",
        ),
        ({"text": ["A", {"text": "B", "color": 5}]}, "text[1].color", "not a name"),
        ({"text": {"a": 1}}, "text", "must be a string"),
        ({"text": "A", "clock": "%H"}, None, "both text and clock"),
        ({"rows": [{"text": "A", "x": 1}]}, "rows[0].x", "only an item of zones"),
        ({"zones": []}, "zones", "1 to 64"),
        ({"zones": ["A"] * 65}, "zones", "1 to 64"),
        ({"zones": [{"pages": ["A"] * 600}] * 2}, "zones[1].pages[400]", "up to 1000 pages"),
        ({"version": 2, "text": "A"}, "version", "Upgrade"),
        ({"picture": "/etc/passwd"}, "picture", "cannot be named here"),
        ({"picture": "http://sign.example/a.png"}, "picture", "cannot be named here"),
        ({"clock": "%H", "font": "a.ttf"}, "font", "cannot be named here"),
        ({"picture": "data:image/png;base64,!"}, "picture", "not valid base64"),
        ({}, None, "needs one of"),
        ([], None, "a table"),
    ],
)
def test_a_mistake_in_a_scene_names_its_field(data, field, words):
    with pytest.raises(InputError, match=words) as failure:
        Scene.from_data(data)
    assert failure.value.field == field


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "gbk"])
@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("a.toml", '[[zones]]\r\ntext = "停车场入口"\r\n[[zones]]\r\npicture = "dot.png"\r\n'),
        ("a.JSON", '{"zones": ["停车场入口", {"picture": "dot.png"}]}'),
    ],
)
def test_a_scene_file_is_read_as_it_was_saved(tmp_path, encoding, name, text):
    (tmp_path / "dot.png").write_bytes(png())
    (tmp_path / name).write_bytes(text.encode(encoding))
    assert Scene.load(tmp_path / name).zones == (Zone("停车场入口"), Zone(Picture(DOT)))


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ('{"text": "A", "text": "B"}', "stands twice"),
        ("[" * 100_000, "nested too deeply"),
        ("{“text”: 1}", "Typographic"),
        (" " * 2**24 + "1", "limit of 16 MB"),
    ],
    ids=range(4),
)
def test_a_broken_scene_file_is_explained(tmp_path, text, words):
    (tmp_path / "a.json").write_text(text, encoding="utf-8")
    with pytest.raises(InputError, match=words):
        Scene.load(tmp_path / "a.json")


def test_data_from_strangers_has_a_lower_limit_on_pixels(tmp_path):
    Image.new("1", (1500, 1500)).save(file := io.BytesIO(), "PNG")
    page = {"picture": "data:;base64," + base64.b64encode(file.getvalue()).decode()}
    assert Scene.from_data({"pages": [page] * 2}, folder=tmp_path)
    with pytest.raises(InputError, match=r"pages\[1\].picture.*the limit"):
        Scene.from_data({"pages": [page] * 2})
