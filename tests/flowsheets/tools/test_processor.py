"""The flowsheet processor, driven as WaterTAP's graphical interface drives it."""

import sys
from importlib.metadata import entry_points

import numpy as np
import pytest
from idaes_flowsheet_processor.api import FlowsheetInterface
from parameter_sweep import LinearSample, ParameterSweep

from condunits import SpecificationError
from flowsheets import flowsheet_interface, run_case
from tests.flowsheets.studies.user_plants import build as condenser


def built(case, **options):
    interface = flowsheet_interface(case)
    for key, value in options.items():
        interface.select_option(key, value)
    interface.build(build_options=interface.fs_exp.build_options)
    return interface


def solved_with(interface, **changes):
    """The interface sends all of its exports back, with what the user has changed."""
    data = interface.dict()
    for key, fields in changes.items():
        data["exports"][key] |= fields
    interface.load(data)
    interface.solve()
    return {key: each["value"] for key, each in interface.dict()["exports"].items()}


@pytest.mark.parametrize("group", ["watertap.flowsheets", "idaes.flowsheets"])
def test_a_train_and_a_condenser_are_listed(group):
    ours = [each for each in entry_points(group=group) if each.name.startswith("condunits")]
    names = sorted(FlowsheetInterface.from_module(each.load()).fs_exp.name for each in ours)
    assert names == ["Falling-film evaporator train (condunits)", "Steam surface condenser (condunits)"]


@pytest.mark.parametrize(
    ("module", "case", "key", "number", "unit", "result"),
    [
        ("listed_train", "seawater_cones", "surface.length", 2.5, "m", "total_area"),
        ("listed_condenser", "film_coolant", "cooling.temperature", 291.0, "K", "saturation_temperature"),
    ],
)
def test_a_listed_flowsheet_gives_what_a_run_gives(module, case, key, number, unit, result):
    interface = FlowsheetInterface.from_module(f"flowsheets.tools.{module}")
    interface.build(build_options=interface.fs_exp.build_options)
    before = interface.fs_exp.exports[result].value
    shown = solved_with(interface, **{key: {"value": number}})
    assert interface.dict()["dof"] == 0
    expected = run_case(case, {key: f"{number} {unit}"})[result] - (273.15 if "temperature" in result else 0)
    assert before != shown[result] == pytest.approx(expected, rel=1e-6)


def test_a_build_option_changes_the_model():
    interface = built("seawater_cones", **{"train.effects": 1})
    assert [key for key in interface.fs_exp.exports if key.endswith("].area")] == ["effects[1].area"]


def test_an_input_is_freed_and_a_result_fixed_in_its_place():
    interface = built("sugar_typed")
    design = run_case("sugar_typed")
    wanted = {"fixed": True, "value": 1.1 * design["steam_flow"]}
    shown = solved_with(interface, **{"feed.flow": {"fixed": False}, "steam_flow.wanted": wanted})
    assert shown["feed.flow"] == pytest.approx(1.1 * design["feed_flow"], rel=1e-6)


def test_one_input_for_all_effects_is_solved_for():
    interface = built("sugar_cones")
    shown = solved_with(interface, **{"surface.fouling": {"value": 2e-4}})
    assert len({round(shown[f"effects[{number}].area"], 6) for number in (1, 2, 3)}) == 1
    steam = interface.fs_exp.exports["steam_flow.wanted"].value
    freed = {"surface.fouling": {"fixed": False, "value": 1e-4}, "steam_flow.wanted": {"fixed": True, "value": steam}}
    assert solved_with(interface, **freed)["surface.fouling"] == pytest.approx(2e-4, rel=1e-3)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"feed.flow": {"value": -1.0}}, "feed.flow: -1.0 is out of range"),
        ({"feed.flow": {"fixed": False}}, "[Tt]oo few"),
        ({"steam.temperature": {"value": 310.0}}, "steam"),
    ],
)
def test_what_cannot_be_solved_is_refused_with_its_cause(changes, message):
    with pytest.raises(RuntimeError, match=message):
        solved_with(built("sugar_typed"), **changes)


def test_its_sweep_gives_what_runs_give():
    interface = built("sugar_typed")
    exports, temperatures = interface.fs_exp.exports, [310.0, 350.0, 390.0]
    sweep = ParameterSweep(optimize_function=interface.get_action("solve"), interpolate_nan_outputs=False)
    varied = {"steam": LinearSample(exports["steam.temperature"].obj, 310, 390, 3)}
    table, _ = sweep.parameter_sweep(interface.fs_exp.m, varied, {"area": exports["total_area"].obj})
    runs = [run_case("sugar_typed", {"steam.temperature": f"{each} K"})["total_area"] for each in temperatures[1:]]
    np.testing.assert_allclose(table[:, 1], [np.nan, *runs], rtol=1e-6)


def test_scenarios_follow_a_design_that_is_sized_anew():
    changes = {"scenarios.low.feed.flow": "8 t/h", "train.effects": 1, "surface.segments": 6}
    interface = flowsheet_interface("seawater_cones", changes)
    interface.build()
    shown = solved_with(interface, **{"surface.length": {"value": 2.0}})
    expected = run_case("seawater_cones", changes | {"surface.length": "2 m"})["scenarios"]["low"]
    assert shown["scenarios.low.steam_temperature"] == pytest.approx(expected["steam_temperature"] - 273.15, rel=1e-6)
    with pytest.raises(RuntimeError, match="degree|[Tt]oo few"):
        solved_with(interface, **{"surface.length": {"fixed": False}})


def test_a_users_own_model_has_an_interface():
    shown = solved_with(built(condenser), **{"fs.unit.count": {"value": 150.0}})
    assert shown["fs.unit.area"] == pytest.approx(run_case(condenser, {"fs.unit.count": 150})["fs.unit.area"])


def test_without_the_processor_it_says_what_to_install(monkeypatch):
    monkeypatch.setitem(sys.modules, "idaes_flowsheet_processor.api", None)
    with pytest.raises(SpecificationError, match="pip install idaes-flowsheet-processor"):
        flowsheet_interface("sugar_typed")
