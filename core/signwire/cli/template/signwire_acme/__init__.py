"""The signwire driver for Acme signs."""

from signwire.sdk import hookimpl

SIGNWIRE_SDK = "1.1"


# Every run of signwire loads this file, so it only names what is imported when it is used.
@hookimpl
def signwire_drivers() -> dict[str, str]:
    return {"acme": "signwire_acme.driver:DRIVER"}
