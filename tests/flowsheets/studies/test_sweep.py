"""A sweep's points, and that each gets the answer that `run` gives."""

import re

import numpy as np
import pytest

from flowsheets import run_case, sweep_case
from flowsheets.case.file import load_case
from flowsheets.case.result_names import scalars_of
from flowsheets.studies.sweep import point_solver
from flowsheets.studies.sweep.plan import make_plan
from flowsheets.studies.sweep.point_solver import PointSolver, Task
from property_packages.common.errors import InfeasibleError, SpecificationError
from property_packages.common.limits import Limit
from property_packages.common.quantities import si


def plan_of(name, vary, overrides=None, **options):
    return make_plan(load_case(name, overrides), list(vary.items()), {}, **options)


def as_run(case, point):
    try:
        results = run_case(case, point)
    except (SpecificationError, InfeasibleError) as error:
        return {"status": "invalid" if isinstance(error, SpecificationError) else "infeasible", "reason": str(error)}
    return {"status": "solved", "reason": "", "warnings": " | ".join(results["warnings"]), **scalars_of(results)}


def assert_same_as_run(plan):
    """Returns the rows' statuses, and how many points were solved from cold."""
    solver, statuses = PointSolver(Task(plan.case, plan.keys, False)), []
    for index in range(plan.count):
        row, expected = solver.row(plan.point(index)), as_run(plan.case, plan.point(index))
        if row["status"] == "infeasible":  # the compiled equations may give the reason in other words
            assert len(row["reason"]) > 40 and expected.pop("reason")
        for name, right in expected.items():
            assert row[name] == (pytest.approx(right, rel=1e-8, abs=1e-10) if type(right) is float else right), name
        statuses.append(row["status"])
    return statuses, solver.cold_solves


@pytest.mark.parametrize(
    ("name", "vary", "models"),
    [
        ("sugar_typed", {"feed.flow": "0.001 kg/s:1000 kg/s:4:log", "steam.temperature": "130 degC,90 degC"}, 1),
        ("sugar_typed", {"feed.flow": "4 kg/s:8 kg/s:2", "train.arrangement": "forward,backward"}, 2),
        ("sugar_cones", {"product.concentration": "40 %:68 %:3"}, 1),
        ("film_coolant", {"cooling.flow": "10 kg/s:120 kg/s:3", "vapor.flow": "0.3 kg/s,2 kg/s"}, 1),
        ("dropwise", {"surface.coverage": "20 %:70 %:3"}, 1),
        ("in_tube", {"tube.diameter": "8 mm:12 mm:2"}, 1),
        ("coil", {"time.duration": "1 min:20 min:3"}, 1),
    ],
)
def test_points_agree_with_run_and_each_model_is_solved_cold_once(name, vary, models):
    statuses, cold = assert_same_as_run(plan_of(name, vary))
    assert set(statuses) == {"solved"}
    assert cold == models


@pytest.mark.parametrize(
    ("name", "vary", "overrides", "middle"),
    [
        ("sugar_typed", {"steam.temperature": "120 degC,53 degC,110 degC"}, {}, "infeasible"),
        ("sugar_typed", {"product.concentration": "50 %,5 %,40 %"}, {}, "infeasible"),
        ("sugar_typed", {"feed.flow": "1 kg/s,0 kg/s,2 kg/s"}, {}, "invalid"),
        ("sugar_typed", {"feed.temperature": "20 degC,-20 degC,30 degC"}, {}, "invalid"),
        # The equations would solve these three; only `check_values` refuses them.
        ("film_coolant", {"surface.rows": "12,300,20"}, {}, "invalid"),
        ("film_coolant", {"cooling.temperature": "5 degC,-0.5 degC,4 degC"}, {}, "invalid"),
        ("sugar_cones", {"surface.length": "2 m,2.95 m,2.2 m"}, {"train.effects": 1}, "invalid"),
        ("sugar_typed", {"steam.pressure": "150 kPa,300 kPa,160 kPa"}, {}, "invalid"),  # superheated, or not at all
    ],
)
def test_a_failed_point_has_the_status_that_run_gives(name, vary, overrides, middle):
    statuses, cold = assert_same_as_run(plan_of(name, vary, overrides))
    assert statuses == ["solved", middle, "solved"] and cold <= 2


def farthest(reason):
    """The key and the number in "It solves with KEY up to NUMBER"."""
    key, number = re.search(r"It solves with (\S+) (?:up|down) to ([\d.]+)", reason).groups()
    return key, float(number)


@pytest.mark.parametrize(
    ("name", "vary", "unit", "inwards", "words"),
    [
        ("sugar_typed", {"steam.temperature": "30 degC:50 degC:40"}, "degC", 1.002, "Boiling point elevation"),
        ("film_coolant", {"cooling.flow": "1 kg/s:4 kg/s:40"}, "kg/s", 1.005, "would boil"),
        (
            "sugar_typed",
            {"feed.flow": "4 kg/s,8 kg/s", "steam.temperature": "70 degC:30 degC:9"},
            "degC",
            1.002,
            "elevation",
        ),
    ],
)
def test_impossible_points_get_a_true_reason_from_few_cold_runs(name, vary, unit, inwards, words):
    plan = plan_of(name, vary)
    solver = PointSolver(Task(plan.case, plan.keys, False, (), plan.spans(), plan.count))
    reasons = [row["reason"] for row in map(solver.row, map(plan.point, range(plan.count))) if row["reason"]]
    assert len(reasons) > plan.count / 2 and all(words in reason for reason in reasons) and solver.cold_solves <= 4
    key, number = farthest(reasons[-1])
    last = plan.point(plan.count - 1)
    statuses = [
        as_run(plan.case, last | {key: f"{number * factor} {unit}"})["status"] for factor in (inwards, 1 / inwards)
    ]
    assert statuses == ["solved", "infeasible"]


def test_a_solution_behind_a_limit_is_still_found():
    problem_of = point_solver.build_problem

    def with_a_gap(case):
        problem = problem_of(case)
        gap = (si(problem.fs.feed_flow) - 6) ** 2
        problem.limits.append(Limit(gap, "The flow is in the gap.", lower=1.1, fatal=True))
        return problem

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(point_solver, "build_problem", with_a_gap)
        frame = sweep_case("sugar_typed", {"feed.flow": "3 kg/s:9 kg/s:7"}, jobs=1)
    assert frame["status"].tolist() == ["solved"] * 2 + ["infeasible"] * 3 + ["solved"] * 2


@pytest.mark.parametrize(
    ("overrides", "vary"),
    [
        ({"tube.count": "auto", "tube.length": "4 m"}, {"vapor.flow": "45 g/s:55 g/s:12"}),
        ({"vapor.flow": None, "tube.length": "4 m"}, {"cooling.temperature": "15 degC:22 degC:12"}),
    ],
)
def test_tubes_with_several_solutions_start_from_their_neighbours(overrides, vary):
    plan = plan_of("in_tube_coolant", vary, overrides)
    solver = PointSolver(Task(plan.case, plan.keys, False, (), plan.spans(), plan.count))
    rows = [solver.row(plan.point(index)) for index in range(plan.count)]
    assert solver.cold_solves <= 4
    assert rows[3]["mass_flux"] == pytest.approx(run_case(plan.case, plan.point(3))["mass_flux"])


def test_chosen_results_of_each_effect_are_columns():
    vary = {"train.effects": [2, 3], "feed.flow": ["4 kg/s", "6 kg/s"]}
    frame = sweep_case("sugar_typed", vary, results=["effects.area", "effects.3.pressure"], derivatives=True)
    effects = run_case("sugar_typed", {"feed.flow": "6 kg/s"})["effects"]
    assert frame.filter(regex=r"^effects.*area").iloc[3].tolist() == pytest.approx([each["area"] for each in effects])
    assert frame["effects[3].pressure"].isna().tolist() == [True, True, False, False]
    assert frame["d(effects[1].area)/d(feed.flow)"][3] == pytest.approx(effects[0]["area"] / 6)
    with pytest.raises(SpecificationError, match="--results: 'effects.aera'.*effects.area"):
        sweep_case("sugar_typed", vary, results="effects.aera")


def test_chosen_results_of_a_unit_go_by_its_name():
    frame = sweep_case("cane_station", {"units.pre.area": ["250 m^2", "300 m^2"]}, results="units.pre,units.heat_duty")
    assert frame["units.pre.area"].tolist() == [250, 300]
    assert frame["units.pre.heat_duty"][1] == pytest.approx(
        run_case("cane_station", {"units.pre.area": "300 m^2"})["effects"][0]["heat_duty"]
    )


def test_rows_that_decide_whether_there_is_one_tube_are_built_for_each_value():
    plan = plan_of("film_bank", {"surface.rows": "1,3,1"}, {"surface.count": None})
    assert assert_same_as_run(plan)[0] == ["solved", "invalid", "solved"]


def test_an_apex_angle_that_shortens_the_cone_too_much_is_refused():
    plan = plan_of("sugar_cones", {"surface.apex_angle": "30 deg,60 deg,35 deg"}, {"train.effects": 1})
    assert assert_same_as_run(plan)[0] == ["solved", "invalid", "solved"]


def test_a_key_that_a_property_package_reads_is_built_for_each_value(caplog):
    plan = plan_of(
        "coil_steam", {"tank.heat_capacity": "4000 J/kg/K,3000 J/kg/K", "tank.temperature": "20 degC,30 degC"}
    )
    assert assert_same_as_run(plan) == (["solved"] * 4, 2)
    assert not [record for record in caplog.records if record.levelname == "ERROR"]


def test_values_that_change_the_model_get_their_own():
    vary = {"feed.temperature": "20 degC,boiling,30 degC", "solution.heat_capacity": "4190,3900"}
    statuses, cold = assert_same_as_run(plan_of("sugar_typed", vary))
    assert set(statuses) == {"solved"}
    assert cold == 4


def test_a_value_outside_its_variables_bounds_goes_through_run(monkeypatch):
    def bounded(case):
        problem = build(case)
        problem.inputs["feed.flow"][0].setub(5.0)
        return problem

    build = point_solver.build_problem
    monkeypatch.setattr(point_solver, "build_problem", bounded)
    monkeypatch.setattr("flowsheets.case.run.build_problem", bounded)
    plan = plan_of("sugar_typed", {"feed.flow": "3 kg/s,4 kg/s,6 kg/s"})
    assert assert_same_as_run(plan) == (["solved", "solved", "invalid"], 2)


def test_a_fault_at_one_point_is_a_row(monkeypatch):
    def faulty(case):
        return 1 / 0 if case.written["train.arrangement"] == "backward" else build(case)

    build = point_solver.build_problem
    monkeypatch.setattr(point_solver, "build_problem", faulty)
    frame = sweep_case("sugar_typed", {"train.arrangement": ["backward", "forward"]})
    assert frame["status"].tolist() == ["failed", "solved"]
    assert "ZeroDivisionError" in frame["reason"][0]


@pytest.mark.parametrize(
    ("name", "key", "number", "unit"),
    [
        ("sugar_typed", "steam.temperature", 390.0, "K"),
        ("sugar_typed", "surface.heat_transfer_coefficient", 2000.0, "W/m^2/K"),  # a variable in each effect
        ("sugar_cones", "feed.flow", 3.0, "kg/s"),
        ("film_coolant", "cooling.flow", 40.0, "kg/s"),
        ("in_tube", "vapor.temperature", 310.0, "K"),
    ],
)
def test_derivatives_agree_with_differences_of_run(name, key, number, unit):
    rows = sweep_case(name, {key: [f"{share * number} {unit}" for share in (1.02, 1)]}, derivatives=True)
    step = 1e-4 * number
    above, below = (scalars_of(run_case(name, {key: f"{number + sign * step} {unit}"})) for sign in (1, -1))
    for result in (result for result in above if isinstance(above[result], float)):
        slope, noise = (above[result] - below[result]) / (2 * step), 1e-7 * abs(above[result]) / number + 1e-9
        assert rows[f"d({result})/d({key})"][1] == pytest.approx(slope, rel=1e-4, abs=noise), result
    assert rows.filter(like="d(").notna().all(axis=None)


def test_a_result_that_is_held_at_zero_has_no_slope():
    row = sweep_case("dropwise", {"vapor.temperature": ["100 degC"]}, derivatives=True).iloc[0]
    assert (row["subcooling"], row["d(subcooling)/d(vapor.temperature)"]) == (0, 0)


def test_a_derivative_that_cannot_be_taken_is_noted():
    frame = sweep_case("sugar_typed", {"solution.heat_capacity": [4000], "feed.flow": ["1 kg/s"]}, derivatives=True)
    assert "No derivatives by solution.heat_capacity" in frame["warnings"][0]
    assert frame["d(evaporation)/d(feed.flow)"][0] == pytest.approx(0.8)


@pytest.mark.parametrize(
    ("key", "given", "values"),
    [
        ("feed.concentration", "0.1:0.5:3", [0.1, 0.3, 0.5]),
        ("feed.flow", "1 t/h : 1 kg/s : 2", ["1.0 t/h", "3.6 t/h"]),
        ("feed.flow", "1 kg/s:100 kg/s:3:log", ["1.0 kg/s", "10.0 kg/s", "100.0 kg/s"]),
        ("train.effects", "4:2", [4, 3, 2]),
        ("train.effects", "1:5:3", [1, 3, 5]),
        ("train.effects", np.arange(1, 3), [1, 2]),
        ("train.arrangement", '["forward", [2, 3, 1]]', ["forward", [2, 3, 1]]),
        ("recovery.product_flash", "true, false", [True, False]),
    ],
)
def test_ranges_and_lists(key, given, values):
    plan = plan_of("sugar_typed", {key: given})
    assert [plan.point(index)[key] for index in range(plan.count)] == values


def test_a_hypercube_fills_each_stratum_once_and_follows_its_seed():
    vary = {"feed.flow": "4 kg/s:8 kg/s", "feed.concentration": "5 %:15 %"}
    first, again, other = (sweep_case("sugar_typed", vary, samples=20, seed=seed) for seed in (1, 1, 2))
    assert sorted(((first["feed.flow"] - 4) / 4 * 20).astype(int)) == list(range(20))
    assert sorted(((first["feed.concentration"] - 0.05) / 0.1 * 20).astype(int)) == list(range(20))
    assert first.equals(again)
    assert not set(first["feed.flow"]) & set(other["feed.flow"])
    assert first["evaporation"].tolist() == pytest.approx(
        (first["feed.flow"] * (1 - first["feed.concentration"] / 0.5)).tolist()
    )


@pytest.mark.parametrize(
    ("vary", "options", "message"),
    [
        ({}, {}, "Nothing is varied"),
        ({"feed.flwo": "1 kg/s"}, {}, "Did you mean 'feed.flow'"),
        ({"feed.flow": "4:8:5"}, {}, "feed.flow.*no unit"),
        ({"feed.flow": "4 m:8 m:5"}, {}, "wrong dimension"),
        ({"feed.flow": "4 kg/s:8 kg/s"}, {}, "no count"),
        ({"feed.flow": "4 kg/s:8 kg/s:0"}, {}, "COUNT above zero"),
        ({"feed.flow": "4 kg/s:8 kg/s:1"}, {}, "one point cannot span"),
        ({"feed.flow": "0 kg/s:8 kg/s:5:log"}, {}, "above zero"),
        ({"feed.flow": "4 kg/s,"}, {}, "a value is missing"),
        ({"feed.flow": "4 kg/s:8 kg/s:" + "9" * 5000}, {}, "at most 1,000,000"),
        ({"feed.flow": "4 kg/s:8 kg/s:2000", "feed.concentration": "0.1:0.2:2000"}, {}, "4,000,000 points"),
        ({"feed.flow": "4 kg/s:8 kg/s"}, {"samples": 10**12}, "limit is 1,000,000"),
        ({"feed.flow": "4 kg/s:8 kg/s:3"}, {"samples": 5}, "no range to sample"),
        ({"feed.flow": "4 kg/s:8 kg/s:3"}, {"seed": 5}, "only a Latin hypercube"),
        ({"feed.flow": "4 kg/s"}, {"jobs": 0}, "--jobs"),
        ({"feed.flow": "4 kg/s"}, {"overrides": {"feed.flow": "3 kg/s"}}, "both set and varied"),
        ({"feed.concentration": "10:20 %:3"}, {}, "only one end"),
        ({"train.effects": "1:4:3"}, {}, "whole numbers"),
        ({"train.effects": "3"}, {"derivatives": True}, "Vary a quantity"),
        ({"train.arrangement": "forward,backwrd"}, {}, "Did you mean 'backward'"),
        ({"optimize.max_total_area": "10 m^2"}, {}, "no effect"),
        ({"steam.flow": "1 kg/s:2 kg/s:1000000"}, {}, "Too many specifications"),
        ({"feed.flow": "1 kg/s:2 kg/s:1000000"}, {"overrides": {"feed.temperature": "-20 degC"}}, "outside the range"),
        ({"feed.temperature": "20 degC:30 degC:1000000"}, {"overrides": {"train.effects": 4}}, "3 values are given"),
        ({"train.effects": "4:5"}, {}, "3 values are given"),
    ],
)
def test_a_wrong_sweep_is_refused_and_leaves_no_file(vary, options, message, tmp_path):
    with pytest.raises(SpecificationError, match=message):
        sweep_case("sugar_typed", vary, out=tmp_path / "rows.csv", **options)
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize(
    ("case", "overrides", "key", "lengths"),
    [
        (
            "film_coolant",
            {"surface.count": None, "vapor.pressure": "12 kPa", "cooling.flow": "25 kg/s"},
            "surface.length",
            (2, 4, 6),
        ),
        ("in_tube_coolant", {"tube.count": "auto"}, "tube.length", (3, 3.5, 4)),
    ],
)
def test_of_several_solutions_a_sweep_takes_the_one_that_run_does(case, overrides, key, lengths):
    values = [f"{length} m" for length in lengths]
    frame = sweep_case(case, {key: values}, overrides=overrides)
    assert list(frame["count"]) == pytest.approx([run_case(case, overrides | {key: v})["count"] for v in values])
    assert "laminar" in frame["warnings"][0] and "left the coolant laminar" not in frame["warnings"][2]


def test_the_cold_run_of_the_first_point_also_checks_the_wall():
    plan = plan_of("sugar_typed", {"steam.temperature": "30 degC:31 degC:4"})
    solver = PointSolver(Task(plan.case, plan.keys, False, (), plan.spans(), plan.count))
    assert {solver.row(plan.point(index))["status"] for index in range(plan.count)} == {"infeasible"}
    assert solver.cold_solves == 1
