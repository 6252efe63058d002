"""From fitted areas to the files that hold them in flash."""

import hashlib
from collections.abc import Mapping, Sequence
from datetime import time
from typing import NamedTuple

from signwire import Effect, FitError, Profile, When, sdk
from signwire.sdk import Area, Bitmap, Period, cached
from signwire_bx5k import layout, markup
from signwire_bx5k.codec import dots
from signwire_bx5k.files import Library, Program
from signwire_bx5k.files.library import CHANNELS, check_colors
from signwire_bx5k.files.program import LAST_YEAR, Playing
from signwire_bx5k.fonts import Faces
from signwire_bx5k.options import Bx5kOptions

#: The libraries from T800 go with the programs from P000, and those from T900 with live zones.
_FOR_PROGRAMS, _FOR_ZONES = 800, 900
#: Half of the smallest flash, which the fonts share.
_LARGEST_LIBRARY = 256 * 1024
_LAST_SECOND = time(23, 59, 59)


def _width(page: Bitmap) -> int:
    return page.used or page.width


def _labels(areas: Sequence[Area]) -> dict[Bitmap, str]:
    """The name of each page in a library, once it is sure that one can hold them all."""
    pages = dict.fromkeys(page for area in areas for page in area.bitmaps)
    distinct = {(page.width, page.used, page.rgb): page for page in pages}
    size = sum(dots.size(_width(page), page.height, CHANNELS) for page in distinct.values())
    if size > _LARGEST_LIBRARY:
        raise FitError(f"the pictures take {size} bytes; the limit is {_LARGEST_LIBRARY}.")
    names = {}
    for width, used, rgb in distinct:
        check_colors(rgb)
        # Named for its pixels, a picture can never be stood in for by an older one.
        digest = hashlib.blake2s(b"%d,%r" % (width, used) + rgb, digest_size=4)
        names[width, used, rgb] = digest.hexdigest()
    return {page: names[page.width, page.used, page.rgb] for page in pages}


def _library(name: str, labels: Mapping[Bitmap, str], options: Bx5kOptions) -> bytes:
    pages = {label: page for page, label in labels.items()}
    images = {
        label: page.image.crop((0, 0, _width(page), page.height)) for label, page in pages.items()
    }
    return Library.of(name, images, sdk_layout=options.sdk_files).encode()


def _content(
    area: Area, library: str, labels: Mapping[Bitmap, str], profile: Profile
) -> layout.Content:
    motion = area.pages[0].motion
    escapes = [markup.LibraryPicture(library, labels[page]).value for page in area.bitmaps]
    if motion.effect is Effect.SCROLL_RIGHT:
        escapes.reverse()  # The pages are in the order of their entry, and a line is not.
    text = (b"" if motion.effect.runs_sideways else markup.Break.LINE.value).join(escapes)
    notes = []
    if len(escapes) > 1 and (stay := layout.stay(motion)):
        if any(page.motion.hold != stay or page.motion != motion for page in area.pages):
            notes.append(f"every page has the first one's effect, and is held for {stay:g} s")
    place = layout.place_of(area.box, profile)
    return layout.checked(layout.Content(place, text, motion, notes=tuple(notes)), profile)


def review_picture(area: Area, profile: Profile) -> tuple[str, ...]:
    """Refuse what `live_picture` would, without packing any pixels, and give its notes."""
    return _content(area, f"T{_FOR_ZONES}", _labels([area]), profile).notes


def _bytes_held(made: tuple[layout.Content, bytes], area: Area, *_: object) -> int:
    return len(made[1]) + sum(len(page.rgb) for page in area.bitmaps)


@cached(4 * 2**20, _bytes_held)
def live_picture(
    area: Area, slot: int, profile: Profile, options: Bx5kOptions
) -> tuple[layout.Content, bytes]:
    """A dynamic area that shows the pictures, and the library that it needs."""
    name, labels = f"T{_FOR_ZONES + slot}", _labels([area])
    return _content(area, name, labels, profile), _library(name, labels, options)


class Files(NamedTuple):
    program: Program
    #: Empty for a program without pictures.
    library: bytes
    notes: tuple[str, ...]


def library_of(number: int) -> str | None:
    """The name for a program's pictures. Only the programs that `store` can write have one."""
    return f"T{_FOR_PROGRAMS + number}" if _FOR_PROGRAMS + number < _FOR_ZONES else None


def _playing(when: When | None) -> tuple[Playing, tuple[str, ...]]:
    if when is None:
        return Playing(), ()
    [(days, periods, dates)] = when.rules(1, 1)
    if late := [day for day in dates if day and day.year > LAST_YEAR]:
        raise FitError(f"the card's dates end with the year {LAST_YEAR}, and {late[0]} is later.")
    playing = Playing(first_day=dates.first, last_day=dates.last, weekdays=days)
    if not periods:
        return playing, ()
    [(on, off)] = periods
    if on < off:
        return playing.replace(hours=Period(on, off)), ()
    if on == _LAST_SECOND:
        raise FitError(f"the card's day ends at {_LAST_SECOND}, so no period can start then.")
    note = f"the period ends at {_LAST_SECOND}, the last time of day that the card has"
    return playing.replace(hours=Period(on, _LAST_SECOND)), (note,)


def files_of(program: sdk.Program, profile: Profile, options: Bx5kOptions, faces: Faces) -> Files:
    number = program.number or 0
    if (library := library_of(number)) is None:
        raise FitError(f"store takes a number up to {_FOR_ZONES - _FOR_PROGRAMS - 1}.")
    labels, (playing, notes) = _labels(program.areas), _playing(program.when)
    contents = [
        _content(area, library, labels, profile)
        if area.bitmaps
        else layout.of_text(area, profile, options.swap_cyan, faces)
        for area in program.areas
    ]
    made = Program(
        name=f"P{number:03}",
        areas=tuple(content.record() for content in contents),
        playing=playing,
        sdk_layout=options.sdk_files,
    )
    return Files(made, _library(library, labels, options) if labels else b"", notes)
