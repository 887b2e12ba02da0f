"""One effect of an evaporator: its five streams and their balances, whatever its surface."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from typing import Any

from idaes.core import UnitModelBlockData
from pyomo.environ import Constraint, Expression, Var

from condunits.core.declaration import DUTY, LENGTH, SIZE, PressureStep, PricedSurface, Size, Target, Usage
from condunits.core.start.estimate import estimate_flowsheet
from condunits.core.streams import WATER, concentration_of, solute_fraction
from condunits.core.unit import UnitData, choice_option, package_option
from condunits.evaporators.heating_side import HEATING_SIDES
from property_packages.algebra import Number
from property_packages.common.errors import SpecificationError
from property_packages.common.limits import Limit
from property_packages.common.quantities import AREA, ENTHALPY, KELVIN, ONE, WATT, si

NO_FLOW = 1e-10  # kg/s. With no flow the balances hold at any concentration, which is a root but no solution.
TYPICAL_DIFFERENCE = 10.0  # K
_BRINES = ("seawater", "NaCl")
_RESULTS = {
    "vapor_temperature": ("vapor_outlet", "temperature_sat"),
    "pressure": ("vapor_outlet", "pressure"),
    "liquor_temperature": ("liquor_outlet", "temperature"),
    "feed_flow": ("liquor_inlet", "flow_mass"),
    "vapor_flow": ("vapor_outlet", "flow_mass"),
    "liquor_flow": ("liquor_outlet", "flow_mass"),
    "concentration": ("liquor_outlet", "concentration"),
}
LOSSES = {  # each is fixed at its first value until it is changed
    "heat_loss": (0.0, 0.9, ONE, "Share of the duty that is lost to the room"),
    "loss_conductance": (0.0, None, WATT / KELVIN, "From the vapour space to the room"),
    "room_temperature": (293.15, None, KELVIN, "Temperature of the room"),
    "vent": (0.0, 0.9, ONE, "Share of the heating vapour that is vented uncondensed"),
}


def evaporator_packages(unit: Any) -> tuple[Any, Any]:
    """The unit's liquor and steam packages, checked."""
    liquor, steam = unit.config.liquor_package, unit.config.steam_package
    if not hasattr(liquor, "solution"):
        raise SpecificationError(f"{unit.name}: liquor_package must be a SolutionParameterBlock.")
    if not hasattr(steam, "fluid") or steam.fluid.name != "Water":
        raise SpecificationError(f"{unit.name}: steam_package must be a FluidParameterBlock(fluid='Water').")
    return liquor, steam


@dataclass(frozen=True)
class EffectStates:
    feed: Any
    product: Any
    vapor: Any
    steam: Any
    condensate: Any


@dataclass(frozen=True)
class HeldLiquor:
    """In SI units."""

    mass: Number
    temperature: Number
    concentration: Number


_NO_SOLUTE = 1e-9  # with none, and no product, the balances hold at any concentration


class SteamHeatedData(UnitData):
    """What one effect and a whole train share: their packages, and how they are specified."""

    CONFIG = UnitModelBlockData.CONFIG()
    CONFIG.declare("liquor_package", package_option("The liquor's SolutionParameterBlock"))
    CONFIG.declare("steam_package", package_option("A FluidParameterBlock of water, for the steam and the vapour"))
    CONFIG.declare("heating", choice_option(tuple(HEATING_SIDES), "What enters at steam_inlet"))
    specification = (
        "Fix the feed's concentration and temperature, the steam's enthalpy and the surface's details. Then fix four "
        "of: the feed's flow, the product's concentration or flow, the steam's pressure, the steam's flow, the "
        "vapour's pressure, and the surface's size."
    )
    cost_law = "long_tube"
    symbol = "M4 4A6 3 0 0 1 16 4V15L10 19L4 15ZM4 8H16M4 14H16M8 8V14M12 8V14"
    icon = "flash"
    adjustments = {"heat_duty": DUTY, "area": SIZE, "count": SIZE, "length": LENGTH}

    def add_port_results(self, results: Mapping[str, tuple[str, str]]) -> None:
        """Add an Expression by time for each name, given with the port and the property that it stands for."""

        def rule_for(port: str, name: str) -> Callable[[Any, float], Any]:
            return lambda _, t: getattr(self._port_states[port][t], name)

        for result, (port, name) in results.items():
            self.add_component(result, Expression(self.flowsheet().time, rule=rule_for(port, name)))

    def estimate(self) -> None:
        estimate_flowsheet(self)

    def settled_at_inlets(self) -> list[Any]:
        return [state.flow_mass for state in self.steam_inlet_state.values()]


class EffectData(SteamHeatedData):
    """The liquor leaves at its boiling point. `heat_duty` passes the wall, and `heat_lost` of it goes to the room.

    A subclass adds the heat transfer, `vapor_superheat`'s equation and a `shortcut`.
    """

    CONFIG = SteamHeatedData.CONFIG()
    can_dry = False
    sized_for = ()
    construction: Any = None
    """What it is built of, if it has a geometry."""
    price_ratio = 1.0
    """Over a falling film of the same area and metal."""

    def build(self) -> None:
        super().build()
        liquor, steam = evaporator_packages(self)
        self.solution, self.water = liquor.factored, steam.fluid
        for name in ("liquor_inlet", "liquor_outlet"):
            self.add_stream(name, liquor)
        for name in ("vapor_outlet", "steam_inlet", "condensate_outlet"):
            self.add_stream(name, steam)
        time = self.flowsheet().time
        self._add_variables(time)
        self._add_liquor_side(time, liquor.component_list)
        self.heating = HEATING_SIDES[self.config.heating](self)
        self.product_concentration = concentration_of(self.liquor_outlet_state)
        self.steam_temperature = Expression(time, rule=lambda b, t: b.heating.temperature(t))
        self.vent_flow = Expression(time, rule=lambda b, t: b.vent * b.steam_inlet_state[t].flow_mass)
        self.add_port_results(_RESULTS)

    def usage(self, t: float) -> Usage:
        return Usage(self.steam_inlet_state[t] if self.heating.condenses else None, power=self.work_added(t))

    def _add_variables(self, time: Any) -> None:
        self.area = Var(initialize=1.0, bounds=(0, None), units=AREA, doc="Heat transfer area")
        self.heat_duty = Var(time, initialize=0.0, units=WATT, doc="Heat through the wall")
        self.boiling_point_elevation = Var(time, initialize=0.0, units=KELVIN, doc="Elevation at the outlet")
        self.vapor_superheat = Var(time, initialize=0.0, units=KELVIN, doc="Superheat of the vapour that leaves")
        for name, (start, upper, unit, doc) in LOSSES.items():
            self.add_component(name, Var(initialize=start, bounds=(0, upper), units=unit, doc=doc))
            self.component(name).fix()
        self.heat_lost = Expression(time, rule=lambda b, t: b.heat_loss * b.heat_duty[t] + b._conducted_away(t))

    def _conducted_away(self, t: float) -> Any:
        return self.loss_conductance * (self.vapor_outlet_state[t].temperature_sat - self.room_temperature)

    def retained_share(self, t: float) -> Any:
        """Of the duty, what the liquor keeps. The nanowatt keeps it defined in a model that is not started."""
        return 1 - self.heat_loss - self._conducted_away(t) / (self.heat_duty[t] + 1e-9 * WATT)

    def boiling_temperature(self, t: float) -> Any:
        """At the surface, where the liquor leaves it."""
        return self.liquor_outlet_state[t].temperature

    def cost_surfaces(self) -> dict[str, PricedSurface]:
        start = self.flowsheet().time.first()
        salinity = self.product_concentration[start] if self.solution.name in _BRINES else None
        vapor, wall = self.vapor_outlet_state[start], super().cost_surfaces()[self.name]
        flow, temperature = si(vapor.flow_mass), si(vapor.temperature_sat)
        wall = replace(wall, price_ratio=self.price_ratio)
        return {self.name: replace(wall, evaporation=flow, salinity=salinity, vapor_temperature=temperature)}

    def built_sizes(self) -> list[Size]:
        return super().built_sizes() + (self.construction.sizes_by_rule() if self.construction else [])

    def keep_sizes(self) -> None:
        if self.construction:
            self.construction.keep_sizes()

    def targets(self) -> list[Target]:
        first = self.flowsheet().time.first()
        at = self.states(first)
        heating = at.steam.pressure if self.heating.condenses else at.steam.enth_mass
        duties = [at.product.concentration] if self.solution.solute else []
        duties += [at.vapor.flow_mass, self.heat_duty[first], at.product.flow_mass, at.vapor.pressure]
        return [*super().targets(), Target(heating, "heating"), *(Target(each, "duty") for each in duties)]

    def held_liquor(self, t: float) -> list[HeldLiquor]:
        """What lies on the heated surface, part by part; nothing where the effect has no geometry to tell."""
        return []

    def states(self, t: float) -> EffectStates:
        return EffectStates(*(block[t] for block in self._port_states.values()))

    def _add_liquor_side(self, time: Any, components: Any) -> None:
        feed, product, vapor = self.liquor_inlet_state, self.liquor_outlet_state, self.vapor_outlet_state

        @self.Constraint(time, components)
        def material_balance(b: Any, t: float, j: str) -> Any:
            evaporated = vapor[t].flow_mass if j == WATER else 0
            return feed[t].flow_mass_comp[j] == product[t].flow_mass_comp[j] + evaporated

        @self.Constraint(time)
        def energy_balance(b: Any, t: float) -> Any:
            leaving = product[t].flow_mass * product[t].enth_mass + vapor[t].flow_mass * vapor[t].enth_mass
            entering = feed[t].flow_mass * feed[t].enth_mass + b.heat_duty[t] + b.work_added(t)
            return entering == leaving + b.heat_lost[t]

        @self.Constraint(time)
        def elevation(b: Any, t: float) -> Any:
            rise = b.solution.boiling_point_elevation(si(vapor[t].temperature_sat), solute_fraction(product[t]))
            return si(b.boiling_point_elevation[t]) == rise

        @self.Constraint(time)
        def product_boils(b: Any, t: float) -> Any:
            return product[t].temperature == vapor[t].temperature_sat + b.boiling_point_elevation[t]

        @self.Constraint(time)
        def vapor_enthalpy(b: Any, t: float) -> Any:
            enthalpy = b.water.superheated_enthalpy(si(vapor[t].temperature_sat), si(b.vapor_superheat[t]))
            return vapor[t].enth_mass == enthalpy * ENTHALPY

        self.product_pressure = Constraint(time, rule=lambda _, t: product[t].pressure == vapor[t].pressure)

    def pressure_steps(self) -> list[PressureStep]:
        return [
            PressureStep(
                self.steam_inlet_state[t],
                self.vapor_outlet_state[t],
                TYPICAL_DIFFERENCE + elevation.value,
                self.heating.below_saturation(t),
            )
            for t, elevation in self.boiling_point_elevation.items()
        ]

    @property
    def title(self) -> str:
        """How messages name this effect."""
        return "the evaporator" if self.index() is None else f"effect {self.index()}"

    def limits(self) -> list[Limit]:
        return [limit for t in self.flowsheet().time for limit in self.balance_limits(t)]

    def likelier_root(self) -> list[Limit]:
        """A feed with no solute, which leaves no product, meets any concentration that is asked of that."""
        feeds = self.liquor_inlet_state.values() if self.solution.solute else ()
        return [Limit(each.concentration, "The feed has no solute.", lower=1e-7, fatal=True) for each in feeds]

    def balance_limits(self, t: float) -> list[Limit]:
        """They give no advice, since what helps depends on the rest of the plant."""
        at, where = self.states(t), self.title
        difference = (self.heating.temperature(t) - self.boiling_temperature(t)) / KELVIN
        must_be_positive = {
            f"The liquor in {where} never boils, so it gives no vapour.": si(at.vapor.flow_mass) - NO_FLOW,
            f"No heat goes into {where}: the liquor's own flashing gives all of its vapour.": si(self.heat_duty[t]),
            f"Boiling point elevation in {where} uses up the temperature difference from its steam.": difference + 1e-6,
            f"The liquor in {where} boils dry: there is no more water to evaporate.": (
                si(at.product.flow_mass_comp[WATER]) + 1e-9
            ),
        }
        limits = [Limit(quantity, message, lower=0, fatal=True) for message, quantity in must_be_positive.items()]
        if (
            self.solution.solute
            and getattr(at.product.concentration, "fixed", False)
            and at.product.concentration.value
        ):
            none_left = f"The liquor in {where} holds no solute, so no evaporation can concentrate it."
            limits.append(Limit(at.feed.concentration, none_left, lower=_NO_SOLUTE, fatal=True))
        if not self.heating.condenses:
            limits.append(Limit(self.vent, f"Hot water heats {where}, so it has no vent.", upper=0, fatal=True))
        return [*limits[:2], self.heating.inlet_limit(t), *limits[2:]]

    def _get_performance_contents(self, time_point: float = 0) -> dict[str, Any]:
        variables = {
            "Area": self.area,
            "Heat duty": self.heat_duty[time_point],
            "Heat transfer coefficient": self.heat_transfer_coefficient[time_point],
            "Boiling point elevation": self.boiling_point_elevation[time_point],
        }
        return {"vars": variables}
