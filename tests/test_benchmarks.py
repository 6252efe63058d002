"""The benchmarks of a kept fleet still run, at a small size. No real time is judged here."""

from counter import counter
from crowded_bus import idle, urgent
from heavy_content import heavy
from scrolling import scroll


async def values(benchmark):
    return [figure.value async for figure in benchmark]


async def test_the_urgent_benchmark_sees_what_dead_signs_cost():
    dead, alive = await values(urgent(["bx5k"], [(0, 0)]))
    assert 0 < alive < dead


async def test_the_idle_benchmark_sees_upkeep():
    upkeep, resending = await values(idle(period=120))
    assert 0 < upkeep < resending


async def test_the_heavy_benchmark_delivers_its_gifs_and_its_urgent_texts():
    busy, quiet, most, first = await values(heavy(signs=2, frames=3, count=2))
    assert busy > 0 and quiet > 0 and most >= first


async def test_the_counter_benchmark_meets_its_target():
    shares = await values(counter(["bx5e", "bx6q"], {"down": range(150, 119, -1)}))
    assert len(shares) == 2 and all(0 < share <= 30 for share in shares)


async def test_the_scroll_benchmark_counts_frames():
    rate, share = await values(scroll(seconds=0.3, rounds=1))
    assert rate > 0 and share >= 0
