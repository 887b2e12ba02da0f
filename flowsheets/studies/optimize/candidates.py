"""The work on one candidate, in steps that any process can take."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import partial
from typing import TypeAlias

import numpy as np

from condunits.core.start.cold_start import quietly
from condunits.numerics.reduced_space import Optimum
from condunits.numerics.repeats import Patterns
from flowsheets.case.model import Case
from flowsheets.studies.optimize import trade_off
from flowsheets.studies.optimize.build_rules import binding_rules, broken_rules, minimize_within_rules
from flowsheets.studies.optimize.firmness import CostLine, cost_lines
from flowsheets.studies.optimize.request import Request
from flowsheets.studies.optimize.standard_design import SizedDesignSpace
from flowsheets.studies.optimize.whole_counts import round_counts
from flowsheets.studies.workers.process_pool import one_at_a_time
from property_packages.common.errors import InfeasibleError, SpecificationError

_AGREEMENT = 1e-5  # of the objective's size
_VARIABLES_KEPT = 10_000  # about 20 falling films, or 100 MB


@dataclass(frozen=True)
class Exact:
    """Where a start has led, with counts that need not be whole."""

    x: np.ndarray
    optimum: Optimum
    score: float
    objective: float
    binding: list[dict[str, str | float]]
    left_out: frozenset[int]
    """The rules of construction that could not be kept."""


@dataclass(frozen=True)
class Candidate:
    """`status` is solved, infeasible or invalid. The steps fill in the rest."""

    start: Case
    status: str = "solved"
    message: str = ""
    exact: Exact | None = None
    agreed: int = 1
    """How many starts have led to `exact`."""
    is_searched: bool = False
    """Whether the whole counts are the best nearby, and not only rounded."""
    broken: tuple[str, ...] = ()
    """The rules of construction that it breaks."""
    design: Case | None = None
    measures: dict[str, float] = field(default_factory=dict)
    decisions: dict[str, float] = field(default_factory=dict)
    trade_off: list[dict[str, float]] = field(default_factory=list)
    cost_lines: dict[str, CostLine] = field(default_factory=dict)


Step: TypeAlias = Callable[[SizedDesignSpace, Candidate], Candidate]


def from_start(number: int, design: SizedDesignSpace, candidate: Candidate) -> Candidate:
    design.go_to_start(number)
    optimum, objective = minimize_within_rules(design), design.goal.objective
    if not optimum.feasible:
        raise design.conflict(optimum)
    signed = objective.sign * design.measured()[objective.result]
    exact = Exact(design.system.x, optimum, design.score(objective), signed, design.binding(optimum), design.left_out)
    doubt = "The design is feasible, but the optimiser could not confirm that it is the optimum."
    return replace(candidate, exact=exact, broken=_broken(design), message="" if optimum.stationary else doubt)


def _broken(design: SizedDesignSpace) -> tuple[str, ...]:
    return tuple(broken_rules(design).values())


def best_of_starts(reached: Sequence[Candidate]) -> Candidate:
    """The first of those that agree on the best optimum; one that is confirmed, if any is."""
    fewest = min((len(each.broken) for each in reached if each.exact), default=0)
    scores = [each.exact.score if each.exact and len(each.broken) == fewest else math.inf for each in reached]
    agreeing = [each for each, score in zip(reached, scores, strict=True) if score <= min(scores) + _AGREEMENT]
    return replace(min(agreeing, key=lambda each: bool(each.message)), agreed=len(agreeing))


def with_trade_off(design: SizedDesignSpace, candidate: Candidate) -> Candidate:
    return replace(candidate, trade_off=trade_off.points_of(design))


def finished(search: bool, design: SizedDesignSpace, candidate: Candidate) -> Candidate:
    """In standard sizes and whole counts; and with `search`, the best of those nearby.

    If no such design keeps the rules of construction that bind, they are left out.
    """
    binding, start = binding_rules(design) - design.left_out, design.system.x
    finish = partial(_in_whole_counts, search, design, candidate)
    try:
        return design.in_standard_sizes(design.goal, search, finish)
    except InfeasibleError:
        if not binding or design.rounds_together:
            raise
    design.system.x, design.left_out = start, design.left_out | binding
    return design.in_standard_sizes(design.goal, search, finish)


def _in_whole_counts(search: bool, design: SizedDesignSpace, candidate: Candidate) -> Candidate:
    assert candidate.exact
    if design.counts:
        round_counts(design, design.goal, search, bool(candidate.exact.optimum.prices[:1].sum() > 0))
    design.simulator.read()  # which refuses an unphysical point
    candidate = replace(candidate, cost_lines=cost_lines(design))
    return replace(
        candidate,
        is_searched=search,
        broken=_broken(design),
        design=design.as_case(),
        measures=design.measured(),
        decisions=design.decided(),
    )


@dataclass(frozen=True)
class Study:
    """`kind` builds a candidate's design. `token` tells this study from any other that a worker has served."""

    request: Request
    kind: type[SizedDesignSpace]
    token: str


class _Bench:
    """What a process keeps between tasks: the designs that may yet win, and the films that it has compiled."""

    def __init__(self) -> None:
        self.clear()

    def clear(self, token: str = "") -> None:
        self._token = token
        self._patterns: Patterns = {}
        self._kept: list[tuple[Case, SizedDesignSpace]] = []
        self._objectives: dict[int, float] = {}

    def design(self, study: Study, start: Case) -> SizedDesignSpace:
        if study.token != self._token:
            self.clear(study.token)
        if (kept := next((design for case, design in self._kept if case == start), None)) is not None:
            return kept
        self._kept.sort(key=lambda each: self._objectives.get(id(each[1]), math.inf))
        while sum(len(design.system.variables) for _, design in self._kept) > _VARIABLES_KEPT:
            self._objectives.pop(id(self._kept.pop()[1]), None)
        design = self._build(study, start)
        if not design.rounds_together:  # to round equal areas changes the model for good
            self._kept.append((start, design))
        return design

    def note(self, design: SizedDesignSpace, candidate: Candidate) -> None:
        if candidate.exact and not design.rounds_together:
            self._objectives[id(design)] = candidate.exact.objective

    def _build(self, study: Study, start: Case) -> SizedDesignSpace:
        try:
            return study.kind(study.request, start, self._patterns)
        except InfeasibleError:
            for case in study.request.other_cases(start):
                with suppress(InfeasibleError, SpecificationError):
                    return study.kind(study.request, case, self._patterns)
            raise


bench = _Bench()


def take_steps(study: Study, candidate: Candidate, steps: Sequence[Step]) -> Candidate:
    """Each starts from the candidate's exact optimum, once there is one."""
    with one_at_a_time:
        try:
            design = bench.design(study, candidate.start)
            for step in steps:
                if candidate.exact:
                    design.system.x, design.left_out = candidate.exact.x, candidate.exact.left_out
                design.system.latest = None  # so that the answer is the same in any process
                with quietly():
                    candidate = step(design, candidate)
            bench.note(design, candidate)
        except (InfeasibleError, SpecificationError) as error:
            return Candidate(
                candidate.start, "infeasible" if isinstance(error, InfeasibleError) else "invalid", str(error)
            )
    return candidate
