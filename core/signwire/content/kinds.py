"""Telling the rarer kinds of content without importing them, which a short command would feel."""

import sys
from typing import TYPE_CHECKING, TypeGuard

if TYPE_CHECKING:
    from signwire.content.picture import Picture
    from signwire.content.table import Table


def is_picture(content: object) -> TypeGuard["Picture"]:
    return isinstance(content, getattr(sys.modules.get("signwire.content.picture"), "Picture", ()))


def is_table(content: object) -> TypeGuard["Table"]:
    return isinstance(content, getattr(sys.modules.get("signwire.content.table"), "Table", ()))
