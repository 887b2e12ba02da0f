"""Turns Pyomo expressions into pounce's compiled ones, which give values and exact derivatives in process.

Unlike Pyomo's NL writer, this visits a shared subexpression once, and needs no file.
"""

from __future__ import annotations

import math
import operator
import os
from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from pounce import NlExpr, build_nl_problem
from pyomo.core.expr import numeric_expr as nodes
from pyomo.core.expr import relational_expr as relations
from pyomo.core.expr.numvalue import native_numeric_types
from pyomo.core.expr.visitor import identify_mutable_parameters
from scipy.sparse import csr_matrix

from property_packages.common.errors import SpecificationError

# pounce's threads gain little on models of this size, and a process forked after they have started waits for ever.
os.environ.setdefault("POUNCE_NL_PARALLEL_EVAL", "0")

INSTEAD_OF_EXTERNAL = (
    "Write the function as a Pyomo expression, such as a polynomial fitted to it. If it belongs to one of IDAES's "
    "Helmholtz packages, use a FluidParameterBlock instead."
)


# Units evaluate to one, and nearly every variable carries one.
def _product(a: Any, b: Any) -> Any:
    if type(b) is float and b == 1.0:
        return a
    return b if type(a) is float and a == 1.0 else a * b


def _quotient(a: Any, b: Any) -> Any:
    if type(b) is not float:
        return a / b
    return a if b == 1.0 else (a if b else as_compiled(a)) / b  # compiled code does not raise at a zero


def _power(base: Any, exponent: Any) -> Any:
    if type(exponent) is not float:
        return base**exponent
    if exponent == 2.0:
        return base * base
    try:
        return math.pow(base, exponent) if type(base) is float else base**exponent
    except (ArithmeticError, ValueError):
        return as_compiled(base) ** exponent


def _constant(node: Any) -> float:
    """A parameter, a unit or an expression of them. NaN where it is undefined, as in compiled code."""
    try:
        return float(node())
    except (ArithmeticError, ValueError, TypeError):
        for parameter in identify_mutable_parameters(node):
            if parameter(exception=False) is None:
                raise SpecificationError(f"{parameter.name} has no value. Give it one.") from None
        return math.nan


def _sum(*terms: Any) -> Any:
    return terms[0] + terms[1] if len(terms) == 2 else NlExpr.sum([as_compiled(term) for term in terms])


def _choice(condition: Any, if_true: Any, if_false: Any) -> Any:
    return NlExpr.select(as_compiled(condition), as_compiled(if_true), as_compiled(if_false))


def _comparison(sign: str, left: Any, right: Any) -> Any:
    return NlExpr.compare(sign, as_compiled(left), as_compiled(right))


_OPERATIONS: dict[type, Callable[..., Any]] = {
    nodes.SumExpression: _sum,
    nodes.LinearExpression: _sum,
    nodes.ProductExpression: _product,
    nodes.MonomialTermExpression: _product,
    nodes.DivisionExpression: _quotient,
    nodes.PowExpression: _power,
    nodes.NegationExpression: operator.neg,
    nodes.AbsExpression: abs,
    nodes.Expr_ifExpression: _choice,
    relations.EqualityExpression: lambda left, right: _comparison("==", left, right),
}


def as_compiled(x: Any) -> Any:
    return NlExpr.const_(x) if type(x) is float else x


class Compiler:
    """Translates expressions, numbering the variables as it meets them."""

    def __init__(self, symbol: Callable[[Any, int], Any] | None = None) -> None:
        """`symbol(variable, index)` says what stands for a variable; by default, column `index`."""
        self.variables: list[Any] = []
        self._symbol = symbol or (lambda variable, index: NlExpr.var(index))
        self._done: dict[int, Any] = {}
        self._columns: dict[int, int] = {}
        self._alive: list[Any] = []  # an id is unique only while its object lives

    def translate(self, expression: Any) -> Any:
        try:
            try:
                return self._translate(expression)
            except RecursionError:
                return self._translate_from_the_leaves(expression)
        except SpecificationError:
            raise
        except ValueError as error:  # too deep for pounce
            raise SpecificationError(f"An expression cannot be compiled: {error}") from None

    def let_stand_for(self, expression: Any, compiled: Any) -> None:
        """From now on, wherever that very expression is met."""
        self._done[id(expression)] = compiled
        self._alive.append(expression)

    def columns_of(self, variables: Sequence[Any]) -> list[int]:
        """Numbers those that have not been met."""
        return [self._column(variable) for variable in variables]

    def _column(self, variable: Any) -> int:
        column = self._columns.setdefault(id(variable), len(self.variables))
        if column == len(self.variables):
            self.variables.append(variable)
        return column

    def residual(self, constraint: Any) -> Any:
        """Zero where an equality constraint holds."""
        _, body, target = constraint.to_bounded_expression()
        try:
            return self.translate(body) - self.translate(target)
        except SpecificationError as error:
            raise SpecificationError(f"{constraint.name}: {error}") from None

    def _translate(self, node: Any) -> Any:
        kind = type(node)
        if kind in native_numeric_types:
            return float(node)
        result = self._done.get(id(node))
        if result is None:
            operation = _OPERATIONS.get(kind)
            if operation is None:
                result = self._translate_other(node)
            elif len(parts := node.args) != 2:
                result = operation(*map(self._translate, parts))
            elif operation is _sum and type(parts[1]) is nodes.NegationExpression:  # Pyomo's way to subtract
                result = self._translate(parts[0]) - self._translate(parts[1].args[0])
            else:
                result = operation(self._translate(parts[0]), self._translate(parts[1]))
            self._done[id(node)] = result
            self._alive.append(node)
        return result

    def _translate_from_the_leaves(self, expression: Any) -> Any:
        """Slower than recursion, but good for any depth that pounce takes."""
        waiting = [expression]
        while waiting:
            parts = [part for part in waiting[-1].args if has_parts(part) and id(part) not in self._done]
            if parts:
                waiting += parts
            else:
                result = self._translate(waiting.pop())
        return result

    def _translate_other(self, node: Any) -> Any:
        if not hasattr(node, "is_potentially_variable"):
            return float(node)
        if not node.is_potentially_variable():
            return _constant(node)
        if node.is_variable_type():
            return self._symbol(node, self._column(node))
        if node.is_named_expression_type():
            return self._translate(node.expr)
        if isinstance(node, nodes.UnaryFunctionExpression) and hasattr(NlExpr, node.getname()):
            return getattr(as_compiled(self._translate(node.args[0])), node.getname())()
        if isinstance(node, relations.InequalityExpression):
            return _comparison("<" if node.strict else "<=", *map(self._translate, node.args))
        if isinstance(node, nodes.ExternalFunctionExpression):
            cause = f"The ExternalFunction {node.getname()} cannot be compiled."
            raise SpecificationError(f"{cause} {INSTEAD_OF_EXTERNAL}")
        kind = node.getname() if isinstance(node, nodes.NumericExpression) else type(node).__name__
        raise SpecificationError(f"'{kind}' cannot be compiled. Write it smoothly.")


def has_parts(node: Any) -> bool:
    return hasattr(node, "is_expression_type") and node.is_expression_type()


class SparseFunction(ABC):
    """`count` values as a function of a vector, with a Jacobian whose entries stand at `rows` and `columns`."""

    count: int
    rows: np.ndarray
    columns: np.ndarray

    @abstractmethod
    def __call__(self, x: np.ndarray) -> np.ndarray: ...

    @abstractmethod
    def slopes(self, x: np.ndarray) -> np.ndarray:
        """The Jacobian's entries."""

    def jacobian(self, x: np.ndarray) -> csr_matrix:
        return csr_matrix((self.slopes(x), (self.rows, self.columns)), shape=(self.count, len(x)))


class VectorFunction(SparseFunction):
    """Compiled expressions of the first `size` columns."""

    def __init__(self, rows: Sequence[Any], size: int) -> None:
        self.size = max(size, 1)
        self.count = len(rows)
        self._problem = build_nl_problem(self.size, NlExpr.const_(0.0), [as_compiled(row) for row in rows])
        self.rows, self.columns = (np.asarray(index, dtype=int) for index in self._problem.jacobian_structure())

    def __call__(self, x: np.ndarray) -> np.ndarray:
        return self._problem.constraints(x[: self.size]) + 0.0  # never -0.0

    def slopes(self, x: np.ndarray) -> np.ndarray:
        return self._problem.jacobian(x[: self.size])


_ON_FLOATS: dict[type, Callable[..., float]] = {
    nodes.SumExpression: lambda *terms: sum(terms),
    nodes.LinearExpression: lambda *terms: sum(terms),
    nodes.ProductExpression: operator.mul,
    nodes.MonomialTermExpression: operator.mul,
    nodes.DivisionExpression: operator.truediv,
    nodes.PowExpression: math.pow,
    nodes.NegationExpression: operator.neg,
    nodes.AbsExpression: abs,
}


def evaluate(expressions: Sequence[Any]) -> list[float]:
    """Many expressions at the variables' current values: quicker than `value` on each, and NaN instead of an error."""
    done: dict[int, float] = {}

    def number(node: Any) -> float:
        kind = type(node)
        if kind is float:
            return node
        found = done.get(id(node))
        if found is None:
            if operation := _ON_FLOATS.get(kind):
                found = operation(*map(number, node.args))
            elif kind is nodes.UnaryFunctionExpression:
                found = getattr(math, node.getname())(number(node.args[0]))
            elif has_parts(node) and node.is_named_expression_type():
                found = number(node.expr)
            elif hasattr(node, "fixed"):
                found = float(node.value)
            else:
                found = float(node() if callable(node) else node)  # `value` would log what it raises
            done[id(node)] = found
        return found

    try:
        return [number(expression) + 0.0 for expression in expressions]  # never -0.0
    except (ArithmeticError, ValueError, TypeError, RecursionError):  # compiled code carries on past these
        return _evaluate_compiled(expressions)


def _evaluate_compiled(expressions: Sequence[Any]) -> list[float]:
    compiler, rows = Compiler(), []
    for expression in expressions:
        try:
            rows.append(compiler.translate(expression))
        except SpecificationError:
            try:
                rows.append(float(expression()))
            except (ArithmeticError, ValueError, TypeError):
                rows.append(math.nan)
    point = np.array([variable.value for variable in compiler.variables] or [0.0], dtype=float)
    return VectorFunction(rows, len(point))(point).tolist()
