"""Mechanical vapour recompression."""

from __future__ import annotations

from typing import Any

from idaes.core import declare_process_block_class
from pyomo.environ import Constraint, Expression, PositiveReals, Reference, Var, value

from condunits.core.declaration import PressureStep, Size, Target, steps_between
from condunits.core.streams import start_water
from condunits.core.unit import UnitData, package_option
from condunits.correlations import compressor as law
from condunits.hardware.rules import add_size
from property_packages.algebra import Number
from property_packages.common import quantities as q
from property_packages.common.documented import documented
from property_packages.common.limits import GRAVE, Limit
from property_packages.common.quantities import si, start_at

VaporCompressor: Any  # made by the decorator below
_VOLUME_FLOW = q.METRE**3 / q.SECOND


@documented
@declare_process_block_class("VaporCompressor")
class VaporCompressorData(UnitData):
    """An adiabatic compressor for dry vapour, with an isentropic efficiency. It starts without a solver.

    The ports are `inlet` and `outlet`.

    Fix the inlet, the `efficiency`, and either the outlet's pressure or the `power`. The results include
    `pressure_ratio` and `outlet_temperature`. It refuses a wet inlet, and warns of a pressure ratio above 2.5.

    After `as_built` it has a `design_volume_flow`, a `design_head`, and a `speed` over the design's, which you may fix
    in place of the outlet's pressure. `efficiency` is then that at the design point, and it warns of surge.

    >>> from condunits import VaporCompressor
    >>> from idaes.core import FlowsheetBlock
    >>> from property_packages import FluidParameterBlock
    >>> from pyomo.environ import ConcreteModel, value
    >>> m = ConcreteModel()
    >>> m.fs = FlowsheetBlock(dynamic=False)
    >>> m.fs.steam = FluidParameterBlock(fluid="Water")
    >>> m.fs.unit = unit = VaporCompressor(property_package=m.fs.steam)
    >>> unit.inlet.flow_mass.fix(1.0)
    >>> unit.inlet.pressure.fix(100e3)
    >>> unit.inlet.enth_mass.fix(m.fs.steam.htpx(p=100e3, x=1))
    >>> unit.outlet.pressure.fix(150e3)
    >>> unit.efficiency.fix(0.75)
    >>> unit.initialize()
    >>> round(value(unit.power[0]) / 1e3)  # kW
    96
    """

    CONFIG = UnitData.CONFIG()
    CONFIG.declare("property_package", package_option("The vapour's FluidParameterBlock"))
    specification = "Fix the inlet, the efficiency, and the outlet's pressure or the power."
    cost_law, cost_size_unit = "compressor", "kW"
    symbol = "M2 2L18 6V14L2 18Z"
    icon = "compressor"

    def build(self) -> None:
        super().build()
        self._get_property_package()
        time, package = self.flowsheet().time, self.package("property_package")
        inlet, outlet = self.add_stream("inlet", package), self.add_stream("outlet", package)
        self.efficiency = Var(
            initialize=0.75, domain=PositiveReals, bounds=(0, 1), units=q.ONE, doc="Isentropic efficiency"
        )
        self.power = Var(time, initialize=0.0, units=q.WATT, doc="Shaft power")
        self.ideal_superheat = Var(
            time, initialize=10.0, bounds=package.fluid.superheat_bounds, units=q.KELVIN, doc="After isentropic lift"
        )
        self.material_balance = Constraint(time, rule=lambda _, t: outlet[t].flow_mass == inlet[t].flow_mass)
        self.isentropic_lift = Constraint(time, rule=lambda b, t: b._entropy_gain(t, si(b.ideal_superheat[t])) == 0)
        self.actual_lift = Constraint(time, rule=lambda b, t: si(outlet[t].enth_mass) == b._outlet_enthalpy(t))
        self.energy_balance = Constraint(time, rule=lambda b, t: b.power[t] == b._enthalpy_gain(t))
        self.flow = Expression(time, rule=lambda _, t: inlet[t].flow_mass)
        self.pressure_ratio = Expression(time, rule=lambda _, t: si(outlet[t].pressure) / si(inlet[t].pressure))

    @property
    def outlet_temperature(self) -> Any:
        """By time. The outlet's state builds its variables for this only when it is asked for."""
        return Reference(self.outlet_state[:].temperature)

    def _enthalpy_gain(self, t: float) -> Any:
        return self.inlet_state[t].flow_mass * (self.outlet_state[t].enth_mass - self.inlet_state[t].enth_mass)

    def _entropy_gain(self, t: float, superheat: Number) -> Number:
        fluid, inlet = self.config.property_package.fluid, self.inlet_state[t]
        entering = fluid.superheated("entropy", si(inlet.temperature_sat), si(inlet.superheat))
        return fluid.superheated("entropy", si(self.outlet_state[t].temperature_sat), superheat) - entering

    def _outlet_enthalpy(self, t: float) -> Number:
        return si(self.inlet_state[t].enth_mass) + self._head(t) / self.efficiency

    def _head(self, t: float) -> Number:
        fluid, saturation = self.config.property_package.fluid, si(self.outlet_state[t].temperature_sat)
        return fluid.superheated_enthalpy(saturation, si(self.ideal_superheat[t])) - si(self.inlet_state[t].enth_mass)

    def _volume_flow(self, t: float) -> Number:
        inlet = self.inlet_state[t]
        saturation = si(inlet.temperature_sat)
        density = self.config.property_package.fluid.vapor_density(saturation)
        return si(inlet.flow_mass) / density * (1 + si(inlet.superheat) / saturation)

    def _relative_flow(self, t: float) -> Number:
        return self._volume_flow(t) / si(self.design_volume_flow)

    @property
    def is_built(self) -> bool:
        return self.component("speed") is not None

    def built_sizes(self) -> list[Size]:
        if self.is_built:
            return [Size(name, self.component(name)) for name in ("design_volume_flow", "design_head")]
        first = self.flowsheet().time.first()
        volume = Size("design_volume_flow", self._volume_flow(first) * _VOLUME_FLOW, True)
        return [volume, Size("design_head", self._head(first) * q.ENTHALPY, True)]

    def keep_sizes(self) -> None:
        if self.is_built:
            return
        time = self.flowsheet().time
        add_size(self, "design_volume_flow", _VOLUME_FLOW, "At the inlet, at the design point")
        add_size(self, "design_head", q.ENTHALPY, "The isentropic rise in enthalpy there")
        self.speed = Var(time, initialize=1.0, domain=PositiveReals, units=q.ONE, doc="Over that at the design point")
        self.actual_lift.deactivate()

        @self.Expression(time)
        def running_efficiency(b: Any, t: float) -> Any:
            return b.efficiency * law.relative_efficiency(b._relative_flow(t), b.speed[t])

        @self.Constraint(time)
        def head_curve(b: Any, t: float) -> Any:
            return b._head(t) == si(b.design_head) * law.relative_head(b._relative_flow(t), b.speed[t])

        @self.Constraint(time)
        def running_lift(b: Any, t: float) -> Any:
            gain = si(b.outlet_state[t].enth_mass) - si(b.inlet_state[t].enth_mass)
            return gain * b.running_efficiency[t] == b._head(t)

    def targets(self) -> list[Target]:
        first = self.flowsheet().time.first()
        return [Target(self.pressure_ratio[first], "lift"), Target(self.power[first], "lift")]

    def estimate(self) -> None:
        fluid = self.config.property_package.fluid
        for t in self.flowsheet().time:
            inlet, outlet = self.inlet_state[t], self.outlet_state[t]
            inlet.estimate()
            if self.power[t].fixed:
                start_at(outlet.pressure, 1.5 * inlet.pressure.value)
            outlet.estimate()
            saturation, superheat = outlet.temperature_sat.value, 0.0
            for _ in range(3):
                slope = fluid.superheated_heat_capacity(saturation, superheat) / (saturation + superheat)
                superheat -= value(self._entropy_gain(t, superheat)) / slope
                superheat = min(max(superheat, 0.0), fluid.max_superheat)
            start_at(self.ideal_superheat[t], superheat)
            start_water(outlet, inlet.flow_mass.value, value(self._outlet_enthalpy(t)), outlet.pressure.value)
            start_at(self.power[t], value(self._enthalpy_gain(t)))

    def cost_sizes(self) -> list[Number]:
        return [si(self.power[self.power.index_set().first()]) / 1e3]

    def quoted_sizes(self) -> list[Number]:
        return [1e3 * kilowatts for kilowatts in self.cost_sizes()]

    def work_added(self, t: float) -> Any:
        return self.power[t]

    def pressure_steps(self) -> list[PressureStep]:
        return steps_between(self.outlet_state, self.inlet_state, 10.0)

    def limits(self) -> list[Limit]:
        limits = []
        for t in self.flowsheet().time:
            ratio = self.pressure_ratio[t]
            fluid, outlet = self.config.property_package.fluid, self.outlet_state[t]
            fitted = fluid.superheated_enthalpy(si(outlet.temperature_sat), fluid.max_superheat)
            too_hot = f"The compressor's outlet is over {fluid.max_superheat:.0f} K superheated, where the fits end."
            limits += [
                Limit(si(outlet.enth_mass) - fitted, too_hot, upper=0),
                Limit(ratio, "The compressor's outlet pressure is below its inlet's.", lower=1, fatal=True),
                Limit(self.inlet_state[t].quality, "The compressor's inlet is wet.", lower=0.999, fatal=True),
                Limit(ratio, "The compressor's pressure ratio is {value:.2f}, which needs several stages.", upper=2.5),
                *(self._limits_as_built(t) if self.is_built else ()),
            ]
        return limits

    def _limits_as_built(self, t: float) -> list[Limit]:
        flow, passes = (
            self._relative_flow(t) / self.speed[t],
            "it passes {percent:.0f} % of the design's flow for its speed",
        )
        surges = f"The compressor surges: {passes}, and needs 60. Recycle some vapour, or lower its lift."
        chokes = f"The compressor is at the end of its curve: {passes}. It needs to be larger."
        fast = "The compressor runs at {percent:.0f} % of its design speed, and 110 is the most."
        return [
            Limit(flow, surges, lower=law.SURGE, effect=GRAVE, is_build_rule=True),
            Limit(flow, chokes, upper=law.MOST_FLOW, effect=GRAVE, is_build_rule=True),
            Limit(self.speed[t], fast, upper=law.FASTEST, effect=GRAVE, is_build_rule=True),
        ]

    def _get_performance_contents(self, time_point: float = 0) -> dict[str, Any]:
        return {"vars": {"Power": self.power[time_point], "Isentropic efficiency": self.efficiency}}
