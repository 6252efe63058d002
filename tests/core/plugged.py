"""Drivers that differ a little from ours."""

import attrs

from signwire.drivers.registry import registry


def variant(base="bx5e", profile=None, **methods):
    """A driver whose Display has these methods, and whose models these fields."""
    driver = registry().get("drivers", base)
    models = {name: attrs.evolve(each, **profile or {}) for name, each in driver.models.items()}
    display = type("OddDisplay", (driver.display,), methods)
    return attrs.evolve(driver, display=display, models=models)
