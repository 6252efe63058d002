import asyncio

import pytest

from signwire.link.alarm import Alarm


@pytest.mark.fake_time
@pytest.mark.parametrize(("first", "second"), [(2, 5), (5, 2), (2, None)])
async def test_only_the_last_deadline_rings_and_on_time(first, second):
    loop, alarm, rung = asyncio.get_running_loop(), Alarm(), []
    start = loop.time()
    alarm.set(start + first, lambda: rung.append("first"))
    alarm.action = None
    if second:
        alarm.set(start + second, lambda: rung.append(round(loop.time() - start)))
    await asyncio.sleep(10)
    assert rung == [second] * bool(second)
