"""Any object of a sign, by its name or its OID."""

from signwire import InputError
from signwire.sdk import Channel, destructive, parse

from ..codec.objects import DMS, find, name_of, parse_oid
from ..codec.values import readable, typed
from .session import Session

_MOST_OBJECTS = 100_000


class Client:
    """A name is as in the MIB, with the indexes of a table's cell: dmsMessageCRC.3.1."""

    def __init__(self, channel: Channel) -> None:
        self.session = Session(channel)

    async def get(self, *names: str) -> dict[str, object]:
        """Read the objects with these `names`: each its name in the MIB, or its OID."""
        if not names:
            raise InputError("name an object, such as dmsSignType.")
        found = await self.session.get_varbinds([parse_oid(name) for name in names])
        return {name_of(each.oid): readable(each) for each in found}

    @destructive
    async def set(self, name: str, value: str) -> None:
        """Write a `value` to the object `name`: a number, text, or bytes as 0x and hex."""
        known = find(oid := parse_oid(name))
        # A set must have the sign's own type for the object, so that is asked unless it is sure.
        sure = known and (known.layout or known.say)
        tag = known.tag if known and sure else (await self.session.get_varbinds([oid]))[0].tag
        varbind = parse.named("value", lambda text: typed(oid, tag, str(text)), value)
        await self.session.set(varbind, repeatable=False)

    async def walk(self, *roots: str) -> dict[str, object]:
        """Read all objects under these `roots`, by name or OID, or else all those of NTCIP 1203."""
        found = {}
        for root in [parse_oid(each) for each in roots] or [DMS]:
            # A single object is named with its instance, 0, which has nothing under it.
            single = (known := find(root)) and known.index == (0,)
            async for each in self.session.walk(root[:-1] if single else root):
                found[name_of(each.oid)] = readable(each)
                if len(found) > _MOST_OBJECTS:
                    raise InputError(f"a walk takes {_MOST_OBJECTS:,} objects. Name a deeper root.")
        return found
