"""Run all benchmarks, or those that are named: tox -e bench -- ping number"""

import asyncio
import sys

from counter import counter
from crowded_bus import idle, urgent
from growth import flat, memory, scaling
from heavy_content import heavy
from many_signs import bus, some_silent, thousand
from one_sign import changed_zone, modbus, number, ping, start_up
from pictures import picture
from scrolling import scroll

ALL = (
    ping,
    modbus,
    number,
    changed_zone,
    counter,
    bus,
    picture,
    scroll,
    thousand,
    some_silent,
    scaling,
    memory,
    flat,
    start_up,
    urgent,
    idle,
    heavy,
)


async def report(benchmark):
    async for work, value, at_most, at_least, unit in benchmark():
        if at_most is not None:
            verdict = f"at most {at_most}: {'holds' if value <= at_most else 'MISSED'}"
        elif at_least is not None:
            verdict = f"at least {at_least}: {'holds' if value >= at_least else 'MISSED'}"
        else:
            verdict = ""
        print(f"{work:48}{value:8.{3 if unit == 's' else 2}f} {unit:6}{verdict}", flush=True)


benchmarks = {each.__name__: each for each in ALL}
for name in sys.argv[1:] or benchmarks:
    asyncio.run(report(benchmarks[name]))
