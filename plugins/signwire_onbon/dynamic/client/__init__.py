"""One method for each command that both generations know."""

from signwire_onbon.dynamic.client.areas import AreaCommands
from signwire_onbon.dynamic.client.files import FileCommands
from signwire_onbon.dynamic.client.general import GeneralCommands


class DynamicClient(GeneralCommands, AreaCommands, FileCommands):
    """The commands that Onbon's generations 5 and 6 share."""
