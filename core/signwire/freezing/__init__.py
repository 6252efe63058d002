"""What PyInstaller must pack, and cannot find by following imports."""

from importlib import metadata
from pathlib import Path


def hook_folders() -> list[str]:
    """PyInstaller calls this by its entry point."""
    return [str(Path(__file__).parent)]


def needed() -> tuple[set[str], set[str]]:
    """The packages that are loaded by name or hold data, and the distributions of the plugins."""
    from signwire.drawing import fonts, scripts

    entries = metadata.entry_points(group="signwire")
    packages = {"signwire", "anyascii", *fonts.FONT_PACKAGES, *scripts.FONT_PACKAGES}
    packages.update(entry.module.partition(".")[0] for entry in entries)
    return packages, {"signwire", *(entry.dist.name for entry in entries if entry.dist)}
