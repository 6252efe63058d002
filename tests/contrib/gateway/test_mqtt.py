"""Gateways on a real Mosquitto."""

import asyncio
import gc
import itertools
import json
import shutil
import subprocess

import attrs
import pytest
from PIL import Image

from signwire_gateway.inbox import ACTIONS

GATE = "signwire/north/signs/gate"


async def test_two_gateways_carry_on_through_a_restart_of_the_broker(broker, spawn, fleet_file):
    sites = {
        site: spawn("--fleet", fleet_file(stem=site), "--mqtt", broker.url(site))
        for site in ("north", "south")
    }
    for text in ("BEFORE", "AFTER"):
        async with broker.client() as mqtt:
            for site in sites:
                await mqtt.sees(f"signwire/{site}/status", "online")
                await mqtt.send(f"signwire/{site}/signs/gate/content", f"{site} {text}")
            await mqtt.send("signwire/all/signs/ramp/content", text)
            for site in sites:
                await mqtt.sees(f"signwire/{site}/signs/gate/status", text=f"{site} {text}")
                await mqtt.sees(f"signwire/{site}/signs/ramp/status", text=text)
        if text == "BEFORE":
            broker.stop()
            assert (await sites["north"].show("gate", "MEANWHILE")).status == 200
            broker.start()
            async with broker.client() as mqtt:
                await mqtt.sees(f"{GATE}/status", text="MEANWHILE")

    sites["north"].process.kill()
    sites["south"].process.terminate()
    async with broker.client() as mqtt:
        for site in sites:
            await mqtt.sees(f"signwire/{site}/status", "offline")
    assert "Traceback" not in sites["north"].log.read_text()


async def test_payloads_are_those_of_http_or_plain_text(broker, site):
    async with site(mqtt=broker.url()) as api, broker.client() as mqtt:
        await mqtt.drained()
        for topic, payload, text in [
            (f"{GATE}/content", "A {b}\n", "A {b}"),
            (f"{GATE}/content", "12", "12"),
            (f"{GATE}/content", {"text": "N {n}", "values": {"n": 1}}, "N 1"),
            ("signwire/north/groups/yard/values", {"n": 2}, "N 2"),
            (f"{GATE}/content", {"text": "FIRE", "priority": 90}, "FIRE"),
            (f"{GATE}/content", "", "N 2"),
            (f"{GATE}/content", {"text": "DRILL", "priority": 50}, "DRILL"),
            (f"{GATE}/clear", "50", "N 2"),
            (f"{GATE}/clear", "all", ""),
        ]:
            await mqtt.send(topic, payload)
            await mqtt.sees(f"{GATE}/status", text=text, pending=False)
            assert api.text("gate") == text
        await mqtt.send(f"{GATE}/brightness", {"percent": 40})
        await mqtt.send(f"{GATE}/power", "OFF")
        await mqtt.sees(f"{GATE}/status", brightness=40, power=False)
        assert not api.card("gate").power
        assert b"signwire_mqtt_connected 1" in (await api.call("GET", "/metrics")).body


async def test_a_bad_message_is_reported_and_never_shown(broker, site, tmp_path, caplog):
    Image.new("RGB", (8, 8), "red").save(path := tmp_path / "own.png")
    async with site(mqtt=broker.url()) as api, broker.client() as mqtt:
        await mqtt.drained()
        for payload, field, words in [
            ({"picture": str(path)}, "picture", "cannot be named"),
            ({"text": "A", "font": str(path)}, "font", "cannot be named"),
            ({"text": "A", "expires": "2001-01-01T00:00:00Z"}, "expires", "has passed"),
            ({"text": "A", "x\nforged": 1}, "x\nforged", "unknown"),
            ({"text": "A", "x": 500}, None, "off the 128x32 screen"),
            ('{"text": "A"', None, "not valid JSON"),
            (b"\xa3", None, "not UTF-8"),
            ("A" * (2**20 + 1), None, "limit"),
        ]:
            mqtt.last.clear()
            await mqtt.send(f"{GATE}/content", payload)
            report = await mqtt.sees("signwire/north/errors", topic=f"{GATE}/content", field=field)
            assert words in report["error"]
        assert not api.card("gate").image().getbbox()
    assert len(caplog.messages) > 8
    assert all(message.isprintable() for message in caplog.messages)


async def test_the_status_stops_being_pending_when_nothing_had_to_be_sent(broker, site):
    async with site({"gate": "bx5k+emu://?size=64x16"}, mqtt=broker.url()), broker.client() as mqtt:
        await mqtt.drained()
        await mqtt.send(f"{GATE}/content", "A")
        await mqtt.sees(f"{GATE}/status", text="A", pending=False)
        for text in "BA":  # The card wants a second between updates, so B never goes up.
            await mqtt.send(f"{GATE}/content", text)
        await mqtt.sees(f"{GATE}/status", text="A", pending=True)
        await mqtt.sees(f"{GATE}/status", pending=False)


async def test_home_assistant_discovers_a_sign_of_any_name(broker, site):
    name, base = "A/b+c#d%", "signwire/north/signs/A%2Fb%2Bc%23d%25"
    signs = {name: "cpower+emu://?size=64x16"}
    async with site(signs, mqtt=broker.url()), broker.client() as mqtt:
        await mqtt.drained()
        await mqtt.sees(f"{base}/status", name=name)
        found = {t.split("/")[1]: json.loads(mqtt.last[t]) for t in mqtt.last if "config" in t}
        assert found.keys() == {"binary_sensor", "text", "number", "switch"}
        assert len({config["unique_id"] for config in found.values()}) == 4
        for config in found.values():
            assert (config["device"]["name"], config["state_topic"]) == (name, f"{base}/status")
            assert mqtt.last[config["availability_topic"]] == "online"
        for component, payload in (("text", "HI"), ("number", "40.0"), ("switch", "ON")):
            await mqtt.send(found[component]["command_topic"], payload)
        await mqtt.sees(f"{base}/status", text="HI", brightness=40, power=True)


@pytest.mark.filterwarnings("ignore:unclosed <ssl")  # paho, after a failed handshake
@pytest.mark.skipif(not shutil.which("openssl"), reason="needs OpenSSL")
async def test_tls_and_credentials_are_checked_and_never_logged(
    broker, site, tmp_path, monkeypatch, caplog, until
):
    certificate, key, passwords = (tmp_path / name for name in ("cert.pem", "key.pem", "passwords"))
    (tmp_path / "names").write_text("subjectAltName=IP:127.0.0.1")
    # A private CA with no key usage, as in Mosquitto's manual. Python 3.13 is strict about that.
    steps = (
        "req -x509 -nodes -newkey rsa:2048 -extensions v3_ca -subj /CN=ca -keyout ca.key -out ca.pem",
        "req -new -nodes -newkey rsa:2048 -subj /CN=test -keyout key.pem -out csr",
        "x509 -req -in csr -CA ca.pem -CAkey ca.key -CAcreateserial -extfile names -out cert.pem",
    )
    for command in (
        *(["openssl", *step.split()] for step in steps),
        ["mosquitto_passwd", "-b", "-c", passwords, "site", "hunter2/@"],
    ):
        await asyncio.to_thread(
            subprocess.run, command, check=True, capture_output=True, cwd=tmp_path
        )
    broker.stop()
    broker.start(f"certfile {certificate}", f"keyfile {key}", f"password_file {passwords}")
    url = f"mqtts://site:{{}}@127.0.0.1:{broker.port}/north"
    caplog.set_level("DEBUG")

    async with site(mqtt=url.format("hunter2%2F%40")):
        await until(lambda: "CERTIFICATE_VERIFY_FAILED" in caplog.text)
    monkeypatch.setenv("SSL_CERT_FILE", str(tmp_path / "ca.pem"))
    async with site(mqtt=url.format("hunter2-wrong")):
        await until(lambda: "Not authorized. Retrying" in caplog.text)
    async with site(mqtt=url.format("hunter2%2F%40")) as api:
        await until(lambda: api.gateway.mqtt)
    assert "hunter2" not in caplog.text
    caplog.clear()
    gc.collect()


async def test_topics_and_keys_are_as_generated_before(broker, site, pinned):
    lines = []
    async with broker.client() as mqtt, site(mqtt=broker.url()):
        await mqtt.sees("signwire/north/status", "online")
        for place, kind, action in itertools.product(
            ("north", "all"), ("signs", "groups"), ACTIONS
        ):
            # A complaint about what is no text shows that the topic is heard.
            topic = f"signwire/{place}/{kind}/{'gate' if kind == 'signs' else 'yard'}/{action}"
            await mqtt.send(topic, b"\xff")
            await mqtt.sees("signwire/north/errors", topic=topic)
            lines.append(f"takes {topic}")
        await mqtt.sees("signwire/north/signs/ramp/status", name="ramp")
    for topic, text in mqtt.last.items():
        if not topic.endswith(ACTIONS):
            keys = json.loads(text) if text.startswith("{") else [""]
            lines += [f"gives {topic} {key}".strip() for key in keys]
    pinned("mqtt", lines)


async def test_a_message_that_fails_only_at_delivery_is_reported_too(broker, site):
    async with (
        broker.client() as mqtt,
        site({"gate": "bx5e+emu://?size=64x16"}, mqtt=broker.url()) as api,
    ):
        await mqtt.sees("signwire/north/status", "online")
        card = api.card("gate")
        card.profile = attrs.evolve(card.profile, width=32)
        await mqtt.send(f"{GATE}/content", "FULL")
        await mqtt.sees("signwire/north/errors", topic=f"{GATE}/content", name="gate")


async def test_two_gateways_with_one_site_say_why_they_drop(broker, site, caplog, until):
    async with site(mqtt=broker.url()) as first:
        await until(lambda: first.gateway.mqtt)
    async with site(mqtt=broker.url()) as again:
        await until(lambda: again.gateway.mqtt)
        assert "another gateway" not in caplog.text
        async with site(mqtt=broker.url()):
            await until(lambda: caplog.text.count("has the SITE 'north' too") >= 2)


async def test_a_reload_introduces_new_signs_and_removes_old_ones(broker, site, fleet_file):
    card, new = "cpower+emu://?size=64x16&color=rg", "signwire/north/signs/new"
    async with site({"gate": card}, mqtt=broker.url()) as api, broker.client() as mqtt:
        await mqtt.sees(f"{GATE}/status", health="online")
        await mqtt.send(f"{new}/content", {"message": "m"}, retain=True)
        await mqtt.sees("signwire/north/errors", topic=f"{new}/content")
        fleet_file({"new": card}, messages={"m": "KEPT"})
        await api.call("POST", "/api/reload")
        await mqtt.sees(f"{new}/status", text="KEPT")
        assert mqtt.last[f"{GATE}/status"] == ""
        await mqtt.drained()
        configs = [
            json.loads(text)
            for topic, text in mqtt.last.items()
            if topic.endswith("config") and text
        ]
        assert {each["device"]["name"] for each in configs} == {"new"}
        assert api.gateway.fleet.history(limit=1)[0].sender == f"{new}/content"
