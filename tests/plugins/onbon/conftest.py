"""Signs of the four dynamic-area drivers, with the frames that they send."""

import contextlib
import random

import pytest
from PIL import Image

import signwire
from signwire.drivers.decoding import decode


@pytest.fixture(params=["bx5e", "bx5q", "bx6e", "bx6q"])
def driver(request):
    return request.param


@pytest.fixture(params=["bx5e", "bx6e"])
def generation(request):
    """One driver of each generation."""
    return request.param


@pytest.fixture
def traced():
    """Connects to a URL. The sign's `sent()` gives the frames since its last call, decoded."""

    @contextlib.asynccontextmanager
    async def connect(url, **options):
        frames = []

        def sent():
            found = list(decode(sign.url.driver, b"".join(frames)))
            frames.clear()
            return found

        def trace(way, frame):
            if way == "sent":
                frames.append(frame)

        async with signwire.connect(url, trace=trace, **options) as sign:
            sign.sent, sign.frames = sent, frames
            yield sign

    return connect


@pytest.fixture
def speckles():
    """Makes pictures in black, red, green and yellow, which every two-colour panel keeps."""

    def make(width, height, seed=0):
        shades = [b"\0\0\0", b"\xff\0\0", b"\0\xff\0", b"\xff\xff\0"]
        data = b"".join(random.Random(seed).choices(shades, k=width * height))
        return Image.frombytes("RGB", (width, height), data)

    return make
