"""Picture libraries. Unlike all else on these cards, their numbers are big-endian."""

import itertools
from collections.abc import Mapping
from typing import TYPE_CHECKING, Annotated, ClassVar, Self

import attrs

from signwire import DecodeError, FitError
from signwire.sdk import wire
from signwire_bx5k import markup
from signwire_bx5k.codec import dots
from signwire_bx5k.files import container

if TYPE_CHECKING:
    from PIL.Image import Image

#: Red and green, also on a panel of one colour.
CHANNELS = 2

_SIDE = wire.BE16.within(1, 0x7FFF)
# The vendor's demo sends a library as a font, so with a cell's size before and an encoding after.
_SDK_CELL, _SDK_ENCODING = bytes([16, 16]), bytes(1)


class _Entry(wire.Struct):
    name: Annotated[str, wire.Str(8)]
    offset: Annotated[int, wire.BE32]


class _Index(wire.Struct):
    entries: Annotated[tuple[_Entry, ...], wire.Repeat(_Entry, wire.BE16)]


class _Size(wire.Struct):
    stride: Annotated[int, _SIDE]
    width: Annotated[int, _SIDE]
    height: Annotated[int, _SIDE]


_SIZE_BYTES = 6


def check_colors(rgb: bytes) -> None:
    if not rgb[2::3].isascii():  # The quickest way to find a byte from 128 up.
        raise FitError("the picture has blue, and a picture library holds only red and green.")


@attrs.frozen
class Picture:
    width: int
    height: int
    data: bytes = attrs.field(repr=False)

    @classmethod
    def of(cls, image: "Image") -> Self:
        """Red and green are each lit from half brightness up."""
        check_colors(image.convert("RGB").tobytes())
        return cls(image.width, image.height, dots.pack(image, CHANNELS))

    @property
    def image(self) -> "Image":
        return dots.unpack(self.data, self.width, self.height, CHANNELS)

    def encode(self) -> bytes:
        size = _Size(stride=dots.size(self.width, 1, 1), width=self.width, height=self.height)
        return size.encode() + self.data


@attrs.frozen(kw_only=True)
class Library:
    types: ClassVar[tuple[int, ...]] = (container.MANUAL_TYPE, container.SDK_TYPE)

    name: str = "T000"
    pictures: Mapping[str, Picture]
    sdk_layout: bool = False

    @classmethod
    def of(cls, name: str, images: Mapping[str, "Image"], *, sdk_layout: bool = False) -> Self:
        pictures = {label: Picture.of(image) for label, image in images.items()}
        return cls(name=name, pictures=pictures, sdk_layout=sdk_layout)

    def encode(self) -> bytes:
        name = container.check_name(self.name, "T[0-9]{3}", "T000")
        for label in self.pictures:
            markup.check_picture_name(label)
        records = [picture.encode() for picture in self.pictures.values()]
        places = zip(
            self.pictures, itertools.accumulate(map(len, records), initial=0), strict=False
        )
        index = _Index(entries=tuple(_Entry(name=label, offset=at) for label, at in places))
        body = index.encode() + b"".join(records)
        if self.sdk_layout:
            body = _SDK_CELL + body + _SDK_ENCODING
        return container.pack(self.types[self.sdk_layout], name, body)

    @classmethod
    def from_body(cls, head: container.Head, body: bytes) -> Self:
        sdk_layout = head.type == container.SDK_TYPE
        index, records = _Index.decode(body[len(_SDK_CELL) :] if sdk_layout else body)
        pictures, left = {}, len(records)
        for entry in index.entries:
            start = entry.offset + _SIZE_BYTES
            size = _Size.decode(records[entry.offset : start])[0]
            data = records[start : start + size.stride * size.height * CHANNELS]
            left -= len(data)  # Entries that share their bytes could fill any memory.
            if left < 0 or len(data) != dots.size(size.width, size.height, CHANNELS):
                raise DecodeError(f"the picture {entry.name!r} lacks the bytes for its size.")
            pictures[entry.name] = Picture(size.width, size.height, data)
        return cls(name=head.name, pictures=pictures, sdk_layout=sdk_layout)
