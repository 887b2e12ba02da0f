"""The translator, with WaterTAP's own property packages."""

import subprocess
import sys

import pytest
from CoolProp.CoolProp import PropsSI
from idaes.core import (
    Component,
    LiquidPhase,
    MaterialFlowBasis,
    PhysicalParameterBlock,
    StateBlock,
    StateBlockData,
    VaporPhase,
    declare_process_block_class,
)
from idaes.core.util.initialization import propagate_state
from idaes.models.properties.general_helmholtz import helmholtz_available
from idaes.models.properties.modular_properties import GenericParameterBlock
from idaes.models.properties.modular_properties.eos.ideal import Ideal
from idaes.models.properties.modular_properties.pure import ConstantProperties
from idaes.models.properties.modular_properties.state_definitions import FcTP, FpcTP, FTPx
from idaes.models.unit_models import Feed, Heater
from pyomo.environ import Param, Var, units, value
from pyomo.util.check_units import assert_units_consistent

import condunits
from property_packages import FluidParameterBlock, SolutionParameterBlock
from tests.condunits.core.test_among_stock_units import (
    K,
    fix_cones,
    fix_liquor,
    fix_water,
    flowsheet,
    join,
    solve,
    water,
)
from tests.harness import assert_a_scaled_copy_is_solved, assert_sound_structure, assert_tightening_keeps_the_solution


@pytest.fixture
def saline():
    seawater = pytest.importorskip("watertap.property_models.seawater_prop_pack")
    m = flowsheet("seawater")
    m.fs.watertap = seawater.SeawaterParameterBlock()
    return m


def fix_watertap(port, flow, x, celsius):
    for (_, _, component), variable in port.flow_mass_phase_comp.items():
        variable.fix(flow * (1 - x if component == "H2O" else x))
    port.temperature.fix(K + celsius)
    port.pressure.fix(2e5)


def test_translator_agrees_with_watertap_on_the_same_stream(saline):
    fs = saline.fs
    fs.unit = condunits.WaterTAPTranslator(inlet_property_package=fs.watertap, outlet_property_package=fs.liquor)
    fix_watertap(fs.unit.inlet, 3.0, 0.07, 65)
    theirs, ours = fs.unit.inlet_state[0], fs.unit.outlet_state[0]
    pairs = [
        (theirs.flow_vol_phase["Liq"], ours.flow_vol, 0.002),
        (theirs.cp_mass_phase["Liq"], ours.cp_mass, 0.005),
        (theirs.visc_d_phase["Liq"], ours.visc_d, 0.015),
    ]
    fs.unit.initialize()
    assert_sound_structure(fs.unit)
    assert (ours.concentration.value, ours.temperature.value) == pytest.approx((0.07, K + 65))
    for their_property, our_property, tolerance in pairs:
        assert value(our_property) == pytest.approx(value(their_property), rel=tolerance)
    fs.unit.report()
    assert_tightening_keeps_the_solution(saline.clone())
    assert_a_scaled_copy_is_solved(saline, rename=True)


@pytest.mark.filterwarnings("ignore::property_packages.common.errors.RangeWarning")
def test_a_watertap_feed_through_a_train_and_back(saline):
    condunits.use_pounce_as_ipopt()
    m, fs = saline, saline.fs
    fs.feed = Feed(property_package=fs.watertap)
    fs.to_ours = condunits.WaterTAPTranslator(inlet_property_package=fs.watertap, outlet_property_package=fs.liquor)
    fs.train = condunits.MultiEffectConicalEvaporator(
        liquor_package=fs.liquor, steam_package=fs.steam, effects=2, segments=4
    )
    fs.to_theirs = condunits.WaterTAPTranslator(inlet_property_package=fs.liquor, outlet_property_package=fs.watertap)
    fs.condenser = Heater(property_package=fs.steam)
    join(
        m,
        raw=(fs.feed.outlet, fs.to_ours.inlet),
        translated=(fs.to_ours.outlet, fs.train.liquor_inlet),
        brine=(fs.train.liquor_outlet, fs.to_theirs.inlet),
        vapor=(fs.train.vapor_outlet, fs.condenser.inlet),
    )
    fix_watertap(fs.feed.outlet, 4.0, 0.035, 60)
    fix_cones(fs.train)
    fix_water(fs.train.steam_inlet, 1.0, 35e3, "Q", 1)
    fs.train.steam_inlet.flow_mass.unfix()
    fs.train.vapor_outlet.pressure.fix(15e3)
    fs.train.product_concentration.fix(0.07)
    fs.condenser.outlet.enth_mass.fix(water("H", 15e3, "T", K + 45))
    salinity = fs.to_theirs.outlet_state[0].mass_frac_phase_comp["Liq", "TDS"]
    for arc in (fs.raw, fs.translated, fs.brine, fs.vapor):
        propagate_state(arc)
        arc.destination.parent_block().initialize()
    solve(m)
    assert salinity.value == pytest.approx(0.07)
    assert value(fs.train.distillate_outlet.flow_mass[0] + fs.condenser.outlet.flow_mass[0]) == pytest.approx(2.0)
    assert 1.7 < value(fs.train.economy[0]) < 2


def test_translator_to_watertap_salt_water():
    nacl = pytest.importorskip("watertap.property_models.NaCl_prop_pack")
    m = flowsheet("nacl")
    m.fs.watertap = nacl.NaClParameterBlock()
    m.fs.unit = condunits.WaterTAPTranslator(inlet_property_package=m.fs.liquor, outlet_property_package=m.fs.watertap)
    fix_liquor(m.fs.unit.inlet, 2.0, 0.1, 25)
    m.fs.unit.initialize()
    assert m.fs.unit.outlet.flow_mass_phase_comp[0, "Liq", "NaCl"].value == pytest.approx(0.2)


@pytest.mark.parametrize(
    ("inlet", "outlet", "message"),
    [
        ("watertap", "sugar", "cannot turn TDS into sucrose"),
        ("watertap", "pure", "H2O and one solute"),
        ("steam", "liquor", "one must be a SolutionParameterBlock"),
        ("watertap", "steam", "it must have one component"),
        ("watertap", None, "needs an outlet_property_package"),
    ],
)
def test_translator_refuses_other_packages(saline, inlet, outlet, message):
    fs = saline.fs
    fs.sugar, fs.pure = SolutionParameterBlock(solution="sucrose"), SolutionParameterBlock(solution="water")
    sides = {"inlet_property_package": inlet, "outlet_property_package": outlet}
    with pytest.raises(condunits.SpecificationError, match=message):
        fs.unit = condunits.WaterTAPTranslator(**{key: fs.component(name) for key, name in sides.items() if name})


def test_translator_imports_without_watertap():
    script = "import sys; sys.modules['watertap'] = None; from condunits import WaterTAPTranslator"
    subprocess.run([sys.executable, "-c", script], check=True)


def translator(fs, inlet, outlet, **options):
    fs.unit = condunits.WaterTAPTranslator(inlet_property_package=inlet, outlet_property_package=outlet, **options)
    return fs.unit


def pressed_brine(fs, **options):
    unit = translator(fs, fs.watertap, fs.liquor, **options)
    fix_watertap(unit.inlet, 3.0, 0.07, 60)
    unit.inlet.pressure.fix(60e5)
    return unit


def test_the_energy_that_a_translator_loses_is_a_result_with_a_warning(saline):
    unit = pressed_brine(saline.fs)
    with pytest.warns(condunits.RangeWarning, match="kJ/kg appears here"):
        unit.initialize()
    theirs, ours = unit.inlet_state[0], unit.outlet_state[0]
    assert value(unit.enthalpy_gap[0]) == pytest.approx(3 * value(ours.enth_mass) - value(theirs.enth_flow))
    # It is the work of compression, v (1 - T beta) dp, which our liquors leave out.
    rise = PropsSI("H", "T", K + 60, "P", 60e5, "Water") - PropsSI("H", "T", K + 60, "P", 1e5, "Water")
    assert value(unit.enthalpy_gap[0]) == pytest.approx(-3 * rise, rel=0.1)
    assert value(unit.temperature_difference[0]) == pytest.approx(0, abs=1e-9)


def test_a_translator_that_keeps_the_enthalpy_warms_brine_as_a_valve_would(saline):
    unit = pressed_brine(saline.fs, keep="enthalpy")
    unit.initialize()
    assert_sound_structure(unit)
    assert 3 * value(unit.outlet_state[0].enth_mass) == pytest.approx(value(unit.inlet_state[0].enth_flow), rel=1e-9)
    throttled = PropsSI("T", "H", PropsSI("H", "T", K + 60, "P", 60e5, "Water"), "P", 1e5, "Water") - K - 60
    assert value(unit.temperature_difference[0]) == pytest.approx(throttled, abs=0.2)
    assert condunits.check_limits(unit) == []


@pytest.fixture
def steam():
    package = pytest.importorskip("watertap.property_models.water_prop_pack")
    m = flowsheet("seawater")
    m.fs.watertap = package.WaterParameterBlock()
    return m


@pytest.mark.filterwarnings("ignore::property_packages.common.errors.RangeWarning")
@pytest.mark.parametrize("keep", ["temperature", "enthalpy"])
@pytest.mark.parametrize(("share", "departure"), [(1, 0), (0.6, 0), (0, -30), (1, 5)])
def test_watertaps_steam_comes_across_and_goes_back(steam, keep, share, departure):
    fs, pressure = steam.fs, 150e3
    temperature = water("T", pressure, "Q", 1) + departure
    there = translator(fs, fs.watertap, fs.steam, keep=keep)
    fs.back = condunits.WaterTAPTranslator(
        inlet_property_package=fs.steam, outlet_property_package=fs.watertap, keep=keep
    )
    join(steam, across=(there.outlet, fs.back.inlet))
    for phase, flow in (("Vap", 2 * share), ("Liq", 2 * (1 - share))):
        there.inlet.flow_mass_phase_comp[0, phase, "H2O"].fix(flow)
    there.inlet.temperature.fix(temperature)
    there.inlet.pressure.fix(pressure)
    condunits.initialize_flowsheet(fs)
    assert_units_consistent(fs)
    expected = water("H", pressure, "T", temperature) if departure else water("H", pressure, "Q", share)
    if keep == "temperature" or departure <= 0:  # WaterTAP takes a vapour's enthalpy as if it were saturated
        assert there.outlet.enth_mass[0].value == pytest.approx(expected, rel=1e-3)
    assert fs.back.outlet.flow_mass_phase_comp[0, "Vap", "H2O"].value == pytest.approx(2 * share, abs=2e-3)
    assert fs.back.outlet.temperature[0].value == pytest.approx(temperature, abs=0.05)
    if keep == "enthalpy":
        assert [value(each.enthalpy_gap[0]) for each in (there, fs.back)] == pytest.approx([0, 0], abs=1e-3)


def modular(masses, phases, state):
    """Ideal, with constant heat capacities."""
    laws = ConstantProperties.Constant
    data = {
        "dens_mol_liq_comp_coeff": (55e3, units.mol / units.m**3),
        **{f"cp_mol_{phase}_comp_coeff": (75.0, units.J / units.mol / units.K) for phase in ("liq", "ig")},
        **{f"enth_mol_form_{phase}_comp_ref": (0.0, units.J / units.mol) for phase in ("liq", "ig")},
    }
    methods = dict.fromkeys(("dens_mol_liq_comp", "enth_mol_liq_comp", "enth_mol_ig_comp"), laws)
    return GenericParameterBlock(
        components={
            name: {"type": Component, **methods, "parameter_data": data | {"mw": (mass, units.kg / units.mol)}}
            for name, mass in masses.items()
        },
        phases={name: {"type": kind, "equation_of_state": Ideal} for name, kind in phases.items()},
        base_units={"time": units.s, "length": units.m, "mass": units.kg, "amount": units.mol, "temperature": units.K},
        state_definition=state,
        pressure_ref=(101325, units.Pa),
        temperature_ref=(298.15, units.K),
    )


@pytest.mark.parametrize("state", [FTPx, FcTP, FpcTP])
def test_a_liquor_goes_into_a_modular_package_and_back(state):
    m = flowsheet("nacl")
    fs = m.fs
    fs.theirs = modular({"H2O": 0.018015, "NaCl": 0.05844}, {"Liq": LiquidPhase}, state)
    there = translator(fs, fs.liquor, fs.theirs)
    fs.back = condunits.WaterTAPTranslator(inlet_property_package=fs.theirs, outlet_property_package=fs.liquor)
    join(m, across=(there.outlet, fs.back.inlet))
    fix_liquor(there.inlet, 2.0, 0.1, 60)
    condunits.initialize_flowsheet(fs)
    assert_units_consistent(fs)
    assert value(there.outlet_state[0].flow_mol) == pytest.approx(1.8 / 0.018015 + 0.2 / 0.05844)
    returned = fs.back.outlet_state[0]
    assert (returned.concentration.value, returned.temperature.value) == pytest.approx((0.1, K + 60))
    assert value(there.enthalpy_gap[0] + fs.back.enthalpy_gap[0]) == pytest.approx(0, abs=1e-3)


def test_a_modular_vapour_of_another_fluid_takes_coolprops_enthalpy():
    m = flowsheet("nacl")
    m.fs.ammonia, m.fs.theirs = FluidParameterBlock(fluid="Ammonia"), modular({"NH3": 0.017}, {"Vap": VaporPhase}, FcTP)
    unit = translator(m.fs, m.fs.theirs, m.fs.ammonia)
    for variable, number in (
        (unit.inlet.flow_mol_comp, 100),
        (unit.inlet.temperature, 340),
        (unit.inlet.pressure, 12e5),
    ):
        variable.fix(number)
    unit.initialize()
    assert unit.outlet.flow_mass[0].value == pytest.approx(1.7)
    assert unit.outlet.enth_mass[0].value == pytest.approx(PropsSI("H", "T", 340, "P", 12e5, "Ammonia"), rel=1e-3)


@pytest.mark.parametrize(
    ("state", "options", "message"),
    [
        (FTPx, {}, "whose vapour fraction it would settle itself"),
        (FpcTP, {"keep": "enthalpy"}, "no enthalpy on our scale"),
    ],
)
def test_what_a_modular_package_cannot_take_is_refused(state, options, message):
    m = flowsheet("nacl")
    m.fs.theirs = modular({"H2O": 0.018015}, {"Liq": LiquidPhase, "Vap": VaporPhase}, state)
    with pytest.raises(condunits.SpecificationError, match=message):
        translator(m.fs, m.fs.steam, m.fs.theirs, **options)


@declare_process_block_class("MolarWaterState", block_class=StateBlock)
class MolarWaterStateData(StateBlockData):
    def build(self):
        super().build()
        self.flow_mol = Var(initialize=1, units=units.mol / units.s)
        self.enth_mol = Var(initialize=1000, units=units.J / units.mol)
        self.pressure = Var(initialize=1e5, units=units.Pa)

    def define_state_vars(self):
        return {name: self.component(name) for name in ("flow_mol", "enth_mol", "pressure")}

    def get_material_flow_basis(self):
        return MaterialFlowBasis.molar


@declare_process_block_class("MolarWater")
class MolarWaterData(PhysicalParameterBlock):
    """It has the state variables of `iapws95`, which cannot be built without IDAES's compiled library."""

    def build(self):
        super().build()
        self._state_block_class = MolarWaterState  # noqa: F821
        self.H2O, self.Liq, self.Vap = Component(), LiquidPhase(), VaporPhase()
        self.mw = Param(initialize=0.018015268, units=units.kg / units.mol)

    @classmethod
    def define_metadata(cls, metadata):
        FluidParameterBlock._ComponentDataClass.define_metadata(metadata)


@pytest.mark.parametrize(
    "is_real",
    [
        False,
        pytest.param(True, marks=pytest.mark.skipif(not helmholtz_available(), reason="needs idaes get-extensions")),
    ],
)
def test_steam_goes_into_a_helmholtz_package(is_real):
    from idaes.models.properties.iapws95 import Iapws95ParameterBlock

    m = flowsheet("nacl")
    m.fs.theirs = Iapws95ParameterBlock() if is_real else MolarWater()  # noqa: F821
    unit = translator(m.fs, m.fs.steam, m.fs.theirs)
    fix_water(unit.inlet, 2.0, 3e5, "Q", 0.9)
    unit.initialize()
    assert unit.outlet.flow_mol[0].value == pytest.approx(2 / 0.018015268)
    assert unit.outlet.enth_mol[0].value == pytest.approx(PropsSI("Hmolar", "P", 3e5, "Q", 0.9, "Water"))
