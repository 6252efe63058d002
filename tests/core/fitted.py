"""Content, fitted to made-up profiles."""

import io
from datetime import UTC, datetime

import attrs

from signwire import (
    Colors,
    Effect,
    Profile,
)
from signwire.content.scene import as_scene
from signwire.fitting.scene import fit
from signwire.model.font import CardFont
from signwire.model.profile import Bitmaps

NOON = datetime(2026, 3, 2, 12, 0, 20, tzinfo=UTC)
PIXELS = Profile(model="p", colors=Colors.FULL, max_zones=4, effects=frozenset(Effect))
FONTS = attrs.evolve(
    PIXELS,
    colors=Colors.RG,
    bitmaps=Bitmaps.NONE,
    fonts=(CardFont.of(16), CardFont.of(32)),
    reserved=b"\\",
    x_step=8,
    runs_clock=lambda pattern: "%S" not in pattern,
)


def plan(content, profile=PIXELS, transliterate=False, elapsed=0, **changes):
    return fit(
        as_scene(content),
        attrs.evolve(profile, **changes),
        NOON,
        (elapsed,) * bool(elapsed),
        transliterate,
    )


def image(content, **changes):
    return plan(content, **changes).areas[0].pages[0].image


def words(found):
    return ["".join(run.text for run in line) for line in found.areas[0].pages[0].lines]


def saved(picture, kind, **options):
    picture.save(file := io.BytesIO(), kind, **options)
    return file.getvalue()
