"""A train of falling-film effects as one unit model."""

from __future__ import annotations

from typing import Any

from idaes.core import declare_process_block_class
from pyomo.common.config import Bool, ConfigValue
from pyomo.environ import Expression, RangeSet, Reference, Var

from condunits.core.declaration import PricedSurface, Usage
from condunits.core.network import End, Network, end
from condunits.core.streams import concentration_of
from condunits.evaporators.conical_evaporator import ConicalEvaporator, declare_film_options
from condunits.evaporators.effect import LOSSES, SteamHeatedData, evaporator_packages
from condunits.evaporators.film_effect import OPTIONAL_SIZES, surface_variable_names
from condunits.evaporators.train import MOST_EFFECTS, equal_areas, liquor_path, route_liquor
from condunits.hardware.materials import WALL_VARIABLES
from property_packages.common.documented import documented
from property_packages.common.errors import SpecificationError
from property_packages.common.quantities import KELVIN

MultiEffectConicalEvaporator: Any  # made by the decorator below
_PASSED_TO_EFFECTS = (
    "liquor_package",
    "steam_package",
    "shape",
    "film",
    "steam_side",
    "segments",
    "tube_vapor",
    "listed_passes",
    "nucleate_boiling",
    "has_wetting_rate",
    "material",
    *(f"has_{name}" for name in OPTIONAL_SIZES),
    "film_correlation",
    "condensing_correlation",
)
_RESULTS = {
    "feed_flow": ("liquor_inlet", "flow_mass"),
    "product_flow": ("liquor_outlet", "flow_mass"),
    "product_temperature": ("liquor_outlet", "temperature"),
    "steam_flow": ("steam_inlet", "flow_mass"),
    "steam_temperature": ("steam_inlet", "temperature_sat"),
    "steam_pressure": ("steam_inlet", "pressure"),
    "last_vapor_temperature": ("vapor_outlet", "temperature_sat"),
    "last_vapor_pressure": ("vapor_outlet", "pressure"),
}


def _number_of_effects(given: Any) -> int:
    if given not in range(1, MOST_EFFECTS + 1):
        raise SpecificationError(f"effects: {given!r} must be a whole number from 1 to {MOST_EFFECTS}.")
    return int(given)


@documented
@declare_process_block_class("MultiEffectConicalEvaporator")
class MultiEffectConicalEvaporatorData(SteamHeatedData):
    """A train of `ConicalEvaporator` effects. Effect 1 takes the steam, and each effect's vapour heats the next.

    The ports are `liquor_inlet`, `liquor_outlet`, `steam_inlet`, `condensate_outlet` for the steam's condensate,
    `distillate_outlet` for that of the other effects, and `vapor_outlet` for the last vapour.

    Fix the same variables as for one effect. Those of the surface are indexed by effect, so `diameter.fix(1.5)` sets
    all and `diameter[2].fix(1.5)` one. With `equal_areas`, one effect's `count` sets them all. The results include
    `total_area`, `evaporation` and `economy`, and `effect[i]` has each effect's own.

    >>> from condunits import MultiEffectConicalEvaporator
    >>> from idaes.core import FlowsheetBlock
    >>> from property_packages import FluidParameterBlock, SolutionParameterBlock
    >>> from pyomo.environ import ConcreteModel, value
    >>> m = ConcreteModel()
    >>> m.fs = FlowsheetBlock(dynamic=False)
    >>> m.fs.steam = FluidParameterBlock(fluid="Water")
    >>> m.fs.brine = SolutionParameterBlock(solution="nacl")
    >>> m.fs.train = train = MultiEffectConicalEvaporator(
    ...     liquor_package=m.fs.brine, steam_package=m.fs.steam, effects=2, segments=6
    ... )
    >>> train.liquor_inlet.flow_mass_comp[0, "H2O"].fix(4.75)
    >>> train.liquor_inlet.flow_mass_comp[0, "NaCl"].fix(0.25)
    >>> train.liquor_inlet.temperature.fix(363.15)
    >>> train.liquor_inlet.pressure.fix(101325)
    >>> train.steam_inlet.pressure.fix(200e3)
    >>> train.steam_inlet.enth_mass.fix(m.fs.steam.htpx(p=200e3, x=1))
    >>> train.vapor_outlet.pressure.fix(30e3)
    >>> train.product_concentration.fix(0.07)
    >>> train.apex_angle.fix(0.5)  # radians
    >>> train.diameter.fix(1.5)
    >>> train.length.fix(2.0)
    >>> train.wall_thickness.fix(6e-3)
    >>> train.wall_conductivity.fix(16)
    >>> train.initialize()
    >>> round(value(train.total_area)), round(value(train.economy[0]), 1)  # m², and kg evaporated for a kg of steam
    (91, 2.0)
    """

    CONFIG = SteamHeatedData.CONFIG()
    CONFIG.declare("effects", ConfigValue(3, _number_of_effects, f"The number of effects, from 1 to {MOST_EFFECTS}"))
    CONFIG.declare(
        "arrangement",
        ConfigValue("forward", None, "The liquor's path: forward, backward, parallel, or a list like [2, 3, 1]"),
    )
    CONFIG.declare("equal_areas", ConfigValue(True, Bool, "Whether all effects have the first one's area"))
    declare_film_options(CONFIG)
    specification = f"{SteamHeatedData.specification} With equal_areas, one effect's size sets them all."
    cost_law = "falling_film"

    def build(self) -> None:
        super().build()
        _, steam = evaporator_packages(self)
        time, count = self.flowsheet().time, self.config.effects
        path = liquor_path(self.config.arrangement, count)
        self.effects = RangeSet(count)
        options = {name: self.config[name] for name in _PASSED_TO_EFFECTS}
        self.effect = ConicalEvaporator(
            self.effects, initialize={1: options | {"heating": self.config.heating}}, **options
        )
        effects, network = list(self.effect.values()), Network(self, time)
        feed, product = route_liquor(network, effects, path)
        self.expose("liquor_inlet", feed.states)
        self.expose("liquor_outlet", product.states)
        self.expose("vapor_outlet", effects[-1].vapor_outlet_state)
        self.expose("steam_inlet", effects[0].steam_inlet_state)
        self.expose("condensate_outlet", effects[0].condensate_outlet_state)
        if count > 1:
            self._add_vapor_lines(time, range(1, count))
            distillate = End("distillate", None, self.add_stream("distillate_outlet", steam))
            network.mix([end(effect, "condensate_outlet") for effect in effects[1:]], distillate)
            if self.config.equal_areas:
                self.equal_area = equal_areas(effects)
        network.lay()
        for name in (*surface_variable_names(self.config), *WALL_VARIABLES, *LOSSES, "area"):
            self.add_component(name, Reference(self.effect[:].component(name)))
        if self.config.listed_passes:
            self.pass_counts = Reference(self.effect[:].pass_counts[:])
        self.recirculation = Reference(self.effect[:].recirculation[:])
        self.product_concentration = concentration_of(product.states)
        self.total_area = Expression(expr=sum(self.area.values()))
        self.evaporation = Expression(
            time, rule=lambda b, t: sum(e.vapor_outlet.flow_mass[t] for e in b.effect.values())
        )
        self.economy = Expression(time, rule=lambda b, t: b.evaporation[t] / b.steam_inlet.flow_mass[t])
        self.heat_lost = Expression(time, rule=lambda _, t: sum(effect.heat_lost[t] for effect in effects))
        self.distillate_flow = Expression(
            time, rule=lambda b, t: b.evaporation[t] - sum(effect.vent_flow[t] for effect in effects[1:])
        )
        self.total_count = Expression(expr=sum(self.count.values()))
        self.heat_duty = Expression(time, rule=lambda _, t: effects[0].heat_duty[t])
        self.add_port_results(_RESULTS)

    # The states at the ends belong to the effects, and a block cannot have two parents.
    liquor_inlet_state = property(lambda self: self._port_states["liquor_inlet"])
    liquor_outlet_state = property(lambda self: self._port_states["liquor_outlet"])
    vapor_outlet_state = property(lambda self: self._port_states["vapor_outlet"])
    steam_inlet_state = property(lambda self: self._port_states["steam_inlet"])
    condensate_outlet_state = property(lambda self: self._port_states["condensate_outlet"])

    def _add_vapor_lines(self, time: Any, lines: range) -> None:
        self.line_loss = Var(
            lines,
            initialize=0.0,
            bounds=(0, None),
            units=KELVIN,
            doc="Fall in saturation temperature to the next effect",
        )
        self.line_loss.fix()

        @self.Constraint(time, lines, ["flow_mass", "enth_mass", "temperature_sat"])
        def vapor_line(b: Any, t: float, i: int, name: str) -> Any:
            source, destination = b.effect[i].vapor_outlet_state[t], b.effect[i + 1].steam_inlet_state[t]
            loss = b.line_loss[i] if name == "temperature_sat" else 0
            return getattr(destination, name) == getattr(source, name) - loss

    def usage(self, t: float) -> Usage:
        each = [effect.usage(t) for effect in self.effect.values()]
        return Usage(each[0].steam, lifted=sum(usage.lifted for usage in each))

    def cost_surfaces(self) -> dict[str, PricedSurface]:
        return {name: each for effect in self.effect.values() for name, each in effect.cost_surfaces().items()}

    def _get_performance_contents(self, time_point: float = 0) -> dict[str, Any]:
        variables: dict[str, Any] = {}
        for number, effect in self.effect.items():
            variables |= {
                f"Effect {number}: area": effect.area,
                f"Effect {number}: elements": effect.count,
                f"Effect {number}: coefficient": effect.heat_transfer_coefficient[time_point],
                f"Effect {number}: vapour temperature": effect.vapor_outlet_state[time_point].temperature_sat,
            }
        totals = {"Total area": self.total_area, "Evaporation": self.evaporation[time_point]}
        return {"vars": variables, "exprs": totals | {"Economy": self.economy[time_point]}}
