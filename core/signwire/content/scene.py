"""The scene: all that a sign shows."""

import os
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, Self

import attrs

from signwire.content import calls
from signwire.content.zone import MAX_ZONES, Pages, Zone, stack
from signwire.errors import InputError


def _zones(value: Iterable[Zone]) -> tuple[Zone, ...]:
    zones = tuple(value) if isinstance(value, Iterable) else (value,)
    if not all(isinstance(zone, Zone) for zone in zones):
        raise InputError("a Scene takes a list of Zones. Scene.rows() takes bare content.")
    if not 0 < len(zones) <= MAX_ZONES:
        raise InputError(f"a scene holds 1 to {MAX_ZONES} zones, not {len(zones)}.")
    return zones


@attrs.frozen(cache_hash=True)
class Scene:
    """All that a sign shows: a list of `zones`.

    With `template=True`, every `{name}` must get a value. With False, braces are plain text. By
    default, braces are placeholders whenever values are given.
    """

    zones: tuple[Zone, ...] = attrs.field(converter=_zones)
    template: bool | None = attrs.field(default=None, kw_only=True)

    @classmethod
    def load(cls, path: str | os.PathLike[str], *, encoding: str | None = None) -> "Scene":
        """Read the TOML or JSON scene file at `path`. Give `encoding` if that cannot be told."""
        from signwire.content.files import read_file

        zones, template = read_file(path, encoding)
        return Scene(zones, template=template)

    @classmethod
    def from_data(cls, data: object, *, folder: str | os.PathLike[str] | None = None) -> "Scene":
        """A scene from the parsed `data` of a scene file.

        It may name pictures and fonts only if you give the `folder` that they are in.
        """
        from signwire.content.files import SceneReader

        zones, template = SceneReader(folder).read(data)
        return Scene(zones, template=template)

    @classmethod
    def rows(cls, *contents: "Pages | Scene", weights: Sequence[float] | None = None) -> Self:
        """A zone for each of `contents`, from top to bottom, equally high or by `weights`.

        A scene among the contents is laid out within its row, so rows and columns nest.
        """
        return cls._stacked("rows", contents, weights)

    @classmethod
    def columns(cls, *contents: "Pages | Scene", weights: Sequence[float] | None = None) -> Self:
        """A zone for each of `contents`, from left to right, equally wide or by `weights`."""
        return cls._stacked("columns", contents, weights)

    @classmethod
    def _stacked(
        cls, layout: str, contents: Sequence["Pages | Scene"], weights: Sequence[float] | None
    ) -> Self:
        templates = {each.template for each in contents if isinstance(each, Scene)} - {None}
        if len(templates) > 1:
            raise InputError("a template cannot be nested beside a scene with template=False.")
        parts = [each.zones if isinstance(each, Scene) else [Zone(each)] for each in contents]
        return cls(stack(layout, parts, weights), template=next(iter(templates), None))


Showable = Scene | Zone | Pages | Sequence[Zone]


def as_scene(content: Showable, values: Mapping[str, object] | None = None) -> Scene:
    """Whatever `show` was given, as a scene. With `values`, even none, it is filled in."""
    if isinstance(content, Scene):
        scene = content
    else:
        items: Any = content if isinstance(content, list | tuple) else (content,)
        scene = Scene(items if items and isinstance(items[0], Zone) else (Zone(items),))
    if values is None or not (values if scene.template is None else scene.template):
        return scene
    zones = [
        attrs.evolve(zone, pages=[calls.filled(page, values) for page in zone.pages])
        for zone in scene.zones
    ]
    return Scene(zones, template=False)
