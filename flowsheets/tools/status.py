"""What a tool expects back from a solver."""

from __future__ import annotations

from typing import Any

from pyomo.opt import SolverResults, SolverStatus, TerminationCondition


def solved_status() -> Any:
    """For a solve that has returned, since ours raise an error for any other end."""
    results = SolverResults()
    results.solver.status, results.solver.termination_condition = SolverStatus.ok, TerminationCondition.optimal
    return results
