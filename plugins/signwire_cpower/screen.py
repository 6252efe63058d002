"""What a card tells of its screen: the size and colours, and the picture on it."""

from typing import TYPE_CHECKING

from signwire import DecodeError, LinkError, NoReplyError, SignError
from signwire.sdk import Panel
from signwire_cpower.client import Client
from signwire_cpower.codec import programs
from signwire_cpower.codec.fields import colors_of

if TYPE_CHECKING:
    from PIL.Image import Image

_Told = tuple[int, int, int] | None


async def probe(client: Client, *, thorough: bool) -> Panel:
    """No command asks for the panel, but a screenshot names it.

    If `thorough`, what an installer entered for the playbill or the template will do instead.
    """
    routes = (_by_screenshot, _by_playbill, _by_template) if thorough else (_by_screenshot,)
    for route in routes:
        told = None
        try:
            told = await route(client)
        except LinkError as error:
            if route is routes[0] and isinstance(error, NoReplyError):
                raise  # It has ignored a ping too.
            # A card may hang up on what it does not know. If it is dead, the error must say
            # that, and not that the size is missing.
            if thorough:
                await client.ping()
        if told and all(told[:2]):
            return Panel(size=told[:2], colors=colors_of(told[2]))
    return Panel()


async def _by_screenshot(client: Client) -> _Told:
    shot = await client.session.optional("take screenshots", client.take_screenshot)
    return (shot.width, shot.height, shot.colors) if shot else None


async def _by_playbill(client: Client) -> _Told:
    try:
        playbill, _ = programs.Playbill.decode(await client.download(programs.PLAYBILL))
    except LinkError:
        raise
    except SignError:  # The card has no such file, or cannot send it.
        return None
    return playbill.width, playbill.height, playbill.colors


async def _by_template(client: Client) -> _Told:
    state = await client.session.optional("keep numbered programs", client.template)
    screen = state.screen if state and state.usable else None
    return (screen.width, screen.height, screen.colors) if screen else None


async def screenshot(client: Client) -> "Image":
    async with client.session.channel.turn(give_way=True):
        shot = await client.session.require("take screenshots", client.take_screenshot)
        shot.check_size()
        data, number = bytearray(), 0
        while len(data) < shot.size:
            number += 1
            piece = await client.screenshot_piece(number)
            if piece.snapshot != shot.snapshot:
                raise DecodeError("the card took another screenshot meanwhile. Try again.")
            follows = (piece.number, piece.offset) == (number, len(data))
            if not follows or len(data) + len(piece.part) > shot.size:
                raise DecodeError(f"piece {number} of the screenshot does not fit the others.")
            data += piece.part
    return shot.image(bytes(data))
