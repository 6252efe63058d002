"""DDP and HTTP over loopback sockets."""

import asyncio
import contextlib

import pytest

import signwire
from signwire import InputError, LinkError, NoReplyError, RefusedError
from signwire.discovery.evidence import masked
from signwire.virtual import emulate

OK = b"HTTP/1.1 200 OK\r\n"
INFO = b'{"ver":"0.14.4","leds":{"count":256,"matrix":{"w":32,"h":8}}}'


@contextlib.asynccontextmanager
async def sign_that_answers(reply, **options):
    """With None, the server stays silent."""

    async def serve(reader, writer):
        with contextlib.closing(writer), contextlib.suppress(OSError):
            await reader.readuntil(b"\r\n\r\n")
            if reply is None:
                await reader.read()
            else:
                writer.write(reply)

    async with await asyncio.start_server(serve, "127.0.0.1", 0) as server:
        port = server.sockets[0].getsockname()[1]
        async with signwire.connect(
            "wled+udp://127.0.0.1", http=port, retries=0, **options
        ) as sign:
            yield sign


async def test_an_emulated_device_is_asked_its_size_and_keeps_its_picture(monkeypatch, closed_port):
    for name in ("http_proxy", "HTTP_PROXY", "ALL_PROXY"):
        monkeypatch.setenv(name, f"http://127.0.0.1:{closed_port}")
    async with emulate("wled+udp://127.0.0.1:0?size=48x24") as emulator:
        card, lit, seen = emulator.card, asyncio.Event(), []
        emulator.bus.on_change = lambda: card.image().getbbox() and lit.set()
        url = emulator.url.replace("size=48x24&", "")
        async with signwire.connect(url, trace=lambda *frame: seen.append(frame)) as sign:
            await sign.set_brightness(40)
            info = await sign.info()
            await sign.show("12")
            expected = (await sign.preview("12")).image
        await lit.wait()
        card.advance(3600)
        assert card.image() == expected
    assert (info.width, info.height, info.brightness, info.power) == (48, 24, 40, True)
    assert [(way, data[:4]) for way, data in seen[:2]] == [("sent", b"GET "), ("received", b"HTTP")]


@pytest.mark.parametrize(
    "reply",
    [
        OK + b"Content-Length: %d\r\n\r\n" % len(INFO) + INFO,
        OK + b"Transfer-Encoding: chunked\r\n\r\n%x\r\n" % len(INFO) + INFO + b"\r\n0\r\n\r\n",
        OK + b"\r\n" + INFO,
    ],
    ids=["length", "chunks", "hang-up"],
)
async def test_a_reply_may_end_in_any_of_https_ways(reply):
    async with sign_that_answers(reply) as sign:
        assert (await sign.native.read_info()).matrix == (32, 8)


BAD = {
    "longer than 65536": OK + b"\r\n" + b" " * 70_000,
    "not a JSON object": OK + b"\r\n" + b"[" * 50_000,
    "ver is missing": OK + b"\r\n{}",
    "matrix of 3200000x8": OK + b"\r\n" + INFO.replace(b"32", b"3200000"),
    "cut short": OK + b"Content-Length: 99\r\n\r\n{",
    "not HTTP": b"SSH-2.0\r\n\r\n",
    "closed the connection": b"",
}


@pytest.mark.parametrize("cause", BAD)
async def test_a_bad_reply_is_named(cause):
    async with sign_that_answers(BAD[cause]) as sign:
        with pytest.raises(LinkError, match=cause):
            await sign.ping()


async def test_a_redirection_is_not_followed():
    async with sign_that_answers(b"HTTP/1.1 302 Found\r\nLocation: /x\r\n\r\n") as sign:
        with pytest.raises(RefusedError, match="status 302"):
            await sign.ping()


async def test_silence_times_out():
    async with sign_that_answers(None, timeout=0.05) as sign:
        with pytest.raises(NoReplyError, match="no reply in 0.05 s"):
            await sign.ping()


async def test_a_strip_needs_its_size_in_the_url():
    async with sign_that_answers(OK + b'\r\n{"ver":"0.13.3","leds":{"count":256}}') as sign:
        with pytest.raises(InputError, match="size="):
            await sign.show("12")


async def test_showing_on_a_missing_device_fails(closed_port):
    url = f"wled+udp://127.0.0.1?http={closed_port}&size=32x8&color=full&retries=0"
    async with signwire.connect(url) as sign:
        with pytest.raises(LinkError, match=f"port {closed_port} refused"):
            await sign.show("12")


async def test_evidence_masks_what_identifies_the_site():
    body = INFO[:-1] + (
        b',"lip":"192.0.2.7","ip":"192.0.2.8","mac":"02ab00cd00ef","deviceId":"9f86d081",'
        b'"wifi":{"bssid":"02:11:22:33:44:55"}}'
    )
    reply, frames = OK + b"Content-Length: %d\r\n\r\n" % len(body) + body, []
    async with sign_that_answers(reply, trace=lambda *frame: frames.append(frame)) as sign:
        await sign.ping()
    left = bytes.fromhex(masked(sign.url, frames)["frames"][1]["hex"].replace("XX", ""))
    assert left.endswith(b'"lip":"","ip":"","mac":"","deviceId":"","wifi":{"bssid":""}}')
