"""A virtual BX-5E or BX-5Q."""

from signwire.sdk import wire
from signwire_bx5e import codec
from signwire_onbon.dynamic.card import DynamicCard
from signwire_onbon.dynamic.card.port import Outcome


class Card(DynamicCard):
    def _obey(self, request: wire.Struct) -> Outcome:
        if isinstance(request, codec.UpdateArea):
            return self._update(request)
        return super()._obey(request)
