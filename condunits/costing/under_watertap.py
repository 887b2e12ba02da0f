"""Our units' prices and utilities, in the form that `WaterTAPCosting` adds up. Only that package leads here."""

from __future__ import annotations

from typing import Any

from pyomo.core.base.block import BlockData, declare_custom_block
from pyomo.environ import Constraint, Var, units, value

from condunits.core.declaration import DeclaredUnit
from condunits.core.pipework import maker_of
from condunits.costing.figures import add_fixed
from condunits.costing.laws import PUMP_EFFICIENCY, PUMP_HEAD, lifting_power
from condunits.costing.plant_costing import EMISSIONS, UTILITY_PRICES, PlantCosting
from condunits.costing.quotation import Quotation, add_quotation
from property_packages.algebra import is_real
from property_packages.common import quantities as q
from property_packages.common.limits import Limit

Purchases: Any  # made by the decorator below
_SET_BY_WATERTAP = ("capital_charge_per_year", "operating_hours_per_year", *UTILITY_PRICES, *EMISSIONS)


@declare_custom_block("Purchases")
class PurchasesData(BlockData):
    """The streams that a unit is charged for because, when it was costed, no other unit of ours gave them."""

    states: dict[str, Any]

    def limits(self) -> list[Limit]:
        makers = {flow: maker_of(state.parent_component()) for flow, state in self.states.items()}
        return [
            Limit(
                self.states[flow].flow_mass / q.MASS_FLOW,
                f"It is charged for {flow.replace('_', ' ')} that {maker.name} gives it. Add its costing after its "
                f"Arcs, or give costing_method_arguments the entry 'cost_{flow}_flow': False.",
                upper=0.0,
            )
            for flow, maker in makers.items()
            if maker is not None
        ]


def cost_unit(
    block: Any,
    quotation: Quotation | None = None,
    cost_steam_flow: bool | None = None,
    cost_cooling_water_flow: bool | None = None,
    cost_electricity_flow: bool = True,
    steam_type: str = "steam",
) -> None:
    """By default, steam and cooling water are charged for unless another unit of ours gives them."""
    unit, package = block.unit_model, block.costing_package
    laws = _laws_of(package)
    _add_capital(block, laws, quotation)
    usage = unit.usage(unit.flowsheet().time.first())
    block.purchases = Purchases()  # noqa: F821
    block.purchases.states = {}

    def is_charged(flow: str, state: Any, is_asked: bool | None) -> bool:
        if state is not None and is_asked is None and maker_of(state.parent_component()) is None:
            block.purchases.states[flow], is_asked = state, True
        return state is not None and bool(is_asked)

    if is_charged("steam", usage.steam, cost_steam_flow):
        _charge_for_steam(package, steam_type, _flow(block, "steam_flow", usage.steam.flow_mass, q.MASS_FLOW))
    if is_charged("cooling_water", usage.cooling_water, cost_cooling_water_flow):
        if "cooling_water" not in package.flow_types:
            price = UTILITY_PRICES["cooling_water_per_tonne"] * units.USD_2023 / units.tonne
            package.register_flow_type("cooling_water", price)
        flow = _flow(block, "cooling_water_flow", usage.cooling_water.flow_mass, q.MASS_FLOW)
        package.cost_flow(flow, "cooling_water")
    if cost_electricity_flow and not (is_real(usage.power) and is_real(usage.lifted)):
        power = usage.power + lifting_power(usage.lifted, laws.pump_head, laws.pump_efficiency) * q.WATT
        package.cost_flow(_flow(block, "electricity_flow", power, units.kW), "electricity")


def _laws_of(package: Any) -> Any:
    """The block `condunits`, which holds our laws' figures for all of a package's units."""
    if package.component("condunits") is None:
        package.condunits = PlantCosting()
    laws = package.condunits
    if laws.component("pump_head") is None:
        add_fixed(laws, {"pump_head": PUMP_HEAD, "pump_efficiency": PUMP_EFFICIENCY})
        for name in (*_SET_BY_WATERTAP, *(f"{flow}_cost" for flow in laws.defined_flows)):
            laws.del_component(name)  # so that no one changes a price that has no effect
    return laws


def _add_capital(block: Any, laws: Any, quotation: Quotation | None) -> None:
    """Our laws give what is bought, and WaterTAP's factor installs it like its own units. A quotation has its own."""
    unit: DeclaredUnit = block.unit_model
    package, quoted = block.costing_package, quotation and add_quotation(block, "quotation", quotation)
    purchased = units.convert(laws.add_price_of(unit, quoted).purchased * laws.base_currency, package.base_currency)
    block.capital_cost = Var(initialize=1e5, bounds=(0, None), units=package.base_currency, doc="Installed cost")
    package.add_cost_factor(block, "TIC")
    if quotation:
        block.cost_factor.set_value(block.quotation.installation_factor)
    block.capital_cost_constraint = Constraint(expr=block.capital_cost == block.cost_factor * purchased)


def _flow(block: Any, name: str, amount: Any, unit: Any) -> Any:
    """A variable of its own, since WaterTAP books a flow to the one unit that holds its variables."""
    converted = units.convert(amount, unit)
    block.add_component(name, flow := Var(initialize=max(value(converted), 0.0), bounds=(0, None), units=unit))
    block.add_component(f"{name}_constraint", Constraint(expr=flow == converted))
    return flow


def _charge_for_steam(package: Any, steam_type: str, flow: Any) -> None:
    from watertap.costing.util import cost_steam_flow

    cost_steam_flow(package, steam_type, steam_mass_flow=flow)
