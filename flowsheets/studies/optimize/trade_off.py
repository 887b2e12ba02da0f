"""The designs between the best for one objective and the best for another."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from contextlib import suppress
from functools import partial
from typing import Any

import numpy as np

from flowsheets.studies.optimize.design_space import Goal
from flowsheets.studies.optimize.request import Objective
from flowsheets.studies.optimize.standard_design import SizedDesignSpace
from flowsheets.studies.optimize.whole_counts import round_counts
from property_packages.common.errors import InfeasibleError

_LARGER_AREAS = (1.25, 2.0)
_SKETCHED_TO = 1e-4  # its points are only drawn, and the last digits would take most of a study's time
_SHORT_OF_THE_END = 1e-6  # of the curve; it leaves the first objective room to choose among the second's equals


def points_of(design: SizedDesignSpace) -> list[dict[str, float]]:
    """From the optimum for the first objective. The design's point stays as it is."""
    start, request = design.system.x, design.request
    points = _curve(design) if len(request.objectives) == 2 else _sketch(design) if request.axes else []
    design.system.x = start
    return points


def _sketch(design: SizedDesignSpace) -> list[dict[str, float]]:
    """A train's design of least area, and those of least steam for some larger areas."""
    (area, steam), points = design.request.axes, []

    def is_reached(goal: Goal) -> bool:
        return design.reduced(goal, design.decisions).solve(tolerance=_SKETCHED_TO).feasible

    if is_reached(Goal(area)):
        points.append(design.measured() | design.decided())
        for factor in _LARGER_AREAS:
            if is_reached(Goal(steam, area, factor * points[0][area.result])):
                points.append(design.measured() | design.decided())
    return points


def _curve(design: SizedDesignSpace) -> list[dict[str, float]]:
    """The best of the first objective, with the second held in equal steps from its own best to its value here."""
    first, second = design.request.objectives
    points: list[dict[str, float]] = []
    start, worst = design.system.x, design.measured()[second.result]
    ends = []
    for number in range(design.request.starts):
        design.go_to_start(number)
        if design.minimize(Goal(second), design.decisions).feasible:
            ends.append((design.score(second), design.system.x))
    design.system.x = min(ends, key=lambda end: end[0], default=(0.0, start))[1]
    best = design.measured()[second.result]
    for share in np.linspace(_SHORT_OF_THE_END, 1, design.request.points)[:-1].tolist():
        goal, before = Goal(first, second, best + share * (worst - best)), design.system.x
        if not design.minimize(goal, design.decisions).feasible:
            design.system.x = before
            continue
        exact = design.system.x
        with suppress(InfeasibleError):
            aim = goal if points else Goal(second)
            points.append(design.in_standard_sizes(aim, False, partial(_whole_point, design, aim)))
        design.system.x = exact
    return points


def _whole_point(design: SizedDesignSpace, goal: Goal) -> dict[str, float]:
    if design.counts and not design.rounds_together:
        round_counts(design, goal, search=False)
    design.simulator.read()  # which refuses an unphysical point
    return design.measured() | design.decided()


def front_of(points: Iterable[dict[str, Any]], axes: Sequence[Objective]) -> list[dict[str, Any]]:
    """Those for which no other is better in both, in the order of the first."""

    def scores(point: dict[str, Any]) -> list[float]:
        return [axis.sign * point[axis.result] for axis in axes]

    front: list[dict[str, Any]] = []
    for point in sorted(points, key=scores):
        if not front or scores(point)[1] < (last := scores(front[-1])[1]) - 1e-6 * abs(last):
            front.append(point)
    return front
