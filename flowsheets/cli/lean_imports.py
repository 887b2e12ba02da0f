"""Pyomo and pint import large libraries in case they are needed. A command that needs none starts sooner without."""

from __future__ import annotations

import shutil
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from importlib import import_module
from types import ModuleType


@contextmanager
def _replaced(name: str, stand_in: ModuleType | None) -> Iterator[None]:
    """For a while, importing `name` gives `stand_in`, or fails if that is None. Afterwards it imports as ever."""
    if name in sys.modules:
        yield
        return
    sys.modules[name] = stand_in  # type: ignore[assignment]
    try:
        yield
    finally:
        del sys.modules[name]


def import_libraries() -> None:
    # Pyomo imports scipy.stats only so that the attribute is there, and SciPy now loads it on first use.
    with _replaced("scipy.stats", ModuleType("scipy.stats")):
        import_module("scipy")
        import_module("pyomo.common.dependencies")
    with _replaced("dask", None):  # pint would wrap its arrays, which we never make
        import_module("pint")
    _read_units_from_a_cache()


def _read_units_from_a_cache() -> None:
    """pint takes a third of a second to parse its definitions, unless it may keep them parsed."""
    if "pyomo.core" in sys.modules:  # Pyomo may have its registry already
        return
    from pint import UnitRegistry
    from pyomo.core.base.units_container import units

    from property_packages.common.cache_folder import cache_directory

    folder = cache_directory() / "pint"
    try:
        registry = UnitRegistry(cache_folder=folder)
    except Exception:  # it cannot be written, or another process has written half of it
        shutil.rmtree(folder, ignore_errors=True)
        return
    units.set_pint_registry(registry)  # Not in the `try`: only to look this up takes Pyomo's own registry away.
