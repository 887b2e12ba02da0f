"""A case for IDAES's flowsheet processor, on which WaterTAP's graphical interface runs."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

from flowsheets.case.file import CaseSource, load_case
from flowsheets.case.keys import Choice, Key, Whole, WordOr, Written
from flowsheets.case.model import Case
from flowsheets.tools.missing import tool

if TYPE_CHECKING:  # the interface imports every listed flowsheet as it starts
    from flowsheets.tools.panel import Panel


def flowsheet_interface(
    case: CaseSource, overrides: Mapping[str, Written] | None = None, name: str | None = None
) -> Any:
    """A case as a `FlowsheetInterface`, which WaterTAP's graphical interface can build, solve and sweep.

    Its inputs are the numbers that the case states, its outputs the results, and its build options the words and the
    whole numbers that shape the model. Return it from a module's `export_to_ui()`.

    :param case: a TOML file, a bundled example's name, or a mapping laid out like the file. Or your own square Pyomo
        model with a flowsheet `fs`, a function that builds one, or a Python file with `build()`.
    :param overrides: values by dotted key, written as in a file. None removes a key.
    :param name: under which it is listed; by default, the case's.
    :returns: the interface, not yet built.
    :raises SpecificationError: for bad input, or if idaes-flowsheet-processor is not installed.

    >>> from flowsheets import flowsheet_interface
    >>> interface = flowsheet_interface("caustic_typed")
    >>> interface.build()
    >>> round(interface.fs_exp.exports["total_area"].value, 1)  # m²
    51.9
    """
    api = tool("idaes_flowsheet_processor.api", "idaes-flowsheet-processor")
    loaded = load_case(case, overrides)
    actions, options = _Actions(loaded), _build_options(loaded)
    return api.FlowsheetInterface(
        name=name or loaded.name,
        description=f"The case {loaded.name} of condunits. A solve's warnings go to the log.",
        do_build=actions.build,
        do_export=actions.export,
        do_solve=actions.solve,
        build_options={key: api.ModelOption(name=key, **option) for key, option in options.items()},
    )


def _build_options(case: Case) -> dict[str, dict[str, Any]]:
    keys, stated = case.definition.keys, (key for key in case.written if key not in case.study_keys)
    options = {key: _option(key, keys[key], case.written[key]) for key in stated if key in keys}
    return {key: option for key, option in options.items() if option and not key.startswith("optimize.")}


def _option(key: str, kind: Key, written: Written) -> dict[str, Any] | None:
    if isinstance(kind, Whole):
        return {"values_allowed": "int", "min_val": kind.lower, "max_val": kind.upper, "value": kind.read(key, written)}
    if isinstance(kind, Choice):
        return {"values_allowed": list(kind.choices), "value": kind.read(key, written)}
    if isinstance(kind, WordOr) and written in kind.words and len(kind.words) > 1:
        return {"values_allowed": list(kind.words), "value": written}
    return None


class _Actions:
    _panel: Panel

    def __init__(self, case: Case) -> None:
        self._case = case

    def build(self, build_options: Mapping[str, Any] | None = None, **_: Any) -> Any:
        from flowsheets.tools.panel import Panel

        chosen = {key: option.value for key, option in (build_options or {}).items()}
        self._panel = Panel(load_case(self._case, chosen))
        return self._panel.problem.model

    def export(self, exports: Any, **_: Any) -> None:
        for entry in self._panel.entries():
            exports.add(**entry)

    def solve(self, **_: Any) -> Any:
        return self._panel.solve()
