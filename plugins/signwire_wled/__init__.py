"""The signwire driver for LED matrices that run WLED."""

from signwire.sdk import hookimpl

SIGNWIRE_SDK = "1.1"


@hookimpl
def signwire_drivers() -> dict[str, str]:
    return {"wled": "signwire_wled.driver:DRIVER"}


@hookimpl
def signwire_commands() -> dict[str, str]:
    return {"wled": "signwire_wled.commands:group"}
