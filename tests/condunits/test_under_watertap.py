"""Our units under WaterTAP's own costing package."""

import pytest
from idaes.core import UnitModelCostingBlock
from idaes.core.util.model_statistics import degrees_of_freedom
from pyomo.environ import Expression, assert_optimal_termination, units, value
from pyomo.util.check_units import assert_units_consistent
from watertap.costing import WaterTAPCosting

import condunits
from condunits.core.start.parts import our_units_in
from flowsheets import build_case, run_case
from tests.condunits.core.test_among_stock_units import flowsheet, join

pytestmark = pytest.mark.filterwarnings("ignore::property_packages.common.errors.RangeWarning")
DOLLARS_OF_2018 = 603.1 / 797.9  # in one of 2023, by the CEPCI
SECONDS = 365.25 * 86400


def costed(case, **arguments):
    m = build_case(case, {"costs": None} if case == "brine_mvr" else {})
    fs = m.fs
    fs.costing = WaterTAPCosting()
    for unit in (each for each in our_units_in(fs) if each.cost_law):
        unit.costing = UnitModelCostingBlock(flowsheet_costing_block=fs.costing, costing_method_arguments=arguments)
    fs.costing.cost_process()
    return m


def solved(m):
    assert degrees_of_freedom(m) == 0
    assert_units_consistent(m.fs.costing)
    assert_optimal_termination(condunits.get_solver().solve(m))
    return m


def test_a_train_counts_toward_the_cost_of_water():
    m, own = costed("seawater_cones"), run_case("seawater_cones", {"costs": {}})
    m.fs.water_made = Expression(expr=m.fs.evaporation / (1000 * units.kg / units.m**3))
    m.fs.costing.add_LCOW(m.fs.water_made)
    costing = solved(m).fs.costing
    bought = DOLLARS_OF_2018 * sum(each["purchased_cost"] for each in own["equipment"])
    assert value(costing.aggregate_direct_capital_cost) == pytest.approx(bought, rel=1e-6)
    assert value(costing.aggregate_flow_steam) == pytest.approx(own["steam_flow"], rel=1e-6)  # the first effect's alone
    assert value(costing.aggregate_flow_electricity) == pytest.approx(own["pump_power"] / 1e3, rel=1e-6)
    running = 0.9 * SECONDS * (0.004 * own["steam_flow"] + 0.07 * own["pump_power"] / 3.6e6)
    yearly = (0.1 + 0.03) * 2 * bought + running
    assert value(costing.LCOW) == pytest.approx(yearly / (0.9 * SECONDS * own["evaporation"] / 1000), rel=1e-5)


@pytest.mark.parametrize(
    ("case", "flows"),
    [
        ("cane_station", {"steam": lambda results: results["steam_flow"]}),
        ("film_coolant", {"cooling_water": lambda results: results["coolant_flow"]}),
        ("air_cooled", {"electricity": lambda results: results["fan_power"] / 1e3}),
        ("brine_mvr", {"electricity": lambda results: (results["power"] + results["pump_power"]) / 1e3}),
    ],
)
def test_each_utility_is_charged_once(case, flows):
    m, results = solved(costed(case)), run_case(case)
    costing = m.fs.costing
    charged = {name: value(costing.component(f"aggregate_flow_{name}")) for name in costing.used_flows}
    assert charged == pytest.approx({name: flow(results) for name, flow in flows.items()}, rel=1e-6)


def test_a_quotation_keeps_its_own_installed_price():
    quotation = condunits.Quotation(5e5, year=2018, basis="installed", installation_factor=3)
    m = solved(costed("caustic_typed", quotation=quotation, cost_steam_flow=False))
    costing = m.fs.costing
    assert (value(costing.total_capital_cost), value(costing.aggregate_direct_capital_cost)) == pytest.approx(
        (5e5, 5e5 / 3)
    )
    assert list(costing.used_flows) == []


def test_a_unit_that_is_costed_before_its_arcs_warns_of_steam_that_is_not_bought():
    m = flowsheet("seawater")
    fs = m.fs
    fs.costing = WaterTAPCosting()
    fs.effect = condunits.Evaporator([1, 2], liquor_package=fs.liquor, steam_package=fs.steam)
    for effect in fs.effect.values():
        effect.costing = UnitModelCostingBlock(flowsheet_costing_block=fs.costing)
    join(m, vapor=(fs.effect[1].vapor_outlet, fs.effect[2].steam_inlet))
    assert condunits.check_limits(fs.effect[1].costing) == []
    (warning,) = condunits.check_limits(fs.effect[2].costing)
    assert "steam that fs.effect[1] gives it" in warning
