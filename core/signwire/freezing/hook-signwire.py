"""PyInstaller runs this file, and reads `hiddenimports` and `datas` from it."""

import importlib.util

from PyInstaller.utils.hooks import collect_data_files, collect_submodules, copy_metadata

from signwire.freezing import needed

#: They would bring pytest and PyInstaller along.
_LEFT_OUT = ("signwire.testing", "signwire.freezing", "signwire.cli.template")

_packages, _distributions = needed()
# pyserial loads the code for rfc2217:// by name.
hiddenimports = ["serial.urlhandler.protocol_rfc2217"]
datas = [each for name in sorted(_distributions) for each in copy_metadata(name)]
for _package in filter(importlib.util.find_spec, sorted(_packages)):
    hiddenimports += collect_submodules(_package, lambda name: not name.startswith(_LEFT_OUT))
    datas += collect_data_files(_package)
