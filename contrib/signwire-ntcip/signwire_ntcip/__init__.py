"""The signwire driver for road and car-park signs that speak NTCIP 1203."""

from signwire.sdk import hookimpl

SIGNWIRE_SDK = "1.0"


@hookimpl
def signwire_drivers() -> dict[str, str]:
    return {"ntcip": "signwire_ntcip.driver:DRIVER"}


@hookimpl
def signwire_commands() -> dict[str, str]:
    return {"ntcip": "signwire_ntcip.commands:group"}
