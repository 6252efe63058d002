"""Held messages, times, the history, named tokens and reloading, over HTTP."""

import asyncio
import re
import shutil
import signal
import subprocess
from datetime import UTC, datetime, timedelta
from pathlib import Path
from urllib.parse import quote

import aiohttp
import pytest

from signwire import InputError
from signwire_gateway.app import build_app
from signwire_gateway.guards import Access

CARD = "cpower+emu://?size=128x32&color=rg&model=5200"
TOKENS = 'desk = "one"\n[wall]\ntoken = "two"\nread_only = true\n'
NGINX = shutil.which("nginx") or shutil.which("nginx", path="/usr/sbin")


def bearer(token):
    return {"headers": {"Authorization": f"Bearer {token}"}}


@pytest.fixture
def tokens(tmp_path):
    (path := tmp_path / "tokens.toml").write_text(TOKENS, encoding="utf-8")
    return path


async def test_a_withdrawal_says_what_stays_up(site):
    async with site() as api:
        await api.show("gate", "FREE {n}", values={"n": 1})
        await api.show("gate", "FIRE", priority=90)
        fire, free = (await api.call("GET", "/api/signs/gate/messages")).body
        assert (free["state"], free["content"], free["text"]) == (
            "covered",
            {"text": "FREE {n}"},
            "FREE 1",
        )
        for path, count in ((f"messages/{free['id']}", 1), ("content?priority=0", 0)):
            [result] = (await api.call("DELETE", f"/api/signs/gate/{path}")).body["results"]
            assert (result["withdrawn"], result["priority"], result["text"]) == (count, 90, "FIRE")
        assert (await api.call("DELETE", f"/api/signs/ramp/messages/{fire['id']}")).status == 404
        assert (await api.call("DELETE", f"/api/groups/yard/messages/{fire['id']}")).states == {
            "gate": "done"
        }


async def test_a_timed_message_is_scheduled_and_outlasts_a_restart(site, tmp_path, until):
    state = tmp_path / "s.state"
    async with site(state=state) as api:
        await api.show("gate", "NOW")
        soon = (datetime.now(UTC) + timedelta(seconds=1.5)).isoformat()
        answer = await api.show("gate", "SOON", starts=soon, when={"days": "mon-sun"}, ttl=600)
        assert (answer.status, answer.states, api.text("gate")) == (
            202,
            {"gate": "scheduled"},
            "NOW",
        )
        refused = await api.show("gate", "A", when={"hours": "7-9"})
        assert (refused.status, refused.body["field"]) == (422, "when.hours")
    async with site(state=state) as api:
        await until(lambda: api.text("gate") == "SOON")


async def test_a_named_message_is_chosen_by_its_name(site):
    messages = {"Fire": {"text": "FIRE", "priority": 90, "ttl": 60}}
    async with site(messages=messages) as api:
        [listed] = (await api.call("GET", "/api/messages")).body
        assert (listed["name"], listed["content"]) == ("Fire", {"text": "FIRE"})
        assert (await api.put("gate", "content", {"message": "fire"})).status == 200
        [held] = (await api.call("GET", "/api/signs/gate/messages")).body
        assert (held["name"], held["priority"], bool(held["expires"])) == ("Fire", 90, True)
        assert (await api.put("gate", "content", {"message": "x"})).body["field"] == "message"


async def test_a_screenshot_comes_from_the_card(site):
    async with site(
        {"a": "bx6e+emu://?size=64x16&color=rg", "b": "alpha+emu://", "c": CARD}
    ) as api:
        for sign in (await api.call("GET", "/api/signs")).body:
            answer = await api.call("GET", f"/api/signs/{sign['name']}/screenshot.png")
            assert answer.status == (200 if "screenshot" in sign["abilities"] else 422)
        assert answer.body.startswith(b"\x89PNG")


async def test_the_history_is_paged_filtered_and_outlasts_a_restart(site, tmp_path, tokens):
    odd = "<b>\"'; DROP TABLE history; --\x1b"
    settings = {"state": tmp_path / "s.state", "tokens": tokens, "token": "old"}
    async with site(**settings) as api:
        await api.put("gate", "content", {"text": odd}, **bearer("one"))
        await asyncio.sleep(0.01)
        middle = datetime.now().astimezone().isoformat(timespec="milliseconds")
        await api.put("ramp", "power", {"on": False}, **bearer("old"))
        await api.call("PUT", "/api/groups/yard/values", {"n": 1}, **bearer("one"))
    async with site(**settings) as api:

        async def page(query):
            body = (await api.call("GET", f"/api/history?{query}", **bearer("two"))).body
            return [(each["kind"], each["sender"]) for each in body["entries"]], body

        kinds, body = await page("limit=2")
        assert kinds == [("values", "desk"), ("power", "SIGNWIRE_TOKEN")]
        kinds, body = await page(f"limit=2&before={body['next']}")
        assert (kinds, body["next"], body["entries"][0]["what"]) == ([("show", "desk")], None, odd)
        assert body["entries"][0]["results"] == [{"name": "gate", "state": "shown"}]
        assert (await page(f"sign=GATE&since={middle}"))[0] == [("values", "desk")]
        assert (await page(f"until={quote(middle)}"))[0] == [("show", "desk")]
        for query in ("limit=1001", "since=noon", "singn=gate"):
            assert (await api.call("GET", f"/api/history?{query}", **bearer("two"))).status == 422


async def test_a_read_only_token_can_change_nothing_on_any_route(site, tokens, tmp_path):
    async with site(tokens=tokens) as api:
        await api.put("gate", "content", {"text": "KEPT"}, **bearer("one"))
        fleet, refused = api.gateway.fleet, 0
        before = fleet.history(), fleet.messages()
        for route in build_app(api.gateway, Access("127.0.0.1")).router.routes():
            path = route.resource.canonical.format(kind="signs", name="gate", id=1)
            if not path.startswith(("/api", "/metrics")) or path == "/api/events":
                continue
            reads = route.method in ("GET", "HEAD")
            async with aiohttp.request(
                route.method, api.url + path, json=None if reads else {"text": "X"}, **bearer("two")
            ) as response:
                assert response.status == (200 if reads else 403), path
            refused += not reads
        assert refused >= 8
        assert (fleet.history(), fleet.messages(), api.text("gate")) == (*before, "KEPT")


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("desk = s3cret", "not valid TOML (at line 1"),
        ('a = "s3cret"\nb = "s3cret"', "'b' has the same token as 'a'"),
        ('[a]\ntoken = "s3cret"\nreadonly = true', "only keys are token and read_only"),
        ('a = "s3cret x"', "without spaces"),
        ("", "it has no token"),
    ],
)
def test_a_mistake_among_the_tokens_quotes_none(tokens, text, words):
    tokens.write_text(text, encoding="utf-8")
    with pytest.raises(InputError) as mistake:
        Access("127.0.0.1", file=tokens)
    assert words in str(mistake.value)
    assert "s3cret" not in str(mistake.value)


async def test_a_reload_changes_signs_and_tokens_or_nothing(site, fleet_file, tokens, tmp_path):
    state = tmp_path / "s.state"
    async with site({"a": CARD, "b": CARD}, tokens=tokens, state=state) as api:
        await api.call("PUT", "/api/groups/all/content", {"text": "A"}, **bearer("one"))
        card = api.card("a")
        async with aiohttp.request("GET", f"{api.url}/api/events", **bearer("two")) as stream:
            tokens.write_text('desk = "one"', encoding="utf-8")
            fleet_file({"a": CARD, "c": "nothing"})
            assert (await api.call("POST", "/api/reload", **bearer("one"))).status == 422
            assert (await api.call("GET", "/api/signs/b", **bearer("two"))).status == 200

            fleet_file({"a": CARD, "c": CARD})
            answer = await api.call("POST", "/api/reload", **bearer("one"))
            assert answer.body == {"added": ["c"], "removed": ["b"], "changed": []}
            assert b'"name": "c"' not in await stream.read()
        assert (await api.call("GET", "/api/signs/b", **bearer("one"))).status == 404
        assert (await api.put("c", "content", {"text": "C"}, **bearer("one"))).status == 200
        assert (api.card("a"), api.text("a")) == (card, "A")
    async with site({"a": CARD, "b": CARD}, state=state) as api:
        assert [sign["held"] for sign in (await api.call("GET", "/api/signs")).body] == [1, 0]


@pytest.mark.skipif(not hasattr(signal, "SIGHUP"), reason="does not apply: there is no SIGHUP")
async def test_sighup_reloads(spawn, fleet_file, until):
    api = spawn("--fleet", fleet_file({"a": CARD}))
    for signs, words in (
        ({"a": "nothing"}, "changed nothing"),
        ({"a": CARD, "b": CARD}, "1 added"),
    ):
        fleet_file(signs)
        api.process.send_signal(signal.SIGHUP)
        await until(lambda words=words: words in api.log.read_text())
    assert (await api.show("b", "B")).status == 200


@pytest.mark.skipif(not NGINX, reason="needs nginx")
@pytest.mark.parametrize(("token", "status"), [(None, 403), ("one", 200)])
async def test_the_manuals_nginx_lines_let_no_one_in_without_a_token(
    site, tmp_path, free_port, until, token, status
):
    manual = (Path(__file__).parents[3] / "docs/gateway.md").read_text(encoding="utf-8")
    [lines] = re.findall(r"(?s)```nginx\n(.*?)```", manual)
    async with site(token=token) as api:
        folders = "".join(
            f"{each}_temp_path {tmp_path};"
            for each in ("client_body", "proxy", "fastcgi", "uwsgi", "scgi")
        )
        (config := tmp_path / "nginx.conf").write_text(
            f"daemon off; master_process off; pid {tmp_path}/pid; events {{}} http {{ access_log off; {folders}"
            f"server {{ listen 127.0.0.1:{free_port}; {lines.replace('http://127.0.0.1:8080', api.url)} }} }}"
        )
        with subprocess.Popen([NGINX, "-e", "stderr", "-c", config]) as nginx:
            try:
                await until((tmp_path / "pid").exists)
                api.url = f"http://127.0.0.1:{free_port}"
                headers = {"Host": "localhost", "Authorization": "Bearer one"}
                assert (
                    await api.put("gate", "content", {"text": "A"}, headers=headers)
                ).status == status
            finally:
                nginx.kill()
