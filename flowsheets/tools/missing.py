"""Importing a tool that condunits does not depend on."""

from __future__ import annotations

from importlib import import_module
from types import ModuleType

from property_packages.common.errors import SpecificationError


def tool(module: str, distribution: str) -> ModuleType:
    try:
        return import_module(module)
    except ModuleNotFoundError as error:
        raise SpecificationError(f"This needs {distribution}: {error}. Run `pip install {distribution}`.") from None
