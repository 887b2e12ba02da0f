"""A liquor heater on bled vapour, on hot condensate or on another liquor."""

from __future__ import annotations

from typing import Any

from idaes.core import declare_process_block_class
from pyomo.environ import Constraint, Expression, PositiveReals, Var, value

from condunits.core.declaration import DUTY, SIZE, Adjustment, Target, Usage
from condunits.core.streams import quality_of, solute_fraction, start_liquor, start_water
from condunits.core.unit import UnitData, choice_option, package_option
from condunits.correlations.exchanger import counterflow_effectiveness, counterflow_transfer_units
from condunits.numerics.compiler import evaluate
from property_packages.algebra import Number, blend, log
from property_packages.common import quantities as q
from property_packages.common.documented import documented
from property_packages.common.limits import Limit
from property_packages.common.quantities import si, start_at

FeedPreheater: Any  # made by the decorator below
_LEAST_QUALITY = 1e-3
_NO_VAPOR = "The preheater's heating stream holds no vapour to condense. Raise its enthalpy, or choose 'condensate'."


@documented
@declare_process_block_class("FeedPreheater")
class FeedPreheaterData(UnitData):
    """A liquor heater on vapour, on hot condensate or on another liquor, with a typed-in coefficient.

    The ports are `liquor_inlet`, `liquor_outlet`, `heating_inlet` and `heating_outlet`. Vapour condenses completely, so
    its flow is a result. A liquid runs against the feed.

    Fix the inlets, except a vapour's flow, and `heat_transfer_coefficient`. Then fix one of these::

        area             to rate the heater
        approach         with vapour: its saturation temperature less the liquor's at the outlet
        effectiveness    with a liquid: the share of the heat that an endless heater would pass

    >>> from condunits import FeedPreheater
    >>> from idaes.core import FlowsheetBlock
    >>> from property_packages import FluidParameterBlock, SolutionParameterBlock
    >>> from pyomo.environ import ConcreteModel, value
    >>> m = ConcreteModel()
    >>> m.fs = FlowsheetBlock(dynamic=False)
    >>> m.fs.steam = FluidParameterBlock(fluid="Water")
    >>> m.fs.brine = SolutionParameterBlock(solution="nacl")
    >>> m.fs.unit = unit = FeedPreheater(liquor_package=m.fs.brine, steam_package=m.fs.steam)
    >>> unit.liquor_inlet.flow_mass_comp[0, "H2O"].fix(4.75)
    >>> unit.liquor_inlet.flow_mass_comp[0, "NaCl"].fix(0.25)
    >>> unit.liquor_inlet.temperature.fix(293.15)
    >>> unit.liquor_inlet.pressure.fix(200e3)
    >>> unit.heating_inlet.pressure.fix(100e3)
    >>> unit.heating_inlet.enth_mass.fix(m.fs.steam.htpx(p=100e3, x=1))
    >>> unit.heat_transfer_coefficient.fix(1500)
    >>> unit.approach.fix(5)
    >>> unit.initialize()
    >>> round(value(unit.area), 1), round(value(unit.heating_flow[0]), 2)  # m², kg/s
    (36.4, 0.65)
    """

    CONFIG = UnitData.CONFIG()
    CONFIG.declare("liquor_package", package_option("The SolutionParameterBlock of the feed, and of a heating liquor"))
    CONFIG.declare("steam_package", package_option("The FluidParameterBlock of the vapour or the condensate"))
    CONFIG.declare("heating", choice_option(("vapor", "condensate", "liquor"), "What heats the feed"))
    _feed_is_hotter = _has_no_vapor = False
    specification = (
        "Fix the inlets, except a vapour's flow, and the coefficient. "
        "Then fix the area, or the approach (for vapour), or the effectiveness (for a liquid)."
    )
    cost_law = "exchanger"
    symbol = "M2 10A8 8 0 1 0 18 10A8 8 0 1 0 2 10M0 10H5L8 6L12 14L15 10H20"
    icon = "heat_exchanger"
    sized_for = ("approach", "effectiveness", "heat_duty")
    adjustments = {"heat_duty": DUTY, "area": SIZE, "approach": Adjustment(factors=(0.2, 3.0))}

    def build(self) -> None:
        super().build()
        time, self.on_vapor = self.flowsheet().time, self.config.heating == "vapor"
        self.on_liquor = self.config.heating == "liquor"
        if self.on_vapor:
            self.package("steam_package").fluid.require_pure("the vapour in a FeedPreheater")
        for name in ("liquor_inlet", "liquor_outlet"):
            self.add_stream(name, self.package("liquor_package", "solution"))
        for name in ("heating_inlet", "heating_outlet"):
            self.add_stream(name, self.config.liquor_package if self.on_liquor else self.package("steam_package"))
        self.area = Var(initialize=1.0, domain=PositiveReals, units=q.AREA, doc="Heat transfer area")
        self.heat_transfer_coefficient = Var(
            initialize=2000.0, domain=PositiveReals, units=q.COEFFICIENT, doc="Overall"
        )
        self.heat_duty = Var(time, initialize=0.0, units=q.WATT, doc="Heat given to the feed")
        if self.on_vapor:
            self.approach = Var(
                time, initialize=5.0, domain=PositiveReals, units=q.KELVIN, doc="Saturation less outlet"
            )
        else:
            self.effectiveness = Var(time, initialize=0.8, bounds=(0, 1), units=q.ONE, doc="Share of the most heat")
        self._add_balances(time)
        self.heating_flow = Expression(time, rule=lambda b, t: b.heating_inlet_state[t].flow_mass)
        self.outlet_temperature = Expression(time, rule=lambda b, t: b.liquor_outlet_state[t].temperature)

    def _add_balances(self, time: Any) -> None:
        feed, heated, hot, spent = self._port_states.values()
        self.liquor_pressure = Constraint(time, rule=lambda _, t: heated[t].pressure == feed[t].pressure)
        if self.on_liquor:
            self.heating_balance = Constraint(
                time,
                self.config.liquor_package.component_list,
                rule=lambda _, t, j: spent[t].flow_mass_comp[j] == hot[t].flow_mass_comp[j],
            )
        else:
            self.heating_balance = Constraint(time, rule=lambda _, t: spent[t].flow_mass == hot[t].flow_mass)
        self.heating_pressure = Constraint(time, rule=lambda _, t: spent[t].pressure == hot[t].pressure)

        @self.Constraint(time, self.config.liquor_package.component_list)
        def material_balance(b: Any, t: float, j: str) -> Any:
            return heated[t].flow_mass_comp[j] == feed[t].flow_mass_comp[j]

        @self.Constraint(time)
        def heat_taken(b: Any, t: float) -> Any:
            return b.heat_duty[t] == feed[t].flow_mass * (heated[t].enth_mass - feed[t].enth_mass)

        @self.Constraint(time)
        def heat_given(b: Any, t: float) -> Any:
            return b.heat_duty[t] == hot[t].flow_mass * (hot[t].enth_mass - spent[t].enth_mass)

        @self.Constraint(time)
        def heat_transfer(b: Any, t: float) -> Any:
            return si(b.area) * si(b.heat_transfer_coefficient) == b._conductance(t)

        @self.Constraint(time, doc="Defines the approach, or the effectiveness")
        def performance(b: Any, t: float) -> Any:
            if b.on_vapor:
                return heated[t].temperature == hot[t].temperature_sat - b.approach[t]
            return si(b.heat_duty[t]) == b.effectiveness[t] * b._most_heat(t)[0]

        if self.on_vapor:
            self.condensation = Constraint(time, rule=lambda _, t: spent[t].enth_mass == hot[t].enth_mass_sat_liq)

    def _states(self, t: float) -> list[Any]:
        return [block[t] for block in self._port_states.values()]

    def _hot_temperature(self, t: float) -> Number:
        hot = self.heating_inlet_state[t]
        if self.on_liquor:
            return si(hot.temperature)
        return si(hot.temperature_sat if self.on_vapor else hot.temperature_liquid)

    def _most_heat(self, t: float) -> tuple[Number, Number]:
        """What the stream that limits could exchange in an endless heater, and the ratio of that to the other's."""
        feed, _, hot, _ = self._states(t)
        solution = self.config.liquor_package.solution
        cold, warm, concentration = si(feed.temperature), self._hot_temperature(t), solute_fraction(feed)
        taken = feed.flow_mass / q.MASS_FLOW * (solution.enthalpy(warm, concentration) - feed.enth_mass / q.ENTHALPY)
        if self.on_liquor:
            cooled = solution.enthalpy(cold, solute_fraction(hot))
        else:
            cooled = self.config.steam_package.fluid.subcooled_enthalpy(cold, si(hot.pressure))
        given = hot.flow_mass / q.MASS_FLOW * (hot.enth_mass / q.ENTHALPY - cooled)
        share = blend(1.0, given / taken, -40)
        return share * taken, share**2 * taken / given

    def _conductance(self, t: float) -> Number:
        """U A, from the number of transfer units."""
        feed, heated, _, _ = self._states(t)
        span = self._hot_temperature(t) - si(feed.temperature)
        if not self.on_vapor:
            most, ratio = self._most_heat(t)
            return most / span * counterflow_transfer_units(self.effectiveness[t], ratio)
        middle = 0.5 * (si(feed.temperature) + si(heated.temperature))
        heat_capacity = self.config.liquor_package.solution.heat_capacity(middle, solute_fraction(feed))
        return feed.flow_mass / q.MASS_FLOW * heat_capacity * log(span / si(self.approach[t]))

    def usage(self, t: float) -> Usage:
        return Usage(steam=self.heating_inlet_state[t] if self.on_vapor else None)

    def estimate(self) -> None:
        solution = self.config.liquor_package.solution
        self._feed_is_hotter = False
        for t in self.flowsheet().time:
            feed, heated, hot, spent = self._states(t)
            feed.estimate()
            hot.estimate()
            flow, concentration, cold = value(feed.flow_mass), value(feed.concentration), feed.temperature.value
            span = value(self._hot_temperature(t)) - cold
            capacity = flow * solution.heat_capacity(cold, concentration)
            if span > 0 and capacity > 0:
                self._start_performance(t, span, capacity)
            if self.on_vapor:
                # Not raised: in a flowsheet's sketch this inlet may be only a guess, and the feed must still go on.
                self._has_no_vapor = value(quality_of(hot)) < _LEAST_QUALITY
                warm, liquid = cold + span - self.approach[t].value, value(hot.enth_mass_sat_liq)
                duty = flow * (solution.enthalpy(warm, concentration) - value(feed.enth_mass))
                entering = value(hot.enth_mass_sat_vap) if self._has_no_vapor else hot.enth_mass.value
                start_at(hot.flow_mass, duty / (entering - liquid))
                start_water(spent, hot.flow_mass.value, liquid, hot.pressure.value)
            else:
                usable = span > 0 and value(hot.flow_mass) > 0
                duty = self.effectiveness[t].value * value(self._most_heat(t)[0]) if usable else 0.0
                warm = cold + duty / capacity
                self._start_cooled(hot, spent, duty / value(hot.flow_mass) if usable else 0.0)
            start_liquor(heated, flow, concentration, warm, feed.pressure.value)
            start_at(self.heat_duty[t], duty)
            self._feed_is_hotter |= duty <= 0
            if duty > 0:
                start_at(self.area, evaluate([self._conductance(t)])[0] / self.heat_transfer_coefficient.value)

    def _start_performance(self, t: float, span: float, capacity: float) -> None:
        """The approach or the effectiveness, from the area or the outlet's temperature where that is what is given."""
        feed, heated, _, _ = self._states(t)
        most, ratio = (capacity * span, 0.0) if self.on_vapor else map(value, self._most_heat(t))
        if heated.temperature.fixed:
            share = capacity * (heated.temperature.value - feed.temperature.value) / most
        elif self.area.fixed:
            transfer_units = self.area.value * self.heat_transfer_coefficient.value * span / most
            share = counterflow_effectiveness(transfer_units, ratio)
        else:
            return
        share = min(max(share, 1e-3), 1 - 1e-6)
        start_at(*((self.approach[t], (1 - share) * span) if self.on_vapor else (self.effectiveness[t], share)))

    def _start_cooled(self, hot: Any, spent: Any, heat: float) -> None:
        """`heat` is per kilogram of the hot stream."""
        if not self.on_liquor:
            return start_water(spent, hot.flow_mass.value, hot.enth_mass.value - heat, hot.pressure.value)
        temperature, concentration = hot.temperature.value, value(hot.concentration)
        temperature -= heat / self.config.liquor_package.solution.heat_capacity(temperature, concentration)
        start_liquor(spent, value(hot.flow_mass), concentration, temperature, hot.pressure.value)

    def _too_cold(self) -> str:
        return f"The feed is already hotter than {self.local_name} could make it. Leave that preheater out."

    def explain_failure(self) -> str | None:
        return _NO_VAPOR if self._has_no_vapor else self._too_cold() if self._feed_is_hotter else None

    def targets(self) -> list[Target]:
        first = self.flowsheet().time.first()
        heated, spent = self.liquor_outlet_state[first], self.heating_outlet_state[first]
        temperatures = (
            state.component(name) for state in (heated, spent) for name in ("temperature", "temperature_liquid")
        )
        heating = [Target(self.heating_inlet_state[first].pressure, "heating")] if self.on_vapor else []
        return [*super().targets(), *(Target(each) for each in temperatures if each is not None), *heating]

    def limits(self) -> list[Limit]:
        limits = [Limit(si(duty), self._too_cold(), lower=0, fatal=True) for duty in self.heat_duty.values()]
        for quality in () if self.on_liquor else map(quality_of, self.heating_inlet_state.values()):
            if self.on_vapor:
                limits.append(Limit(quality, _NO_VAPOR, lower=_LEAST_QUALITY, fatal=True))
            else:
                message = "The preheater's condensate is {percent:.0f} % vapour, but is taken to cool like a liquid."
                limits.append(Limit(quality, message, upper=0.01))
        return limits

    def settled_at_inlets(self) -> list[Any]:
        return [state.flow_mass for state in self.heating_inlet_state.values()]

    def _get_performance_contents(self, time_point: float = 0) -> dict[str, Any]:
        return {"vars": {"Area": self.area, "Heat duty": self.heat_duty[time_point]}}
