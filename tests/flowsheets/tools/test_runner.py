"""IDAES's flowsheet runner."""

import json
import sys

import pytest
from idaes.core.util.model_statistics import degrees_of_freedom
from idaes.core.util.structfs import runner_cli
from idaes_connectivity.base import Mermaid
from pyomo.environ import check_optimal_termination

from flowsheets import flowsheet_runner, optimize_case, run_case


@pytest.fixture(autouse=True)
def no_image_server(monkeypatch):
    """For its diagram's icons, the runner would leave a file server running."""
    monkeypatch.setattr(Mermaid, "_start_image_server", lambda *_: False)


def test_its_steps_solve_a_case_and_leave_it_square():
    runner = flowsheet_runner("sugar_typed")
    runner.run_steps()
    assert check_optimal_termination(runner.results)
    assert degrees_of_freedom(runner.model) == 0
    assert runner["case_results"]["total_area"] == pytest.approx(run_case("sugar_typed")["total_area"], rel=1e-7)


def test_a_value_that_is_changed_between_steps_is_solved_for():
    runner = flowsheet_runner("caustic_typed")
    runner.run_steps(last="solve_initial")
    area = runner["case_results"]["total_area"]
    runner.model.fs.feed_flow.fix(2 * runner.model.fs.feed_flow.value)
    runner.run_steps(first="solve_initial", last="solve_initial")
    assert runner["case_results"]["total_area"] == pytest.approx(2 * area)


def test_its_last_step_leaves_the_optimum_as_the_model():
    settings = {"optimize.starts": 1}
    runner = flowsheet_runner("condenser_optimize", settings)
    runner.run_steps()
    assert runner.model.fs.condenser.area.value == pytest.approx(optimize_case("condenser_optimize", settings)["area"])


def test_idaess_command_runs_a_module(tmp_path, monkeypatch):
    module, report = tmp_path / "station.py", tmp_path / "report.json"
    module.write_text("from flowsheets import flowsheet_runner\n\nFS = flowsheet_runner('cane_station')\n")
    monkeypatch.setattr(sys, "path", list(sys.path))
    monkeypatch.setattr(sys, "argv", ["runner", str(module), str(report)])
    assert runner_cli.main() == 0
    written = json.loads(report.read_text())
    assert written["last_run"] == ["build", "initialize", "set_solver", "solve_initial"]
    assert written["actions"]["degrees_of_freedom"]["model"] == 0
    assert any("inflow[juice]" in line for line in written["actions"]["mermaid_diagram"]["diagram"])
