"""What long GIFs to a kept fleet cost an urgent text, and what memory they leave behind."""

import asyncio
import gc
import io
import itertools
import multiprocessing
import time
from concurrent.futures import ProcessPoolExecutor

import psutil
from harness import CARDS, Figure, cards
from many_signs import named
from PIL import Image

import signwire

SIZES = [f"{width}x{height}" for width in (64, 96, 128, 192, 256) for height in (32, 64)]
#: Seconds from one urgent text's acknowledgement to the next text.
GAP = 0.02


def gif(frames, variant):
    """1,000 such frames are the most pages of a zone, and nearly the most pixels from data."""
    images = [Image.new("P", (63, 63)) for _ in range(frames)]
    for number, image in enumerate(images):
        image.putpalette(b"\0\0\0\xff\0\0")
        image.putpixel(divmod(number, 63), 1)
        image.putpixel((62, variant), 1)
    images[0].save(file := io.BytesIO(), "GIF", save_all=True, append_images=images[1:])
    return file.getvalue()


async def worst_delay(fleet, work):
    """Of urgent texts during `work`. Each counts from when it was due, so a blocked loop shows."""
    task, delays = asyncio.create_task(work), []
    while not task.done():
        due = time.perf_counter() + GAP
        await asyncio.sleep(GAP)
        results = await fleet.show(f"EXIT {len(delays)}", priority=100, to="urgent", force=True)
        delays.append(time.perf_counter() - due)
        assert results["urgent"].state == "done"
    await task
    return max(delays)


def resident():
    """In MB. Unlike tracemalloc, this sees Pillow's memory."""
    gc.collect()
    return psutil.Process().memory_info().rss / 1e6


async def play(urls, urgent_url, films):
    crowd = named(urls)
    async with signwire.connect_fleet(crowd | {"urgent": urgent_url}, keep=True) as fleet:

        async def show(film):
            # Decoded on a thread, as the gateway does it.
            picture = await asyncio.to_thread(signwire.Picture, film)
            results = await fleet.show(picture, to=list(crowd))
            assert {results[name].state for name in crowd} == {"done"}, results

        assert (await fleet.show("OPEN")).ok
        quiet, delays, sizes = await worst_delay(fleet, asyncio.sleep(50 * GAP)), [], [resident()]
        for film in films:
            delays.append(await worst_delay(fleet, show(film)))
            assert (await fleet.clear(to=list(crowd))).ok
            sizes.append(resident())
    return quiet, delays, sizes


def host(*arguments):
    return asyncio.run(play(*arguments))


async def heavy(signs=40, frames=1000, count=6):
    crowd = [
        [f"cpower+tcp://127.0.0.1:0?size={size}&color=rg&model=5200&framing=network"]
        for size in itertools.islice(itertools.cycle(SIZES), signs)
    ]
    films = [gif(frames, variant) for variant in range(count)]
    # The urgent sign's card must not wait for the others, and the host must not be able to
    # reuse memory that earlier benchmarks have freed. So each has a process of its own.
    with (
        cards(crowd) as urls,
        cards([[CARDS["cpower"]]]) as (urgent_url,),
        ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as fresh,
    ):
        quiet, delays, sizes = fresh.submit(host, urls, urgent_url, films).result()
    yield Figure(f"urgent, while a GIF goes to {signs} signs", max(delays), at_most=0.5, unit="s")
    yield Figure("  the same with no GIF", quiet, unit="s")
    yield Figure(f"memory left by {count} GIFs", max(sizes[1:]) - sizes[0], at_most=100, unit="MB")
    yield Figure("  the same by the first alone", sizes[1] - sizes[0], unit="MB")
