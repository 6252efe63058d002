"""What every driver must do, checked against its own virtual card."""

from signwire.testing.abilities import AbilityChecks
from signwire.testing.content import ContentChecks
from signwire.testing.motion import MotionChecks
from signwire.testing.protocol import ProtocolChecks
from signwire.testing.zones import ZoneChecks


class Conformance(ContentChecks, ZoneChecks, MotionChecks, AbilityChecks, ProtocolChecks):
    """Subclass it as `TestSomething`, and set `url` to that of a virtual sign."""
