"""Importing at first use, so that a short command starts quickly.

A target reads 'package.module:name' or 'package.module', as it does in a plugin's hooks.
"""

import functools
import pkgutil
from collections.abc import Callable
from typing import Any


def lazy(target: str) -> Callable[..., Any]:
    """A callable that imports `target`, such as 'package.module:Class', when first called."""
    return lambda *arguments: pkgutil.resolve_name(target)(*arguments)


def lazy_getattr(*targets: str) -> Callable[[str], Any]:
    """A module's `__getattr__`, which offers each of `targets` by the last part of its name."""
    offered = {target.replace(":", ".").rpartition(".")[2]: target for target in targets}

    @functools.cache
    def find(name: str) -> Any:
        if name not in offered:
            raise AttributeError(name)
        return pkgutil.resolve_name(offered[name])

    return find
