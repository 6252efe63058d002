"""What the parts of the virtual sign share."""

from signwire.sdk import SignURL, VirtualCard

from .mib import Mib
from .quirks import Quirk


class Controller(VirtualCard):
    def __init__(self, url: SignURL) -> None:
        super().__init__(url)
        self.mib = Mib()
        self.quirks: set[Quirk] = set()
        #: The seconds that it takes to validate a message, or to make a graphic ready.
        self.delay = 0.0
