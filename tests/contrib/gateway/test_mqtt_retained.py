"""Retained messages, on a real Mosquitto."""

import asyncio
import contextlib
import time

import pytest

from signwire_gateway import inbox, subscriptions
from signwire_gateway.inbox import ACTIONS

GATE = "signwire/north/signs/gate"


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
    async with broker.client(listens=False) as client:
        for topic, payload in messages.items():
            await client.send(f"signwire/{topic}", payload, retain=True)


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
        async with broker.client(listens=False) as client:
            await client.send(live[0], payload)
        published.set()
        await until(lambda: sum(name.endswith("brightness") and old for name, old in done) == 40)
        assert done.index(live) < 30

        def state(name):
            [sign] = api.gateway.board.describe([name])
            return sign["text"], sign["brightness"]

        await until(lambda: (state("s39"), state("s0")[0]) == (last, first))
