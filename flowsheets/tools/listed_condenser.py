"""A condenser for WaterTAP's graphical interface, which finds this module by its entry point."""

from __future__ import annotations

from typing import Any

from flowsheets.tools.processor import flowsheet_interface


def export_to_ui() -> Any:
    return flowsheet_interface("film_coolant", name="Steam surface condenser (condunits)")
