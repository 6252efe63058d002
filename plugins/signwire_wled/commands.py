"""signwire wled"""

from signwire.sdk import client_commands
from signwire_wled.client import Client

group = client_commands(Client, "Commands of WLED devices.")
