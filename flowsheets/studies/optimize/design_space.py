"""What an optimiser needs of one candidate, beside its simulator: decisions, objectives and restrictions."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from pyomo.environ import ConstraintList
from scipy.sparse import csr_matrix

from condunits.numerics.newton import continuation
from condunits.numerics.reduced_space import BINDING_SLACK, Decision, Optimum, ReducedProblem
from condunits.numerics.repeats import Patterns
from flowsheets.case.conditions.governing import short_name
from flowsheets.case.keys import Written, as_list
from flowsheets.case.model import Case
from flowsheets.case.run import build_problem
from flowsheets.case.shown_units import Units
from flowsheets.studies.optimize import restrictions
from flowsheets.studies.optimize.request import Objective, Request, Varied, spread
from flowsheets.studies.optimize.restrictions import Restriction
from flowsheets.studies.parameters import variables_by_place
from flowsheets.studies.simulator.simulator import Simulator
from property_packages.common.errors import InfeasibleError, SpecificationError

_MOST_NAMED = 6


@dataclass(frozen=True, eq=False)
class Moving:
    """A fixed variable that is a decision. `place` is its value's in the key's list, if the key has one."""

    varied: Varied
    variable: Any
    place: int | None = None

    @property
    def name(self) -> str:
        key = self.varied.parameter.key
        return key if self.place is None else f"{key}[{self.place + 1}]"


@dataclass(frozen=True)
class Goal:
    """The best of an objective, with another result no worse than its `cap`, if there is one."""

    objective: Objective
    capped: Objective | None = None
    cap: float = 0.0


class DesignSpace:
    """It starts from the case as `run` solves it. Methods leave their point in `system.x`."""

    rounds_together = False
    """Whether the whole numbers go up and down as one."""

    def __init__(self, request: Request, case: Case, patterns: Patterns | None = None) -> None:
        self.request, self.case = request, case
        self.problem = problem = build_problem(case)
        self.goal, model = Goal(request.objectives[0]), case.definition
        self.measures = self._measures()
        limits = [each for limit in request.limits for each in restrictions.on_result(problem, limit, model)]
        self.moving = [each for varied in request.varied for each in self._behind(varied)]
        self.simulator = Simulator(problem, patterns=patterns)
        self.simulator.solve()
        bounds = [end for each in self.moving for end in restrictions.bounds_of(each.varied, each.name, each.variable)]
        required = restrictions.within(problem.requirements)
        self._physical = restrictions.clear_of(
            [*self._fatal_limits(), *problem.foreign_bounds(self.simulator.system.variables)]
        )
        rules = restrictions.build_rules(problem.all_limits()) if request.keeps_build_rules else []
        self.restrictions = [*self._own_restrictions(), *limits, *bounds, *required, *rules, *self._physical]
        self.left_out: frozenset[int] = frozenset()
        """The rules of construction that are not kept."""
        self._free_the_decisions()
        self.compile()
        self.origin = self.system.x
        self._sizes = {name: self._size_of(name, now) for name, now in self.measured().items()}

    def _measures(self) -> dict[str, Any]:
        found = {}
        for name in (objective.result for objective in self.request.objectives):
            chosen = restrictions.smooth_results(self.problem, name, "optimize.objective")
            if len(chosen) > 1:
                raise SpecificationError(
                    f"optimize.objective: '{name}' stands for {len(chosen)} results. Name one, such as {min(chosen)}."
                )
            (found[name],) = chosen.values()
        return found

    def _size_of(self, name: str, now: float) -> float:
        is_temperature = Units(self.case.definition.shown_units)[name].symbol == "°C"
        return restrictions.TEMPERATURE_SIZE if is_temperature else abs(now) or 1.0

    def _behind(self, varied: Varied) -> list[Moving]:
        """A list's values move one by one. One value for several variables moves the first, and the rest follow."""
        key, problem = varied.parameter.key, self.problem
        variables, is_a_list = varied.parameter.variables(problem), isinstance(problem.specification[key], list)
        if key in problem.built_in or not variables or (is_a_list and key.endswith("share")):
            raise SpecificationError(
                f"optimize.vary.{key}: it shapes the model, so it cannot move smoothly. "
                "List the values to compare under [optimize.choose]."
            )
        if not is_a_list:
            return [Moving(varied, variables[0])]
        places = {id(variable): place for place, variable in variables_by_place(problem, key).items()}
        return [Moving(varied, variable, places[id(variable)]) for variable in variables]

    def _own_restrictions(self) -> list[Restriction]:
        return []

    def _fatal_limits(self) -> list[Any]:
        return self.problem.all_limits()

    def _free_the_decisions(self) -> None:
        self.problem.model.moving_together = together = ConstraintList()
        for leader in (each for each in self.moving if each.place is None):
            for follower in self.problem.inputs[leader.varied.parameter.key][1:]:
                follower.unfix()
                together.add(follower == leader.variable)

    def compile(self) -> None:
        self.simulator.compile_again()
        self.system = self.simulator.system
        columns = self.system.columns_of([each.variable for each in self.moving])
        self._outputs = self.simulator.outputs([*self.measures.values(), *(each.slack for each in self.restrictions)])
        varied = [each.varied for each in self.moving]
        self.decisions = [Decision(at, v.lower, v.upper, v.offset) for at, v in zip(columns, varied, strict=True)]
        self.counts = [decision for decision, each in zip(self.decisions, varied, strict=True) if each.is_whole]
        self.others = [decision for decision, each in zip(self.decisions, varied, strict=True) if not each.is_whole]

    # The present point

    def measured(self) -> dict[str, float]:
        return dict(zip(self.measures, self._outputs(self.system.x).tolist(), strict=False))

    def slacks(self) -> np.ndarray:
        return self._outputs(self.system.x)[len(self.measures) :]

    def score(self, objective: Objective) -> float:
        """Near one in size, and the lower the better."""
        return objective.sign * self.measured()[objective.result] / self._sizes[objective.result]

    def decided(self) -> dict[str, float]:
        numbers = (float(self.system.x[decision.column]) for decision in self.decisions)
        return {
            each.name: round(number) if each.varied.is_whole and number % 1 == 0 else number
            for each, number in zip(self.moving, numbers, strict=True)
        }

    def as_case(self) -> Case:
        """The design for `run`."""
        return self.case.with_values({"optimize": None} | self._as_written(self.moving))

    def _as_written(self, moving: Sequence[Moving]) -> dict[str, Written]:
        self.system.write()
        changes: dict[str, Any] = {}
        for each in moving:
            key, written = each.varied.parameter.key, each.varied.written(each.variable.value)
            if each.place is None:
                changes[key] = written
            else:
                changes.setdefault(key, list(as_list(self.case.written[key])))[each.place] = written
        return changes

    # Moving

    def go_to_start(self, number: int) -> None:
        """The first is the case's own values. Any other is reached from there, as far as it is physical."""
        self.system.x = self.origin
        if number:
            columns = [decision.column for decision in self.decisions]
            physical = slice(self._outputs.count - len(self._physical), None)
            self.system.x, _ = continuation(
                self.system,
                self.origin,
                columns,
                self._start_values(number),
                shortest_stride=0.01,
                is_allowed=lambda x: bool((self._outputs(x)[physical] >= 0).all()),
            )

    def _start_values(self, number: int) -> list[float]:
        shares = spread(self.request.starts - 1, len(self.moving))[number - 1]
        return [each.varied.at(share) for each, share in zip(self.moving, shares, strict=True)]

    def minimize(self, goal: Goal, decisions: Sequence[Decision], gives_way: bool = False) -> Optimum:
        """With `gives_way`, the first of the restrictions is left out."""
        return self.reduced(goal, decisions, gives_way).solve()

    def reduced(self, goal: Goal, decisions: Sequence[Decision], gives_way: bool = False) -> ReducedProblem:
        names, kept = list(self.measures), list(enumerate(self.restrictions))[int(gives_way) :]
        # For each row: the output that it takes, its weight, and what is added.
        weight = goal.objective.sign / self._sizes[goal.objective.result]
        rows = [(names.index(goal.objective.result), weight, 0.0)]
        rows += [(0, 0.0, 1.0) if each.rule in self.left_out else (len(names) + at, 1.0, 0.0) for at, each in kept]
        if goal.capped:
            weight = goal.capped.sign / self._sizes[goal.capped.result]
            rows.append((names.index(goal.capped.result), -weight, weight * goal.cap))
        columns, weights, constant = zip(*rows, strict=True)
        matrix = csr_matrix((weights, (range(len(rows)), columns)), shape=(len(rows), self._outputs.count))
        return ReducedProblem(self.system, decisions, self._outputs, matrix, np.array(constant))

    def conflict(self, optimum: Optimum) -> InfeasibleError:
        missed = (self.restrictions[i].name for i in self._blamed(optimum) if optimum.slacks[i] < BINDING_SLACK)
        if not (names := "; ".join(list(dict.fromkeys(missed))[:_MOST_NAMED])):
            return InfeasibleError("No design was found: a constraint has no value here.", is_proven=False)
        return InfeasibleError(f"No design was found that meets these constraints together: {names}.", is_proven=False)

    def _blamed(self, optimum: Optimum) -> np.ndarray:
        return np.argsort(optimum.slacks)

    def binding(self, optimum: Optimum) -> list[dict[str, str | float]]:
        """The restrictions that bind at an optimum, with what relaxing each would gain."""
        savings: dict[tuple[str, str], float] = {}
        size = self._sizes[self.goal.objective.result]
        for restriction, slack, price in zip(self.restrictions, optimum.slacks, optimum.prices.tolist(), strict=True):
            if slack < BINDING_SLACK:
                key = (restriction.name, restriction.relaxed_by)
                savings[key] = savings.get(key, 0.0) + price * restriction.step * size
        return [
            {"constraint": name, **self._scenario_of(name), "relaxed_by": step, "saving": saving}
            for (name, step), saving in sorted(savings.items(), key=lambda item: -item[1])
            if saving > 0
        ]

    def _scenario_of(self, name: str) -> dict[str, str]:
        points = sorted(self.problem.points(), key=len, reverse=True)
        where = next((each for each in points if name.endswith(each) or f"{each[1:]}: " in name), "")
        return {"scenario": short_name(where)} if points else {}

    def prepare_rounding(self) -> list[bool]:
        """The values of `gives_way` to try in turn, when the counts are made whole."""
        return [False]
