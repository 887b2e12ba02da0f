"""A block's equality constraints, compiled once, as a function of a vector."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
from pyomo.environ import Constraint
from scipy.sparse import coo_matrix, csc_matrix
from scipy.sparse.linalg import splu

from condunits.numerics.compiler import Compiler, SparseFunction, VectorFunction
from condunits.numerics.repeats import Patterns, Residuals
from property_packages.common.errors import SpecificationError
from property_packages.common.scaling import Magnitudes


class Linearization:
    """The factorised Jacobian in the free variables. Its steps are relative to their magnitudes, `sizes`.

    `places` says where each variable's column stands in a `matrix` that is already in a good order.
    """

    def __init__(self, matrix: csc_matrix, row_sizes: np.ndarray, sizes: np.ndarray, places: np.ndarray | None) -> None:
        self.row_sizes, self.sizes, self._places = row_sizes, sizes, places
        # These matrices have no dense parts, and the search for them would take most of the time.
        self._factors = splu(matrix, "COLAMD" if places is None else "NATURAL", relax=1, panel_size=1)

    @property
    def good_places(self) -> np.ndarray:
        """An order of the columns that keeps the factors sparse."""
        return self._factors.perm_c.copy() if self._places is None else self._places

    def step(self, residual: np.ndarray) -> np.ndarray:
        """The relative step that would cancel `residual`."""
        step = self._factors.solve(-(residual.T / self.row_sizes).T)
        return step if self._places is None else step[self._places]


def equalities_of(block: Any) -> list[Any]:
    return [each for each in block.component_data_objects(Constraint, active=True, descend_into=True) if each.equality]


class EquationSystem:
    """The active equalities of a block, or a list of them with `stand_ins`: expressions that are to be zero.

    `x` holds every variable, fixed ones too, so a specification can be changed there without compiling again.
    Systems that are given the same `patterns` compile a repeated block once between them.
    """

    def __init__(self, source: Any, stand_ins: Sequence[Any] = (), patterns: Patterns | None = None) -> None:
        self._compiler = Compiler()
        self.constraints = source if isinstance(source, list) else equalities_of(source)
        self.stand_ins = stand_ins
        self.residuals = Residuals(self._compiler, self.constraints, stand_ins, patterns)
        self.variables = self._compiler.variables
        self._in_constraints = len(self.variables)
        self._ordered_for: np.ndarray | None = None
        self._magnitudes = Magnitudes(self.variables)
        self.read()

    def read(self, unknowns: Iterable[Any] | None = None) -> None:
        """Take values and bounds from the Pyomo variables. The free ones are `unknowns`, or else those not fixed."""
        if empty := [variable.name for variable in self.variables if variable.fixed and variable.value is None]:
            raise SpecificationError(f"{empty[0]} is fixed, but has no value. Fix it at one.")
        self.x = np.array([variable.value or 0.0 for variable in self.variables], dtype=float)
        used = self.variables[: self._in_constraints]
        chosen = {id(each) for each in ([each for each in used if not each.fixed] if unknowns is None else unknowns)}
        self.free = np.flatnonzero([id(variable) in chosen for variable in used])
        bounds = np.array([self.variables[i].bounds for i in self.free], dtype=float).reshape(-1, 2)
        self.lower = np.nan_to_num(bounds[:, 0], nan=-np.inf, neginf=-np.inf)
        self.upper = np.nan_to_num(bounds[:, 1], nan=np.inf, posinf=np.inf)
        self.rescale(self.x)
        self.latest: Linearization | None = None
        """The last one made, which may serve for a point nearby."""
        if self._ordered_for is None or not np.array_equal(self.free, self._ordered_for):
            self._order_columns(None)

    def _order_columns(self, places: np.ndarray | None) -> None:
        """Lay the Jacobian's entries out by columns, with each free variable's at its place."""
        self._ordered_for, self._places = self.free, places
        position = np.full(len(self.x), -1)
        position[self.free] = np.arange(len(self.free))
        kept = np.flatnonzero(position[self.residuals.columns] >= 0)
        rows, columns = self.residuals.rows[kept], position[self.residuals.columns[kept]]
        placed = columns if places is None else places[columns]
        order = np.lexsort((rows, placed))
        self._entries, self._rows, self._columns = kept[order], rows[order].astype(np.int32), columns[order]
        self._starts = np.searchsorted(placed[order], np.arange(len(self.free) + 1)).astype(np.int32)

    def rescale(self, x: np.ndarray) -> None:
        """Measure steps and tolerances against the variables' sizes at `x`."""
        self.sizes = self._magnitudes(x[: self._in_constraints])[self.free]

    def write(self) -> None:
        """Put `x` into the Pyomo variables."""
        for variable, number in zip(self.variables, (self.x + 0.0).tolist(), strict=True):  # never -0.0
            variable.set_value(number, skip_validation=True)

    @property
    def degrees_of_freedom(self) -> int:
        return len(self.free) - self.residuals.count

    def columns_of(self, variables: Sequence[Any]) -> list[int]:
        """Where these variables stand in `x`."""
        columns = self._compiler.columns_of(variables)
        self._take_new_variables()
        return columns

    def function_of(self, expressions: Iterable[Any]) -> VectorFunction:
        """More expressions of the same `x`, such as results."""
        rows = [self._compiler.translate(expression) for expression in expressions]
        self._take_new_variables()
        return VectorFunction(rows, len(self.x))

    def _take_new_variables(self) -> None:
        self.x = np.append(self.x, np.array([v.value for v in self.variables[len(self.x) :]], dtype=float))

    def extended(self, x: np.ndarray) -> np.ndarray:
        """An earlier point, with the variables that have been met since."""
        return np.concatenate([x, self.x[len(x) :]])

    def scaled_slopes(self, x: np.ndarray, slopes: np.ndarray | None = None) -> tuple[np.ndarray, np.ndarray]:
        """The Jacobian's entries for relative steps in the free variables, and the size of each row."""
        scaled = (self.residuals.slopes(x) if slopes is None else slopes)[self._entries] * self.sizes[self._columns]
        return scaled, np.bincount(self._rows, np.abs(scaled), self.residuals.count)

    def linearize(self, x: np.ndarray, slopes: np.ndarray | None = None) -> Linearization | None:
        """None where the Jacobian is singular or not finite. `slopes` are the residuals' at `x`, if they are known."""
        scaled, row_sizes = self.scaled_slopes(x, slopes)
        if not (np.isfinite(row_sizes).all() and row_sizes.all()):
            return None
        shape = (len(row_sizes), len(self.free))
        try:
            matrix = csc_matrix((scaled / row_sizes[self._rows], self._rows, self._starts), shape=shape)
            self.latest = Linearization(matrix, row_sizes, self.sizes, self._places)
        except RuntimeError:
            return None
        if self._places is None:
            self._order_columns(self.latest.good_places)
        return self.latest

    def tangents(self, columns: Sequence[int]) -> np.ndarray:
        """Exact derivatives of all of `x` by the fixed variables in `columns`, with the constraints kept."""
        self.rescale(self.x)
        slopes, tangents = self.residuals.slopes(self.x), np.zeros((len(self.x), len(columns)))
        linear = self.linearize(self.x, slopes)
        if linear is None:
            return tangents + np.nan
        tangents[columns, np.arange(len(columns))] = 1.0
        jacobian = coo_matrix((slopes, (self.residuals.rows, self.residuals.columns)), (len(self.free), len(self.x)))
        tangents[self.free] = linear.step(jacobian @ tangents) * self.sizes[:, None]
        return tangents

    def sensitivities(self, outputs: SparseFunction, columns: Sequence[int]) -> np.ndarray:
        """The same for `outputs`."""
        return outputs.jacobian(self.x) @ self.tangents(columns)
