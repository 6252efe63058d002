"""What a sign is, and which parts of the standard it has."""

import attrs

from signwire import RefusedError, UnsupportedError

from ..codec import multi, objects
from ..codec.enums import PORTABLE, ColorScheme, SignType
from .session import Session, SnmpError

#: What a sign that cannot tell is taken to have, as all of version 1.
_USUAL_TAGS, _USUAL_PAGES, _USUAL_BYTES = frozenset({"fl"}), 2, 1024


@attrs.frozen(kw_only=True)
class Features:
    size: tuple[int, int]
    #: The width and height of a character cell. 0 is free.
    cell: tuple[int, int]
    #: None on a sign of version 1.
    scheme: ColorScheme | None
    #: The MULTI tags that it says it has.
    tags: frozenset[str]
    max_pages: int
    max_bytes: int
    graphic_rows: int


class Survey:
    """Asks each question once."""

    def __init__(self, session: Session) -> None:
        self._session = session
        self._type: int | None = None
        self._features: Features | None = None

    async def sign_type(self) -> int:
        """Any other SNMP agent gets an error that says what it is."""
        if self._type is None:
            try:
                self._type = await self._session.read(objects.SIGN_TYPE)
            except SnmpError as error:
                if not error.lacking:
                    raise
                raise await self._no_sign() from None
        return self._type

    async def features(self) -> Features:
        self._features = self._features or await self._ask()
        return self._features

    async def _no_sign(self) -> RefusedError:
        try:
            name = (await self._session.read(objects.DESCRIPTION)).decode(multi.ENCODING)
        except SnmpError:
            name = ""
        return RefusedError(
            "this is no NTCIP 1203 sign: it answers SNMP, but has no dmsSignType for this "
            "community." + f" It calls itself {name[:80]!r}." * bool(name)
        ).about(self._session.label)

    async def _ask(self) -> Features:
        session = self._session
        kind = await self.sign_type() % PORTABLE
        if kind in (SignType.BLANK_OUT, SignType.FIXED_MESSAGES):
            raise UnsupportedError(
                f"a sign of the type '{SignType.say(kind)}' has no pixels to put content on. "
                "The commands of `signwire ntcip` reach its objects."
            )
        width, height, *cell = await session.get(
            objects.WIDTH, objects.HEIGHT, objects.CELL_WIDTH, objects.CELL_HEIGHT
        )
        # The type decides, in case a full matrix gives the size of a module as its cell.
        across = cell[0] if kind in (SignType.CHARACTER_MATRIX, SignType.OTHER) else 0
        down = 0 if kind == SignType.FULL_MATRIX else cell[1]
        if not (0 < width * height <= 2**21 and 0 <= across <= width and 0 <= down <= height):
            raise RefusedError(f"the sign gives its size as {width}x{height}, which cannot be.")
        scheme = await session.optional(objects.COLOR_SCHEME)
        pages = await session.optional(objects.MAX_PAGES)
        mask = most = graphics = None
        if scheme or pages:  # Each further question would cost a silent old sign a time-out.
            mask = await session.optional(objects.SUPPORTED_TAGS)
            most = await session.optional(objects.MAX_MULTI_BYTES)
            graphics = None if down else await session.optional(objects.GRAPHIC_ROWS)
        return Features(
            size=(width, height),
            cell=(across, down),
            scheme=next((each for each in ColorScheme if each == scheme), None),
            tags=multi.tags_in(mask or b"") or _USUAL_TAGS,
            max_pages=max(1, pages or _USUAL_PAGES),
            max_bytes=most or _USUAL_BYTES,
            graphic_rows=min(255, max(0, graphics or 0)),
        )
