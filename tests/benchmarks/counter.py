"""The bytes that a changing number takes on a slow line."""

import asyncio
import itertools

from fake_time import run_on_fake_time
from harness import Figure

import signwire

PANELS = {"bx5e": "rg", "bx5q": "full", "bx6e": "rg", "bx6q": "full"}
COUNTS = {"150 up to 250": range(150, 251), "150 down to 100": range(150, 99, -1)}


async def bytes_sent(driver, numbers, split):
    """For every number but the first."""
    url = f"{driver}+emu://?size=128x32&color={PANELS[driver]}&baud=9600&split={split}"
    async with signwire.connect(url) as sign:
        return sum([(await sign.show(f"FREE {n}")).bytes_sent for n in numbers][1:])


async def counter(drivers=PANELS, counts=COUNTS):
    for driver, (what, numbers) in itertools.product(drivers, counts.items()):
        runs = (bytes_sent(driver, numbers, split) for split in ("on", "off"))
        on, off = [await asyncio.to_thread(run_on_fake_time, run) for run in runs]
        yield Figure(f"bytes for FREE {what}, {driver}", 100 * on / off, at_most=30, unit="%")
