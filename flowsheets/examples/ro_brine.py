"""WaterTAP's reverse osmosis, whose brine goes to a falling-film train, with one cost of water for both.

It needs `pip install watertap`. The plant must leave 11.5 % of salt in its discharge, which membranes alone cannot
reach, so the optimiser decides how much of the water each part makes: `condunits optimize ro_brine.py`.
"""

from typing import Any

from idaes.core import FlowsheetBlock, UnitModelCostingBlock
from idaes.models.unit_models import Feed, Product
from pyomo.environ import ConcreteModel, Constraint, Expression, Objective, TransformationFactory, units
from pyomo.network import Arc
from watertap.core import ConcentrationPolarizationType, MassTransferCoefficient, PressureChangeType
from watertap.costing import WaterTAPCosting
from watertap.property_models.seawater_prop_pack import SeawaterParameterBlock
from watertap.unit_models.pressure_changer import EnergyRecoveryDevice, Pump
from watertap.unit_models.reverse_osmosis_0D import ReverseOsmosis0D

from condunits import FilmCondenser, MultiEffectConicalEvaporator, WaterTAPTranslator
from property_packages import FluidParameterBlock, SolutionParameterBlock

CONDUNITS_SETTINGS = {
    "optimize.vary.fs.pump.outlet.pressure": ["50 bar", "83 bar"],
    "optimize.vary.fs.membranes.area": ["1000 m^2", "12000 m^2"],
    "optimize.vary.fs.membranes.width": ["50 m", "1000 m"],
    "optimize.vary.fs.train.steam_inlet_state.temperature_sat": ["55 degC", "75 degC"],
    "optimize.at_most.fs.permeate_salinity": 5e-4,
    "optimize.starts": 1,
}
ATMOSPHERE = 101325


def build(effects: int = 4) -> Any:
    m = ConcreteModel()
    m.fs = fs = FlowsheetBlock(dynamic=False)
    fs.seawater = SeawaterParameterBlock()
    fs.brine, fs.water = SolutionParameterBlock(solution="seawater"), FluidParameterBlock(fluid="Water")
    add_reverse_osmosis(fs)
    add_train(fs, effects)
    pipes = {
        "intake": (fs.feed.outlet, fs.pump.inlet),
        "pressed": (fs.pump.outlet, fs.membranes.inlet),
        "permeate": (fs.membranes.permeate, fs.product.inlet),
        "retentate": (fs.membranes.retentate, fs.turbine.inlet),
        "let_down": (fs.turbine.outlet, fs.translator.inlet),
        "brine_feed": (fs.translator.outlet, fs.train.liquor_inlet),
        "last_vapor": (fs.train.vapor_outlet, fs.condenser.vapor_inlet),
    }
    for name, (source, destination) in pipes.items():
        fs.add_component(name, Arc(source=source, destination=destination))
    TransformationFactory("network.expand_arcs").apply_to(m)
    add_costs(fs)
    m.cost_of_water = Objective(expr=fs.costing.LCOW)
    return m


def add_reverse_osmosis(fs: Any) -> None:
    fs.feed, fs.pump = Feed(property_package=fs.seawater), Pump(property_package=fs.seawater)
    fs.membranes = membranes = ReverseOsmosis0D(
        property_package=fs.seawater,
        has_pressure_change=True,
        pressure_change_type=PressureChangeType.calculated,
        mass_transfer_coefficient=MassTransferCoefficient.calculated,
        concentration_polarization_type=ConcentrationPolarizationType.calculated,
    )
    fs.turbine, fs.product = EnergyRecoveryDevice(property_package=fs.seawater), Product(property_package=fs.seawater)
    fs.feed.flow_mass_phase_comp[0, "Liq", "H2O"].fix(38.6)
    fs.feed.flow_mass_phase_comp[0, "Liq", "TDS"].fix(1.4)
    fs.feed.temperature.fix(298.15)
    fs.feed.pressure.fix(ATMOSPHERE)
    fs.pump.outlet.pressure.fix(60e5)
    fs.pump.efficiency_pump.fix(0.8)
    membranes.A_comp.fix(4.2e-12)
    membranes.B_comp.fix(3.5e-8)
    membranes.feed_side.channel_height.fix(1e-3)
    membranes.feed_side.spacer_porosity.fix(0.85)
    membranes.permeate.pressure.fix(ATMOSPHERE)
    membranes.area.fix(2500)
    membranes.width.fix(250)
    fs.turbine.outlet.pressure.fix(ATMOSPHERE)
    fs.turbine.efficiency_pump.fix(0.9)
    # The lumped model takes the mean of two fluxes, so alone it would concentrate brine past its osmotic pressure.
    brine = membranes.feed_side.properties_out[0]
    fs.driving_force = Constraint(expr=brine.pressure >= 1.1 * brine.pressure_osm_phase["Liq"])
    fs.permeate_salinity = Expression(expr=membranes.mixed_permeate[0].mass_frac_phase_comp["Liq", "TDS"])


def add_train(fs: Any, effects: int) -> None:
    fs.translator = WaterTAPTranslator(
        inlet_property_package=fs.seawater, outlet_property_package=fs.brine, keep="enthalpy"
    )
    fs.train = train = MultiEffectConicalEvaporator(
        liquor_package=fs.brine,
        steam_package=fs.water,
        effects=effects,
        arrangement="backward",
        shape="cylinder",
        material="stainless",
        segments=4,
    )
    for name, number in {"diameter": 0.05, "length": 6, "wall_thickness": 1e-3, "fouling": 5e-5}.items():
        train.component(name).fix(number)
    train.recirculation.fix(3)
    train.steam_inlet_state[0].temperature_sat.fix(343.15)
    train.steam_inlet_state[0].vapor_frac.fix(1)
    train.vapor_outlet_state[0].temperature_sat.fix(313.15)
    train.product_concentration.fix(0.115)
    fs.condenser = condenser = FilmCondenser(
        property_package=fs.water, coolant_package=fs.water, shape="horizontal_tube"
    )
    tubes = {"diameter": 0.019, "rows": 10, "passes": 2, "wall_thickness": 1e-3, "wall_conductivity": 16}
    water = {"coolant_temperature_in": 298.15, "coolant_temperature_out": 306.15, "coolant_velocity": 1.8}
    for name, number in (tubes | water | {"coolant_fouling": 1e-4, "surplus": 0}).items():
        condenser.component(name).fix(number)
    condenser.coolant_inlet.pressure.fix(3e5)


def add_costs(fs: Any) -> None:
    fs.costing = WaterTAPCosting()
    for unit in (fs.pump, fs.membranes, fs.turbine, fs.train, fs.condenser):
        unit.costing = UnitModelCostingBlock(flowsheet_costing_block=fs.costing)
    fs.costing.cost_process()
    distilled = fs.train.evaporation[0] / (997 * units.kg / units.m**3)
    fs.water_made = Expression(expr=fs.membranes.mixed_permeate[0].flow_vol + distilled)
    fs.costing.add_LCOW(fs.water_made)
