"""Frames under any of the four headers, as named fields."""

from typing import ClassVar

from signwire.sdk import Decoded, Decoder, wire
from signwire_onbon.dynamic.codec import frame
from signwire_onbon.dynamic.codec.messages import Generation
from signwire_onbon.envelope import unwrap
from signwire_onbon.refusals import Error


class DynamicDecoder(Decoder):
    generation: ClassVar[Generation]

    def unescaped(self, data: bytes) -> bytes:
        return unwrap(data)

    def describe(self, data: bytes) -> Decoded:
        header, head, body = frame.unpack(data)
        kind = self.generation.messages.get(head.code)
        is_reply = isinstance(head, frame.ReplyHead)
        if isinstance(head, frame.RequestHead):
            body = self.generation.as_meant(head, body)
        fields, rest = {}, body
        if isinstance(head, frame.ReplyHead) and (head.failed or head.error):
            fields = {"error": next((each for each in Error if each == head.error), head.error)}
        elif kind:
            message, rest = kind.decode(body)
            fields = wire.plain(message)
        asking = {"reply_wanted": head.reply_wanted} if isinstance(head, frame.RequestHead) else {}
        return Decoded(
            direction="reply" if is_reply else "request",
            command=kind.__name__ if kind else "unknown",
            code=head.code.to_bytes(2).hex(" ").upper(),
            header=wire.plain(header) | asking,
            fields=fields,
            rest=rest,
        )
