"""How the virtual card turns a window command down."""

from signwire.sdk import Box
from signwire_cpower.codec.envelope import ReturnCode


class RefusalError(Exception):
    def __init__(self, code: ReturnCode) -> None:
        self.code = code


def inside(box: Box, outer: Box) -> Box:
    if not box._replace(x=box.x - outer.x, y=box.y - outer.y).within(outer.width, outer.height):
        raise RefusalError(ReturnCode.OUTSIDE_THE_SCREEN)
    return box
