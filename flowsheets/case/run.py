"""Solving one case."""

from __future__ import annotations

import gc
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Any, cast
from warnings import catch_warnings, simplefilter, warn

from pyomo.environ import check_optimal_termination

from condunits.core.limits import figures_now, review_now
from condunits.core.solvers import get_solver
from condunits.core.start.cold_start import quietly
from condunits.numerics.compiler import evaluate
from flowsheets.case.conditions.keys import has_points
from flowsheets.case.file import CaseSource, load_case
from flowsheets.case.keys import Written
from flowsheets.case.model import FORMAT, Case, Results
from flowsheets.case.problem import Problem
from flowsheets.case.results import expressions_in, filled
from flowsheets.case.study_keys import check_result_names
from property_packages.common.errors import InfeasibleError, RangeWarning
from property_packages.common.limits import review


def run_case(case: CaseSource, overrides: Mapping[str, Written] | None = None, solver: str | None = None) -> Results:
    """Solve a case, as `condunits run` does.

    :param case: a TOML file, a bundled example's name, or a mapping laid out like the file. Or your own square Pyomo
        model, a function that builds one, or a Python file with `build()`; its components' names are the keys.
    :param overrides: values by dotted key, written as in a file. None removes a key.
    :param solver: "pounce" or "ipopt", to have that program finish the solve.
    :returns: the dictionary that `condunits run --json` prints, in SI units. Its `warnings` is a list of sentences.
    :raises SpecificationError: for bad input, with the key, the cause and the remedy.
    :raises InfeasibleError: with the reason, if there is no physical solution.

    >>> from flowsheets import run_case
    >>> round(run_case("caustic_typed", {"feed.flow": "9 t/h"})["total_area"])  # m²
    103
    """
    loaded = load_case(case, overrides)
    with _collecting_no_garbage():
        return results_of(loaded, solved_problem(loaded, solver))


def solved_problem(case: Case, solver: str | None = None) -> Problem:
    finisher = get_solver(solver) if solver else None
    problem = build_problem(case)
    problem.solve()
    if finisher and not check_optimal_termination(finisher.solve(problem.model, load_solutions=True)):
        raise InfeasibleError(f"The solver '{solver}' did not converge. Try without naming a solver.", is_proven=False)
    return problem


def build_case(case: CaseSource, overrides: Mapping[str, Written] | None = None) -> Any:
    """A case as a solved Pyomo model, which you can change, extend or optimise.

    A correlation outside its range gives a `RangeWarning`.

    :param case: a TOML file, a bundled example's name, or a mapping laid out like the file. Or your own square Pyomo
        model, a function that builds one, or a Python file with `build()`; its components' names are the keys.
    :param overrides: values by dotted key, written as in a file. None removes a key.
    :returns: the model, whose flowsheet is `fs`.
    :raises SpecificationError: for bad input, with the key, the cause and the remedy.
    :raises InfeasibleError: with the reason, if there is no physical solution.

    >>> from flowsheets import build_case
    >>> m = build_case("caustic_typed")
    >>> round(m.fs.effect[1].area.value, 1)  # m²
    51.9
    """
    with _collecting_no_garbage():
        problem = solved_problem(load_case(case, overrides))
    for message in (*problem.specification.warnings, *problem.warnings):
        warn(message, RangeWarning, stacklevel=2)
    for message in review_now(problem.all_limits()):
        warn(RangeWarning.of_a_solution(message), stacklevel=2)
    problem.add_diagram()
    return problem.model


def as_built_case(case: CaseSource, overrides: Mapping[str, Written] | None = None) -> Case:
    """Solve a case, and return the plant as it is built: what `condunits run --out` writes as `as_built.toml`.

    :param case: a TOML file, a bundled example's name, or a mapping laid out like the file. Or your own square Pyomo
        model, a function that builds one, or a Python file with `build()`; its components' names are the keys.
    :param overrides: values by dotted key, written as in a file. None removes a key.
    :returns: a case with its sizes and prices fixed, which every study takes. Its `to_toml()` is the text of a file.
    :raises SpecificationError: for bad input, or if it is not plain what should give way.
    :raises InfeasibleError: with the reason, if there is no physical solution.

    >>> from flowsheets import as_built_case, run_case
    >>> plant = as_built_case("caustic_typed")
    >>> round(run_case(plant, {"feed.flow": "6 t/h"})["effects"][0]["area"], 1)  # m², as at full load
    51.9
    """
    from flowsheets.case.conditions.problem import built_plant

    loaded = load_case(case, overrides)
    return built_plant(loaded, solved_problem(loaded)).to_keep()


@contextmanager
def _collecting_no_garbage() -> Iterator[None]:
    """A model is many objects that all stay, and looking through them again and again takes much of its time."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


def build_problem(case: Case) -> Problem:
    """One with scenarios or with cleaning is solved as it is built, and so may raise InfeasibleError."""
    if has_points(case.written):
        from flowsheets.case.conditions.problem import AllConditions

        with _collecting_no_garbage():
            problem: Problem = AllConditions(case, build_point)
    else:
        problem = build_point(case)
    check_result_names(case, problem)
    return problem


def build_point(case: Case) -> Problem:
    model, given = case.definition, case.specification()
    with catch_warnings(record=True) as caught, _collecting_no_garbage():
        simplefilter("always", RangeWarning)
        model.check_keys(given)
        given.start_where(model.check_values)
        problem = model.build(given)
        problem.built_in = model.built_in(given)
        problem.free_the_unknown_keys()
    for warning in caught:
        if warning.category is RangeWarning:  # such as a poor property fit; it belongs among the results' warnings
            problem.warn(str(warning.message))
        else:
            warn(warning.message, stacklevel=2)
    return problem


def results_of(case: Case, problem: Problem) -> Results:
    """The results of a solved problem. Raises InfeasibleError if the point is unphysical."""
    limits, tree = problem.all_limits(), problem.every_result()
    # In one pass, because results and limits share long expressions.
    numbers = iter(evaluate([*(limit.quantity for limit in limits), *expressions_in(tree)]))
    passed = review(zip(limits, numbers, strict=False), figures_now)
    warnings = [*problem.specification.warnings, *problem.warnings, *passed]
    with quietly():  # the limits have spoken already
        results = filled(tree, numbers)
    about = {"status": "solved", "model": case.model, "format": FORMAT}
    return cast(Results, case.definition.finish(problem.finish({**about, **results, "warnings": warnings})))
