"""The signwire drivers for the dynamic areas of Onbon BX-6E and BX-6Q cards."""

from signwire.sdk import hookimpl

SIGNWIRE_SDK = "1.1"


@hookimpl
def signwire_drivers() -> dict[str, str]:
    return {"bx6e": "signwire_bx6e.driver:BX6E", "bx6q": "signwire_bx6e.driver:BX6Q"}


@hookimpl
def signwire_commands() -> dict[str, str]:
    return {"bx6e": "signwire_bx6e.commands:bx6e", "bx6q": "signwire_bx6e.commands:bx6q"}


@hookimpl
def signwire_finders() -> dict[str, str]:
    return {"bx6e": "signwire_bx6e.discovery:find"}
