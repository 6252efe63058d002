"""Showing a scene on a virtual twin of a sign."""

import asyncio

import attrs

from signwire.content.scene import Scene
from signwire.display.connect import build
from signwire.display.hooks import sign_of
from signwire.display.sign import Sign
from signwire.display.terms import Terms
from signwire.drivers.options import mounting_of
from signwire.drivers.url import assumed_size
from signwire.errors import UnsupportedError
from signwire.inputs import parse
from signwire.model.reports import FRAME_RATE, Preview
from signwire.model.timing import Seconds


async def rehearse(sign: Sign, scene: Scene, terms: Terms, seconds: Seconds) -> Preview:
    """The scene goes through the real driver and the real bytes, so the picture has its quirks."""
    frames = 1 + int(parse.named("seconds", parse.seconds(0, 60), seconds) * FRAME_RATE)
    url, known, notes = sign.station.url, sign.capabilities.known, []
    if known and sign.capabilities.sized:
        size = (known.width, known.height)
        options = attrs.evolve(url.options, size=size, color=known.colors, model=known.model)
        # The twin is a recent card, which can be given the fonts that the real one told of.
        options = attrs.evolve(options, fonts=known.fonts, firmware="current")
        url = attrs.evolve(url, options=options)
    elif not sign.capabilities.virtual_panel and (note := assumed_size(url)):
        notes.append(note)

    if not (url.driver.card or sign.player):
        raise UnsupportedError(f"the driver {url.driver.name} has no virtual card to draw with.")
    for_viewer = mounting_of(url.options).reverse
    async with build(url, sign.station.name, dry=True) as twin:
        card, images = twin.virtual, []
        assert card is not None
        if known and sign.capabilities.sized:
            await sign_of(twin).capabilities.imitate(known, card)
        for frame in range(frames):
            if player := sign_of(twin).player:
                await player.seek(frame / FRAME_RATE)
            receipt = await sign_of(twin).show(scene, terms._replace(elapsed=frame / FRAME_RATE))
            images.append(for_viewer.image(card.image()))
            card.advance(1 / FRAME_RATE)
            await asyncio.sleep(0)  # A long film must not hold up real signs.
    return Preview(tuple(images), (*notes, *receipt.adaptations))
