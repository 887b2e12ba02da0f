"""Thermal vapour compression: a steam ejector."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import Any

from idaes.core import declare_process_block_class
from pyomo.environ import Constraint, Expression, PositiveReals, Var, value

from condunits.core.declaration import PressureStep, Size, Target, Usage, steps_between
from condunits.core.factors import USERS_LAW, Scatter, add_factor
from condunits.core.streams import enthalpy_flow, quality_of, start_water
from condunits.core.unit import UnitData, choice_option, package_option
from condunits.core.user_laws import correlation_option
from condunits.correlations.ejector import BREAKDOWN, choked_flux, entrained_share, motive_ratio, published_motive_ratio
from condunits.hardware.rules import add_size
from property_packages.algebra import Number, log, sqrt
from property_packages.common.documented import documented
from property_packages.common.limits import GRAVE, Limit, Remedy
from property_packages.common.quantities import METRE, ONE, PASCAL, si, start_at
from property_packages.fluid.state import FluidStateBlockData

SteamEjector: Any  # made by the decorator below
_POUNDS_PER_HOUR_PER_TORR = 0.45359237 / 3600 / 133.322
CORRELATIONS = {"extended": motive_ratio, "published": published_motive_ratio}
_SCATTER = Scatter(0.2, "our estimate, for a fit to makers' charts")
_NEARLY_DRY = 0.94
_DESIGN_LIFT = 0.9  # of the critical one; our estimate of a maker's margin
_JET_SPEED = 1000.0  # m/s; it only turns the critical lift into a diameter
_CHOKES_BELOW = 0.58  # of the motive pressure
_BORES = {
    "throat_diameter": "Of the motive nozzle",
    "suction_diameter": "Of a throat that would pass the most that it entrains",
    "mixing_diameter": "Of the section on which the jet's momentum gives the critical lift",
}
_TURNED = "The ejector's motive pressure is {value:.4g} kPa. Above 1,500 kPa its published fit turns upward, "
_BEYOND_THE_TURN = {
    "extended": "so the motive flow is extrapolated from there by the speed of an ideal nozzle's jet.",
    "published": "and overstates the motive flow. Choose the correlation 'extended'.",
}


@dataclass(frozen=True)
class EjectorConditions:
    """What a user's own correlation is told, in SI units."""

    motive_pressure: Number
    suction_pressure: Number
    outlet_pressure: Number
    suction_temperature: Number
    """At saturation."""


def _flux_from(state: FluidStateBlockData) -> Number:
    return choked_flux(si(state.pressure), si(state.temperature_sat))


def _isothermal_work(inlet: FluidStateBlockData, outlet_pressure: Number) -> Number:
    """Over the gas constant, per kilogram."""
    return si(inlet.temperature_sat) * log(si(inlet.pressure) / outlet_pressure)


@documented
@declare_process_block_class("SteamEjector")
class SteamEjectorData(UnitData):
    """A steam ejector, in which motive steam lifts vapour to the outlet's pressure.

    The ports are `motive_inlet`, `suction_inlet` and `outlet`.

    Fix the pressure and enthalpy of both inlets, the outlet's pressure, and one of the three flows. `motive_ratio`, the
    motive over the entrained flow, then sets the other two. It follows El-Dessouky and Ettouney (2002).

    That is an ejector made for these pressures. After `as_built` it has a `throat_diameter`, so its motive flow follows
    the motive pressure, and it entrains less above its `critical_pressure`.

    >>> from condunits import SteamEjector
    >>> from idaes.core import FlowsheetBlock
    >>> from property_packages import FluidParameterBlock
    >>> from pyomo.environ import ConcreteModel, value
    >>> m = ConcreteModel()
    >>> m.fs = FlowsheetBlock(dynamic=False)
    >>> m.fs.steam = FluidParameterBlock(fluid="Water")
    >>> m.fs.unit = unit = SteamEjector(property_package=m.fs.steam)
    >>> for port, pressure in ((unit.motive_inlet, 300e3), (unit.suction_inlet, 100e3)):
    ...     port.pressure.fix(pressure)
    ...     port.enth_mass.fix(m.fs.steam.htpx(p=pressure, x=1))
    >>> unit.suction_inlet.flow_mass.fix(1.0)
    >>> unit.outlet.pressure.fix(190e3)
    >>> unit.initialize()
    >>> round(value(unit.motive_flow[0]), 2)  # kg/s
    1.86
    """

    CONFIG = UnitData.CONFIG()
    CONFIG.declare("property_package", package_option("A FluidParameterBlock of water"))
    CONFIG.declare("correlation", choice_option(tuple(CORRELATIONS), "Whether to amend the fit above 15 bar"))
    CONFIG.declare(
        "ratio_correlation",
        correlation_option("ratio_correlation", "Your own motive over entrained flow, a function of EjectorConditions"),
    )
    specification = "Fix both inlets' pressure and enthalpy, the outlet's pressure, and one of the three flows."
    cost_law, cost_size_unit = "ejector", "lb/(h torr)"
    symbol = "M1 5L8 8H12L19 5V15L12 12H8L1 15ZM4 14V19"
    icon = "compressor"

    def build(self) -> None:
        super().build()
        self._get_property_package()
        time, package = self.flowsheet().time, self.package("property_package")
        motive, suction = self.add_stream("motive_inlet", package), self.add_stream("suction_inlet", package)
        outlet = self.add_stream("outlet", package)
        self.motive_ratio = Var(time, initialize=1.0, domain=PositiveReals, units=ONE, doc="Motive over entrained flow")
        add_factor(self, "entrainment", USERS_LAW if self.config.ratio_correlation else _SCATTER)
        self.entrainment = Constraint(time, rule=lambda b, t: b.motive_ratio[t] == b._ratio(t))

        @self.Constraint(time)
        def flow_ratio(b: Any, t: float) -> Any:
            return motive[t].flow_mass == b.motive_ratio[t] * suction[t].flow_mass

        @self.Constraint(time)
        def material_balance(b: Any, t: float) -> Any:
            return outlet[t].flow_mass == motive[t].flow_mass + suction[t].flow_mass

        @self.Constraint(time)
        def energy_balance(b: Any, t: float) -> Any:
            return enthalpy_flow(outlet[t]) == enthalpy_flow(motive[t], suction[t])

        self.motive_flow = Expression(time, rule=lambda _, t: motive[t].flow_mass)
        self.entrained_flow = Expression(time, rule=lambda _, t: suction[t].flow_mass)
        self.compression_ratio = Expression(time, rule=lambda _, t: si(outlet[t].pressure) / si(suction[t].pressure))

    def _states(self, t: float) -> list[FluidStateBlockData]:
        return [block[t] for block in self._port_states.values()]

    def _ratio(self, t: float) -> Number:
        at = (*(si(state.pressure) for state in self._states(t)), si(self.suction_inlet_state[t].temperature_sat))
        own = self.config.ratio_correlation
        ratio = own(EjectorConditions(*at)) if own else CORRELATIONS[self.config.correlation](*at)
        return self.entrainment_factor * ratio

    @property
    def is_built(self) -> bool:
        return self.component("throat_diameter") is not None

    def built_sizes(self) -> list[Size]:
        if self.is_built:
            return [Size(name, self.component(name)) for name in _BORES]
        motive, suction, outlet = self._states(self.flowsheet().time.first())
        sections = (
            si(motive.flow_mass) / _flux_from(motive),
            si(suction.flow_mass) / (_flux_from(suction) * entrained_share(_DESIGN_LIFT)),
            _JET_SPEED * si(motive.flow_mass) * _DESIGN_LIFT / (si(outlet.pressure) - si(suction.pressure)),
        )
        bores = (sqrt(4 / math.pi * section) * METRE for section in sections)
        # Two of them replace the correlation. The throat is one equation more, so something must give way to it.
        return [Size(name, bore, name != "throat_diameter") for name, bore in zip(_BORES, bores, strict=True)]

    def keep_sizes(self) -> None:
        if self.is_built:
            return
        time, motive, suction = self.flowsheet().time, self.motive_inlet_state, self.suction_inlet_state
        for name, doc in _BORES.items():
            add_size(self, name, METRE, doc)
        self.throat_diameter.unfix()
        self.entrainment.deactivate()

        @self.Constraint(time)
        def choked_nozzle(b: Any, t: float) -> Any:
            return si(motive[t].flow_mass) == b._section("throat_diameter") * _flux_from(motive[t])

        @self.Constraint(time)
        def entrained(b: Any, t: float) -> Any:
            most = b._section("suction_diameter") * _flux_from(suction[t])
            return si(suction[t].flow_mass) == most * entrained_share(b._lift_share(t)) / b.entrainment_factor

        @self.Expression(time, doc="The back pressure above which it entrains less")
        def critical_pressure(b: Any, t: float) -> Any:
            return suction[t].pressure + b._critical_lift(t) * PASCAL

    def _section(self, name: str) -> Number:
        return math.pi / 4 * si(self.component(name)) ** 2

    def _critical_lift(self, t: float) -> Number:
        jet = self._section("throat_diameter") * _flux_from(self.motive_inlet_state[t])
        return _JET_SPEED * jet / self._section("mixing_diameter")

    def _lift_share(self, t: float) -> Number:
        return (si(self.outlet_state[t].pressure) - si(self.suction_inlet_state[t].pressure)) / self._critical_lift(t)

    def targets(self) -> list[Target]:
        first = self.flowsheet().time.first()
        motive, suction, outlet = self._states(first)
        lifts = (self.compression_ratio[first], outlet.pressure, suction.flow_mass)
        return [Target(motive.pressure, "motive"), *(Target(each, "lift") for each in lifts)]

    def estimate(self) -> None:
        for t in self.flowsheet().time:
            motive, suction, outlet = states = self._states(t)
            for state in states:
                state.estimate()
            ratio = value(self._ratio(t))
            shares = (ratio / (1 + ratio), 1 / (1 + ratio), 1.0)
            known = next((i for i, state in enumerate(states) if state.flow_mass.fixed), 2)
            total = states[known].flow_mass.value / shares[known]
            start_at(self.motive_ratio[t], ratio)
            start_at(motive.flow_mass, shares[0] * total)
            start_at(suction.flow_mass, shares[1] * total)
            enthalpy = shares[0] * motive.enth_mass.value + shares[1] * suction.enth_mass.value
            start_water(outlet, total, enthalpy, outlet.pressure.value)

    def usage(self, t: float) -> Usage:
        return Usage(steam=self.motive_inlet_state[t])

    def cost_sizes(self) -> list[Number]:
        suction = next(iter(self.suction_inlet_state.values()))
        return [si(suction.flow_mass) / si(suction.pressure) / _POUNDS_PER_HOUR_PER_TORR]

    def quoted_sizes(self) -> list[Number]:
        return [si(next(iter(self.suction_inlet_state.values())).flow_mass)]

    def pressure_steps(self) -> list[PressureStep]:
        return steps_between(self.outlet_state, self.suction_inlet_state, 20.0)

    def limits(self) -> list[Limit]:
        limits = []
        for t in self.flowsheet().time:
            motive, suction, outlet = (si(state.pressure) for state in self._states(t))
            order = "An ejector's outlet pressure must lie between its suction and motive pressures."
            # Expanding the motive steam to the outlet must yield at least the work of lifting the vapour to it.
            spare = self.motive_ratio[t] * _isothermal_work(self.motive_inlet_state[t], outlet)
            spare += _isothermal_work(self.suction_inlet_state[t], outlet)
            weak = "The ejector's motive steam is too weak for this lift. Raise its pressure, or lower the outlet's."
            limits += [
                Limit(motive - outlet, order, lower=0, fatal=True),
                Limit(outlet - suction, order, lower=0, fatal=True),
                Limit(spare, weak, lower=0, fatal=True),
            ]
            if self.is_built:
                limits += self._limits_as_built(t)
            elif not self.config.ratio_correlation:
                limits += self._correlation_limits(t)
        return limits

    def _limits_as_built(self, t: float) -> list[Limit]:
        motive, suction, _ = self._states(t)
        lift = self._lift_share(t)
        above = "The ejector's back pressure is above its critical one: its lift is {percent:.0f} % of the critical."
        broken = (
            "The ejector has broken down: at {percent:.0f} % of its critical lift it entrains nothing, and without a "
            "check valve steam would flow back. Lower its back pressure, or raise its load."
        )
        weak = "The ejector's nozzle is no longer choked, so it passes less steam than is taken here."
        entrains = Remedy(lambda share: f"It entrains {100 * share:.0f} % of what it could.", [entrained_share(lift)])
        return [
            Limit(lift, above, upper=1.0, effect=0.3, remedy=entrains, is_operating=True),
            Limit(lift, broken, upper=BREAKDOWN, effect=GRAVE, is_build_rule=True),
            Limit(si(suction.pressure) / si(motive.pressure), weak, upper=_CHOKES_BELOW, effect=GRAVE),
        ]

    def _correlation_limits(self, t: float) -> list[Limit]:
        motive, suction, _ = self._states(t)
        kilopascals, fluid = si(motive.pressure) / 1e3, self.config.property_package.fluid.name
        fit = "The ejector's {} is {{value:.4g}}{}; its correlation holds {}."
        not_steam = f"The ejector's correlation is for steam, not {fluid}. Give a ratio_correlation."
        return [
            Limit(float(fluid != "Water"), not_steam, upper=0.5),
            Limit(self.motive_ratio[t], fit.format("ratio of motive to entrained steam", "", "up to 4"), upper=4),
            Limit(self.compression_ratio[t], fit.format("compression ratio", "", "above 1.89"), lower=1.89),
            Limit(kilopascals, fit.format("motive pressure", " kPa", "from 100 to 3,500 kPa"), 100, 3500),
            Limit(kilopascals, _TURNED + _BEYOND_THE_TURN[self.config.correlation], upper=1500.001),
            Limit(quality_of(motive), fit.format("motive quality", "", "for dry steam"), lower=_NEARLY_DRY),
            Limit(quality_of(suction), fit.format("suction quality", "", "for dry steam"), lower=_NEARLY_DRY),
        ]

    def settled_at_inlets(self) -> list[Any]:
        return [state.flow_mass for state in self.suction_inlet_state.values()]

    def _get_performance_contents(self, time_point: float = 0) -> dict[str, Any]:
        return {"vars": {"Motive over entrained steam": self.motive_ratio[time_point]}}
