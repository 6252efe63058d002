"""The signwire driver for Lumen C-Power cards."""

from signwire.sdk import hookimpl

SIGNWIRE_SDK = "1.1"


@hookimpl
def signwire_drivers() -> dict[str, str]:
    return {"cpower": "signwire_cpower.driver:DRIVER"}


@hookimpl
def signwire_commands() -> dict[str, str]:
    return {"cpower": "signwire_cpower.commands:group"}


@hookimpl
def signwire_finders() -> dict[str, str]:
    return {"cpower": "signwire_cpower.discovery:find"}
