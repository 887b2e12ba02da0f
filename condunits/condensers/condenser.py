"""What all condensers share: their options, the vapour's ports and results, and the way to an estimate."""

from __future__ import annotations

import math
from contextlib import suppress
from functools import cached_property
from typing import Any

from pyomo.common.config import Bool, ConfigValue
from pyomo.environ import Var

from condunits.condensers.cooling.cooled_unit import CooledUnitData
from condunits.condensers.cooling.kinds import COOLINGS, cooling_of
from condunits.condensers.limits import NOT_SUBCOOLED
from condunits.condensers.states import PRESSURES, lacks_enthalpy, sets_pressure, stated_on
from condunits.condensers.vent import OUTCOMES, Vent
from condunits.core.declaration import DUTY, LENGTH, SIZE, TEMPERATURE, Adjustment, Size, Target, Usage
from condunits.core.definitions import Reader
from condunits.core.start.parts import holding, is_flow, releasing, state_variables
from condunits.core.start.specification import require_within_bounds
from condunits.core.unit import choice_option, package_option
from condunits.core.user_laws import correlation_option
from condunits.hardware.materials import material_option
from condunits.numerics.equations import EquationSystem
from condunits.numerics.newton import continuation
from property_packages.algebra import ATMOSPHERE, Number
from property_packages.common.errors import InfeasibleError, SpecificationError
from property_packages.common.limits import Limit
from property_packages.common.quantities import si, start_at
from property_packages.fluid.flash import vapor_fraction

# What an estimate reads where it is fixed, besides the inlets, the dimensions and the cooling's own variables.
_OUTCOMES = ("heat_duty", "surplus", "subcooling")
_VACUUM = 0.95 * ATMOSPHERE
_LEAST_FOULING = 1e-9  # m² K/W


class CondenserData(CooledUnitData):
    """A subclass builds its `cooling`, calls `add_results` last, and gives the methods that are not implemented."""

    CONFIG = CooledUnitData.CONFIG()
    CONFIG.declare(
        "property_package", package_option("The vapour's FluidParameterBlock, or with a gas its VaporGasParameterBlock")
    )
    CONFIG.declare(
        "coolant_package", package_option("A coolant stream's FluidParameterBlock or SolutionParameterBlock")
    )
    CONFIG.declare(
        "cooling",
        choice_option(tuple(COOLINGS), "")(  # a copy, with no default
            default=None,
            description=f"What takes the heat. One of {', '.join(COOLINGS)} (for the in-tube condenser). "
            "By default it is stream if there is a coolant_package, and otherwise wall_temperature",
        ),
    )
    CONFIG.declare(
        "coolant_correlation",
        correlation_option("coolant_correlation", "Your own coefficient for a coolant stream, from its conditions"),
    )
    CONFIG.declare(
        "has_overall_coefficient",
        ConfigValue(False, Bool, "Whether a stream's or the air's `overall_coefficient` is typed in"),
    )
    CONFIG.declare(
        "has_coolant_duct",
        ConfigValue(True, Bool, "With a typed coefficient, False leaves out the coolant's velocity and pressure drop"),
    )
    CONFIG.declare(
        "condensing_correlation",
        correlation_option("condensing_correlation", "Your own condensing coefficient, from the local conditions"),
    )
    CONFIG.declare("material", material_option())

    cost_law = "exchanger"
    symbol = "M4 5H16A3 5 0 0 1 16 15H4A3 5 0 0 1 4 5M2 8H18M2 12H18"
    icon = "heat_exchanger"
    gas_vent: Vent | None = None
    """What is behind the port `vent`, if there is a gas."""
    sized_for = ("coolant_temperature_out", "heat_duty")
    adjustments = {
        "coolant_temperature_out": Adjustment(kelvins=(-3.0, -15.0, -45.0, 5.0), role="duty"),
        "heat_duty": DUTY,
        "subcooling": Adjustment(factors=(0.3, 0.05), role="duty"),
        "coolant_gap": Adjustment(factors=(3.0, 20.0, 0.3)),
        "count": SIZE,
        "area": SIZE,
        **dict.fromkeys(("length", "height", "width"), LENGTH),
        **dict.fromkeys(("coolant_temperature_in", "coolant_temperature", "wall_temperature"), TEMPERATURE),
    }

    def build(self) -> None:
        super().build()
        self._get_property_package()
        package = self.config.property_package
        if not (hasattr(package, "fluid") or hasattr(package, "mixture")):
            raise SpecificationError(
                "property_package: the vapour needs a FluidParameterBlock, or with a gas a VaporGasParameterBlock."
            )
        self.fluid = package.mixture.vapor if hasattr(package, "mixture") else package.fluid
        self.cooling = cooling_of(self)
        self.add_stream("vapor_inlet", package)
        self.add_stream("condensate_outlet", package)

    def usage(self, t: float) -> Usage:
        coolant, fan = self._port_states.get("coolant_inlet"), self.component("fan_power")
        return Usage(cooling_water=None if coolant is None else coolant[t], power=0 if fan is None else fan[t])

    def forbid_with_users_law(self, *options: str) -> None:
        """Refuse options that only choose among the built-in condensing coefficients."""
        chosen = [name for name in options if self.config[name] != self.CONFIG[name]]
        if self.config.condensing_correlation and chosen:
            raise SpecificationError(f"{', '.join(chosen)}: not used with a condensing_correlation. Leave it out.")

    def sizes(self) -> list[Any]:
        """The dimensions whose product gives the area. The first sets the number of the coolant's paths."""
        raise NotImplementedError

    def followers(self) -> list[Any]:
        """The other dimensions that its own equations give."""
        return []

    def area_of_sizes(self, read: Reader) -> Number:
        """For tubes."""
        return math.prod(map(read, self.sizes()), start=math.pi)

    def leaving_quality(self, t: float) -> Number:
        """Below zero when subcooled, and above one when superheated."""
        raise NotImplementedError

    def estimate_at(self, t: float) -> None:
        raise NotImplementedError

    def limits_at(self, t: float) -> list[Limit]:
        raise NotImplementedError

    # Results

    def add_results(self) -> None:
        add, inlet = self.add_result, self.vapor_inlet_state
        add("pressure", "Pressure at the inlet", lambda t: inlet[t].pressure)
        add("saturation_temperature", "Saturation temperature at the inlet", lambda t: inlet[t].temperature_sat)
        add("vapor_flow", "Flow at the inlet", lambda t: inlet[t].flow_mass)
        add("outlet_quality", "Vapour fraction at the outlet", lambda t: vapor_fraction(self.leaving_quality(t)))
        add("condensate_flow", "Liquid at the outlet", lambda t: inlet[t].flow_mass * (1 - self.outlet_quality[t]))

    @cached_property
    def outlet_temperature(self) -> Any:
        """Built when first asked for, as a state's temperature is, because it takes equations of its own."""
        outlet = self.condensate_outlet_state
        return self.add_result("outlet_temperature", "Temperature at the outlet", lambda t: outlet[t].temperature)

    # Starting values and limits

    def estimate(self) -> None:
        # Also those that only a limit reads, such as the contact angle under some methods.
        require_within_bounds(list(self.component_data_objects(Var, descend_into=False)))
        for variable in self.component_data_objects(Var):
            if variable.value is None:
                start_at(variable, 1.0)
        times = self.flowsheet().time
        for t in times:
            self._require_possible_inputs(t)
        unusual = [variable for t in times for variable in self._unusual_at(t) if variable.fixed]
        if unusual or self._has_free_details():
            self._estimate_by_detour(unusual, [each for t in times for each in self._outcomes_at(t) if each.fixed])
        else:
            self._start_typically()
            self._estimate_directly()

    def _start_typically(self) -> None:
        for name, typical in self.typical.items():
            for variable in self.component(name).values():
                start_at(variable, typical)

    def _estimate_directly(self) -> None:
        for t in self.flowsheet().time:
            with self.trying_users_laws():
                self.estimate_at(t)

    def _estimate_by_detour(self, unusual: list[Any], outcomes: list[Any]) -> None:
        """Estimate with the `unusual` fixed results set free, then follow the equations back to their values.

        If that leads nowhere, set the usual `outcomes` free as well, and leave the tubes at a typical diameter.
        """
        system = EquationSystem(self)
        given, diameter = system.x.copy(), [size for size in self.sizes() if size.local_name == "diameter"]
        for released, held in ((unusual, []), (unusual + outcomes, diameter)):
            system.x = given.copy()
            system.write()
            columns, targets = system.columns_of(released), [variable.value for variable in released]
            with releasing(released):
                self._start_typically()
                with holding(held), suppress(InfeasibleError):  # it would speak of another specification
                    self._estimate_directly()
                with holding(released):
                    system.read()
            if system.degrees_of_freedom:
                return
            system.x, arrived = continuation(system, system.x, columns, targets)
            system.x[columns] = targets
            system.write()
            if arrived:
                return

    def _outcome_names(self) -> tuple[str, ...]:
        return (*_OUTCOMES, *OUTCOMES) if self.gas_vent else _OUTCOMES

    def _unusual_at(self, t: float) -> list[Any]:
        """Results that the estimate cannot work back from."""
        variables = self.component_objects(Var, descend_into=False)
        usual = (*self._outcome_names(), *self.cooling.inputs)
        found = [each[t] for each in variables if each.local_name in self.typical.keys() - usual and each.is_indexed()]
        outlet = self.condensate_outlet_state[t]
        if sets_pressure(self.vapor_inlet_state[t]):
            found += [outlet.component(name) for name in PRESSURES & stated_on(outlet).keys()]
        return found + self.cooling.unusual(t)

    def _outcomes_at(self, t: float) -> list[Any]:
        """The usual results to fix, in place of an input."""
        found = [self.component(name)[t] for name in self._outcome_names() if name in self.typical]
        outlet = self.condensate_outlet_state[t]
        found += [outlet.component(name) for name in stated_on(outlet).keys() - PRESSURES]
        return found + self.cooling.outcomes(t)

    def _has_free_details(self) -> bool:
        """Whether an input is free that the estimate does not search for, such as the rows or the inlet's quality."""
        searched = {"area", *(size.local_name for size in (*self.sizes(), *self.followers()))}
        details = [each for each in self.component_objects(Var, descend_into=False) if not each.is_indexed()]
        details += self.overall_coefficient.values() if self.cooling.is_typed else []
        inlets = self.vapor_inlet_state.values()
        return (
            any(not each.fixed and each.local_name not in searched for each in details)
            or any(map(lacks_enthalpy, inlets))
            or not (self.cooling.has_sink or all(map(sets_pressure, inlets)))
        )

    def _require_possible_inputs(self, t: float) -> None:
        """For what has no bound, because a solver must be able to pass it."""
        subcooling = self.fixed_subcooling(t)
        if subcooling is not None and subcooling < 0:
            raise SpecificationError(f"{self.subcooling[t].name} is fixed at {subcooling:g}, but must be at least 0 K.")
        self.cooling.require_possible(t)

    def fixed_subcooling(self, t: float) -> float | None:
        subcooling = self.component("subcooling")
        return subcooling[t].value if isinstance(subcooling, Var) and subcooling[t].fixed else None

    def usual_inputs(self) -> list[Any]:
        """The rows may follow from the count, and a coolant's flow settles its speed and its outlet."""
        results = ["coolant_temperature_out", "coolant_velocity"]
        if self.cooling.takes_package and self.coolant_inlet.sources():
            results.append("coolant_temperature_in")
        if not self.cooling.is_typed:
            results.append("overall_coefficient")
        by_time = (self.component(name) for name in self.cooling.inputs if name not in results)
        inputs = [variable for each in by_time if isinstance(each, Var) for variable in each.values()]
        if not self.vapor_inlet.sources():
            inputs += filter(is_flow, state_variables(self.vapor_inlet_state.values()))
        following = {"rows", *(each.local_name for each in self.followers())}
        return [each for each in super().usual_inputs() if each.local_name not in following] + inputs

    def settled_at_inlets(self) -> list[Any]:
        return [flow for t in self.flowsheet().time for flow in self.cooling.flows_to_solve_for(t)]

    def built_sizes(self) -> list[Size]:
        """Where the coolant's flow was found from its warming, the pump or the fan keeps it."""
        warmed, rates = self.component("coolant_temperature_out"), self._coolant_rates()
        if len(self.flowsheet().time) > 1 or not (isinstance(warmed, Var) and rates):
            return super().built_sizes()
        is_found = all(each.fixed for each in warmed.values()) and not any(rate.fixed for rate in rates)
        return super().built_sizes() + ([Size("coolant_flow", rates[0])] if is_found else [])

    def _coolant_rates(self) -> list[Any]:
        first, inlet = self.flowsheet().time.first(), self.port_states().get("coolant_inlet")
        rates = [inlet[first].component("flow_mass")] if inlet is not None else []
        rates += [each[first] for each in map(self.component, ("coolant_flow", "coolant_velocity")) if each is not None]
        return [rate for rate in rates if rate is not None and rate.is_variable_type()]

    def targets(self) -> list[Target]:
        first, rates = self.flowsheet().time.first(), self._coolant_rates()
        own = rates[-1:] if sum(rate.fixed for rate in rates) > 1 else []  # a velocity, given with its flow
        own += [self.heat_flux[first]] if self.component("heat_flux") is not None else []
        vapor = self.vapor_inlet_state[first]
        later = (self.component(name) for name in ("surplus", "outlet_quality", "subcooling"))
        duties = [each[first] for each in later if each is not None]
        return [
            *super().targets(),
            *map(Target, own),
            Target(vapor.pressure, "vacuum"),
            *(Target(each, "duty") for each in duties),
        ]

    def limits(self) -> list[Limit]:
        found = []
        for t in self.flowsheet().time:
            found += self.limits_at(t) + self.cooling.limits(t)
            if self.fixed_subcooling(t) is not None:
                message = "The subcooling is fixed at {value:g} K, but must be at least 0 K."
                found.append(Limit(si(self.subcooling[t]), message, lower=0, fatal=True))
            if "temperature_liquid" in stated_on(self.condensate_outlet_state[t]) and not self.gas_vent:
                found.append(Limit(self.leaving_quality(t), NOT_SUBCOOLED, upper=1e-6, fatal=True))
        if self.component("count") is not None:
            message = "The surface is only {value:.3g} of a tube. Use shorter or narrower tubes."
            found.append(Limit(si(self.count), message, lower=1 - 1e-6))
        return found

    def upper_bound(self, t: float) -> list[Limit]:
        """Air leaks into every condenser under vacuum, so one with no allowance for it, or for dirt, does too well."""
        if self.fluid.name != "Water" or self.cooling.is_typed or self.gas_vent:
            return []
        vacuum = 1 - si(self.vapor_inlet_state[t].pressure) / _VACUUM
        message = (
            "This steam is under vacuum, and neither air nor fouling is given, so the heat transfer is an upper bound: "
            "a real condenser may pass a third less. Allow for the air that leaks in, for fouling or for cleanliness."
        )
        return [Limit(vacuum - self.cooling.allowance(t) / _LEAST_FOULING, message, upper=0, effect=1 / 3)]

    def single_root(self) -> list[Limit]:
        return [limit for t in self.flowsheet().time for limit in self.cooling.single_root(t)]
