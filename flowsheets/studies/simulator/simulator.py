"""A square model, compiled once, and solved again for other inputs."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property
from typing import Any, TypeAlias

import numpy as np

from condunits.core.limits import has_several_roots, single_root_of
from condunits.core.start.causes import NotFound, Obstacle
from condunits.core.start.cold_start import ColdStart
from condunits.core.start.paths import Margins, Path
from condunits.core.start.specified import Specified
from condunits.hardware.as_built import next_whole
from condunits.numerics.equations import EquationSystem
from condunits.numerics.newton import continuation
from condunits.numerics.repeats import Patterns
from flowsheets.case.keys import SOLVE, entries_of
from flowsheets.case.problem import Problem
from flowsheets.studies.simulator.obstacles import Obstacles
from flowsheets.studies.simulator.outputs import Outputs
from flowsheets.studies.simulator.readings import Reading, Readings, varying
from flowsheets.studies.simulator.warm_start import WarmStart
from property_packages.common.errors import InfeasibleError

Values: TypeAlias = Mapping[str, Any]
"""For each input, one number for all of its variables, or a list with one for each."""


class Simulator:
    """`inputs` are groups of the problem's fixed variables, and `results` what is to be read, both by name.

    Call `solve` first. The present point is `system.x`, and `solution` is the last that was kept.
    """

    def __init__(
        self,
        problem: Problem,
        inputs: Mapping[str, Sequence[Any]] | None = None,
        results: Mapping[str, Any] | None = None,
        patterns: Patterns | None = None,
    ) -> None:
        self.problem, self.inputs, self._results = problem, dict(inputs or {}), dict(results or {})
        self._patterns = {} if patterns is None else patterns
        self._start: ColdStart | None = problem.cold_start(self._patterns)
        self.has_several_roots = has_several_roots(problem.model)
        self.solution: np.ndarray | None = None
        self._use(self._start.system)

    def _use(self, system: EquationSystem) -> None:
        self.system = system
        self._columns = {name: system.columns_of(variables) for name, variables in self.inputs.items()}
        self._places = [column for columns in self._columns.values() for column in columns]
        bounds = np.array([system.variables[place].bounds for place in self._places], dtype=float).reshape(-1, 2)
        self._lowest, self._highest = np.nan_to_num(bounds[:, 0], nan=-np.inf), np.nan_to_num(bounds[:, 1], nan=np.inf)
        self._specified = system.x.copy()
        self._readings: Readings | None = None
        for compiled in ("_differentiable", "_obstacles", "_margins"):
            vars(self).pop(compiled, None)

    # Solving

    def solve(self, near: Simulator | Mapping[str, float] | None = None) -> None:
        """As `run` does, unless the solution of a model that is `near` this one, or its values by name, lead to one.

        Raises InfeasibleError, with the reason, if no physical solution is found.
        """
        assert self._start
        numbers = near._by_name(near.solution) if isinstance(near, Simulator) else near
        if numbers is None or not self._start.follow_from_guess(self._point_like(numbers)):
            self.problem.solve(self._start)
        self._start = None
        self._begin_here()

    def compile_again(self) -> None:
        """After the model's constraints have changed, or which variables are fixed. Its values must be a solution."""
        self._use(EquationSystem(self.problem.model, patterns=self._patterns))
        self._readings = self._compiled_readings()  # now, so that points from other processes have the same length
        self._begin_here()

    def _begin_here(self) -> None:
        self.solution, self._warm_start = self.system.x, WarmStart(self.system, self._places)

    def is_built_for(self, values: Values) -> bool:
        """Whether these values of the case's keys would build the same model, with other numbers in its inputs."""
        given, built_in = self.problem.specification, self.problem.built_in
        return all(
            value == given[key] or (key in self.inputs and key not in built_in and _shape(value) == _shape(given[key]))
            for key, value in values.items()
        )

    def _point(self, values: Values) -> np.ndarray:
        point = []
        for name, columns in self._columns.items():
            if isinstance(value := values[name], list):
                point += [number for number in entries_of(value) if number != SOLVE]
            else:
                point += [value] * len(columns)
        return np.array(point, dtype=float)

    def is_within_bounds(self, values: Values) -> bool:
        """What a value outside its variable's bounds means is for a cold start to say."""
        return self._is_within_bounds(self._point(values))

    def _is_within_bounds(self, point: np.ndarray) -> bool:
        return bool(((self._lowest <= point) & (point <= self._highest)).all())

    def move_to(self, values: Values) -> bool:
        """From the nearest solutions that were kept. If it fails, the point stays where it was."""
        if self.solution is None or not self._is_within_bounds(point := self._point(values)):
            return False
        with np.errstate(all="ignore"):
            x = self._warm_start.solve(point) if self._places else self.solution
            x = None if x is None else self._with_whole_counts(self.system.extended(x))
        if x is not None:
            self.system.x = x
        return x is not None

    def _with_whole_counts(self, x: np.ndarray) -> np.ndarray | None:
        """A plant that is sized anew has other counts in its scenarios."""
        if not self.problem.rounded:
            return x
        whole, exact = (self.system.columns_of(each) for each in zip(*self.problem.rounded, strict=True))
        if (x[whole] == (counts := np.array([*map(next_whole, x[exact])]))).all():
            return x
        x, arrived = continuation(self.system, x, whole, counts, 0.01)
        return x if arrived else None

    def follow(self, values: Values) -> None:
        """From `solution`, in steps as short as need be. Raises InfeasibleError if that does not lead there."""
        assert self.solution is not None
        start, target = self.system.extended(self.solution), self._point(values)
        with np.errstate(all="ignore"):
            self.system.x, arrived = continuation(self.system, start, self._places, target, 0.01)
            if not (arrived and self._margins.is_physical(self.system.x)):
                self._follow_to_an_obstacle(start, target)

    @cached_property
    def _margins(self) -> Margins:
        return Margins(self.system, [limit for limit in self.problem.all_limits() if limit.fatal])

    def _follow_to_an_obstacle(self, start: np.ndarray, target: np.ndarray) -> None:
        margins, moved = self._margins, np.flatnonzero(start[self._places] != target)
        self.system.x, whole = self.system.extended(start), self.system.extended(start)
        whole[self._places] = target
        columns = [self._places[index] for index in moved]
        path = Path(self.system, margins, Specified("the inputs", self.system.variables[columns[0]], columns), whole)
        if not path.arrived:
            obstacle = path.obstacle([])
            raise (NotFound([]) if obstacle is None else Obstacle(obstacle.met)).error()

    def keep(self, x: np.ndarray | None = None) -> None:
        """Offer a solution, by default the present one, as a start for later points."""
        self.solution = self.system.x if x is None else x
        self._warm_start.remember(self.solution)

    def take_point_of(self, twin: Simulator) -> None:
        """Move to the point of another that is built for the same values."""
        self.system.x = self._point_like(twin._by_name(twin.system.x))

    def _by_name(self, x: Any) -> dict[str, float]:
        return {each.name: number for each, number in zip(self.system.variables, x, strict=False)}

    def _point_like(self, numbers: Mapping[str, float]) -> np.ndarray:
        here = zip(self.system.variables, self.system.x, strict=True)
        return np.array([numbers.get(variable.name, own) for variable, own in here])

    # The present point

    def _compiled_readings(self) -> Readings:
        return Readings(self.system, self._results, self.problem.all_limits(), single_root_of(self.problem.model))

    def read(self) -> Reading:
        """Raises InfeasibleError if the point is unphysical."""
        self._readings = self._readings or self._compiled_readings()
        results, warnings, is_in_doubt = self._readings.at(self.system.x)
        return Reading(results, self.problem.warnings + warnings, is_in_doubt or self.has_several_roots)

    def outputs(self, results: Sequence[Any]) -> Outputs:
        """Any other results, as functions of a point."""
        return Outputs(self.system, results)

    @cached_property
    def _differentiable(self) -> tuple[list[str], Outputs]:
        results = varying(self._results)
        return list(results), self.outputs(list(results.values()))

    def slopes(self, groups: Sequence[Sequence[Any]]) -> dict[str, np.ndarray]:
        """Exact derivatives of each result that is no constant, by groups of fixed variables that move as one."""
        names, outputs = self._differentiable
        if not (names and groups):
            return {}
        columns = self.system.columns_of([variable for group in groups for variable in group])
        by_variable = outputs.jacobian(self.system.x) @ self.system.tangents(columns)
        by_group = np.add.reduceat(by_variable, np.cumsum([0, *map(len, groups[:-1])]), axis=1)
        return dict(zip(names, by_group, strict=True))

    # Why there is no solution

    @cached_property
    def _obstacles(self) -> Obstacles:
        return Obstacles(self.problem, self.system, self._specified, self._columns)

    def solve_elsewhere(self, trials: Iterable[Mapping[str, float]]) -> None:
        """After `solve` has failed: find a solution for an easier specification, from which `reason` can set out."""
        assert self._start
        easier = self._start.easier
        for trial in trials if easier is None else ():
            pairs = [(variable, number) for name, number in trial.items() for variable in self.inputs[name]]
            is_new = any(variable.value != number for variable, number in pairs)
            if is_new and (easier := self._start.solution_with(*zip(*pairs, strict=True))) is not None:
                break
        self._start, self.system.x = None, self.system.extended(self._specified)
        self._obstacles.start, self._obstacles.is_own_point_refused = easier, True

    def reason(self, values: Values) -> InfeasibleError | None:
        """Why a point that `move_to` has not reached has no solution, if that is plain without a cold start."""
        if self.has_several_roots or not self.is_within_bounds(values):
            return None
        if self.solution is not None:
            self._obstacles.start = self.solution
        return self._obstacles.reason(values)

    def is_behind_a_wall(self, values: Values) -> bool:
        """Whether an earlier point's reason is likely to hold for this one."""
        return "_obstacles" in vars(self) and self._obstacles.is_behind_a_wall(values)

    def distrust_walls(self) -> None:
        self._obstacles.distrust()


def _shape(value: object) -> object:
    """A key's value, with `float` for each number that a variable would hold."""
    if isinstance(value, tuple):  # a point of a curve, whose place is built in
        return value[0]
    if isinstance(value, list):
        return [*map(_shape, value)]
    return float if isinstance(value, float) else value
