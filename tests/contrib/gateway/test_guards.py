import asyncio
import base64
import io
from urllib.parse import urlsplit

import aiohttp
import pytest
from PIL import Image

from signwire import InputError
from signwire_gateway import api as routes
from signwire_gateway import guards, payloads
from signwire_gateway.guards import Access

TOKEN = "s3cret-t0ken"
BEARER = {"Authorization": f"Bearer {TOKEN}"}


@pytest.mark.parametrize("host", ["0.0.0.0", "::", "", "192.0.2.1", "127.0.0.1.example"])
def test_an_address_other_than_loopback_needs_a_token(host):
    with pytest.raises(InputError, match="SIGNWIRE_TOKEN"):
        Access(host)
    assert Access(host, TOKEN).host == host


def test_a_public_name_needs_a_token_and_an_empty_one_is_none():
    with pytest.raises(InputError, match="SIGNWIRE_TOKEN"):
        Access("127.0.0.1", None, ["signs.example"])
    with pytest.raises(InputError, match="not empty"):
        Access("127.0.0.1", "")


async def test_every_route_needs_the_token_but_the_page(site):
    async with site(token=TOKEN) as api:
        paths = (await api.call("GET", "/api/openapi.json", headers=BEARER)).body["paths"]
        for path, item in paths.items():
            for method in item.keys() - {"parameters"}:
                answer = await api.call(method, path.format(name="gate", id=1), {"text": "A"})
                assert (answer.status, answer.headers["WWW-Authenticate"]) == (401, "Bearer")
        for wrong in ("Bearer", "Bearer s3cret", f"Basic {TOKEN}", TOKEN, "Bearer żółw"):
            answer = await api.put(
                "gate", "content", {"text": "A"}, headers={"Authorization": wrong}
            )
            assert answer.status == 401
        assert api.text("gate") == ""
        assert (await api.put("gate", "content", {"text": "A"}, headers=BEARER)).status == 200
        assert (await api.call("GET", "/")).status == 200


@pytest.mark.parametrize(
    "headers",
    [
        {"Host": "other.example"},
        {"Host": "localhost.other.example"},
        {"Host": "other.example", "Origin": "http://other.example"},
        {"Origin": "http://other.example"},
        {"Origin": "http://127.0.0.1:1"},
        {"Origin": "null"},
    ],
)
@pytest.mark.parametrize("token", [None, TOKEN])
async def test_another_site_cannot_drive_it(site, headers, token):
    async with site(token=token) as api:
        answer = await api.put("gate", "content", {"text": "A"}, headers=headers | BEARER)
        assert (answer.status, api.text("gate")) == (403, "")


async def test_its_own_names_are_served(site):
    async with site(token=TOKEN, names=["Signs.example"]) as api:
        for host in ("localhost:80", "[::1]:80", "192.0.2.1", "signs.example"):
            headers = {"Host": host, "Origin": f"https://{host}", **BEARER}
            assert (await api.call("GET", "/api/signs", headers=headers)).status == 200


async def test_a_proxy_is_refused_without_a_token(site):
    async with site() as api:
        answer = await api.call("GET", "/api/signs", headers={"X-Forwarded-For": "192.0.2.1"})
        assert answer.status == 403


async def test_the_page_cannot_be_framed_and_may_load_nothing_from_outside(site):
    async with site() as api:
        policy = (await api.call("GET", "/")).headers["Content-Security-Policy"]
        assert {"default-src 'self'", "frame-ancestors 'none'"} <= set(policy.split("; "))


async def test_a_request_cannot_name_a_file_a_font_or_a_url(site, tmp_path):
    Image.new("RGB", (8, 8), "red").save(path := tmp_path / "own.png")
    async with site() as api:
        for body, field in [
            ({"picture": str(path)}, "picture"),
            ({"picture": path.as_uri()}, "picture"),
            (
                {"rows": [{"pages": [{"picture": f"{api.url}/icon.svg"}]}]},
                "rows[0].pages[0].picture",
            ),
            ({"text": "A", "font": str(path)}, "font"),
            ({"scene": str(path)}, "scene"),
        ]:
            for method, what in (("PUT", "content"), ("POST", "preview.png")):
                answer = await api.call(method, f"/api/signs/gate/{what}", body)
                assert (answer.status, answer.body["field"]) == (422, field)


async def test_nothing_but_live_content_and_two_settings_can_be_changed(site):
    async with site() as api:
        changes = [each for each in routes.Api(api.gateway, None).routes() if each.method != "GET"]
        assert {each.path.rpartition("/")[2] for each in changes} == {
            *("content", "values", "brightness", "power", "preview.png", "{id}", "reload")
        }
        assert (await api.show("gate", "A", store=True)).status == 422
        assert api.card("gate").flash_writes == 0


async def test_sizes_are_limited(site):
    async with site() as api:
        large = io.BytesIO(b" " * (payloads.MAX_BYTES + 1))
        assert (await api.put("gate", "content", data=large)).status == 413
        Image.new("1", (3000, 3000)).save(png := io.BytesIO(), "PNG")
        uri = f"data:image/png;base64,{base64.b64encode(png.getvalue()).decode()}"
        assert (await api.put("gate", "content", {"picture": uri})).status == 422
        assert (await api.put("gate", "values", {"a": "x" * 1001})).status == 422
        assert (await api.put("gate", "values", {f"v{n}": n for n in range(100)})).status == 200
        assert (await api.put("gate", "values", {"v0": 1})).status == 200
        assert (await api.put("gate", "values", {"one-more": 1})).status == 422
        assert (await api.call("GET", "/api/signs/gate/preview.png?seconds=31")).status == 422


async def test_the_rate_is_limited_and_neither_readers_nor_strangers_use_up_a_writers(
    site, monkeypatch
):
    monkeypatch.setattr(guards, "BURST", 3)
    monkeypatch.setattr(guards, "REQUESTS_A_SECOND", 0.001)
    async with site(token=TOKEN) as api:
        answers = [await api.call("GET", "/api/health", headers=BEARER) for _ in range(4)]
        assert [answer.status for answer in answers] == [200, 200, 200, 429]
        assert answers[3].headers["Retry-After"]
        assert {(await api.show("gate", "A")).status for _ in range(4)} == {401}
        assert (await api.put("gate", "content", {"text": "A"}, headers=BEARER)).status == 200


async def test_event_streams_are_limited_and_a_reader_that_left_frees_its_place(
    site, monkeypatch, until
):
    monkeypatch.setattr(routes, "MAX_STREAMS", 1)
    monkeypatch.setattr(routes, "_HEARTBEAT_SECONDS", 0.01)
    async with site() as api:

        async def admitted():
            async with aiohttp.request("GET", f"{api.url}/api/events") as stream:
                return stream.status == 200

        async with aiohttp.request("GET", f"{api.url}/api/events"):
            assert not await admitted()
        await until(admitted)


async def raw(api, request):
    address = urlsplit(api.url)
    reader, writer = await asyncio.open_connection(address.hostname, address.port)
    writer.write(request.encode())
    status = int((await reader.readline()).split()[1])
    writer.close()
    await writer.wait_closed()
    return status


async def test_a_body_that_never_comes_is_given_up(site, monkeypatch):
    monkeypatch.setattr(routes, "BODY_SECONDS", 0.01)
    async with site() as api:
        head = (
            "PUT /api/signs/gate/content HTTP/1.1\r\nHost: localhost\r\nContent-Length: 9\r\n\r\n"
        )
        assert await raw(api, head) == 408


async def test_the_token_is_not_logged_even_from_a_malformed_request(spawn, fleet_file):
    api = spawn("--fleet", fleet_file(), SIGNWIRE_TOKEN=TOKEN)
    assert (await api.call("GET", f"/api/signs?token={TOKEN}")).status == 401
    assert await raw(api, f"GET / HTTP/1.1\r\nAuthorization: Bearer {TOKEN}\0\r\n\r\n") == 400
    api.process.terminate()
    assert TOKEN not in api.process.communicate()[0] + api.log.read_text()
