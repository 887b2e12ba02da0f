"""Blocks that hold the same equations in other variables, such as the films of a train, are compiled only once."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Sequence
from itertools import groupby
from typing import Any, TypeAlias

import numpy as np
from pyomo.core.expr.numeric_expr import NegationExpression, SumExpression
from pyomo.core.expr.numvalue import value
from pyomo.core.expr.relational_expr import RelationalExpression
from pyomo.environ import Constraint, Var

from condunits.numerics.compiler import Compiler, SparseFunction, VectorFunction
from condunits.numerics.stages import in_stages

Patterns: TypeAlias = "dict[Hashable, tuple[SparseFunction, list[int]] | None]"
"""For each kind of block, its compiled equations and the variables that they take; None if it cannot be shared."""
_STAGES = 3


class Repeat:
    """A block's promise, as its attribute `repeat`, that `kind` and the form of `inputs` settle its constraints.

    `inputs` are the expressions from outside the block that they hold. Make it once the constraints are built: a block
    whose constraints are changed afterwards is compiled like any other.
    """

    def __init__(self, block: Any, kind: Hashable, inputs: Iterable[Any]) -> None:
        self.kind, self.inputs = kind, list(inputs)
        self._variables = [each for named in block.component_objects(Var) for each in named.values()]
        self._equations = [each.expr for named in block.component_objects(Constraint) for each in named.values()]

    def holds_for(self, constraints: Sequence[Any]) -> bool:
        return len(constraints) == len(self._equations) and all(
            constraint.expr is built for constraint, built in zip(constraints, self._equations, strict=True)
        )

    def form(self) -> tuple[Hashable, list[Any]]:
        """What blocks with the same equations have in common, and this one's variables in an order that they share."""
        variables, tokens, seen = list(self._variables), [], dict[int, int]()
        waiting = list(self.inputs)
        while waiting:
            node = waiting.pop()
            if not hasattr(node, "is_potentially_variable") or not node.is_potentially_variable():
                tokens.append(repr(value(node)))
            elif id(node) in seen:
                tokens.append(f"#{seen[id(node)]}")
            elif node.is_variable_type():
                seen[id(node)] = len(seen)
                tokens.append("variable")
                variables.append(node)
            else:
                seen[id(node)] = len(seen)
                tokens.append(_operation_of(node))
                waiting += node.args
        return (self.kind, *tokens), variables


def _operation_of(node: Any) -> str:
    if node.is_named_expression_type():
        return "named"
    if isinstance(node, RelationalExpression):  # these have no name
        return f"{type(node).__name__}/{getattr(node, 'strict', '')}"
    return f"{node.getname()}/{node.nargs()}"


class Residuals(SparseFunction):
    """Of equality constraints and then of `stand_ins`, in the columns that `compiler` gives their variables."""

    def __init__(
        self, compiler: Compiler, constraints: Sequence[Any], stand_ins: Sequence[Any], patterns: Patterns | None
    ) -> None:
        """A caller that keeps `patterns` solves many times, which repays the time to compile them in stages."""
        stages, patterns = (1, {}) if patterns is None else (_STAGES, patterns)
        # Each part is a function, its rows here, and its columns here.
        self._parts: list[tuple[SparseFunction, np.ndarray, np.ndarray]] = []
        plain: dict[int, Any] = {}
        self.count = 0
        for _, group in groupby(constraints, lambda constraint: id(constraint.parent_block())):
            of_a_block = list(group)
            rows = range(self.count, self.count + len(of_a_block))
            if shared := _shared(of_a_block, patterns, stages):
                self._parts.append((shared[0], np.array(rows), np.array(compiler.columns_of(shared[1]))))
            else:
                plain.update(zip(rows, map(compiler.residual, of_a_block), strict=True))
            self.count = rows.stop
        plain.update(enumerate(map(compiler.translate, stand_ins), self.count))
        self.count += len(stand_ins)
        rest = VectorFunction(list(plain.values()), len(compiler.variables))
        self._parts.append((rest, np.array(list(plain), dtype=int), np.arange(len(compiler.variables))))
        self.rows = np.concatenate([rows[function.rows] for function, rows, _ in self._parts])
        self.columns = np.concatenate([columns[function.columns] for function, _, columns in self._parts])

    def __call__(self, x: np.ndarray) -> np.ndarray:
        *repeated, (rest, own_rows, _) = self._parts
        if not repeated:
            return rest(x)
        residuals = np.empty(self.count)
        residuals[own_rows] = rest(x)
        for function, rows, columns in repeated:
            residuals[rows] = function(x[columns])
        return residuals

    def slopes(self, x: np.ndarray) -> np.ndarray:
        *repeated, (rest, _, _) = self._parts
        return np.concatenate([*(function.slopes(x[columns]) for function, _, columns in repeated), rest.slopes(x)])


def _shared(constraints: Sequence[Any], patterns: Patterns, stages: int) -> tuple[SparseFunction, list[Any]] | None:
    """For all the constraints of a repeated block: their function, and the variables that it takes."""
    repeat = vars(constraints[0].parent_block()).get("repeat")
    if not isinstance(repeat, Repeat) or not repeat.holds_for(constraints):
        return None
    form, variables = repeat.form()
    if form not in patterns:
        patterns[form] = _pattern(constraints, variables, stages)
    pattern = patterns[form]
    return pattern and (pattern[0], [variables[place] for place in pattern[1]])


def _pattern(
    constraints: Sequence[Any], variables: Sequence[Any], stages: int
) -> tuple[SparseFunction, list[int]] | None:
    """None if the constraints hold a variable that the block has not promised."""
    places = _Places(variables)
    sides = (constraint.to_bounded_expression()[1:] for constraint in constraints)
    residuals = [SumExpression([body, NegationExpression((target,))]) for body, target in sides]
    try:
        function = in_stages(residuals, places, len(variables), stages)
    except KeyError:
        return None
    used = [places.promised[each] for each in places]
    return function, used + used[:1] * (len(variables) - len(used))  # one that is not used must get no column


class _Places(dict[int, int]):
    """Numbers the promised variables as they are met, by id."""

    def __init__(self, variables: Sequence[Any]) -> None:
        super().__init__()
        self.promised = {id(variable): place for place, variable in enumerate(variables)}

    def __missing__(self, variable: int) -> int:
        if variable not in self.promised:
            raise KeyError(variable)
        return self.setdefault(variable, len(self))
