"""A driver's own library, inside the core's turns, time-outs, errors and trace."""

import asyncio

import pytest

from signwire import InputError, LinkError, NoReplyError, RefusedError
from signwire.drivers.url import SignURL
from signwire.link.channel import Channel
from signwire.link.link import link_for
from signwire.link.station import Station

pytestmark = pytest.mark.fake_time


class LibraryError(Exception):
    pass


def channel_to(place="", trace=None):
    url = SignURL.parse(f"bx5k+emu://{place}")
    return Channel(Station(url, link_for(url), "gate", trace))


def library(*outcomes):
    left = list(outcomes)

    async def function():
        if isinstance(outcome := left.pop(0), Exception):
            raise outcome
        return outcome

    return function


async def test_a_call_is_traced_counted_and_confirmed():
    seen = []
    channel = channel_to(trace=lambda *frame: seen.append(frame))

    async def function():
        channel.received(b"pong")
        return 7

    assert await channel.call(function, sent=b"ping") == 7
    assert seen == [("sent", b"ping"), ("received", b"pong")]
    assert (channel.bytes_sent, channel.station.unconfirmed) == (4, 0)


async def test_a_call_that_hangs_is_tried_three_times_and_counts_as_one_failure():
    channel, loop = channel_to(), asyncio.get_running_loop()
    start = loop.time()
    with pytest.raises(NoReplyError, match="gate .* no reply in 3 s"):
        await channel.call(asyncio.Event().wait, patience=1)
    assert loop.time() - start == pytest.approx(9, abs=0.1)
    assert channel.station.health.failures == 1
    await channel.call(library(1))
    assert channel.station.health.failures == 0


@pytest.mark.parametrize("error", [OSError("down"), EOFError("down"), LibraryError("down")])
async def test_the_librarys_errors_are_retried_and_become_link_errors(error):
    channel = channel_to()
    assert await channel.call(library(error, error, 5), errors=(LibraryError,)) == 5
    with pytest.raises(LinkError, match="gate .* failed: down"):
        await channel.call(library(error, error, error), errors=(LibraryError,))


async def test_only_a_transient_refusal_is_retried():
    channel = channel_to()
    assert await channel.call(library(RefusedError("busy", transient=True), 5)) == 5
    with pytest.raises(RefusedError):
        await channel.call(library(RefusedError("no"), 5))


async def test_what_is_not_repeatable_runs_once():
    with pytest.raises(LinkError, match="may have acted"):
        await channel_to().call(library(OSError(), 5), repeatable=False)


async def test_calls_take_turns_and_a_fault_frees_the_turn():
    channel, order = channel_to(), []
    with pytest.raises(KeyError):
        await channel.call(library(KeyError()))

    async def function():
        order.append("in")
        await asyncio.sleep(1)
        order.append("out")

    await asyncio.gather(channel.call(function), channel.call(function))
    assert order == ["in", "out", "in", "out"]


async def test_a_closed_sign_calls_nothing():
    channel = channel_to()
    await channel.close()
    with pytest.raises(InputError, match="closed"):
        await channel.call(library(KeyError()))
