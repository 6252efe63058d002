"""How time and memory grow."""

import gc
import tempfile
import tracemalloc
from pathlib import Path

from harness import CARDS, Figure, cards, ratio, recorded
from many_signs import counting, mixed, named

import signwire
from signwire.drivers.decoding import decode
from signwire.drivers.url import SignURL
from signwire.fleet.files import load_fleet
from signwire.fleet.history import MAX_ENTRIES


async def peak(work):
    gc.collect()
    tracemalloc.start()
    await work()
    size = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return size


async def tenfold(what, large, small):
    return [
        Figure(f"10 times the {what}: time", await ratio(large, small, 7), at_most=12),
        Figure(f"10 times the {what}: memory", await peak(large) / await peak(small), at_most=12),
    ]


async def scaling():
    def open_and_show(urls):
        async def work():
            async with signwire.connect_fleet(named(urls)) as fleet:
                assert (await fleet.show("FREE 12")).ok

        return work

    def read(folder, rows):
        lines = (
            f"sign {n},bx5k+tcp://s{n}.example?size=128x32,level {n % 9}\n" for n in range(rows)
        )
        (path := Path(folder, f"{rows}.csv")).write_text("name,url,groups\n" + "".join(lines))

        async def work():
            assert len(load_fleet(path)) == rows

        return work

    def decoding(driver, frame, count):
        async def work():
            assert len(list(decode(driver, frame * count))) == count

        return work

    with cards(mixed(1000)) as urls:
        figures = await tenfold("signs", open_and_show(urls), open_and_show(urls[:100]))
    with tempfile.TemporaryDirectory() as folder:
        figures += await tenfold("fleet file", read(folder, 10_000), read(folder, 1000))
    (frames,) = await recorded(CARDS["bx5k"], [lambda sign: sign.show("FREE 12")])
    driver, frame = SignURL.parse(CARDS["bx5k"]).driver, frames[-1][0]
    figures += await tenfold("capture", decoding(driver, frame, 5000), decoding(driver, frame, 500))
    for figure in figures:
        yield figure


def held():
    gc.collect()
    return tracemalloc.get_traced_memory()[0] / 1000


async def memory():
    for driver in CARDS:
        with cards([[CARDS[driver]]] * 201) as urls:
            async with signwire.connect(urls.pop()) as warm:
                await warm.show("0123456789 FREE")
            tracemalloc.start()
            before = held()
            # Each sign has a text of its own, so that none shares its pixels with another.
            signs = {name: {"url": url, "values": {"n": name}} for name, url in named(urls).items()}
            async with signwire.connect_fleet(signs, keep=True) as fleet:
                assert (await fleet.show("FREE {n}")).ok
                yield Figure(
                    f"a kept 128x32 sign, {driver}", (held() - before) / 200, at_most=50, unit="KB"
                )
            tracemalloc.stop()


async def flat():
    with cards([[CARDS["cpower"]]]) as urls:
        async with signwire.connect_fleet(named(urls), keep=True) as fleet:
            show, sizes = counting(fleet), []
            tracemalloc.start()
            for count in (2 * MAX_ENTRIES, 100_000):  # The history fills first.
                for _ in range(count):
                    assert (await show()).ok
                sizes.append(held())
            tracemalloc.stop()
    yield Figure("a kept sign with a full history", sizes[0], unit="KB")
    yield Figure("growth over 100,000 updates", sizes[1] - sizes[0], at_most=50, unit="KB")
