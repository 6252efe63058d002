"""The signwire drivers for the dynamic areas of Onbon BX-5E and BX-5Q cards."""

from signwire.sdk import hookimpl

SIGNWIRE_SDK = "1.1"


@hookimpl
def signwire_drivers() -> dict[str, str]:
    return {"bx5e": "signwire_bx5e.driver:BX5E", "bx5q": "signwire_bx5e.driver:BX5Q"}


@hookimpl
def signwire_commands() -> dict[str, str]:
    return {"bx5e": "signwire_bx5e.commands:bx5e", "bx5q": "signwire_bx5e.commands:bx5q"}


@hookimpl
def signwire_finders() -> dict[str, str]:
    return {"bx5e": "signwire_bx5e.discovery:find"}
