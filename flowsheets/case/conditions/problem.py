"""A plant in all its conditions, as one problem."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import replace
from typing import Any

from condunits.core.start.cold_start import ColdStart
from condunits.core.start.specification import require_square
from condunits.core.start.specified import KeyName
from condunits.costing.plant_costing import costing_of
from condunits.numerics.equations import EquationSystem
from flowsheets.case.conditions.as_built import BuiltPlant
from flowsheets.case.conditions.cycle import AGES, SHARES
from flowsheets.case.conditions.governing import governing_limits, merged_warnings
from flowsheets.case.conditions.keys import (
    CLEANING_COST,
    DURATION,
    HOURS,
    INTERVAL,
    SCENARIOS,
    growing,
    scenarios_in,
    without_conditions,
)
from flowsheets.case.conditions.means import is_annual, mean_of, weighted, with_time_lost
from flowsheets.case.conditions.points import Condition, Points
from flowsheets.case.model import Case
from flowsheets.case.problem import Problem
from flowsheets.case.result_names import chosen_results, scalars_of
from flowsheets.case.shown_units import Units
from property_packages.algebra import Number
from property_packages.common.errors import InfeasibleError, SpecificationError, suggestion
from property_packages.common.limits import Limit

_HOURS_IN_A_YEAR = 8760.0


class AllConditions(Problem):
    """Its model is the design's, with a copy of the plant for each other point. It is solved as it is built."""

    def __init__(self, case: Case, build: Callable[[Case], Problem]) -> None:
        scenarios = scenarios_in(case.written)
        hours = {name: HOURS.read(f"{SCENARIOS}{name}.hours", own.pop("hours", 0)) for name, own in scenarios.items()}
        self._case, self._points = case, Points(case, build)
        design = self._points.design
        super().__init__(case.specification(), design.model)
        costing = costing_of(design.model)
        self._year = _HOURS_IN_A_YEAR if costing is None else costing.operating_hours_per_year
        _require_a_year(sum(hours.values()), costing)
        for name, own in scenarios.items():
            self._points.add_scenario(name, own)
        self._conditions = self._points.conditions
        self._gather_limits()
        self._points.join(hours)
        self.inputs, self.rounded, self.unknown = self._points.inputs, self._points.rounded, design.unknown
        self.built_in = [each.prefix + key for each in self._conditions for key in each.end.built_in]
        self._hours = [self.inputs[f"{each.prefix}hours"][0] for each in self._conditions[1:]]
        self._hours.insert(0, self._year - sum(self._hours))
        self.limits.append(Limit(self._hours[0], "The scenarios have more hours than the year.", -1e-6, fatal=True))
        self._units = Units(case.definition.shown_units)
        self._cycles = [self._cycle(each) for each in self._conditions]
        self._means = self._year_mean()
        self.results = self._tree(lambda point: point.results)
        if INTERVAL not in case.written and growing(case.written):
            self.warn(f"{growing(case.written)[0]}_rate has no effect without {INTERVAL}.")

    @property
    def design(self) -> Problem:
        return self._points.design

    @property
    def plant(self) -> BuiltPlant:
        return self._points.plant

    @contextmanager
    def design_alone(self) -> Iterator[Problem]:
        self.model.conditions.deactivate()
        try:
            yield self.design
        finally:
            self.model.conditions.activate()

    def points(self) -> dict[str, Problem]:
        found: dict[str, Problem] = {}
        for each in self._conditions:
            where = f"in scenario {each.name}" if each.name else ""
            for age, point in zip(AGES, each.run, strict=False):
                when = "at the start of a run" if age == 0 else f"after {round(100 * age, 1):g} % of a run"
                found |= {} if point is each.end else {f"{where} {when}".strip(): point}
            found |= {where: each.end} if where else {}
        return found

    def _gather_limits(self) -> None:
        """A plant that must run in several conditions has its wetting kept too, as a rule is."""
        self.limits += map(_as_a_rule, self.design.all_limits())
        self.requirements += self.design.requirements
        self.warnings += self.design.warnings
        for where, point in self.points().items():
            start = f"{where[0].upper()}{where[1:]}: "
            self.limits += [
                replace(_as_a_rule(each), message=start + each.message, kind=each.kind and (each.kind,))
                for each in point.all_limits()
            ]
            self.requirements += [replace(each, message=f"{each.message} {where}") for each in point.requirements]
            self.warnings += [
                start + each for each in point.specification.warnings if each not in self.specification.warnings
            ]

    def add_diagram(self) -> None:
        self.design.add_diagram()

    def foreign_bounds(self, variables: Sequence[Any]) -> list[Limit]:
        return self.design.foreign_bounds(variables)

    def units_limits(self) -> list[Limit]:
        return []

    def keys_by_variable(self) -> dict[int, KeyName]:
        own = {id(each): KeyName(key) for key, variables in self.inputs.items() for each in variables}
        return own | self.design.keys_by_variable()

    def require_square(self, system: EquationSystem) -> None:
        if system.degrees_of_freedom:  # each point is built square, but a tool's user may fix or free a variable
            require_square(system)

    def solve(self, start: ColdStart | None = None) -> None:
        if start and not start.follow_from_guess(start.system.x):
            raise InfeasibleError("Each point is solved, but they do not hold together.", is_proven=False)

    # Results

    def _cycle(self, condition: Condition) -> dict[str, Any] | None:
        """The mean over it."""
        if not condition.run:
            return None
        interval, duration, cost = (
            self._points.input_of(condition, key)[0] for key in (INTERVAL, DURATION, CLEANING_COST)
        )
        mean = mean_of(SHARES[1:], [point.results for point in condition.run[1:]])
        a_year = 3600 * self._year / (interval + duration)
        return with_time_lost(mean, self._running(condition), cost * a_year, self._units)

    def _running(self, condition: Condition) -> Number:
        interval, duration = (self._points.input_of(condition, key)[0] for key in (INTERVAL, DURATION))
        return interval / (interval + duration)

    def _year_mean(self) -> dict[str, Any]:
        each = [cycle or condition.end.results for condition, cycle in zip(self._conditions, self._cycles, strict=True)]
        return mean_of([hours / self._year for hours in self._hours], each) if len(each) > 1 else dict(each[0])

    def yearly_mean(self, rate: Callable[[Problem], Any]) -> Any:
        means = [
            self._running(each) * weighted(SHARES, list(map(rate, each.run))) if each.run else rate(each.end)
            for each in self._conditions
        ]
        return weighted([hours / self._year for hours in self._hours], means)

    def _annual(self) -> dict[str, Any]:
        """These count every condition, in place of the design point's own. So does a user's objective."""
        objectives = self._case.definition.objectives
        return {name: each for name, each in self._means.items() if is_annual(name) or name in objectives}

    def _tree(self, results_of: Callable[[Problem], Mapping[str, Any]]) -> dict[str, Any]:
        own = []
        for condition, mean in zip(self._conditions, self._cycles, strict=True):
            own.append(dict(results_of(condition.end)))
            if mean:
                ends = {"start": dict(results_of(condition.run[0])), "end": dict(results_of(condition.run[-1]))}
                own[-1] |= {name: each for name, each in mean.items() if is_annual(name)} | {
                    "cycle": ends | {"mean": mean}
                }
        if len(own) == 1:
            return own[0] | self._annual()
        named = zip(self._conditions[1:], self._hours[1:], own[1:], strict=True)
        scenarios = {condition.name: {"hours": hours, **results} for condition, hours, results in named}
        means = {name: each for name, each in self._means.items() if name not in self._annual()}
        return own[0] | self._annual() | {"design_hours": self._hours[0], "scenarios": scenarios, "year_mean": means}

    def find_results(self, name: str, where: str) -> dict[str, Any]:
        condition, rest, tree = self._conditions[0], name, self.results
        if name.startswith(SCENARIOS):
            scenario, _, rest = name.removeprefix(SCENARIOS).partition(".")
            named = {each.name: each for each in self._conditions[1:]}
            if scenario not in named:
                raise SpecificationError(f"{where}: there is no scenario '{scenario}'. {suggestion(scenario, named)}")
            condition, tree = named[scenario], tree["scenarios"][scenario]
        point, start = condition.end, condition.prefix
        for group, means in (("year_mean.", tree.get("year_mean")), ("cycle.mean.", tree.get("cycle", {}).get("mean"))):
            if rest.startswith(group) and means:
                found = chosen_results(means, self._spelled(rest.removeprefix(group), means), where)
                return {start + group + title: each for title, each in found.items()}
        for group, place in (("cycle.start.", 0), ("cycle.end.", -1)):
            if rest.startswith(group) and condition.run:
                point, start, rest, tree = condition.run[place], start + group, rest.removeprefix(group), {}
        own = {title: each for title, each in tree.items() if each is not point.results.get(title)}
        if rest.partition(".")[0] in own or rest in own:
            return {start + title: each for title, each in chosen_results(own, rest, where).items()}
        return {start + title: each for title, each in point.find_results(rest, where).items()}

    def _spelled(self, name: str, among: Mapping[str, Any]) -> str:
        """A user's component has several names."""
        meant = self.design.find_result(name)
        return next((title for title in among if meant is not None and self.design.results.get(title) is meant), name)

    def find_result(self, name: str) -> Any:
        found = self._those_found([name])
        return next(iter(found.values())) if len(found) == 1 else None

    def limited_results(self, name: str, where: str) -> dict[str, dict[str, Any]]:
        """At every point, but where a scenario gives that very number."""
        found = {"": self.find_results(name, where)}
        if name.startswith((SCENARIOS, "cycle.", "year_mean.")) or is_annual(name) or name in self._annual():
            return found
        for phrase, point in self.points().items():
            condition = next(each for each in self._conditions if point is each.end or point in each.run)
            given = {id(each) for key in condition.own for each in point.inputs.get(key, ())}
            found[phrase] = {title: each for title, each in point._those_found([name]).items() if id(each) not in given}
        return found

    def row_of_results(self, chosen: Sequence[str]) -> dict[str, Any]:
        row = self.design.row_of_results(chosen)
        if not chosen or self._case.model != "python":
            row |= {
                f"cycle.mean.{name}": each for name, each in scalars_of(self._cycles[0] or {}).items() if name in row
            }
        return row | {name: each for name, each in self._annual().items() if name in row} | self._those_found(chosen)

    def report(self, name: str) -> None:
        for point in (self.design, *self.points().values()):
            point.report(without_conditions(name))

    def every_result(self) -> dict[str, Any]:
        return self._tree(lambda point: point.every_result())

    def finish(self, results: dict[str, Any]) -> dict[str, Any]:
        warnings, definition = results["warnings"], self._case.definition
        for name, own in results.get("scenarios", {}).items():
            found = (each.partition(": ") for each in warnings)
            mine = [text for where, _, text in found if where == f"In scenario {name}"]
            results["scenarios"][name] = definition.finish({"status": "solved", **own, "warnings": mine})
        points = {"at the design point": self.design, **self.points()}
        limits = {"governing_limits": governing_limits(points, self._case)} if len(points) > 1 else {}
        return results | limits | {"warnings": merged_warnings(warnings, list(self.points()))}


def built_plant(case: Case, problem: Problem) -> BuiltPlant:
    """Of a solved problem."""
    return problem.plant if isinstance(problem, AllConditions) else BuiltPlant(case, problem)


def _as_a_rule(limit: Limit) -> Limit:
    return replace(limit, is_build_rule=True) if limit.is_operating else limit


def _require_a_year(hours: float, costing: Any) -> None:
    most = _HOURS_IN_A_YEAR if costing is None else costing.operating_hours_per_year.value
    if hours > most * (1 + 1e-9):
        remedy = "Give fewer." if costing is None else "Give fewer, or raise costs.operating_hours_per_year."
        raise SpecificationError(
            f"scenarios: their hours add up to {hours:,.0f}, and the year has {most:,.0f}. {remedy}"
        )
