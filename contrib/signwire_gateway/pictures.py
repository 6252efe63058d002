"""A sign's screen as a PNG, one pixel an LED."""

import asyncio
import io
import itertools

from PIL.Image import Image

from signwire import Clock, Content, Fleet, Picture, Preview, Scene, Text

from .payloads import Message

MAX_SECONDS = 30
#: Every frame is in memory at once, so a large sign gets a shorter film.
_MAX_PIXELS = 8_000_000


class Painter:
    """Draws one picture at a time, so that watchers cannot crowd out the signs."""

    def __init__(self, fleet: Fleet) -> None:
        self._fleet = fleet
        self._turn = asyncio.Lock()

    async def png(
        self, name: str, draft: Message | None, seconds: float
    ) -> tuple[bytes, tuple[str, ...]]:
        """What the sign last took, or would make of `draft`; and the adaptations."""
        async with self._turn:
            preview = await self._preview(name, draft, 0)
            frames = _MAX_PIXELS // (preview.image.width * preview.image.height)
            seconds = min(seconds, frames / preview.frame_rate)
            scene = draft.scene if draft else self._fleet.status(name)[name].showing
            # A film costs ten times a still. Text that scrolls unasked is among the adaptations.
            if seconds and scene and (preview.adaptations or _may_move(scene)):
                preview = await self._preview(name, draft, seconds)
            return await asyncio.to_thread(_encode, preview), preview.adaptations

    async def screenshot(self, name: str) -> bytes:
        """What the card itself says is on its screen."""
        result = (await self._fleet.screenshot(to=name))[name]
        if result.error:
            raise result.error
        assert result.value is not None
        return await asyncio.to_thread(_encode, Preview((result.value,), ()))

    async def _preview(self, name: str, draft: Message | None, seconds: float) -> Preview:
        scene, values = (draft.content, draft.values) if draft else (None, None)
        result = (await self._fleet.preview(scene, to=name, values=values, seconds=seconds))[name]
        if result.error:
            raise result.error
        assert result.value is not None
        return result.value


def _may_move(scene: Scene) -> bool:
    return any(len(zone.pages) > 1 or not _is_still(zone.pages[0]) for zone in scene.zones)


def _is_still(page: Content) -> bool:
    match page:
        case Text(effect=None):
            return page.overflow != "page"
        case Clock(effect=None):
            return page.period > MAX_SECONDS
        case Picture(effect=None):
            return not page.animated
    return False


def _encode(preview: Preview) -> bytes:
    """Animated, if anything moves."""
    runs = [list(run) for _, run in itertools.groupby(preview.frames, Image.tobytes)]
    first, *rest = (run[0] for run in runs)
    durations = [1000 * len(run) // preview.frame_rate for run in runs]
    file = io.BytesIO()
    first.save(file, "PNG", save_all=bool(rest), append_images=rest, duration=durations)
    return file.getvalue()
