"""The signwire driver for Onbon's BX-5K, BX-5MK and BX-6K font cards."""

from signwire.sdk import hookimpl

SIGNWIRE_SDK = "1.1"


@hookimpl
def signwire_drivers() -> dict[str, str]:
    return {"bx5k": "signwire_bx5k.driver:DRIVER"}


@hookimpl
def signwire_commands() -> dict[str, str]:
    return {"bx5k": "signwire_bx5k.commands:group"}


@hookimpl
def signwire_finders() -> dict[str, str]:
    return {"bx5k": "signwire_bx5k.discovery:find"}
