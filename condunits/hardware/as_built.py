"""Turning a flowsheet that has been sized into the plant that was built."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from idaes.core.base.costing_base import UnitModelCostingBlockData
from pyomo.environ import Var

from condunits.core.declaration import Size
from condunits.core.limits import limits_of
from condunits.core.start.closed_loops import repeated_balances
from condunits.core.start.cold_start import ColdStart
from condunits.core.start.parts import our_units_in
from condunits.core.start.specification import require_square
from condunits.hardware.freezing import plan_freeze, ties_in
from condunits.numerics.compiler import evaluate
from condunits.numerics.equations import EquationSystem
from condunits.numerics.newton import newton
from property_packages.common.errors import SpecificationError

_ROUNDING = 1e-6


@dataclass(frozen=True)
class AsBuilt:
    """The variables that `as_built` has fixed, and those that it has set free."""

    sizes: list[Any]
    gave_way: list[Any]


def whole(size: Size, number: float) -> float:
    if size.rounding is None:
        return number
    return next_whole(number) if size.rounding == "up" else float(max(math.floor(number + _ROUNDING), 1))


def next_whole(count: float) -> float:
    return float(max(math.ceil(count - _ROUNDING), 1))


def priced_in(block: Any) -> list[Any]:
    """The costing blocks whose price follows an equation."""
    found = (each for each in block.block_data_objects(active=True) if isinstance(each, UnitModelCostingBlockData))
    return [each for each in found if getattr(each.component("capital_cost_constraint"), "active", False)]


def keep_hardware(block: Any, ties: Sequence[Any] | None = None) -> None:
    """Give each price, and each size that follows a rule, a fixed variable. They are yet to be given their values."""
    for tie in ties_in(block) if ties is None else ties:
        tie.deactivate()
    for unit in our_units_in(block):
        unit.keep_sizes()
    for costing in priced_in(block):
        costing.capital_cost_constraint.deactivate()
        costing.capital_cost.fix()
        if (purchased := costing.component("purchased_cost")) is not None and purchased.is_expression_type():
            costing.price_paid = Var(initialize=0.0, units=costing.capital_cost.get_units(), doc="Purchased cost")
            costing.price_paid.fix()
            purchased.set_value(costing.price_paid)


def as_built(block: Any, gives_way: Sequence[Any] = (), whole_counts: bool = True) -> AsBuilt:
    """Fix a solved flowsheet's sizes and prices, in place, and solve it again as a rating. Then change its load.

    As many specifications are set free as the sizes need: a heater's approach, a condenser's pressure, or the steam's.
    An ejector gets a throat, and a compressor a design point and a speed.

    :param block: a square model, flowsheet or unit, which is solved.
    :param gives_way: fixed variables to set free before any that it would choose itself.
    :param whole_counts: whether counts are rounded up.
    :returns: an object whose `sizes` are the variables that it has fixed, and `gave_way` those that it has set free.
    :raises SpecificationError: if the model is not square and solved, or it is not plain what should give way.
    :raises InfeasibleError: if the plant does not work with whole counts.

    >>> from condunits import as_built, initialize_flowsheet
    >>> from flowsheets import build_case
    >>> m = build_case("caustic_typed")
    >>> [each.local_name for each in as_built(m.fs).gave_way]  # the steam's
    ['pressure']
    >>> m.fs.feed_flow.fix(2.0)  # kg/s
    >>> initialize_flowsheet(m.fs)
    >>> round(m.fs.effect[1].area.value, 1)  # m², as it was
    51.9
    """
    named = [each for given in gives_way for each in (given.values() if given.is_indexed() else [given])]
    if loose := [each.name for each in named if not (each.is_variable_type() and each.fixed)]:
        raise SpecificationError(f"gives_way: {loose[0]} is not a fixed variable. Name what you have fixed.")
    limits_of(block)  # a state may build a variable for them
    system = _solved_system(block)
    plan, costings = plan_freeze(block, system, named), priced_in(block)
    exact = evaluate([size.now for _, size in plan.sizes])
    purchased = evaluate([getattr(each, "purchased_cost", 0.0) for each in costings])
    keep_hardware(block, plan.ties)
    for costing, price in zip(costings, purchased, strict=True):
        if costing.component("price_paid") is not None:
            costing.price_paid.fix(price)
    sizes = [size.now if size.now.is_variable_type() else unit.component(size.name) for unit, size in plan.sizes]
    for variable, (_, size), number in zip(sizes, plan.sizes, exact, strict=True):
        variable.fix(whole(size, number) if whole_counts else number)
    for variable in plan.freed:
        variable.unfix()
    limits = limits_of(block, named=True)
    start = ColdStart(block, EquationSystem(block), limits)
    if not start.follow_from(list(zip(sizes, exact, strict=True))):
        start.solve()
    return AsBuilt(sizes, plan.freed)


def _solved_system(block: Any) -> EquationSystem:
    for constraint in repeated_balances(EquationSystem(block)):
        constraint.deactivate()
    system = EquationSystem(block)
    require_square(system)
    found = newton(system, system.x, iterations=3)
    if found is None or not np.allclose(found[0], system.x, rtol=1e-3, atol=1e-3):
        raise SpecificationError(
            f"as_built: {block.name} is not solved. Call initialize_flowsheet, or a solver, first."
        )
    return system
