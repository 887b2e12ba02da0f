"""Why a point has no solution, from the compiled equations and without a cold run.

A solved point is moved towards it by one key, until a limit is met. That wall explains every point further on, unless
the equations have a physical solution there after all.
"""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from condunits.core.start.causes import Obstacle
from condunits.core.start.paths import Margins, Path
from condunits.core.start.specified import Specified, specified_in
from condunits.numerics.equations import EquationSystem
from condunits.numerics.newton import continuation, solved_nearby
from flowsheets.case.problem import Problem
from property_packages.common.errors import InfeasibleError

_WALLS_KEPT = 64
_COLD_RUN_EVERY = 8.0  # times the distance from a wall
_NEWTON_EVERY = 2.0


@dataclass
class _Wall:
    """The path ends at `x`, where `followed` would have to go further in `direction`."""

    followed: Specified
    direction: float
    x: np.ndarray
    obstacle: Obstacle
    beyond: np.ndarray
    """The last solution of the equations behind it, though not a physical one."""
    stages: list[np.ndarray]
    """Solutions on the path, which close in on it."""
    diverged: set[int] = field(default_factory=set)

    def distance(self, target: np.ndarray) -> float:
        at = self.x[self.followed.columns[0]]
        return float((target[self.followed.columns[0]] - at) * self.direction / (abs(at) or 1.0))

    def reach(self, target: np.ndarray) -> tuple[str, float, int]:
        """The same for the points that one cold run checks."""
        times = math.log(max(self.distance(target), 1e-3)) / math.log(_COLD_RUN_EVERY)
        return self.followed.name, self.direction, math.floor(times)


class Obstacles:
    """`specified` is the system's `x` with the case's own fixed values, and `columns` are each varied key's there."""

    def __init__(
        self, problem: Problem, system: EquationSystem, specified: np.ndarray, columns: Mapping[str, Sequence[int]]
    ) -> None:
        self._system, self._columns = system, columns
        self._margins = Margins(system, [limit for limit in problem.all_limits() if limit.fatal])
        self._specified = system.extended(specified)
        self._everything = specified_in(system, problem.keys_by_variable())
        known = [followed.columns for followed in self._everything]
        varied = [
            Specified(key, system.variables[places[0]], list(places))
            for key, places in columns.items()
            if places not in known
        ]
        self._movable = [*self._everything, *varied]
        self._fixed = np.array(sorted({column for followed in self._movable for column in followed.columns}), dtype=int)
        self._walls: list[_Wall] = []
        self._checked: set[tuple[str, float, int]] = set()
        self._is_trusted = True
        self.start: np.ndarray | None = None
        """A physical solution, for any values of the keys."""
        self.is_own_point_refused = False
        """Whether a cold run has failed at `specified`."""

    def _target(self, values: Mapping[str, float]) -> np.ndarray:
        target = self._specified.copy()
        for key, columns in self._columns.items():
            target[columns] = values[key]
        return target

    def _differing(self, x: np.ndarray, target: np.ndarray) -> set[int]:
        return set(self._fixed[x[self._fixed] != target[self._fixed]].tolist())

    def _known_wall(self, target: np.ndarray) -> _Wall | None:
        for wall in reversed(self._walls):
            if wall.distance(target) > 0 and self._differing(wall.x, target) <= set(wall.followed.columns):
                return wall
        return None

    def is_behind_a_wall(self, values: Mapping[str, float]) -> bool:
        return bool(self._walls) and self._is_trusted and self._known_wall(self._target(values)) is not None

    def distrust(self) -> None:
        """A cold run has solved a point behind a wall."""
        self._is_trusted = False

    def reason(self, values: Mapping[str, float]) -> InfeasibleError | None:
        """None if there may be a solution, or if it is time for a cold run to check the walls."""
        if self.start is None or not self._is_trusted:
            return None
        target = self._target(values)
        with np.errstate(all="ignore"):
            wall = self._known_wall(target) or self._new_wall(target)
            return wall.obstacle.error() if wall and self._rules_out(wall, target) else None

    def _new_wall(self, target: np.ndarray) -> _Wall | None:
        system = self._system
        for followed, near, start, gap in self._approaches(target):
            others = sorted(self._differing(near, target) - set(followed.columns))
            system.x, arrived = continuation(system, near, others, target[others], 0.6, self._margins.is_physical)
            if not arrived:
                continue
            path = Path(system, self._margins, followed, target, start, gap)
            if path.arrived or not (obstacle := path.obstacle(self._everything)):
                return None
            stages = path.stages if start is None else [start, *path.stages]
            self._walls = [
                *self._walls[1 - _WALLS_KEPT :],
                _Wall(followed, path.direction, path.end, obstacle, path.end, stages),
            ]
            return self._walls[-1]
        return None

    def _approaches(self, target: np.ndarray) -> Iterator[tuple[Specified, np.ndarray, np.ndarray | None, float]]:
        """What to follow, from which solution, and `Path`'s start and gap. A wall is likely to be near the last."""
        if self._walls and (wall := self._walls[-1]).distance(target) > 0:
            column = wall.followed.columns[0]
            least = 1e-4 * abs(target[column] - wall.stages[0][column])
            for near in wall.stages[:-4:-2]:
                yield wall.followed, near, wall.stages[0], max(abs(wall.x[column] - near[column]), 4 * least)
        assert self.start is not None
        start = self._system.extended(self.start)
        differing, last = self._differing(start, target), self._walls[-1].followed if self._walls else None
        for followed in sorted(self._movable, key=lambda followed: followed is not last):
            if differing & set(followed.columns):
                yield followed, start, None, np.inf

    def _rules_out(self, wall: _Wall, target: np.ndarray) -> bool:
        distance = math.log(max(wall.distance(target), 1e-3))
        stretch = math.floor(distance / math.log(_NEWTON_EVERY))
        if stretch not in wall.diverged:
            guess = wall.beyond.copy()
            guess[wall.followed.columns] = target[wall.followed.columns]
            if (found := solved_nearby(self._system, guess)) is not None:
                wall.beyond = found
                return not self._margins.is_physical(found)
            wall.diverged.add(stretch)
        # That Newton's method fails proves less, so now and then a cold run has the last word.
        if self.is_own_point_refused and self._known_wall(self._specified) is wall:
            self._checked.add(wall.reach(self._specified))
        is_checked = wall.reach(target) in self._checked
        self._checked.add(wall.reach(target))
        return is_checked
