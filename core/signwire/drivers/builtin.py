"""What the core itself offers, through the same hooks as any plugin."""

from signwire.drivers.hooks import hookimpl

SIGNWIRE_SDK = "1.0"
#: Kinds of content that SDK 1.0 left to plugins. A plugin that has one keeps it.
REPLACEABLE = frozenset({"countdown", "table"})


@hookimpl
def signwire_transports() -> dict[str, str]:
    return {
        "tcp": "signwire.transports.network:TcpTransport",
        "udp": "signwire.transports.network:UdpTransport",
        "serial": "signwire.transports.serial_port:SerialTransport",
        "rfc2217": "signwire.transports.serial_port:Rfc2217Transport",
        "listen": "signwire.transports.listen:ListenTransport",
        "emu": "signwire.virtual.emu:EmuTransport",
    }


@hookimpl
def signwire_finders() -> dict[str, str]:
    return {"mdns": "signwire.discovery.mdns:find"}


@hookimpl
def signwire_contents() -> dict[str, str]:
    return {
        "text": "signwire:Text",
        "picture": "signwire:Picture",
        "clock": "signwire:Clock",
        "table": "signwire:Table",
        "countdown": "signwire:Countdown",
    }


@hookimpl
def signwire_commands() -> dict[str, str]:
    modules = {
        "content": ["show", "preview"],
        "control": ["clear", "ping", "info", "brightness", "power", "sync-clock"],
        "abilities": [
            "brightness-schedule",
            "power-schedule",
            "sensors",
            "play",
            "variables",
            "speak",
            "files",
            "programs",
            "screenshot",
        ],
        "plugins": ["plugins", "new-plugin"],
    } | {name: [name] for name in ("decode", "demo", "diagnose", "discover", "emulate", "fleet")}
    return {
        name: f"signwire.cli.{module}:{name.replace('-', '_')}"
        for module, names in modules.items()
        for name in names
    }
