"""Optimisation in the space of the decisions, on a model's own constraints and their exact derivatives.

Each trial is a converged flowsheet. A plant has a few decisions and thousands of equations, with sharp turns where a
feed starts to flash, and this is quicker and surer there than an interior-point method on all variables at once.
"""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import Any, Protocol

import numpy as np
from scipy.optimize import minimize, nnls
from scipy.sparse import identity

from condunits.numerics.equations import EquationSystem
from condunits.numerics.newton import STEP_TOLERANCE, move_to, moved

BINDING_SLACK = 1e-6
VIOLATION = 1e-8
_REACH = 0.7  # how far a decision's logarithm may move in one round
_CURVATURE = 20  # scaling the objective up stands for a first guess at its curvature, which is slight
_STATIONARY = 2e-4
_UNSOLVED, _HUGE = 1e3, 1e30
_FAR_OUTSIDE, _NO_PROGRESS = 1e-3, 1e-3  # a violation, and the share of it that a step must remove
_ACCURACY = 1e-3  # of a trial, over the square of its distance from the last accepted point


class Differentiable(Protocol):
    count: int

    def __call__(self, x: np.ndarray) -> np.ndarray: ...

    def jacobian(self, x: np.ndarray) -> Any: ...


@dataclass(frozen=True)
class Decision:
    """A fixed variable's place in `x`. It moves on the scale of ln(value + `offset`)."""

    column: int
    lower: float = 0.0
    upper: float = np.inf
    offset: float = 0.0


@dataclass(frozen=True)
class Optimum:
    """`prices` are the objective's fall per unit that each slack is relaxed."""

    feasible: bool
    stationary: bool
    slacks: np.ndarray
    prices: np.ndarray


class _StalledError(Exception):
    """The steps no longer lessen a large violation, which SLSQP would take hundreds of trials to accept."""


def _violation(slacks: np.ndarray) -> float:
    return float(np.maximum(-slacks, 0).sum())


class ReducedProblem:
    """`matrix` times the outputs, plus `constant`, is the objective followed by the slacks, all near one in size."""

    def __init__(
        self,
        system: EquationSystem,
        decisions: Sequence[Decision],
        outputs: Differentiable,
        matrix: Any = None,
        constant: np.ndarray | None = None,
    ) -> None:
        self.system, self.outputs = system, outputs
        self.columns = [decision.column for decision in decisions]
        self.offsets = np.array([decision.offset for decision in decisions])
        with np.errstate(divide="ignore"):
            self.lower = np.log(np.array([decision.lower for decision in decisions]) + self.offsets)
            self.upper = np.log(np.array([decision.upper for decision in decisions]) + self.offsets)
        self._matrix = identity(outputs.count, format="csr") if matrix is None else matrix
        self._constant = np.zeros(self._matrix.shape[0]) if constant is None else constant
        self._accepted = system.x  # a trial that the line search rejected may be no place to return to
        self._tangents: np.ndarray | None = None  # there
        self._tolerance = VIOLATION
        self._values_at: tuple[bytes | None, np.ndarray] = (None, self._constant)
        self._slopes_at: tuple[bytes | None, np.ndarray] = (None, self._constant)

    @property
    def _least_gain(self) -> float:
        return 1e-10 if self._tolerance <= VIOLATION else self._tolerance

    def _here(self) -> np.ndarray:
        return np.log(self.system.x[self.columns] + self.offsets)

    def _arranged(self) -> np.ndarray:
        outputs = np.clip(self.outputs(self.system.x), -_HUGE, _HUGE)  # a rule may have infinite room
        return self._matrix @ outputs + self._constant

    def _values(self, point: np.ndarray) -> np.ndarray:
        if self._values_at[0] != point.tobytes():
            solved = self._move(point)
            values = self._arranged()
            if not (solved and np.isfinite(values).all()):  # the line search steps back from this
                self.system.x, values = self._accepted, np.append(_UNSOLVED, np.full(len(values) - 1, -1.0))
            self._values_at = (point.tobytes(), values)
        return self._values_at[1]

    def _move(self, point: np.ndarray) -> bool:
        """Along the tangent at the accepted point. A far trial only steers the search, so it need not be exact."""
        system, targets = self.system, np.exp(point) - self.offsets
        if self._tangents is None:
            return move_to(system, self.columns, targets)
        system.x, there = self._accepted, self._accepted[self.columns] + self.offsets
        change = point - np.log(there)
        guess = moved(system, system.x, (self._tangents @ (there * change))[system.free] / system.sizes)
        tolerance = max(_ACCURACY * np.abs(change).max() ** 2, STEP_TOLERANCE)
        return move_to(system, self.columns, targets, guess=guess, tolerance=tolerance)

    def _slopes(self, point: np.ndarray) -> np.ndarray:
        if self._slopes_at[0] != point.tobytes():
            self._values(point)
            self._accepted, self._tangents = self.system.x, np.nan_to_num(self.system.tangents(self.columns))
            slopes = self._matrix @ (self.outputs.jacobian(self.system.x) @ self._tangents) * np.exp(self._here())
            self._slopes_at = (point.tobytes(), np.nan_to_num(slopes))
        return self._slopes_at[1]

    def linearized(self) -> tuple[np.ndarray, np.ndarray]:
        """The objective and the slacks at the system's point, and their derivatives on the decisions' scales."""
        slopes = self.outputs.jacobian(self.system.x) @ self.system.tangents(self.columns)
        return self._arranged(), np.nan_to_num(self._matrix @ slopes * np.exp(self._here()))

    def solve(self, rounds: int = 25, iterations: int = 40, tolerance: float = VIOLATION) -> Optimum:
        """Minimise from the system's point, which must be a solution, and leave the last one there.

        `tolerance` is for the slacks, and for the objective's last gain.
        """
        self._tolerance = tolerance
        if not self.columns:
            slacks = self._values(self._here())[1:]
            return Optimum(bool(slacks.min(initial=0) > -VIOLATION), True, slacks, 0 * slacks)
        start = self._values(self._here())
        # From far outside, a first round that gains nothing is the last.
        merit = start[0] + 1e2 * _violation(start[1:]) if _violation(start[1:]) > _FAR_OUTSIDE else np.inf
        for _ in range(rounds):
            optimum = self._round(iterations)
            violation = _violation(optimum.slacks)
            previous, merit = merit, self._values(self._here())[0] + 1e2 * violation
            least_gain = 1e2 * _NO_PROGRESS * violation if violation > _FAR_OUTSIDE else self._least_gain
            if (optimum.feasible and optimum.stationary) or merit > previous - least_gain:
                break
        return optimum

    def _round(self, iterations: int) -> Optimum:
        start, visited = self._here(), []
        box = np.array([np.maximum(self.lower, start - _REACH), np.minimum(self.upper, start + _REACH)])

        def gradient(point: np.ndarray) -> np.ndarray:
            visited.append(_violation(self._values(point)[1:]))
            slopes, recent = self._slopes(point), visited[-3:]
            if len(recent) == 3 and min(recent) > _FAR_OUTSIDE and np.ptp(recent) < _NO_PROGRESS * min(recent):
                raise _StalledError
            return _CURVATURE * slopes[0]

        with suppress(_StalledError):
            found = minimize(
                lambda point: _CURVATURE * self._values(point)[0],
                np.clip(start, *box),
                jac=gradient,
                bounds=box.T,
                constraints={
                    "type": "ineq",
                    "fun": lambda point: self._values(point)[1:],
                    "jac": lambda point: self._slopes(point)[1:],
                },
                method="SLSQP",
                options={"ftol": self._least_gain, "maxiter": iterations},
            )
            self._values(found.x)
        if move_to(self.system, self.columns, self.system.x[self.columns]):  # now to full accuracy
            self._values_at = (self._here().tobytes(), self._arranged())
        return self._assess(self._here())

    def _assess(self, point: np.ndarray) -> Optimum:
        """The first-order conditions: the objective's gradient must be a positive sum of the binding ones'."""
        slacks, slopes = self._values(point)[1:], self._slopes(point)
        binding, one = np.flatnonzero(slacks < max(BINDING_SLACK, self._tolerance)), np.eye(len(point))
        at_bounds = (one[point < self.lower + BINDING_SLACK], -one[point > self.upper - BINDING_SLACK])
        # A bound that a slack states as well should leave the price to the slack, so it is made the dearer to use.
        normals = np.vstack([slopes[1:][binding], *(1e-6 * rows for rows in at_bounds), np.zeros(len(point))])
        weights, remainder = nnls(normals.T, slopes[0], maxiter=100 * len(normals))
        prices = np.zeros(len(slacks))
        prices[binding] = weights[: len(binding)]
        is_stationary = remainder < _STATIONARY * (self._tolerance / VIOLATION) ** 0.5
        return Optimum(bool(slacks.min(initial=0) > -self._tolerance), bool(is_stationary), slacks, prices)
