"""A plant's costs, with the case's prices."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from idaes.core import UnitModelCostingBlock
from pyomo.environ import Expression, Var

from condunits.costing.laws import lifting_power
from condunits.costing.plant_costing import EMISSIONS, PRICES, PlantCosting, kind_of
from condunits.costing.release_2 import COST_LAWS
from condunits.evaporators.effect import EffectData
from condunits.evaporators.film_effect import FilmEffectData
from flowsheets.case.former_laws import FORMER_LAWS
from flowsheets.case.problem import Problem
from flowsheets.models.common.plant.cost_keys import FORMER_KEYS, laws_in
from flowsheets.models.common.plant.effects import pump_power
from flowsheets.models.common.plant.quotations import Quotations
from property_packages.common import quantities as q
from property_packages.common.quantities import si

_WATER_HEAT_CAPACITY = 4180.0
_EXTRA_INPUTS = {"pump_head": q.METRE, "pump_efficiency": q.ONE, "cooling_water_rise": q.KELVIN}


@dataclass(frozen=True)
class Utilities:
    """`vapor_left` holds the states of the vapour that leaves uncondensed, and is costed as if it were condensed."""

    steam: Sequence[Any]
    power: Any
    cooling_water: Sequence[Any]
    vapor_left: Sequence[Any]
    later_passes: Sequence[Any] = ()
    """Effects whose feed is pumped up from another on the same steam."""


def add_costs(plant: Problem, costed: Mapping[str, Any], used: Utilities, evaporation: Any) -> dict[str, Any]:
    """Cost the units and the utilities, and return the results."""
    fs = plant.fs
    costing, plant.priced = _cost_units(plant, costed), dict(costed)
    _fix_prices(plant, costing)
    warming = _WATER_HEAT_CAPACITY * q.HEAT_CAPACITY * costing.cooling_water_rise
    more_water = [each.flow_mass * (each.enth_mass - each.enth_mass_sat_liq) / warming for each in used.vapor_left]
    for kind, flows in (("steam", used.steam), ("cooling_water", [*used.cooling_water, *more_water])):
        for flow in flows:
            costing.cost_flow(flow, kind)
    films = [each for each in costed.values() if isinstance(each, FilmEffectData)]
    is_former = costing.config.laws == "release_2"
    recirculated = sum(_lifted(each, each in used.later_passes, is_former) for each in films)
    fs.pump_power = Expression(
        expr=lifting_power(recirculated, si(costing.pump_head), costing.pump_efficiency) * q.WATT
    )
    fs.pump_power.expr += pump_power(unit for unit in costed.values() if isinstance(unit, EffectData))
    costing.cost_flow(fs.pump_power + used.power, "power")
    costing.cost_process()
    return {
        "total_annual_cost": costing.total_annual_cost,
        "cost_per_tonne": costing.cost_per_tonne(evaporation),
        "installed_cost": costing.aggregate_capital_cost,
        **_basis(plant),
        **_emissions(plant, costing),
        "pump_power": fs.pump_power,
        "annual_costs": {"capital_cost": costing.annual_capital_cost}
        | {f"{flow}_cost": cost for flow, cost in costing.annual_flow_cost.items()},
        "equipment": [
            {"name": name, "purchased_cost": unit.costing.purchased_cost, "installed_cost": unit.costing.capital_cost}
            for name, unit in costed.items()
        ],
    }


def _cost_units(plant: Problem, costed: Mapping[str, Any]) -> Any:
    given, quotations = plant.specification, Quotations(plant.specification, costed)
    plant.fs.costing = costing = PlantCosting(
        laws=laws_in(given),
        evaporator_law=given["costs.evaporator.law"],
        quotations=quotations.by_kind,
        exchange_rate=given["costs.exchange_rate"] or 1.0,
    )
    for name, unit in costed.items():
        own = {"quotation": quotations.by_unit.get(name)}
        unit.costing = UnitModelCostingBlock(flowsheet_costing_block=costing, costing_method_arguments=own)
    quotations.fix(plant, costing)
    _warn_of_former_laws(plant, {kind_of(unit) for name, unit in costed.items() if not quotations.covers(name)})
    return costing


def _warn_of_former_laws(plant: Problem, kinds: set[str | None]) -> None:
    """Where one of their figures has selected them, and the case says nothing of some kind's price."""
    given = plant.specification
    if given[FORMER_LAWS] or given["costs.laws"] != "auto" or not (written := given.given(*FORMER_KEYS)):
        return
    if any(not given.given(f"costs.{kind}.coefficient", f"costs.{kind}.law") for kind in kinds if kind):
        plant.warn(
            f"{written[0]} belongs to release 2's cost laws, so they price the whole plant. For today's, give a "
            "quotation in its place, or set costs.laws."
        )


def _emissions(plant: Problem, costing: Any) -> dict[str, Any]:
    return (
        {"annual_co2": costing.annual_co2}
        if plant.specification.given(*(f"costs.{name}" for name in EMISSIONS))
        else {}
    )


def _basis(plant: Problem) -> dict[str, Any]:
    """What the money is, where the case says."""
    given = plant.specification
    named = {"currency": given["costs.currency"], "cost_year": given["costs.year"]}
    return {name: each for name, each in named.items() if each is not None}


def _fix_prices(plant: Problem, costing: Any) -> None:
    for name, unit in _EXTRA_INPUTS.items():
        costing.add_component(name, Var(units=unit))
    for name in (*PRICES, *EMISSIONS, *_EXTRA_INPUTS):
        plant.fix(f"costs.{name}", costing.component(name))
    for kind, law in COST_LAWS.items():
        for name in vars(law):
            plant.fix(f"costs.{kind}.{name}", costing.component(kind).component(name))


def _lifted(effect: Any, is_a_later_pass: bool, is_former: bool) -> Any:
    """What is recirculated, and what enters each pass after the first. Release 2 lifts the whole feed to each."""
    feed = effect.liquor_inlet_state[0].flow_mass / q.MASS_FLOW
    if is_former and not effect.config.listed_passes:
        return ((1 + effect.recirculation[0]) * getattr(effect, "passes", 1) - 1) * feed
    return effect.usage(0).lifted + int(is_a_later_pass) * feed
