"""A condenser in which the vapour meets its cooling water, and both drain down a leg."""

from __future__ import annotations

import math
from typing import Any

from idaes.core import declare_process_block_class
from pyomo.common.config import Bool, ConfigValue
from pyomo.environ import Expression, Var

from condunits.core.declaration import (
    TEMPERATURE,
    Adjustment,
    CostLaw,
    PressureStep,
    Size,
    Target,
    Usage,
    steps_between,
)
from condunits.core.definitions import Definitions, Quotient, Reader, add_definitions, current, start_from
from condunits.core.factors import Scatter, add_factor
from condunits.core.streams import enthalpy_flow, start_water
from condunits.core.unit import UnitData, package_option
from condunits.correlations.vapor_way import LEAK_VOLUMES, air_leakage
from condunits.hardware.materials import MATERIALS
from condunits.hardware.rules import add_size, at_least
from condunits.hardware.strength import shell_thickness
from property_packages.algebra import ATMOSPHERE, GAS_CONSTANT, GRAVITY, Number, smooth_max, smooth_positive, sqrt
from property_packages.common import quantities as q
from property_packages.common.documented import documented
from property_packages.common.errors import SpecificationError
from property_packages.common.limits import GRAVE, Limit
from property_packages.common.quantities import si, start_at

BarometricCondenser: Any  # made by the decorator below
_AIR_MOLAR_MASS = 0.028965
_LEAST_APPROACH = 3.0  # K, the least that is usual in counterflow
_MOST_LOAD = 1.2  # of the vapour that the vessel was sized for; our estimate
_LEG_MARGIN = 0.5  # m, for friction and surges; our estimate
# The vessel is sized only for its price, by recalled rules of thumb.
_SECTION_PER_FLOW, _HEIGHT, _LEG_VELOCITY, _LEAST_WALL = 0.16 * 3.6, 4.0, 1.0, 6e-3
_LEAK_SCATTER = Scatter(0.7, "our estimate: a vacuum pump is customarily sized for twice the leak")
_FIXED_UNLESS_CHANGED = {
    "vent_approach": (2.8, q.KELVIN, "How much warmer the air leaves than the water enters"),
    "dissolved_air": (25e-6, q.ONE, "Air that the water releases, as a share of its mass"),
    "leg_height": (10.4, q.METRE, "From the hotwell's surface to the vessel"),
}
_BY_TIME = {
    "water_temperature_in": (298.15, q.KELVIN, "Of the cooling water"),
    "water_temperature_out": (313.15, q.KELVIN, "Of the water and the condensate in the leg"),
    "approach": (5.0, q.KELVIN, "Of the water that leaves, to the vapour's saturation temperature"),
    "vent_temperature": (301.0, q.KELVIN, "Of the air and its vapour"),
    "vent_gas_flow": (1e-3, q.MASS_FLOW, "The air load: what leaks in, and what the water releases"),
    "vent_vapor_flow": (1e-3, q.MASS_FLOW, "Vapour that the air carries off"),
}


@documented
@declare_process_block_class("BarometricCondenser")
class BarometricCondenserData(UnitData):
    """A direct-contact condenser in counterflow, whose water drains down a barometric leg.

    The ports are `vapor_inlet`, `water_inlet`, `water_outlet` for the water and the condensate in the hotwell, and
    `vent_outlet` for the vapour that the air carries off, at its partial pressure. The air itself has no port.

    Fix the vapour's flow and enthalpy, `water_temperature_in`, and the pressure of `water_inlet` at the atmosphere's.
    Then fix two of: the vapour's pressure, the water's flow, and `approach` or `water_temperature_out`.

    `gas_flow`, the air that leaks in, starts fixed at 0; with `has_system_volume`, fix `system_volume` in its place.
    `vent_approach`, `dissolved_air` and `leg_height` start fixed at 2.8 K, 25 mg/kg and 10.4 m.

    >>> from condunits import BarometricCondenser
    >>> from idaes.core import FlowsheetBlock
    >>> from property_packages import FluidParameterBlock
    >>> from pyomo.environ import ConcreteModel, value
    >>> m = ConcreteModel()
    >>> m.fs = FlowsheetBlock(dynamic=False)
    >>> m.fs.steam = FluidParameterBlock(fluid="Water")
    >>> m.fs.unit = unit = BarometricCondenser(property_package=m.fs.steam)
    >>> unit.vapor_inlet.flow_mass.fix(1.0)
    >>> unit.vapor_inlet.pressure.fix(15.76e3)
    >>> unit.vapor_inlet.enth_mass.fix(m.fs.steam.htpx(p=15.76e3, x=1))
    >>> unit.water_inlet.pressure.fix(101325)
    >>> unit.water_temperature_in.fix(303.15)
    >>> unit.approach.fix(3)
    >>> unit.initialize()
    >>> round(value(unit.water_inlet.flow_mass[0]), 1), round(value(unit.leg_level[0]), 1)  # kg/s, m
    (25.9, 8.8)
    """

    CONFIG = UnitData.CONFIG()
    CONFIG.declare("property_package", package_option("A FluidParameterBlock of water, for all of the streams"))
    CONFIG.declare("has_system_volume", ConfigValue(False, Bool, "Whether the leak follows from `system_volume`"))
    specification = (
        "Fix the vapour's flow and enthalpy, and the water's temperature and pressure. Then fix two of: the vapour's "
        "pressure, the water's flow, and the approach or the water's outlet temperature."
    )
    inputs_by_time = ("water_temperature_in", "approach")
    adjustments = {"water_temperature_in": TEMPERATURE, "approach": Adjustment(factors=(0.3,))}
    # Towler and Sinnott's vertical vessel in carbon steel, by its mass, with Hand's factor for a vessel.
    cost_law, cost_size_unit = CostLaw(11600.0, 34.0, 0.85, 532.9, 4.0, 160.0, 250000.0), "kg"
    symbol = "M5 2H15V10L11 13V19H9V13L5 10ZM5 5H12M8 8H15"
    icon = "packed_column"

    def build(self) -> None:
        super().build()
        time, package = self.flowsheet().time, self.package("property_package")
        self.water = water = package.fluid
        if water.name != "Water":
            raise SpecificationError(f"{self.name}: property_package must be a FluidParameterBlock(fluid='Water').")
        vapor, cold, warm, vent = (
            self.add_stream(name, package) for name in ("vapor_inlet", "water_inlet", "water_outlet", "vent_outlet")
        )
        self._add_variables(time)
        add_definitions(self, time, lambda t: self._vent(t, si))

        @self.Constraint(time)
        def material_balance(b: Any, t: float) -> Any:
            return vapor[t].flow_mass + cold[t].flow_mass == warm[t].flow_mass + vent[t].flow_mass

        @self.Constraint(time)
        def energy_balance(b: Any, t: float) -> Any:
            return enthalpy_flow(vapor[t], cold[t]) == enthalpy_flow(warm[t], vent[t])

        @self.Constraint(time)
        def water_approaches(b: Any, t: float) -> Any:
            return b.water_temperature_out[t] == vapor[t].temperature_sat - b.approach[t]

        @self.Constraint(time, ["in", "out"])
        def water_enthalpy(b: Any, t: float, end: str) -> Any:
            state, temperature = (cold if end == "in" else warm)[t], b.component(f"water_temperature_{end}")[t]
            return si(state.enth_mass) == water.subcooled_enthalpy(si(temperature), si(state.pressure))

        @self.Constraint(time)
        def hotwell_is_open(b: Any, t: float) -> Any:
            return warm[t].pressure == cold[t].pressure

        @self.Constraint(time, ["flow_mass", "enth_mass", "pressure"])
        def vent_state(b: Any, t: float, name: str) -> Any:
            return si(vent[t].component(name)) == b._vented(t, si)[name]

        self._add_results(time)

    def _add_variables(self, time: Any) -> None:
        leak = {"gas_flow": (0.0, q.MASS_FLOW, "Air that leaks in")}
        if self.config.has_system_volume:
            self.system_volume = Var(initialize=100.0, bounds=(0, None), units=q.METRE**3, doc="All under vacuum")
            add_factor(self, "air_leak", _LEAK_SCATTER)
        for name, (start, unit, doc) in (
            _FIXED_UNLESS_CHANGED | ({} if self.config.has_system_volume else leak)
        ).items():
            self.add_component(name, Var(initialize=start, bounds=(0, None), units=unit, doc=doc))
            self.component(name).fix()
        for name, (start, unit, doc) in _BY_TIME.items():
            bounds = self.water.temperature_bounds if "temperature" in name else None
            self.add_component(name, Var(time, initialize=start, bounds=bounds, units=unit, doc=doc))

    def _vent(self, t: float, read: Reader) -> Definitions:
        """The air leaves at the top, saturated with vapour, where it has met the coldest water."""
        pressure = read(self.vapor_inlet_state[t].pressure)
        if self.config.has_system_volume:
            leak = read(self.air_leak_factor) * air_leakage(read(self.system_volume), pressure)
        else:
            leak = read(self.gas_flow)
        yield "vent_temperature", read(self.water_temperature_in[t]) + read(self.vent_approach)
        yield "vent_gas_flow", leak + read(self.dissolved_air) * read(self.water_inlet_state[t].flow_mass)
        partial = self.water.saturation_pressure(read(self.vent_temperature[t])) / pressure
        carried = self.water.molar_mass / _AIR_MOLAR_MASS * partial * read(self.vent_gas_flow[t])
        yield "vent_vapor_flow", Quotient(carried, 1 - partial)

    def _vented(self, t: float, read: Reader) -> dict[str, Number]:
        temperature = read(self.vent_temperature[t])
        return {
            "flow_mass": read(self.vent_vapor_flow[t]),
            "enth_mass": self.water.vapor_enthalpy(temperature),
            "pressure": self.water.saturation_pressure(temperature),
        }

    def _add_results(self, time: Any) -> None:
        vapor, cold, warm = self.vapor_inlet_state, self.water_inlet_state, self.water_outlet_state

        def density(t: float) -> Number:
            return self.water.liquid_density(si(self.water_temperature_out[t]))

        @self.Expression(time, doc="Heat that the cooling water takes up")
        def heat_duty(b: Any, t: float) -> Any:
            return cold[t].flow_mass * (warm[t].enth_mass - cold[t].enth_mass)

        @self.Expression(time, doc="What the vacuum pump must draw, at the vent's own state")
        def vent_volume_flow(b: Any, t: float) -> Any:
            of_air = si(vapor[t].pressure) - si(b.vent_outlet_state[t].pressure)
            moles = si(b.vent_gas_flow[t]) / _AIR_MOLAR_MASS
            return moles * GAS_CONSTANT * si(b.vent_temperature[t]) / of_air * q.METRE**3 / q.SECOND

        @self.Expression(time, doc="How high the water stands in the leg")
        def leg_level(b: Any, t: float) -> Any:
            return (si(warm[t].pressure) - si(vapor[t].pressure)) / (density(t) * GRAVITY) * q.METRE

        first, steel = time.first(), MATERIALS["carbon_steel"]
        self.diameter = Expression(expr=self._least_vessel(first) * q.METRE, doc="Of the vessel")
        least_leg = _diameter(si(warm[first].flow_mass) / (density(first) * _LEG_VELOCITY))
        self.leg_diameter = Expression(expr=least_leg * q.METRE, doc="For 1 m/s")
        vessel, leg = self.diameter / q.METRE, self.leg_diameter / q.METRE
        wall = shell_thickness(ATMOSPHERE, vessel, _HEIGHT, steel.stiffness, steel.strength)
        plate = math.pi * vessel * (_HEIGHT + vessel)  # with two ends, and trays that cover its section twice
        metal = plate * smooth_max(wall, _LEAST_WALL, 1e-4) + math.pi * leg * si(self.leg_height) * _LEAST_WALL
        self.mass = Expression(expr=steel.density * metal * q.KILOGRAM, doc="Of the vessel and its leg")

    def _least_vessel(self, t: float) -> Number:
        return _diameter(_SECTION_PER_FLOW * si(self.vapor_inlet_state[t].flow_mass))

    def built_sizes(self) -> list[Size]:
        """Its pump keeps the water's flow."""
        time, bores = self.flowsheet().time, {"vessel_bore": self.diameter, "leg_bore": self.leg_diameter}
        pump = [Size("water_flow", self.water_inlet_state[time.first()].flow_mass)] if len(time) == 1 else []
        return pump + [Size(name, now, True) for name, now in bores.items() if self.component(name) is None]

    def keep_sizes(self) -> None:
        for size in (size for size in self.built_sizes() if size.follows_a_rule):
            add_size(self, size.name, q.METRE, "As it was built")
            size.now.set_value(self.component(size.name))

    def targets(self) -> list[Target]:
        first = self.flowsheet().time.first()
        return [Target(self.water_temperature_out[first]), Target(self.vapor_inlet_state[first].pressure, "vacuum")]

    def usage(self, t: float) -> Usage:
        return Usage(cooling_water=self.water_inlet_state[t])

    def cost_sizes(self) -> list[Number]:
        return [self.mass / q.KILOGRAM]

    def pressure_steps(self) -> list[PressureStep]:
        return steps_between(self.vapor_inlet_state, self.vent_outlet_state, 12.0)

    def inlet_variables(self) -> list[Any]:
        """The water's flow is usually its own to settle, and its pressure never."""
        return [*(state.pressure for state in self.water_inlet_state.values()), *super().inlet_variables()]

    def settled_at_inlets(self) -> list[Any]:
        return [state.flow_mass for state in self.water_inlet_state.values()]

    def estimate(self) -> None:
        for t in self.flowsheet().time:
            vapor, cold = self.vapor_inlet_state[t], self.water_inlet_state[t]
            entering, leaving = self.water_temperature_in[t], self.water_temperature_out[t]
            vapor.estimate()
            if cold.enth_mass.fixed:
                start_at(entering, self.water.liquid_temperature(cold.enth_mass.value, cold.pressure.value))
            self._estimate_temperatures(t)
            pressure = cold.pressure.value
            low, high = (self.water.subcooled_enthalpy(each.value, pressure) for each in (entering, leaving))
            rise = max(high - low, 2e3)  # a sketch may put the vapour below the water
            start_water(cold, vapor.flow_mass.value * (vapor.enth_mass.value - high) / rise, low, pressure)
            start_at(vapor.flow_mass, cold.flow_mass.value * rise / (vapor.enth_mass.value - high))
            start_water(self.water_outlet_state[t], vapor.flow_mass.value + cold.flow_mass.value, high, pressure)
            start_from(self, t, self._vent(t, current))
            start_at(self.vent_vapor_flow[t], max(self.vent_vapor_flow[t].value, 0.0))
            start_water(self.vent_outlet_state[t], *map(float, self._vented(t, current).values()))

    def _estimate_temperatures(self, t: float) -> None:
        vapor, cold, approach = self.vapor_inlet_state[t], self.water_inlet_state[t], self.approach[t]
        entering, leaving = self.water_temperature_in[t], self.water_temperature_out[t]
        has_pressure = vapor.pressure.fixed or vapor.temperature_sat.fixed
        has_flows = vapor.flow_mass.fixed and cold.flow_mass.fixed and cold.flow_mass.value > 0
        rise = vapor.flow_mass.value / cold.flow_mass.value * 2.38e6 / 4180 if has_flows else 10.0
        if has_pressure and (approach.fixed or not has_flows):
            start_at(leaving, vapor.temperature_sat.value - approach.value)
        else:
            start_at(leaving, entering.value + min(rise, 60.0))
        start_at(entering, leaving.value - rise)
        if not has_pressure:
            start_at(vapor.pressure, self.water.saturation_pressure(leaving.value + approach.value))
            vapor.estimate()
        start_at(approach, vapor.temperature_sat.value - leaving.value)

    def limits(self) -> list[Limit]:
        found = [limit for t in self.flowsheet().time for limit in self._limits_at(t)]
        if self.config.has_system_volume:
            beyond = "The leak of air is taken at a volume of {value:.3g} m³, and its chart covers 0.3 to 280."
            found.append(Limit(si(self.system_volume), beyond, *LEAK_VOLUMES))
        for t in self.flowsheet().time if self.component("vessel_bore") is not None else ():
            small = "The barometric condenser takes {percent:.0f} % of the vapour that its vessel suits."
            found.append(Limit((self._least_vessel(t) / si(self.vessel_bore)) ** 2, small, upper=_MOST_LOAD))
        return found

    def _limits_at(self, t: float) -> list[Limit]:
        vapor, approach, name = self.vapor_inlet_state[t], si(self.approach[t]), "the barometric condenser"
        rise = si(self.water_temperature_out[t]) - si(self.water_temperature_in[t])
        colder = "Use colder water, a smaller approach, or a higher pressure."
        must_be_positive = {
            f"The water of {name} would leave no warmer than it enters. {colder}": rise - 1e-3,
            f"The water of {name} would leave hotter than the vapour. Give it more water.": approach + 1e-9,
            f"The air in {name} would be no colder than the vapour, so it could not be drawn off. {colder}": (
                si(vapor.temperature_sat) - si(self.vent_temperature[t]) - 1e-3
            ),
            f"No vapour condenses in {name}: there is none, or the air carries it all off.": (
                si(vapor.flow_mass) - si(self.vent_vapor_flow[t]) + 1e-9
            ),
            f"The vapour in {name} is above the atmosphere's pressure, and would blow out of the leg.": (
                self.leg_level[t] / q.METRE + 1e-6
            ),
        }
        close = f"The water of {name} comes within {{value:.2g}} K of the vapour, and 3 to 5 K is usual."
        floods = f"The leg of {name} has {{value:.2f}} of the height that it needs, so water may rise into the plant."
        needed = self.leg_level[t] / q.METRE + _LEG_MARGIN
        return [
            *(Limit(quantity, message, lower=0, fatal=True) for message, quantity in must_be_positive.items()),
            Limit(approach, close, lower=_LEAST_APPROACH - 1e-6, is_build_rule=True),
            at_least(si(self.leg_height), needed, floods, "A leg_height of {} would do.", GRAVE),
        ]

    def _get_performance_contents(self, time_point: float = 0) -> dict[str, Any]:
        variables = {"Approach": self.approach[time_point], "Air load": self.vent_gas_flow[time_point]}
        shown = {"Heat duty": self.heat_duty[time_point], "Level in the leg": self.leg_level[time_point]}
        return {"vars": variables, "exprs": shown}


def _diameter(section: Number) -> Number:
    return sqrt(4 / math.pi * smooth_positive(section, 1e-9))
