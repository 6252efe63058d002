"""The signwire driver for Hanover flip-dot signs."""

from signwire.sdk import hookimpl

SIGNWIRE_SDK = "1.1"


@hookimpl
def signwire_drivers() -> dict[str, str]:
    return {"hanover": "signwire_hanover.driver:DRIVER"}
