"""A case as the steps of IDAES's flowsheet runner."""

from __future__ import annotations

import tomllib
from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import partial
from typing import Any

from idaes.core.util.structfs.fsrunner import FlowsheetRunner
from idaes.core.util.structfs.runner import Action
from pyomo.environ import Var, check_optimal_termination

from condunits.core.solvers import get_solver
from flowsheets.case.file import CaseSource, load_case
from flowsheets.case.keys import Written
from flowsheets.case.model import Case
from flowsheets.case.problem import Problem
from flowsheets.case.run import build_problem, results_of
from flowsheets.studies.optimize.search import optimize_case
from flowsheets.tools.missing import require_flowsheet
from flowsheets.tools.status import solved_status
from property_packages.common.errors import InfeasibleError


def flowsheet_runner(case: CaseSource, overrides: Mapping[str, Written] | None = None) -> Any:
    """A case as IDAES's `FlowsheetRunner`. Name it `FS` in a module, and IDAES's tools can run that.

    Its steps are `build`, `initialize`, `set_solver`, `solve_initial` and, for a case with an `[optimize]` section,
    `solve_optimization`, which leaves the best design as the runner's model. After a solve, `runner["case_results"]`
    holds what `run_case` returns.

    :param case: a TOML file, a bundled example's name, or a mapping laid out like the file. Or your own square Pyomo
        model with a flowsheet `fs`, a function that builds one, or a Python file with `build()`.
    :param overrides: values by dotted key, written as in a file. None removes a key.
    :returns: the runner, of which no step has been run.
    :raises SpecificationError: for bad input.

    >>> from flowsheets import flowsheet_runner
    >>> flowsheet_runner("caustic_typed").list_steps()
    ['build', 'initialize', 'set_solver', 'solve_initial']
    """
    loaded, runner = load_case(case, overrides), FlowsheetRunner(tee=False)
    runner.add_action("keep_specification", _KeepSpecification)
    steps = _Steps(loaded)
    optional = ["solve_optimization"] if any(key.startswith("optimize") for key in loaded.written) else []
    for name in ("build", "initialize", "set_solver", "solve_initial", *optional):
        runner.step(name)(partial(_noting_what_is_fixed, getattr(steps, name)))
    return runner


class _KeepSpecification(Action):
    """After some steps IDAES counts degrees of freedom, and in doing so frees every inlet that was fixed in part."""

    def after_step(self, step_name: str) -> None:
        for variable in self._runner["fixed"]:
            variable.fixed = True

    def report(self) -> dict[str, Any]:
        return {}


class _Steps:
    _problem: Problem

    def __init__(self, case: Case) -> None:
        self._case = case

    def build(self, context: Any) -> None:
        self._use(context, self._case)

    def _use(self, context: Any, case: Case) -> None:
        self._problem = problem = build_problem(case)
        require_flowsheet(problem.model, case.name, "flowsheet runner")
        problem.add_diagram()
        context.model = problem.model
        for variable in problem.model.component_data_objects(Var):
            if variable.value is None:  # the runner reads them all
                variable.set_value(0.0, skip_validation=True)

    def initialize(self, context: Any) -> None:
        self._problem.solve()

    def set_solver(self, context: Any) -> None:
        context.solver = context.solver or get_solver()

    def solve_initial(self, context: Any) -> None:
        context["results"] = context.solver.solve(context.model, tee=context["tee"])
        if not check_optimal_termination(context["results"]):
            raise InfeasibleError(str(context["results"].solver.message), is_proven=False)
        context["case_results"] = results_of(self._case, self._problem)

    def solve_optimization(self, context: Any) -> None:
        optimum = optimize_case(self._case)
        best = {
            key: each for key, each in tomllib.loads(optimum["best_case"]).items() if key not in ("model", "format")
        }
        self._use(context, replace(self._case, written={}).with_values(best))
        self._problem.solve()
        context["results"], context["case_results"] = solved_status(), optimum


def _noting_what_is_fixed(step: Callable[[Any], None], context: Any) -> None:
    step(context)
    context["fixed"] = [each for each in context.model.component_data_objects(Var) if each.fixed]
