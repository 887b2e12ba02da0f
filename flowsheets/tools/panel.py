"""A solved case as a graphical interface handles it: by variables, which it sets, fixes and frees."""

from __future__ import annotations

import logging
import math
from collections.abc import Iterator
from copy import copy
from typing import Any

from pyomo.environ import Block, Constraint, Var, units

from condunits.hardware.as_built import next_whole
from flowsheets.case.keys import quantity_in
from flowsheets.case.model import Case
from flowsheets.case.result_names import NOT_SHOWN, named_results
from flowsheets.case.run import results_of, solved_problem
from flowsheets.case.shown_units import Units
from flowsheets.tools.missing import require_flowsheet
from flowsheets.tools.status import solved_status

_LOG = logging.getLogger("idaes.condunits")  # the interface shows IDAES's log
_NOT_OFFERED = (*NOT_SHOWN, "streams", "pipes", "units", "profile", "profiles")
_WARNINGS = "number_of_warnings"
_FIGURES = 5


class Panel:
    """Where a key gives several variables one value, the first stands for them all."""

    def __init__(self, case: Case) -> None:
        self.case = case = case.with_own_values(case.inputs())
        self.problem = problem = solved_problem(case)
        require_flowsheet(problem.model, case.name, "flowsheet processor")
        problem.add_diagram()
        self._units = Units(case.definition.shown_units)
        self._inputs = problem.stated_inputs()
        self._block = problem.model._panel = Block(concrete=True)
        followers = [(name, place) for name, group in self._inputs.items() for place in range(1, len(group))]
        inputs = self._inputs
        self._block.alike = Constraint(followers, rule=lambda _, name, k: inputs[name][k] == inputs[name][0])
        self._block.alike.deactivate()
        numbers = self._numbers()
        self._block.shown = Var(list(numbers), units=units.dimensionless)  # copies of the results
        self._show(numbers)

    def _numbers(self) -> dict[str, float]:
        """Raises InfeasibleError if the point is unphysical."""
        results = self.case.definition.for_people(results_of(self.case, self.problem))
        for message in results["warnings"]:
            _LOG.warning(message)
        named = named_results({name: each for name, each in results.items() if name not in _NOT_OFFERED})
        offered = {name: each for name, each in named.items() if ".profile" not in name and name not in self._inputs}
        return offered | {_WARNINGS: len(results["warnings"])}

    def _show(self, numbers: dict[str, float]) -> None:
        for name, variable in self._block.shown.items():
            variable.fix(float(self._units[name].of(numbers.get(name, math.nan))))

    def entries(self) -> Iterator[dict[str, Any]]:
        """The arguments of each `ModelExport`."""
        for name, (variable, *_) in self._inputs.items():
            yield self._input(name, variable, name.rpartition(".")[0] or "inputs")
        taken = {id(variable) for group in self._inputs.values() for variable in group}
        for name, result in self.problem.results.items():
            is_free = hasattr(result, "fixed") and not result.fixed and id(result) not in taken
            if is_free and name in self._block.shown:
                taken.add(id(result))
                category = "results that may be fixed in place of an input"
                yield self._input(f"{name}.wanted", result, category) | {"name": name}
        for name, variable in self._block.shown.items():
            yield {
                **_entry(name, variable, units.dimensionless, self._units[name].symbol),
                "is_input": False,
                "is_readonly": True,
                "output_category": name.rpartition(".")[0] or "results",
            }

    def _input(self, name: str, variable: Any, category: str) -> dict[str, Any]:
        """In its variable's own unit, since the processor cannot convert temperatures."""
        unit = units.get_units(variable)
        symbol = str(unit).replace("dimensionless", "")
        return _entry(name, variable, unit, symbol) | {"is_output": False, "input_category": category}

    def solve(self) -> Any:
        """Raises SpecificationError or InfeasibleError, as `run_case` does."""
        for name, (first, *others) in self._inputs.items():
            for place, other in enumerate(others, 1):
                other.set_value(first.value, skip_validation=True)
                other.fixed = first.fixed
                if first.fixed:
                    self._block.alike[name, place].deactivate()
                else:
                    self._block.alike[name, place].activate()
        self._check_inputs()
        self.problem.solve(self.problem.cold_start())
        if stale := [pair for pair in self.problem.rounded if pair[0].value != next_whole(pair[1].value)]:
            for count, exact in stale:  # a plant that is sized anew has other counts in its scenarios
                count.fix(next_whole(exact.value))
            self.problem.solve(self.problem.cold_start())
        self._show(self._numbers())
        return solved_status()

    def _check_inputs(self) -> None:
        given = copy(self.problem.specification)
        for key, variables in self.problem.inputs.items():
            if key in given.written and (quantity := quantity_in(given.kind(key))):
                numbers = [quantity.check(key, each.value, each.value) for each in variables if each.fixed]
                if len(numbers) < len(variables):
                    return  # the checks of several keys together need them all
                if not isinstance(given[key], list):
                    given[key] = numbers[0]
                elif len(given[key]) == len(numbers):
                    given[key] = numbers
        self.case.definition.check_values(given)


def _entry(name: str, variable: Any, unit: Any, symbol: str) -> dict[str, Any]:
    size = abs(variable.value) if variable.value and math.isfinite(variable.value) else 1.0
    return {
        "obj": variable,
        "obj_key": name,
        "name": name,
        "description": variable.parent_component().doc or name,
        "ui_units": unit,
        "display_units": symbol or "-",
        "rounding": max(_FIGURES - 1 - math.floor(math.log10(size)), 0),
    }
