"""Our own copy of a user's model, from which each problem is cloned."""

from __future__ import annotations

import copyreg
import hashlib
import math
from collections.abc import Sequence
from functools import cached_property
from typing import Any

from pyomo.core.expr.visitor import identify_mutable_parameters
from pyomo.environ import Constraint, Expression, Objective, Param, TransformationFactory, Var
from pyomo.network import Arc

from condunits.core.limits import limits_of
from condunits.core.start.closed_loops import repeated_balances
from condunits.core.start.parts import holding_values
from condunits.core.start.specification import require_square
from condunits.hardware.as_built import keep_hardware
from condunits.numerics.compiler import evaluate
from condunits.numerics.equations import EquationSystem
from flowsheets.case.user_model.names import Entry, Names, is_input
from property_packages.common.errors import SpecificationError

# WaterTAP's seawater package indexes a variable by a dictionary's keys, which could not be cloned.
copyreg.pickle(type({}.keys()), lambda keys: (list, (list(keys),)))  # type: ignore[arg-type, return-value]


class Prototype:
    """`warnings` hold whatever the solution, as that of a poor fit of a fluid does."""

    def __init__(self, model: Any, warnings: Sequence[str] = (), is_built: bool = False) -> None:
        self.model, self.warnings = model.clone(), list(warnings)
        if next(self.model.component_data_objects(Arc, active=True), None) is not None:
            TransformationFactory("network.expand_arcs").apply_to(self.model)
        if is_built:
            keep_hardware(self.model)
        limits_of(self.model)  # a state may build a variable for them
        self._system = EquationSystem(self.model)
        if repeated := repeated_balances(self._system):
            for constraint in repeated:
                constraint.deactivate()
            self._system = EquationSystem(self.model)
        self.names = Names(self.model)
        self.entries = list(self.names.entries())
        self.definitions: dict[bool, Any] = {}
        """Where its cases keep what they have worked out of it."""

    @property
    def degrees_of_freedom(self) -> int:
        return self._system.degrees_of_freedom

    @cached_property
    def as_built(self) -> Prototype:
        """With a variable for each price, and for each size that followed a rule."""
        return Prototype(self.model, self.warnings, is_built=True)

    @cached_property
    def inputs(self) -> list[Entry]:
        """Each once, by the name of its port if it has one."""
        found = {id(each.component): each for each in self.entries if is_input(each.component)}
        found |= {id(each.component): each for each in self.entries if each.is_of_a_port and is_input(each.component)}
        return list(found.values())

    @cached_property
    def fault(self) -> str | None:
        """Why it is not square, if it is not."""
        try:
            require_square(self._system)
        except SpecificationError as error:
            return f"A study needs a square model, and in this one {error}"
        return None

    @cached_property
    def parameters_in_bounds(self) -> set[int]:
        """By their ids."""
        ends = (end for variable in self.model.component_data_objects(Var) for end in (variable.lower, variable.upper))
        return {id(each) for end in ends if hasattr(end, "is_constant") for each in identify_mutable_parameters(end)}

    @cached_property
    def digest(self) -> str:
        """Of the fixed values and the equations. Those show in what they give at an arbitrary point."""
        fixed = [each for kind in (Var, Param) for each in self.model.component_data_objects(kind) if _is_set(each)]
        free = [variable for variable in self.model.component_data_objects(Var) if not variable.fixed]
        rows = [
            each.expr for each in self.model.component_data_objects((Expression, Objective)) if each.expr is not None
        ]
        constraints = list(self.model.component_data_objects(Constraint, active=True))
        with holding_values(free):
            for number, variable in enumerate(free):
                variable.set_value((variable.value or 1.0) * (1 + 1e-3 * math.cos(number)), skip_validation=True)
            numbers = evaluate([*rows, *(constraint.body for constraint in constraints)])
        bounds = [(each.lb, each.ub) for each in (*constraints, *free)]
        content = repr(([each.value for each in fixed], [f"{number:.10g}" for number in numbers], bounds))
        return hashlib.sha256(content.encode()).hexdigest()


def _is_set(component: Any) -> bool:
    return hasattr(component, "is_parameter_type") and is_input(component)
