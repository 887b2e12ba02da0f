"""The bundled plant of WaterTAP's membranes and our train."""

import json
import runpy
import sys

import pytest
from pyomo.environ import check_optimal_termination, value

import condunits
from flowsheets.case.file import example_path
from flowsheets.cli.main import main

pytestmark = pytest.mark.filterwarnings("ignore::property_packages.common.errors.RangeWarning")


def test_the_command_and_an_interior_point_method_find_one_optimum(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert main(["optimize", "ro_brine.py", "--json"]) == 0
    best = json.loads(capsys.readouterr().out)
    m = runpy.run_path(str(example_path("ro_brine")))["build"]()
    fs = m.fs
    condunits.initialize_flowsheet(fs)
    start = value(fs.costing.LCOW)
    decisions = [
        (fs.pump.outlet.pressure[0], 50e5, 83e5),
        (fs.membranes.area, 1000, 12000),
        (fs.membranes.width, 50, 1000),
        (fs.train.steam_inlet_state[0].temperature_sat, 328.15, 348.15),
    ]
    for variable, lower, upper in decisions:
        variable.unfix()
        variable.bounds = lower, upper
    condunits.add_limit_constraints(fs)
    assert check_optimal_termination(condunits.get_solver().solve(m))
    assert best["cost_of_water"] == pytest.approx(value(fs.costing.LCOW), rel=1e-3)
    assert best["cost_of_water"] < 0.8 * start
    assert list(best["decisions"].values()) == pytest.approx([each[0].value for each in decisions], rel=5e-3)
    made = value(sum(fs.membranes.permeate.flow_mass_phase_comp.values()) + fs.train.evaporation[0])
    assert made + value(fs.train.product_flow[0]) == pytest.approx(40)


def test_it_is_listed_for_a_person_and_printed_for_anyone(capsys, monkeypatch):
    for is_a_terminal in (False, True):
        monkeypatch.setattr(sys.stdout, "isatty", lambda answer=is_a_terminal: answer)
        assert main(["example"]) == 0
        assert ("ro_brine.py" in capsys.readouterr().out) == is_a_terminal
    assert main(["example", "ro_brine.py"]) == 0
    assert "def build(" in capsys.readouterr().out
