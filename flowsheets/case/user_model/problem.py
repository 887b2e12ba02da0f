"""A clone of a user's model, with a case's values in it."""

from __future__ import annotations

import math
from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from idaes.core import StateBlockData, UnitModelBlockData
from pyomo.core.expr.visitor import replace_expressions
from pyomo.environ import Block, Constraint, Expression, Objective, Var
from pyomo.network import Arc, Port

from condunits.core.declaration import DeclaredUnit
from condunits.core.factors import factors_in
from condunits.core.limit_constraints import is_limit_constraint
from condunits.core.limits import limits_of
from condunits.core.start.cold_start import ColdStart
from condunits.core.start.parts import unit_around
from condunits.core.start.specification import require_square
from condunits.core.start.specified import KeyName
from condunits.numerics.compiler import evaluate
from condunits.numerics.equations import EquationSystem
from flowsheets.case.keys import SOLVE, Specification
from flowsheets.case.problem import Problem
from flowsheets.case.user_model.names import Names, is_input
from flowsheets.case.user_model.prototype import Prototype
from property_packages.algebra import is_symbolic
from property_packages.common.errors import SpecificationError, nearest_names
from property_packages.common.limits import Limit

_TOLERANCE = 1e-6  # of a constraint's size; an optimum that it binds must not be said to break it


class UserProblem(Problem):
    """`results` holds the main ones. Any other is found by its name."""

    def __init__(self, prototype: Prototype, given: Specification, arguments: Collection[str]) -> None:
        super().__init__(given, prototype.model.clone())
        self.warnings += prototype.warnings
        self._names, self._reported = Names(self.model), dict[str, Any]()
        self._entries = list(self._names.entries())
        self._own_values: list[tuple[Any, float]] = []
        self._stand_ins: dict[int, Any] = {}
        self._fix_keys([key for key in given.written if key not in arguments])
        self._use_stand_ins()
        main = (each for each in self._entries if each.is_main and not is_input(self._meant(each.component)))
        self.results = {each.name: self._meant(each.component) for each in main}
        self._add_requirements()
        for name, state in self._streams():
            self.add_stream(name, state)

    def _meant(self, component: Any) -> Any:
        return self._stand_ins.get(id(component), component)

    def _fix_keys(self, keys: Sequence[str]) -> None:
        factors = {f"factors.{name}": variables for name, variables in factors_in(self.model).items()}
        self.inputs |= {key: variables for key, variables in factors.items() if key not in keys}
        key_of: dict[int, str] = {}
        for key in keys:
            components = factors.get(key) or self._names.group(key)
            for component in components:
                if (twin := key_of.setdefault(id(component), key)) != key:
                    raise SpecificationError(f"{twin} and {key} name the same value. Keep one.")
            variables = [self._stand_in_for(each, key) if each.is_parameter_type() else each for each in components]
            for variable in variables:
                variable.unfix()
                if variable.value is not None and self.specification[key] != SOLVE:
                    self._own_values.append((variable, variable.value))
            self.fix(key, *variables)

    def _stand_in_for(self, parameter: Any, key: str) -> Any:
        """The compiler takes a parameter for a constant, so a fixed variable takes its place."""
        if not self._stand_ins:
            self.model._stand_ins = Block()
        variable = self._stand_ins[id(parameter)] = Var(initialize=parameter.value, units=parameter.get_units())
        self.model._stand_ins.add_component(parameter.name, variable)
        if self.specification[key] != SOLVE:
            parameter.set_value(self.specification[key])  # for bounds, and for the units' estimates
        return variable

    def _use_stand_ins(self) -> None:
        kinds = (Expression, Objective, Constraint) if self._stand_ins else ()
        for each in (each for kind in kinds for each in self.model.component_data_objects(kind)):
            if each.expr is not None and (changed := self._with_stand_ins(each.expr)) is not each.expr:
                each.set_value(changed)

    def _with_stand_ins(self, expression: Any) -> Any:
        if not (self._stand_ins and is_symbolic(expression)):
            return expression
        # Each named expression is changed once, on its own.
        return replace_expressions(expression, self._stand_ins, False, False)

    def _add_requirements(self) -> None:
        """The user's inequalities give warnings, and an optimiser keeps them, as it does the main variables' bounds."""
        for constraint in self.model.component_data_objects(Constraint, active=True):
            if constraint.equality or is_limit_constraint(constraint):
                continue
            lower, body, upper = constraint.to_bounded_expression()
            name = constraint.name.replace("{", "{{").replace("}", "}}")
            for end, sign in ((lower, -1), (upper, 1)):
                if end is not None:
                    size = max(np.nan_to_num(np.abs(evaluate([body, end]))).max(), 1.0)
                    excess = sign * (body - end)
                    self.requirements.append(Limit(excess, constraint.name, upper=0.0))
                    self.limits.append(Limit(excess, f"{name} is broken by {{value:.4g}}.", upper=_TOLERANCE * size))
        for name, result in self.results.items():
            if result.is_variable_type() and not isinstance(result.parent_block(), StateBlockData):
                lower, upper = result.bounds
                is_a_sign = lower == 0 and isinstance(result.parent_block(), UnitModelBlockData)
                lower, upper = -math.inf if lower is None or is_a_sign else lower, math.inf if upper is None else upper
                self.requirements.append(Limit(result, f"the bound of {name}", lower, upper))

    def _streams(self) -> Iterator[tuple[str, Any]]:
        """The first state behind each port that no other feeds, if it is of our property packages."""
        fed = {id(arc.destination) for arc in self.model.component_data_objects(Arc, active=None)}
        seen = set()
        for port in self.model.component_data_objects(Port):
            pressure = port.vars.get("pressure")
            if id(port) in fed or pressure is None or not pressure.is_indexed():
                continue
            state = next(iter(pressure.values())).parent_block()
            is_ours = isinstance(state, StateBlockData) and hasattr(type(state), "estimate")
            if is_ours and id(state) not in seen:
                seen.add(id(state))
                yield port.name, state

    def add_diagram(self) -> None:
        """A user's model stays as they built it."""

    def key_for_size(self, unit: Any, name: str) -> str:
        return f"{unit.name}.{name}"

    def variables_of(self, key: str) -> list[Any]:
        return [each for each in self._names.group(key) if each.is_variable_type() and each.fixed]

    def key_of(self, variable: Any) -> str | None:
        """That of the case if it has one, and otherwise the variable's name at its port."""
        own = sorted(
            (each for each in self._entries if each.component is variable), key=lambda each: not each.is_of_a_port
        )
        return super().key_of(variable) or (own[0].name if own else str(variable.name))

    def keys_by_variable(self) -> dict[int, KeyName]:
        return {}  # the variables' own names are keys

    def units_limits(self) -> list[Limit]:
        limits = limits_of(self.model, named=True)
        return [replace(limit, quantity=self._with_stand_ins(limit.quantity)) for limit in limits]

    def foreign_bounds(self, variables: Sequence[Any]) -> list[Limit]:
        limits = []
        for variable in (each for each in variables if not each.fixed):
            block = variable.parent_block()
            if not _is_foreign(block):
                continue
            name = variable.name.replace("{", "{{").replace("}", "}}")
            for end, side in zip(variable.bounds, ("lower", "upper"), strict=True):
                if end:  # zero is a sign, which a flow may well reach
                    limits.append(
                        Limit(variable, f"{name} reaches its bound, {{value:.4g}}.", fatal=True, **{side: end})
                    )
        return limits

    def require_square(self, system: EquationSystem) -> None:
        require_square(system)

    def solve(self, start: ColdStart | None = None) -> None:
        """If the user has solved the model, from there."""
        start = start or self.cold_start()
        if not start.follow_from(self._own_values):
            start.solve()

    def find_results(self, name: str, where: str) -> dict[str, Any]:
        if found := self._names.numbers(name):
            return {title: self._meant(component) for title, component in found.items()}
        hint = nearest_names(name, (each.name for each in self._entries))
        raise SpecificationError(f"{where}: the model has no variable or expression '{name}'. {hint}")

    def find_result(self, name: str) -> Any:
        return self._meant(self._names.number(name))

    def row_of_results(self, chosen: Sequence[str]) -> dict[str, Any]:
        """The `chosen` alone, since a model may have hundreds; with none, the main ones but for its streams'."""
        if chosen:
            return self._those_found(chosen)
        own = (each.name for each in self._entries if not each.is_of_a_port)
        return {name: self.results[name] for name in own if name in self.results}

    def report(self, name: str) -> None:
        self._reported |= self._those_found([name])

    def every_result(self) -> dict[str, Any]:
        """But for those that have no value, since no equation holds them."""
        numbers = {each.name: self._meant(each.component) for each in self._entries} | self._reported
        numbers = {name: each for name, each in numbers.items() if getattr(each, "expr", each) is not None}
        values = evaluate(list(numbers.values()))
        found = {name: number + 0.0 for name, number in zip(numbers, values, strict=True) if math.isfinite(number)}
        return found | ({"streams": self.results["streams"]} if "streams" in self.results else {})


def _is_foreign(block: Any) -> bool:
    if isinstance(block, StateBlockData):
        return not hasattr(type(block), "estimate")
    return not isinstance(unit_around(block), DeclaredUnit | None)
