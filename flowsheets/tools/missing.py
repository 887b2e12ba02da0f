"""What a tool needs that may be missing: its own package, and a flowsheet where it looks for one."""

from __future__ import annotations

from importlib import import_module
from types import ModuleType
from typing import Any

from property_packages.common.errors import SpecificationError


def tool(module: str, distribution: str) -> ModuleType:
    try:
        return import_module(module)
    except ModuleNotFoundError as error:
        raise SpecificationError(f"This needs {distribution}: {error}. Run `pip install {distribution}`.") from None


def require_flowsheet(model: Any, case_name: str, tool_name: str) -> None:
    if model.component("fs") is None:
        raise SpecificationError(f"{case_name}: the {tool_name} needs the flowsheet to be the model's `fs`.")
