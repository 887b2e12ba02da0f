"""A pipe header, where streams of one fluid join and branch."""

from __future__ import annotations

from typing import Any

from idaes.core import declare_process_block_class
from pyomo.common.config import ConfigValue, ListOf
from pyomo.environ import Var, value

from condunits.core.streams import enthalpy_flow, quality_of, start_water
from condunits.core.unit import UnitData, package_option
from property_packages.algebra import smooth_min
from property_packages.common.documented import documented
from property_packages.common.limits import Limit
from property_packages.common.quantities import KELVIN, si

Header: Any  # made by the decorator below


@documented
@declare_process_block_class("Header")
class HeaderData(UnitData):
    """A pipe header, where streams of one fluid join and branch.

    The ports are `inlet` and `outlet`, and `<name>_inlet` or `<name>_outlet` for each branch. All outlets leave in one
    state, at the main inlet's saturation temperature less `temperature_loss`, which starts fixed at 0 K.

    Fix the inlets, and each branch outlet's flow unless the unit that it feeds sets that. The main outlet takes the
    rest.

    >>> from condunits import Header
    >>> from idaes.core import FlowsheetBlock
    >>> from property_packages import FluidParameterBlock
    >>> from pyomo.environ import ConcreteModel, value
    >>> m = ConcreteModel()
    >>> m.fs = FlowsheetBlock(dynamic=False)
    >>> m.fs.steam = FluidParameterBlock(fluid="Water")
    >>> m.fs.unit = unit = Header(property_package=m.fs.steam, outlets=["bleed"])
    >>> unit.inlet.flow_mass.fix(2.0)
    >>> unit.inlet.pressure.fix(100e3)
    >>> unit.inlet.enth_mass.fix(m.fs.steam.htpx(p=100e3, x=1))
    >>> unit.bleed_outlet.flow_mass.fix(0.5)
    >>> unit.temperature_loss.fix(1.0)
    >>> unit.initialize()
    >>> round(value(unit.outlet.flow_mass[0]), 2), round(value(unit.outlet.pressure[0]) / 1e3, 1)  # kg/s, kPa
    (1.5, 96.5)
    """

    CONFIG = UnitData.CONFIG()
    CONFIG.declare("property_package", package_option("The FluidParameterBlock of all the streams"))
    CONFIG.declare("inlets", ConfigValue([], ListOf(str), "Names of the branches that join"))
    CONFIG.declare("outlets", ConfigValue([], ListOf(str), "Names of the branches that leave"))
    specification = "Fix the inlets, and the flow of each branch that leaves."
    inputs_by_time = ("temperature_loss",)
    only_conveys = True
    icon = "mixer"

    def build(self) -> None:
        super().build()
        self._get_property_package()
        time, package = self.flowsheet().time, self.package("property_package")
        first = self.add_stream("inlet", package)
        self._inlets = [first] + [self.add_stream(f"{name}_inlet", package) for name in self.config.inlets]
        main = self.add_stream("outlet", package)
        self._branches = branches = {name: self.add_stream(f"{name}_outlet", package) for name in self.config.outlets}
        self.temperature_loss = Var(
            initialize=0.0, bounds=(0, None), units=KELVIN, doc="Fall in saturation temperature"
        )
        self.temperature_loss.fix()

        def inflow(t: float) -> Any:
            return sum(state[t].flow_mass for state in self._inlets)

        @self.Constraint(time)
        def material_balance(b: Any, t: float) -> Any:
            return inflow(t) == main[t].flow_mass + sum(branch[t].flow_mass for branch in branches.values())

        @self.Constraint(time)
        def energy_balance(b: Any, t: float) -> Any:
            return inflow(t) * main[t].enth_mass == sum(enthalpy_flow(state[t]) for state in b._inlets)

        @self.Constraint(time)
        def line_loss(b: Any, t: float) -> Any:
            return main[t].temperature_sat == first[t].temperature_sat - b.temperature_loss

        @self.Constraint(time, list(branches), ["enth_mass", "pressure"])
        def one_outlet_state(b: Any, t: float, branch: str, name: str) -> Any:
            return branches[branch][t].component(name) == main[t].component(name)

    def estimate(self) -> None:
        fluid = self.config.property_package.fluid
        for t in self.flowsheet().time:
            inlets, main = [state[t] for state in self._inlets], self.outlet_state[t]
            branches = [state[t] for state in self._branches.values()]
            for state in inlets:
                state.estimate()
            flow = sum(state.flow_mass.value for state in inlets)
            enthalpy = value(enthalpy_flow(*inlets)) / flow if flow else inlets[0].enth_mass.value
            saturation = max(inlets[0].temperature_sat.value - self.temperature_loss.value, fluid.temperature_bounds[0])
            pressure = fluid.saturation_pressure(saturation)
            for branch in branches:
                start_water(branch, branch.flow_mass.value, enthalpy, pressure)
            start_water(main, flow - sum(branch.flow_mass.value for branch in branches), enthalpy, pressure)

    def inlet_variables(self) -> list[Any]:
        """A branch's flow is set downstream, so it is held like an inlet's."""
        flows = [state.flow_mass for block in self._branches.values() for state in block.values()]
        return super().inlet_variables() + flows

    def limits(self) -> list[Limit]:
        message = f"The {' and '.join(self.config.outlets)} would take more vapour than flows in {self.local_name}."
        limits = [
            Limit(si(state.flow_mass), f"{message} Draw less there, or from another effect.", lower=-1e-9, fatal=True)
            for state in self.outlet_state.values()
            if self.config.outlets
        ]
        for name, branch in zip(self.config.inlets, self._inlets[1:], strict=True):
            uphill = f"The vapour in {name}_inlet is below the header's pressure, and could not join it uncompressed."
            for t, state in branch.items():
                rise = si(self.outlet_state[t].pressure) / si(state.pressure) - 1
                limits.append(Limit(smooth_min(rise, quality_of(state) - 0.5, 1e-3), uphill, upper=1e-3))
        return limits

    def _get_performance_contents(self, time_point: float = 0) -> dict[str, Any]:
        return {"vars": {"Temperature loss": self.temperature_loss}}
