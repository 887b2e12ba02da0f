"""A coil in a stirred or still tank, steady or dynamic."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from idaes.core import declare_process_block_class
from pyomo.common.config import Bool, ConfigValue, PositiveInt

from condunits.coils import coil_estimate, coil_limits
from condunits.coils.coil_batch import tank_loss
from condunits.coils.coil_equations import CoilEquationsData, Instant
from condunits.coils.coil_laws import INSIDE, OUTSIDE
from condunits.core.declaration import DUTY, LENGTH, SIZE, Target
from condunits.core.unit import choice_option, package_option
from condunits.core.user_laws import correlation_option
from condunits.numerics.quadrature import weights
from property_packages.algebra import Number, exp
from property_packages.common import quantities as q
from property_packages.common.documented import documented
from property_packages.common.errors import SpecificationError
from property_packages.common.limits import Limit
from property_packages.common.quantities import si

CoilTank: Any  # made by the decorator below

_LAGGED = 1.0  # W/(m² K), for 5 cm of insulation


def _switch(description: str, default: bool = False) -> ConfigValue:
    return ConfigValue(default=default, domain=Bool, description=description)


@documented
@declare_process_block_class("CoilTank")
class CoilTankData(CoilEquationsData):
    """A closed, well-mixed tank, heated or cooled by a liquid or by steam in a coil.

    The ports are `coil_inlet` and `coil_outlet`. The tank has none.

    Fix the inlet, where `inlet_temperature` may replace the enthalpy. Leave steam's flow free, since all of it
    condenses. Then fix these::

        the coil             diameter and length, or with has_tube=False its area
        the coefficient      heat_transfer_coefficient, unless coefficient="correlations"
        a stirred tank       with correlations, tank_diameter
        in a dynamic model   tank_mass and tank_temperature[0]
        has_wall             wall_thickness, wall_conductivity
        has_fouling          fouling
        has_heat_loss        loss_conductance, ambient_temperature
        has_heat_input       heat_input
        inside="helical"     helix_diameter
        outside="velocity"   tank_velocity
        an impeller          impeller_diameter, impeller_speed
        a "fixed" side       inside_coefficient or outside_coefficient

    A tank with no stirrer has `outside="still"`. To size the coil, free its length and fix `tank_temperature`, as here.
    For a batch, `flowsheets.add_coil_loop` builds the dynamic model.

    >>> from condunits import CoilTank
    >>> from idaes.core import FlowsheetBlock
    >>> from property_packages import FluidParameterBlock
    >>> from pyomo.environ import ConcreteModel, value
    >>> m = ConcreteModel()
    >>> m.fs = FlowsheetBlock(dynamic=False)
    >>> m.fs.water = FluidParameterBlock(fluid="Water")
    >>> m.fs.unit = unit = CoilTank(property_package=m.fs.water, has_heat_input=True)
    >>> unit.coil_inlet.flow_mass.fix(0.3)
    >>> unit.coil_inlet.pressure.fix(200e3)
    >>> unit.inlet_temperature.fix(288.15)
    >>> unit.diameter.fix(0.02)
    >>> unit.heat_transfer_coefficient.fix(900)
    >>> unit.heat_input.fix(20e3)
    >>> unit.tank_temperature.fix(333.15)
    >>> unit.initialize()
    >>> round(value(unit.length), 1)  # m
    9.7
    """

    CONFIG = CoilEquationsData.CONFIG()
    CONFIG.declare(
        "property_package", package_option("The FluidParameterBlock or LiquidParameterBlock of the coil's stream")
    )
    CONFIG.declare(
        "tank_property_package", ConfigValue(description="The package of the tank's liquid; by default, the coil's")
    )
    CONFIG.declare("medium", choice_option(("liquid", "steam"), "What the coil carries; steam is any pure vapour"))
    CONFIG.declare("coefficient", choice_option(("fixed", "correlations"), "Where the overall coefficient comes from"))
    CONFIG.declare("inside", choice_option(INSIDE, "The law inside the tube; paper is the coil manual's"))
    CONFIG.declare("outside", choice_option(OUTSIDE, "The law outside the tube; paper is the coil manual's"))
    for _side in ("inside", "outside"):
        _name = f"{_side}_correlation"
        CONFIG.declare(_name, correlation_option(_name, f"Your own law {_side} the tube, a function of CoilConditions"))
    CONFIG.declare("has_tube", _switch("Whether the coil has a bore and a length, or only an area", default=True))
    CONFIG.declare("has_wall", _switch("Whether the wall's resistance counts"))
    CONFIG.declare("has_fouling", _switch("Whether the tube is fouled"))
    CONFIG.declare("has_heat_loss", _switch("Whether the tank loses heat to the room"))
    CONFIG.declare("has_heat_input", _switch("Whether the tank has another source or sink of heat"))
    CONFIG.declare("has_coil_holdup", _switch("Whether the liquid in the coil stores heat"))
    CONFIG.declare("segments", ConfigValue(default=8, domain=PositiveInt, description="Cells of the coil's hold-up"))
    CONFIG.declare("fixed_bath", _switch("Whether a thermostat sets the tank's temperature, so it has no balance"))
    CONFIG.declare("time_scale", ConfigValue(description="Seconds per unit of the flowsheet's time, indexed by time"))
    estimate_is_exact = True
    adjustments = {"heat_duty": DUTY, "area": SIZE, "length": LENGTH}

    @property
    def can_store(self) -> bool:  # type: ignore[override]
        return not self.config.fixed_bath or self.config.has_coil_holdup

    icon = "cstr"
    specification = (
        "Fix the inlet (for steam, not its flow), diameter and length, tank_pressure, the coefficient or what its "
        "correlations take, and when dynamic tank_mass and the first tank_temperature. To size the coil, free length "
        "and fix a temperature or the duty."
    )

    # Totals are properties, since the time is discretised after the unit is built.

    def total(self, rate: Callable[[float], Number]) -> Number:
        """The integral of `rate(time)` over the seconds of a dynamic run."""
        if not self.config.dynamic:
            raise SpecificationError(f"{self.name} is steady, so it has no totals over time. Use its heat_duty.")
        return sum(weight * self.seconds_per_step(t) * rate(t) for t, weight in weights(self.flowsheet().time).items())

    @property
    def heat_transferred(self) -> Any:
        return self.total(lambda t: si(self.heat_duty[t])) * q.JOULE

    @property
    def heat_lost(self) -> Any:
        return self.total(lambda t: tank_loss(Instant(self, t))) * q.JOULE

    @property
    def steam_consumption(self) -> Any:
        return self.total(lambda t: self.steam_flow[t] / q.MASS_FLOW) * q.KILOGRAM

    def estimate(self) -> None:
        coil_estimate.estimate(self)

    def targets(self) -> list[Target]:
        first, last = self.flowsheet().time.first(), self.flowsheet().time.last()
        steam = [Target(self.coil_inlet_state[first].pressure, "heating")] if self.laws.condensing else []
        reached = [self.variable(name, last) for name in ("tank_temperature", "inlet_temperature") if last != first]
        duties = [*reached, self.heat_duty[last], self.variable("outlet_temperature", last)]
        return [Target(self.area), *steam, *(Target(each, "duty") for each in duties if each is not None)]

    def limits(self) -> list[Limit]:
        laws, limits = self.laws, []
        for inner, outer in self.nested_diameters():
            message = f"The {inner.local_name} is {{value:.3g}} times the {outer.local_name}, so it does not fit."
            # A tank's diameter that is not given may be only an assumption.
            is_assumed = outer.local_name == "tank_diameter" and not outer.fixed
            message += " Give the tank's diameter." if is_assumed else ""
            limits.append(Limit(si(inner) / si(outer), message, upper=1.0, fatal=not is_assumed))
        for time in self.flowsheet().time:
            p = Instant(self, time)
            limits += coil_limits.physical_limits(laws, p) + coil_limits.correlation_limits(laws, p)
            limits += coil_limits.optimistic_defaults(laws, p) if laws.computed else []
        limits += coil_limits.compression_limits(laws, Instant(self, self.flowsheet().time.first()))
        return limits + (self._left_out_of_the_run() if self.component("tank_mass") is not None else [])

    def _left_out_of_the_run(self) -> list[Limit]:
        laws, p, limits = self.laws, Instant(self, self.flowsheet().time.first()), []
        capacity = p.tank_mass * laws.contents.heat_capacity(p.tank_temperature, p.tank_pressure)
        if not self.config.has_heat_loss:
            surface = 5.5 * (p.tank_mass / 1000) ** (2 / 3)  # of a cylinder of water, as deep as it is wide
            message = (
                "No heat loss is counted, but in so long a run even a lagged tank loses {percent:.0f} % of its "
                "difference from the room. Give its loss conductance, which may be zero."
            )
            lost = 1 - exp(-_LAGGED * surface * self.total(lambda _: 1.0) / capacity)
            limits.append(Limit(lost, message, upper=coil_limits.MATTERS, effect=abs))
        if laws.has_tube and not (laws.condensing or laws.segments or laws.medium.lacks("density")):
            held = laws.holdup_mass(p)
            message = (
                "The liquid in the coil is taken to store no heat, but it is {percent:.0f} % of the tank's heat "
                "capacity, or of all that flows in the run. Switch the coil's hold-up on."
            )
            passed = self.total(lambda t: Instant(self, t).flow)
            shares = (held * laws.medium.heat_capacity(p.inlet_temperature, p.pressure) / capacity, held / passed)
            limits += [Limit(share, message, upper=coil_limits.MATTERS, effect=abs) for share in shares]
        return limits

    def usual_inputs(self) -> list[Any]:
        """With the tank's temperature at the start, and the coil's feed at every time."""
        time = self.flowsheet().time
        scalars = (each for each in super().usual_inputs() if each.local_name != "holdup_mass")
        names = (
            ["inlet_temperature", "flow"]
            if self.laws.computed
            else ["heat_transfer_coefficient", "inlet_temperature", "flow"]
        )
        by_time = (self.variable(name, t) for name in names if name != "flow" or not self.laws.condensing for t in time)
        return [*scalars, self.tank_temperature[time.first()], *by_time]

    def inlet_variables(self) -> list[Any]:
        inlets = list(self.coil_inlet_state.values())
        return [getattr(state, name) for name in ("pressure", "enth_mass", "flow_mass") for state in inlets]

    def _get_performance_contents(self, time_point: float = 0) -> dict[str, Any]:
        names = ("heat_duty", "tank_temperature", "heat_transfer_coefficient", "transfer_units", "area", "length")
        shown = {name.replace("_", " ").title(): self.variable(name, time_point) for name in names}
        return {"vars": {label: variable for label, variable in shown.items() if variable is not None}}
