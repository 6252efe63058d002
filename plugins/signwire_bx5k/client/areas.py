"""Live content: the dynamic areas, and the special area."""

from __future__ import annotations

from signwire import InputError
from signwire.sdk import Progress, Transfer
from signwire_bx5k import codec, markup
from signwire_bx5k.client.session import FINAL, Session
from signwire_bx5k.codec import live
from signwire_bx5k.codec.area import Place, RunMode, TextArea
from signwire_bx5k.codec.frame import DisplayMode

#: As in the manual's example. It fits every model's buffer.
_DOTS_BLOCK = 512


class AreaCommands(Session):
    async def update_areas(
        self,
        areas: tuple[TextArea, ...],
        *,
        delete: tuple[int, ...] = (),
        delete_all: bool = False,
        restart: bool = False,
        mode: DisplayMode = DisplayMode.NORMAL,
    ) -> None:
        """Delete the dynamic areas with the ids in `delete`, or `delete_all`, then write `areas`.

        With `restart`, an area that has not changed starts again too. In the dynamic `mode`, the
        areas hide the programs.

        In JSON: [{"id": 0, "place": {"x": 0, "y": 0, "width": 64, "height": 16}, "text": "4849"}].
        The text is in hex, with any escapes.
        """
        request = live.UpdateAreas(
            restart=restart, delete="all" if delete_all else delete, areas=areas
        )
        await self._tell(request, header=self._in_mode(mode))

    async def clear_screen(self) -> None:
        """Clear the screen with the command of the newer firmware."""
        await self._tell(live.ClearScreen())

    async def set_special_area(
        self,
        x: int,
        y: int,
        width: int,
        height: int,
        *,
        pages: int = 0,
        run_mode: RunMode = RunMode.LOOP,
        expiry: int = 0,
        single_line: bool = False,
        line_spacing: int = 0,
        wrap: bool = True,
        stay: float = 5,
    ) -> None:
        """Set up the special area at `x` and `y`, of `width` by `height` pixels.

        It holds so many `pages` of text, or with none it holds dots. `single_line`, `line_spacing`
        and `wrap` lay the text out, and each page rests for `stay` seconds. `run_mode` says what
        follows the last page, and `expiry` is the seconds for the mode that times out.
        """
        request = codec.special.SetSpecialArea(
            place=Place(x, y, width, height),
            dots=not pages,
            pages=pages,
            run_mode=run_mode,
            timeout=expiry,
        )
        if pages:
            request = request.replace(
                single_line=single_line, line_spacing=line_spacing, wrap=wrap, stay=stay
            )
        await self._tell(request)

    async def write_page(self, page: int, text: str) -> None:
        """Put plain `text` on a `page` of the special area."""
        await self.write_page_bytes(page, markup.encode(text, encoding=self._encoding))

    async def write_page_bytes(self, page: int, text: bytes) -> None:
        """Put encoded `text`, with any escapes, on a `page` of the special area."""
        await self._tell(codec.special.WritePage(page=page, text=text))

    async def delete_page(self, page: int) -> None:
        """Empty a `page` of the special area."""
        await self._tell(codec.special.DeletePage(page=page))

    async def write_dots(self, data: bytes, progress: Progress | None = None) -> None:
        """Fill the special area with the packed pixels in `data`, in blocks.

        `progress` is told the bytes done and the total.
        """
        if not 0 < len(data) <= codec.special.CAPACITY:
            raise InputError(f"dots take 1 to {codec.special.CAPACITY} bytes, not {len(data)}.")
        with Transfer("the picture", len(data), progress) as transfer:
            async with self._channel.turn(give_way=True):
                for start in range(0, len(data), _DOTS_BLOCK):
                    end = min(start + _DOTS_BLOCK, len(data))
                    await self._tell(
                        codec.special.WriteDots(
                            last=end == len(data), offset=start, data=data[start:end]
                        )
                    )
                    transfer.reached(end)

    async def delete_special_area(self, *, missing_ok: bool = False) -> bool:
        """Delete the special area. With `missing_ok`, refusal or silence only makes it false."""
        request = codec.special.DeleteSpecialArea()

        async def delete() -> bool:
            reply = await self._tell(request, tolerated=FINAL if missing_ok else ())
            return reply is None or (reply.code == live.Ack.code and not reply.flag)

        return bool(await (self._channel.optional("A4 04", delete) if missing_ok else delete()))
