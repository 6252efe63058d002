"""Showing a scene on a virtual twin of a sign."""

from typing import Any

import attrs

from signwire.content.scene import Scene
from signwire.display.connect import build
from signwire.display.display import Display
from signwire.inputs import parse
from signwire.model.reports import Preview

FRAMES_A_SECOND = 10


async def rehearse(
    sign: Display[Any], scene: Scene, transliterate: bool, seconds: float
) -> Preview:
    """The scene goes through the real driver and the real bytes, so the picture has its quirks."""
    frames = 1 + int(parse.named("seconds", parse.number(0, 60), seconds) * FRAMES_A_SECOND)
    url, known, notes = sign.url, sign._presenter.facts.known, []
    if known and sign._presenter.facts.sized:
        size = (known.width, known.height)
        options = attrs.evolve(url.options, size=size, color=known.colors, model=known.model)
        url = attrs.evolve(url, options=options)
    elif not (url.options.size or sign.virtual or url.profile().fixed_panel):
        typical = url.profile()
        notes.append(f"the URL gives no size, so {typical.width}x{typical.height} is assumed")

    async with build(url, dry=True) as twin:
        twin._presenter.channel.label = sign._presenter.channel.label
        card, images = twin.virtual, []
        assert card is not None
        for frame in range(frames):
            elapsed = frame / FRAMES_A_SECOND
            receipt = await twin._presenter.show(scene, None, False, transliterate, elapsed=elapsed)
            images.append(card.image())
            card.advance(1 / FRAMES_A_SECOND)
    return Preview(tuple(images), (*notes, *receipt.adaptations))
