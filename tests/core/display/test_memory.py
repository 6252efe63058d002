import asyncio
import ctypes
import sys
from types import SimpleNamespace

import pytest

import signwire


@pytest.mark.skipif(sys.platform != "linux", reason="does not apply: it is for glibc")
async def test_memory_is_given_back_when_heavy_content_goes_and_only_then(monkeypatch):
    trims = []
    monkeypatch.setattr(ctypes, "CDLL", lambda _: SimpleNamespace(malloc_trim=trims.append))
    async with signwire.connect("bx5e+emu://?size=64x16") as sign:
        for content, count in (("A", 0), (list(map(str, range(60))), 0), ("B", 1), ("C", 1)):
            await sign.show(content)
            await asyncio.sleep(0)
            assert len(trims) == count
