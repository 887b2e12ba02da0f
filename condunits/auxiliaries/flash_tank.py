"""A tank in which hot condensate or liquor flashes to a lower pressure."""

from __future__ import annotations

from typing import Any

from idaes.core import declare_process_block_class, useDefault
from pyomo.environ import Constraint, value

from condunits.core.streams import WATER, enthalpy_flow, solute_fraction, start_liquor, start_water
from condunits.core.unit import UnitData, package_option
from property_packages.common.documented import documented
from property_packages.common.limits import Limit
from property_packages.common.quantities import si

FlashTank: Any  # made by the decorator below


@documented
@declare_process_block_class("FlashTank")
class FlashTankData(UnitData):
    """A tank in which hot condensate or liquor flashes, adiabatically and to equilibrium.

    The ports are `inlet`, `liquid_outlet` and `vapor_outlet`.

    Fix the inlet, and the pressure of `vapor_outlet`. It refuses a liquid that is below its boiling point at that
    pressure.

    >>> from condunits import FlashTank
    >>> from idaes.core import FlowsheetBlock
    >>> from property_packages import FluidParameterBlock
    >>> from pyomo.environ import ConcreteModel, value
    >>> m = ConcreteModel()
    >>> m.fs = FlowsheetBlock(dynamic=False)
    >>> m.fs.steam = FluidParameterBlock(fluid="Water")
    >>> m.fs.unit = unit = FlashTank(steam_package=m.fs.steam)
    >>> unit.inlet.flow_mass.fix(1.0)
    >>> unit.inlet.pressure.fix(500e3)
    >>> unit.inlet.enth_mass.fix(m.fs.steam.htpx(p=500e3, x=0))
    >>> unit.vapor_outlet.pressure.fix(100e3)
    >>> unit.initialize()
    >>> round(value(unit.vapor_outlet.flow_mass[0]), 3)  # kg/s
    0.099
    """

    CONFIG = UnitData.CONFIG()
    CONFIG.declare("steam_package", package_option("A FluidParameterBlock, for the vapour and for condensate"))
    CONFIG.declare("liquor_package", package_option("A SolutionParameterBlock, if the liquid is a liquor"))
    specification = "Fix the inlet, and the vapour's pressure."
    symbol = "M5 5A5 4 0 0 1 15 5V15A5 4 0 0 1 5 15ZM5 12H15"
    icon = "flash"

    def build(self) -> None:
        super().build()
        steam, liquor = self.package("steam_package"), self.config.liquor_package
        self.solution = None if liquor is useDefault else self.package("liquor_package", "solution").factored
        time, self.water = self.flowsheet().time, steam.fluid
        self.water.require_pure("flashed, which would part its components")
        feed = self.add_stream("inlet", liquor if self.solution else steam)
        liquid = self.add_stream("liquid_outlet", liquor if self.solution else steam)
        vapor = self.add_stream("vapor_outlet", steam)

        @self.Constraint(time)
        def material_balance(b: Any, t: float) -> Any:
            return feed[t].flow_mass == liquid[t].flow_mass + vapor[t].flow_mass

        @self.Constraint(time)
        def energy_balance(b: Any, t: float) -> Any:
            return enthalpy_flow(feed[t]) == enthalpy_flow(liquid[t], vapor[t])

        self.one_pressure = Constraint(time, rule=lambda _, t: liquid[t].pressure == vapor[t].pressure)
        if self.solution is None:
            self.liquid_boils = Constraint(time, rule=lambda _, t: liquid[t].enth_mass == vapor[t].enth_mass_sat_liq)
            self.vapor_enthalpy = Constraint(time, rule=lambda _, t: vapor[t].enth_mass == vapor[t].enth_mass_sat_vap)
            return

        @self.Constraint(time, [name for name in liquor.component_list if name != WATER])
        def solute_balance(b: Any, t: float, j: str) -> Any:
            return liquid[t].flow_mass_comp[j] == feed[t].flow_mass_comp[j]

        @self.Constraint(time)
        def liquid_boils(b: Any, t: float) -> Any:
            saturation = si(vapor[t].temperature_sat)
            elevation = b.solution.boiling_point_elevation(saturation, solute_fraction(liquid[t]))
            return si(liquid[t].temperature) == saturation + elevation

        @self.Constraint(time)
        def vapor_enthalpy(b: Any, t: float) -> Any:
            saturation = si(vapor[t].temperature_sat)
            superheat = si(liquid[t].temperature) - saturation
            return si(vapor[t].enth_mass) == b.water.superheated_enthalpy(saturation, superheat)

    def estimate(self) -> None:
        water, solution = self.water, self.solution
        for t in self.flowsheet().time:
            feed, liquid, vapor = self.inlet_state[t], self.liquid_outlet_state[t], self.vapor_outlet_state[t]
            feed.estimate()
            vapor.estimate()
            flow, saturation, pressure = value(feed.flow_mass), vapor.temperature_sat.value, vapor.pressure.value
            start = value(feed.concentration) if solution else 0.0
            boiling = saturation + (solution.boiling_point_elevation(saturation, start) if solution else 0.0)
            left = solution.enthalpy(boiling, start) if solution else water.liquid_enthalpy(saturation)
            flashed = water.superheated_enthalpy(saturation, boiling - saturation)
            share = (value(feed.enth_mass) - left) / (flashed - left)
            start_water(vapor, share * flow, flashed, pressure)
            if solution:
                start_liquor(liquid, (1 - share) * flow, start / (1 - share), boiling, pressure)
            else:
                start_water(liquid, (1 - share) * flow, left, pressure)

    def limits(self) -> list[Limit]:
        message = f"The liquid that enters {self.local_name} is below its boiling point there, so it cannot flash."
        return [
            Limit(si(each.flow_mass), message, lower=-1e-9, fatal=True) for each in self.vapor_outlet_state.values()
        ]

    def _get_performance_contents(self, time_point: float = 0) -> dict[str, Any]:
        return {"vars": {"Vapour flow": self.vapor_outlet_state[time_point].flow_mass}}
