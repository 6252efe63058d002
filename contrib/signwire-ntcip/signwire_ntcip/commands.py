from signwire.sdk import client_commands

from .client.client import Client

group = client_commands(Client, "Read and write the objects of an NTCIP sign.")
