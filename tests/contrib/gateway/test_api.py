import asyncio
import base64
import io
import json
import re
from urllib.parse import quote

import aiohttp
import attrs
import pytest
from PIL import Image

import signwire
from signwire.virtual import Faults, VirtualBus

AWKWARD = ['a/b+c#d"e\\', "<script>{x}", "100%2F?", "Łódź 北"]
SILENT = "cpower+emu://silent?size=64x16&color=rg&model=5200&timeout=0.05&retries=0"


def picture(answer):
    return Image.open(io.BytesIO(answer.body))


async def test_a_table_in_nested_rows_is_shown_and_listed(site):
    table = {"table": [["7", {"text": "{to}", "color": "green"}]], "align": ["left", "right"]}
    body = {"rows": [{"columns": ["Bus", "To"]}, table], "values": {"to": "Zoo"}}
    async with site() as api:
        assert (await api.put("gate", "content", body)).states == {"gate": "shown"}
        assert api.card("gate").image().crop((96, 16, 128, 32)).getchannel("G").getbbox()
        assert (await api.call("GET", "/api/signs")).body[0]["text"] == "Bus\nTo\n7 Zoo"


async def test_content_is_shown_and_listed(site):
    async with site() as api:
        answer = await api.show("GATE", "FREE 12", color="green", priority=5)
        assert (answer.status, answer.states) == (200, {"gate": "shown"})
        assert api.text("gate") == "FREE 12"
        gate, ramp = (await api.call("GET", "/api/signs")).body
        assert gate.pop("since")
        assert gate == {
            "held": 1,
            "abilities": ["brightness", "power", "screenshot"],
            "name": "gate",
            "groups": ["yard"],
            "driver": "cpower",
            "health": "online",
            "error": None,
            "pending": False,
            "priority": 5,
            "text": "FREE 12",
            "brightness": None,
            "power": None,
        }
        assert (await api.call("GET", "/api/signs/ramp")).body == ramp


async def test_formats_and_countdowns_reach_the_sign(site):
    async with site() as api:
        await api.show("gate", "{kg:.1f} t", values={"kg": "12.25"})
        assert api.text("gate") == "12.3 t"
        await api.show("gate", None, countdown="2001-01-01T00:00", done="GO")
        assert api.text("gate") == "GO"


async def test_a_group_gets_a_result_for_each_sign_with_its_adaptations(site):
    async with site() as api:
        answer = await api.call("PUT", "/api/groups/yard/content", {"text": "GO", "color": "green"})
        assert [each["adaptations"] for each in answer.body["results"]] == [
            [],
            ["green is shown as red"],
        ]
        answer = await api.call("DELETE", "/api/groups/all/content")
        assert answer.states == {"gate": "done", "ramp": "done"}
        assert api.text("gate") == api.text("ramp") == ""


async def test_a_group_that_partly_fails_answers_207(site):
    async with site() as api:
        answer = await api.call("PUT", "/api/groups/yard/content", {"text": "GO", "x": 96})
        assert (answer.status, answer.states) == (207, {"gate": "shown", "ramp": "failed"})


async def test_an_offline_sign_accepts_content_but_not_a_setting(site):
    with VirtualBus(name="silent", faults=Faults(drop=1)):
        async with site({"far": SILENT}) as api:
            answer = await api.show("far", "LATER")
            assert (answer.status, answer.states) == (202, {"far": "accepted"})
            assert "no reply" in answer.body["results"][0]["error"]
            assert (await api.put("far", "power", {"on": False})).status == 502
            assert (await api.call("GET", "/api/health")).body == {
                "signs": {"online": 0, "offline": 1, "unknown": 0},
                "mqtt": None,
                "saved": True,
            }


async def test_a_broadcast_is_not_called_shown(site):
    async with site({"every": "cpower+emu://?size=64x16&color=rg&model=5200&address=255"}) as api:
        answer = await api.show("every", "HI")
        assert (answer.status, answer.states) == (202, {"every": "unconfirmed"})


async def test_a_priority_covers_and_uncovers_content_whose_values_go_on_changing(site):
    async with site() as api:
        await api.show("gate", "FIRE", priority=90)
        answer = await api.show("gate", "FREE {free}", values={"free": 12})
        assert (answer.status, answer.states) == (202, {"gate": "covered"})
        assert (await api.put("gate", "values", {"free": 11})).status == 200
        await api.call("DELETE", "/api/signs/gate/content?priority=90")
        assert api.text("gate") == "FREE 11"


async def test_content_gives_way_when_its_life_is_over(site, until):
    async with site() as api:
        await api.show("gate", "OPEN")
        assert (await api.show("gate", "WAIT", priority=1, ttl=1)).states == {"gate": "shown"}
        await until(lambda: api.text("gate") == "OPEN")


async def test_brightness_can_be_left_to_a_light_sensor(site):
    async with site({"road": "ntcip+emu://?fonts=7"}) as api:
        for percent, seen in ((20, 20), ("auto", 100)):
            assert (await api.put("road", "brightness", {"percent": percent})).status == 200
            assert api.card("road").brightness == seen
        assert (await api.call("GET", "/api/signs/road")).body["brightness"] is None


async def test_brightness_and_power_reach_the_card(site):
    async with site() as api:
        await api.put("gate", "brightness", {"percent": 0})
        await api.call("PUT", "/api/groups/yard/power", {"on": False})
        assert api.card("gate").brightness < 10
        assert not api.card("ramp").power
        sign = (await api.call("GET", "/api/signs/gate")).body
        assert (sign["brightness"], sign["power"]) == (0, False)


async def test_a_picture_comes_as_data_and_the_preview_is_what_the_card_shows(site):
    image = Image.new("RGB", (128, 32))
    image.paste("lime", (3, 5, 40, 20))
    image.save(file := io.BytesIO(), "PNG")
    uri = f"data:image/png;base64,{base64.b64encode(file.getvalue()).decode()}"
    async with site() as api:
        await api.put("gate", "content", {"picture": uri})
        preview = picture(await api.call("GET", "/api/signs/gate/preview.png"))
        assert preview.tobytes() == api.card("gate").image().tobytes() == image.tobytes()


async def test_a_draft_is_drawn_and_not_sent_and_moves_only_if_it_would(site):
    async with site() as api:
        path = "/api/signs/ramp/preview.png?seconds=5"
        still = await api.call("POST", path, {"text": "HI", "color": "blue"})
        assert json.loads(still.headers["Signwire-Adaptations"]) == ["blue is shown as red"]
        assert picture(still).getbbox()
        assert picture(still).n_frames == 1
        for moving in (
            {"text": "HI", "effect": "scroll-left"},
            {"text": "Far too long to fit on the ramp"},
            {"text": "Far too long to fit on the ramp", "overflow": "page"},
            {"pages": ["A", "B"]},
        ):
            assert picture(await api.call("POST", path, moving)).n_frames > 1
        assert (await api.call("POST", path, {"text": "HI", "x": 96})).status == 422
        assert api.text("ramp") == ""


async def test_the_event_stream_gives_every_sign_and_then_the_changes(site):
    async with site() as api, aiohttp.request("GET", f"{api.url}/api/events") as stream:

        async def event():
            return json.loads((await stream.content.readuntil(b"\n\n")).removeprefix(b"data: "))

        assert [(await event())["name"] for _ in range(2)] == ["gate", "ramp"]
        await api.show("ramp", "A\n\nB")
        async with asyncio.timeout(10):
            while (sign := await event())["text"] != "A\n\nB":
                pass
        assert sign["name"] == "ramp"


@pytest.mark.parametrize(
    ("what", "body", "field"),
    [
        ("content", {"zones": [{"text": "A"}, {"text": "B", "color": "mauve"}]}, "zones[1].color"),
        ("content", {"text": "A", "priority": 101}, "priority"),
        ("content", {"text": "A", "prority": 1}, "prority"),
        ("content", {"text": "A", "ttl": 0}, "ttl"),
        ("content", {"text": "A", "expires": "2001-01-01T00:00:00Z"}, "expires"),
        ("content", {"text": "A", "expires": "2030-01-01T00:00:00"}, "expires"),
        ("content", {"text": "{a}", "values": {"a": [1]}}, "values.a"),
        ("content", ["A"], None),
        ("content?ttl=5", {"text": "A"}, "ttl"),
        ("values", {"free": [1]}, "free"),
        ("brightness", {"percent": 101}, "percent"),
        ("brightness", {"level": 1}, "percent"),
        ("power", {"on": "maybe"}, "on"),
    ],
)
async def test_an_error_names_the_field(site, what, body, field):
    async with site() as api:
        answer = await api.put("gate", what, body)
        assert (answer.status, answer.body["field"]) == (422, field)
        assert api.text("gate") == ""


@pytest.mark.parametrize(
    "body",
    [
        b"",
        b"FULL",
        b'{"text": "A", "text": "B"}',
        b'{"text": NaN}',
        b'{"text": "\\ud800"}',
        b'{"text": "\xa3"}',
        pytest.param(b"[" * 100_000, id="deep"),
    ],
)
async def test_what_is_not_json_answers_400(site, body):
    async with site() as api:
        assert (await api.put("gate", "content", data=body)).status == 400


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
async def test_json_is_read_as_windows_programs_write_it(site, encoding):
    async with site() as api:
        body = '{"Text": "A", "TTL": null, "Priority": 5.0}\r\n'
        await api.put("gate", "content", data=body.encode(encoding))
        assert api.text("gate") == "A"


async def test_a_misplaced_priority_clears_nothing(site):
    async with site() as api:
        await api.show("gate", "FIRE", priority=90)
        path = "/api/signs/gate/content"
        assert (await api.call("DELETE", f"{path}?prio=1")).status == 422
        assert (await api.call("DELETE", path, {"priority": 1})).status == 422
        assert api.text("gate") == "FIRE"


@pytest.mark.parametrize("target", ["signs/nope", "signs/yard", "signs/all", "groups/gate"])
async def test_an_unknown_name_answers_404(site, target):
    async with site() as api:
        assert (await api.call("PUT", f"/api/{target}/content", {"text": "A"})).status == 404


async def test_any_name_can_be_addressed_and_stays_text_in_the_metrics(site):
    async with site(dict.fromkeys(AWKWARD, "cpower+emu://?size=64x16")) as api:
        for name in AWKWARD:
            assert (await api.show(name, "A")).states == {name: "shown"}
            assert (await api.call("GET", f"/api/signs/{quote(name, safe='')}")).status == 200
        lines = (await api.call("GET", "/metrics")).body.decode().splitlines()
    assert r'signwire_sign_up{sign="a/b+c#d\"e\\"} 1' in lines
    assert 'signwire_results_total{state="shown"} 4' in lines
    sample = re.compile(r'# .*|\w+(\{\w+="([^"\\]|\\["\\])*"\})? [\d.e-]+')
    assert all(map(sample.fullmatch, lines))


async def test_trace_shows_the_signs_frames(site, capsys):
    async with site(trace=True) as api:
        await api.show("gate", "TRACED")
    assert "gate   request" in capsys.readouterr().err


async def test_an_answer_says_when_nothing_was_sent_and_force_sends_anyway(site):
    async with site() as api:
        unchanged = []
        for terms in ({}, {}, {"force": True}):
            api.card("gate").power_cycle()
            [result] = (await api.show("gate", "FIRE", **terms)).body["results"]
            unchanged.append((result["unchanged"], api.text("gate")))
    assert unchanged == [(False, "FIRE"), (True, ""), (False, "FIRE")]


async def test_a_plugins_content_takes_values_and_its_faults_are_json(site, offer):
    @attrs.frozen
    class Share(signwire.Content):
        parts: int
        self_contained = True

        def draw(self, canvas):
            return signwire.Text(100 // self.parts).draw(canvas)

    offer("contents", share=Share)
    async with site() as api:
        body = {"share": "{n}", "values": {"n": 4}, "hold": 2, "effect": "wipe"}
        assert (await api.put("ramp", "content", body)).states == {"ramp": "shown"}
        wrong = await api.put("ramp", "content", {"share": "four"})
        assert (wrong.status, wrong.body["field"]) == (422, "share")
        faulty = await api.put("ramp", "content", {"share": 0})
        assert faulty.status == 422 and "ZeroDivisionError" in json.dumps(faulty.body)


async def test_an_unforeseen_failure_is_json_too(site, monkeypatch):
    async with site() as api:
        monkeypatch.setattr(signwire.Scene, "from_data", lambda data: 1 / 0)
        answer = await api.show("gate", "A")
        assert answer.status == 500 and "ZeroDivisionError" in answer.body["error"]
