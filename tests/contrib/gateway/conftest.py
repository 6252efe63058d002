"""Gateways in this process and in their own, and a fleet for them."""

import asyncio
import contextlib
import getpass
import inspect
import json
import os
import shutil
import socket
import subprocess
import sys
from typing import NamedTuple
from urllib.parse import quote

import aiohttp
import aiomqtt
import pytest
import tomli_w

from signwire_gateway.broker import Broker
from signwire_gateway.guards import Access
from signwire_gateway.server import Settings, serving

PANEL = "size=128x32&color=rg&model=5200"
SIGNS = {
    "gate": {"url": f"cpower+emu://?{PANEL}", "groups": ["yard"]},
    "ramp": {"url": "cpower+emu://?size=64x16&color=mono&model=5200", "groups": ["yard"]},
}


class Answer(NamedTuple):
    status: int
    body: object
    headers: object

    @property
    def states(self):
        return {result["name"]: result["state"] for result in self.body["results"]}


class Client:
    def __init__(self, url, gateway=None):
        self.url, self.gateway = url, gateway

    async def call(self, method, path, body=None, **options):
        async with aiohttp.request(method, self.url + path, json=body, **options) as response:
            is_json = response.content_type == "application/json"
            content = await (response.json() if is_json else response.read())
            return Answer(response.status, content, response.headers)

    async def put(self, name, what, body=None, **options):
        return await self.call("PUT", f"/api/signs/{quote(name, safe='')}/{what}", body, **options)

    async def show(self, name, text, **terms):
        return await self.put(name, "content", {"text": text, **terms})

    def card(self, name):
        return self.gateway.fleet[name].virtual

    def text(self, name):
        return self.card(name).text()


@pytest.fixture
def fleet_file(tmp_path):
    def write(signs=SIGNS, stem="fleet", messages=None):
        tables = {name: {"url": s} if isinstance(s, str) else s for name, s in signs.items()}
        document = {"signs": tables, "messages": messages or {}}
        (path := tmp_path / f"{stem}.toml").write_text(tomli_w.dumps(document), "utf-8")
        return str(path)

    return write


@pytest.fixture
def site(fleet_file):
    """`async with site() as api` serves a fleet in this process."""

    @contextlib.asynccontextmanager
    async def serve(
        signs=SIGNS,
        *,
        state=None,
        token=None,
        names=(),
        mqtt=None,
        messages=None,
        tokens=None,
        **settings,
    ):
        chosen = Settings(
            fleet=fleet_file(signs, messages=messages),
            state=state and str(state),
            access=Access("127.0.0.1", token, names, tokens),
            port=0,
            broker=mqtt and Broker.parse(mqtt),
            **settings,
        )
        async with serving(chosen) as (gateway, url):
            yield Client(url, gateway)

    return serve


@pytest.fixture
def spawn(tmp_path):
    """Starts `signwire serve`, and gives a client with its `process` and the path of its `log`."""
    with contextlib.ExitStack() as running:

        def start(*arguments, port=0, **variables):
            environment = {k: v for k, v in os.environ.items() if not k.startswith("SIGNWIRE_")}
            log = tmp_path / "gateway.log"
            process = subprocess.Popen(
                [sys.executable, "-m", "signwire", "serve", "--port", str(port), *arguments],
                env=environment | variables,
                stdout=subprocess.PIPE,
                stderr=running.enter_context(log.open("ab")),
                text=True,
            )
            running.enter_context(process)
            running.callback(process.kill)
            line = process.stdout.readline()
            assert line.startswith("Serving on "), log.read_text()
            client = Client(line.split()[-1])
            client.process, client.log = process, log
            return client

        yield start


@pytest.fixture
def until():
    """Waits for what another process or a card does without telling."""

    async def wait(condition):
        async with asyncio.timeout(20):
            while not (await met if inspect.isawaitable(met := condition()) else met):  # noqa: ASYNC110
                await asyncio.sleep(0.01)

    return wait


MOSQUITTO = shutil.which("mosquitto") or shutil.which("mosquitto", path="/usr/sbin")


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
    async def client(self, *, listens=True):
        async with aiomqtt.Client("127.0.0.1", self.port) as client:
            if listens:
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
    if not MOSQUITTO:
        pytest.skip("needs Mosquitto")
    (broker := Mosquitto(tmp_path)).start()
    yield broker
    broker.stop()
