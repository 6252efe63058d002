"""The signwire gateway: a kept fleet over HTTP and MQTT, and a wall to watch it on."""

from signwire.sdk import hookimpl

SIGNWIRE_SDK = "1.1"


@hookimpl
def signwire_commands() -> dict[str, str]:
    return {"serve": "signwire_gateway.commands:serve"}
