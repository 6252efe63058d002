"""Gateways on a real Mosquitto."""

import asyncio
import contextlib
import gc
import getpass
import itertools
import json
import os
import shutil
import socket
import subprocess
import time

import aiomqtt
import attrs
import pytest
from PIL import Image

from signwire_gateway import inbox, subscriptions
from signwire_gateway.inbox import ACTIONS

MOSQUITTO = shutil.which("mosquitto") or shutil.which("mosquitto", path="/usr/sbin")
GATE = "signwire/north/signs/gate"
pytestmark = pytest.mark.skipif(not MOSQUITTO, reason="needs Mosquitto")


class Mosquitto:
    def __init__(self, folder):
        with socket.create_server(("127.0.0.1", 0)) as probe:
            self.port = probe.getsockname()[1]
        self.folder, self.process = folder, None

    def url(self, site="north"):
        return f"mqtt://127.0.0.1:{self.port}/{site}"

    def start(self, *settings):
        lines = [
            f"listener {self.port} 127.0.0.1",
            f"user {getpass.getuser()}",
            "set_tcp_nodelay true",
        ]
        config = self.folder / "mosquitto.conf"
        config.write_text("\n".join([*lines, *(settings or ["allow_anonymous true"]), ""]))
        self.process = subprocess.Popen([MOSQUITTO, "-c", config], stderr=subprocess.PIPE)
        assert any(line.rstrip().endswith(b"running") for line in self.process.stderr)

    def stop(self):
        if self.process:
            self.process.kill()  # Just after its start, it can miss a SIGTERM.
            self.process.communicate()
        self.process = None

    @contextlib.asynccontextmanager
    async def client(self):
        async with aiomqtt.Client("127.0.0.1", self.port) as client:
            await client.subscribe("#")
            yield Watcher(client)


class Watcher:
    def __init__(self, client):
        self.client, self.last = client, {}

    async def send(self, topic, payload, retain=False):
        text = json.dumps(payload) if isinstance(payload, dict) else payload
        await self.client.publish(topic, text, qos=1, retain=retain)

    async def sees(self, topic, word=None, /, **fields):
        """Waits until the last message of the topic is this word, or has these fields."""

        def fits(text):
            return text == word if word else fields.items() <= json.loads(text).items()

        async with asyncio.timeout(20):
            while not (topic in self.last and fits(self.last[topic])):
                message = await anext(self.client.messages)
                self.last[message.topic.value] = message.payload.decode(errors="replace")
        return word or json.loads(self.last[topic])

    async def drained(self):
        """Returns when the gateway has dealt with all that was live, and a few retained ones."""
        await self.sees("signwire/north/status", "online")
        for _ in range(3):  # Live and retained messages take turns.
            topic = f"signwire/north/signs/marker-{os.urandom(4).hex()}/content"
            await self.send(topic, "A")
            await self.sees("signwire/north/errors", topic=topic)


@pytest.fixture
def broker(tmp_path):
    (broker := Mosquitto(tmp_path)).start()
    yield broker
    broker.stop()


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


async def test_a_retained_message_that_has_expired_is_not_shown_again(
    broker, site, tmp_path, monkeypatch
):
    message, settings = (
        {"text": "WAIT", "ttl": 3600},
        {"state": tmp_path / "s", "mqtt": broker.url()},
    )
    async with broker.client() as mqtt:
        await mqtt.send(f"{GATE}/content", message, retain=True)
        async with site(**settings):
            await mqtt.sees(f"{GATE}/status", text="WAIT")
        later = time.time() + 3601
        monkeypatch.setattr(time, "time", lambda: later)
        for text in ("", "NEWER"):
            await mqtt.sees("signwire/north/status", "offline")
            async with site(**settings) as api:
                await mqtt.drained()
                assert api.text("gate") == text
                # The broker still retains the old one after this.
                await mqtt.send(f"{GATE}/content", "NEWER")
                await mqtt.sees(f"{GATE}/status", text="NEWER")
                if text:
                    await mqtt.send(f"{GATE}/content", message)
                    await mqtt.sees(f"{GATE}/status", text="WAIT")


async def test_a_retained_message_counts_once_unless_it_changed_meanwhile(broker, site, tmp_path):
    settings = {"state": tmp_path / "s", "mqtt": broker.url()}
    async with broker.client() as mqtt:
        async with site(**settings) as api:
            await mqtt.drained()
            for sign, text in (("gate", "OPEN"), ("gate", "FULL"), ("ramp", "OLD")):
                await mqtt.send(f"signwire/north/signs/{sign}/content", text, retain=True)
            await mqtt.drained()
            await api.show("ramp", "BY HTTP")
        await mqtt.sees("signwire/north/status", "offline")
        await mqtt.send(f"{GATE}/content", "OPEN", retain=True)
        async with site(**settings) as api:
            await mqtt.drained()
            await mqtt.sees(f"{GATE}/status", text="OPEN")
            assert api.text("ramp") == "BY HTTP"


async def test_retained_content_finds_its_retained_values(broker, site):
    async with broker.client() as mqtt:
        await mqtt.send(f"{GATE}/content", {"text": "N {n}"}, retain=True)
        await mqtt.send(f"{GATE}/values", {"n": 7}, retain=True)
        async with site(mqtt=broker.url()):
            await mqtt.sees(f"{GATE}/status", text="N 7")


def many(count):
    return {f"s{n}": {"url": "cpower+emu://?size=64x16", "groups": [f"g{n}"]} for n in range(count)}


async def retain(broker, messages):
    async with aiomqtt.Client("127.0.0.1", broker.port) as client:
        for topic, payload in messages.items():
            await Watcher(client).send(f"signwire/{topic}", payload, retain=True)


@contextlib.asynccontextmanager
async def full_queue(broker, limit):
    """The URL of the broker, made to act as Mosquitto 2.0.16 does on a slow link.

    Past `limit` retained messages for one subscription, it drops the rest, and the first time
    also the answer that follows them.
    """

    async def relay(reader, writer):
        retained, dropped = 0, False
        with contextlib.closing(writer), contextlib.suppress(EOFError, ConnectionError):
            while True:
                head = await reader.readexactly(2)
                while head[-1] & 0x80:
                    head += await reader.readexactly(1)
                size = sum((byte & 0x7F) << 7 * n for n, byte in enumerate(head[1:]))
                packet = head + await reader.readexactly(size)
                if head[0] == 0x90:  # SUBACK
                    retained = 0
                elif head[0] == 0x31 and (retained := retained + 1) > limit:  # PUBLISH, retained
                    continue
                elif head[0] == 0xB0 and retained > limit and not dropped:  # UNSUBACK
                    dropped = True
                    continue
                writer.write(packet)

    async def serve(reader, writer):
        answers, requests = await asyncio.open_connection("127.0.0.1", broker.port)
        await asyncio.gather(relay(reader, requests), relay(answers, writer))

    async with await asyncio.start_server(serve, "127.0.0.1", 0) as server:
        yield f"mqtt://127.0.0.1:{server.sockets[0].getsockname()[1]}/north"


async def test_more_retained_messages_arrive_than_the_broker_queues(
    broker, site, until, monkeypatch, tmp_path
):
    monkeypatch.setattr(subscriptions, "_QUIET_SECONDS", 0.1)
    (rules := tmp_path / "acl").write_text(
        "".join(f"topic signwire/+/+/+/{action}\n" for action in ACTIONS)
        + "topic write signwire/north/#\ntopic write homeassistant/#\n"
    )
    signs = many(150)

    async def shows(word):
        broker.stop()
        broker.start("allow_anonymous true", "max_queued_messages 100", f"acl_file {rules}")
        await retain(
            broker,
            {f"all/groups/g{n}/content": {"text": word + " {n}"} for n in range(150)}
            | {f"north/signs/s{n}/values": {"n": n} for n in range(150)}
            | {f"north/signs/s{n}/brightness": str(len(word)) for n in range(150)},
        )

    def shown(word):
        return [(s["text"], s["brightness"]) for s in api.gateway.board.describe(signs)] == [
            (f"{word} {n}", len(word)) for n in range(150)
        ]

    await shows("A")
    async with full_queue(broker, 100) as url, site(signs, mqtt=url) as api:
        await until(lambda: shown("A"))
        await shows("BB")
        await until(lambda: shown("BB"))


async def test_retained_messages_for_unknown_names_are_reported_unless_for_all_sites(broker, site):
    await retain(broker, {"all/signs/other/content": "A", "north/signs/gone/content": "A"})
    async with broker.client() as mqtt, site(mqtt=broker.url()):
        report = await mqtt.sees("signwire/north/errors")
        assert report["topic"] == "signwire/north/signs/gone/content"


@pytest.mark.parametrize(
    ("topic", "payload", "last", "first"),
    [
        ("signs/s39/content", "LIVE", ("LIVE", 10), "OLD 0"),
        ("groups/g39/content", {"text": "LIVE {n}"}, ("LIVE 39", 10), "OLD 0"),
        ("groups/all/content", "LIVE", ("LIVE", 10), "LIVE"),
        ("groups/all/content", {"text": "FIRE", "priority": 90}, ("FIRE", 10), "FIRE"),
        ("groups/all/content", {"text": "A", "x": 500}, ("OLD 39", 10), "OLD 0"),
        ("groups/all/values", {"n": 7}, ("OLD 7", 10), "OLD 7"),
        ("groups/all/clear", "all", ("", 10), ""),
        ("signs/s39/content", "", ("", 10), "OLD 0"),
        ("groups/all/brightness", "70", ("OLD 39", 70), "OLD 0"),
        ("groups/all/brightness", "dim", ("OLD 39", 10), "OLD 0"),
    ],
)
async def test_a_live_message_overtakes_retained_ones_and_is_not_undone(
    broker, site, until, monkeypatch, topic, payload, last, first
):
    retained = {}
    for n in range(40):
        for action, old in (("values", {"n": n}), ("content", {"text": "OLD {n}"})):
            retained[f"north/signs/s{n}/{action}"] = old
        retained[f"north/signs/s{n}/brightness"] = "10"
    await retain(broker, retained)
    act, done, published = inbox.act, [], asyncio.Event()

    async def noted(*arguments, retained):
        await published.wait()
        try:
            return await act(*arguments, retained=retained)
        finally:
            done.append((arguments[1], retained))

    monkeypatch.setattr(inbox, "act", noted)
    live = (f"signwire/north/{topic}", False)
    async with site(many(40), mqtt=broker.url()) as api:
        await until(lambda: api.gateway.mqtt)
        async with aiomqtt.Client("127.0.0.1", broker.port) as client:
            await Watcher(client).send(live[0], payload)
        published.set()
        await until(lambda: sum(name.endswith("brightness") and old for name, old in done) == 40)
        assert done.index(live) < 30

        def state(name):
            [sign] = api.gateway.board.describe([name])
            return sign["text"], sign["brightness"]

        await until(lambda: (state("s39"), state("s0")[0]) == (last, first))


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
