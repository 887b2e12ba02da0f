"""A row of effects, as a shorthand for the network builder."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import pairwise
from typing import Any

from idaes.core.util.misc import add_object_reference
from pyomo.environ import Constraint

from condunits.core.network import End, Network, end
from condunits.core.streams import WATER, enthalpy_flow, solute_fraction
from condunits.evaporators.effect import EffectData
from property_packages.common.errors import SpecificationError, suggestion
from property_packages.common.quantities import KELVIN, si

ARRANGEMENTS = ("forward", "backward", "parallel")
MOST_EFFECTS = 30


def liquor_path(arrangement: Any, effects: int, key: str = "arrangement") -> list[int] | None:
    """The effects, counted from zero, in the liquor's order; None if they are fed in parallel."""
    if isinstance(arrangement, str):
        if arrangement not in ARRANGEMENTS:
            raise SpecificationError(f"{key}: '{arrangement}' is not known. {suggestion(arrangement, ARRANGEMENTS)}")
        if arrangement == "parallel" and effects > 1:
            return None
        return list(range(effects))[:: -1 if arrangement == "backward" else 1]
    numbers = list(arrangement) if isinstance(arrangement, list | tuple | range) else [0]
    if len(numbers) != effects or set(numbers) != set(range(1, effects + 1)):
        raise SpecificationError(
            f"{key}: {arrangement!r} must name each of the {effects} effects once, in the liquor's order, "
            f"such as {[*range(2, effects + 1), 1]}."
        )
    return [int(number) - 1 for number in numbers]


def boiling_point(effect: EffectData, t: float) -> Any:
    """That of the effect's feed, at the effect's pressure."""
    at = effect.states(t)
    elevation = effect.solution.boiling_point_elevation(si(at.vapor.temperature_sat), solute_fraction(at.feed))
    return at.vapor.temperature_sat + elevation * KELVIN


def route_liquor(
    network: Network, effects: Sequence[EffectData], path: list[int] | None, feed_boils: bool = False
) -> tuple[End, End]:
    """Lead the liquor along `path`, and return the feed's end and the product's.

    Pumps and valves between effects are not modelled: the liquor keeps its enthalpy. With `feed_boils`, the feed is at
    the boiling point of each effect that it enters.
    """
    if path is None:
        return _in_parallel(network, effects, feed_boils)
    row = [effects[index] for index in path]
    pipes = [(end(source, "liquor_outlet"), end(into, "liquor_inlet")) for source, into in pairwise(row)]
    network.name_line("liquor_line", [network.join(source, inlet, "_liquor") for source, inlet in pipes])
    if feed_boils:
        network.block.feed_boils = Constraint(
            network.time, rule=lambda _, t: row[0].liquor_inlet_state[t].temperature == boiling_point(row[0], t)
        )
    return end(row[0], "liquor_inlet"), end(row[-1], "liquor_outlet")


def _in_parallel(network: Network, effects: Sequence[EffectData], feed_boils: bool) -> tuple[End, End]:
    package, time = effects[0].config.liquor_package, network.time
    feed = network.stream("shared_feed", package, "entry_manifold", enters=True)
    # Its released name, but not as a component: IDAES's visualiser would take such a port for a feed.
    add_object_reference(network.block, "feed_manifold", feed.port)
    product = network.stream("collected_product", package, "product_manifold")
    split = network.split(feed, [end(effect, "liquor_inlet") for effect in effects])
    mixer = network.mix([end(effect, "liquor_outlet") for effect in effects], product)
    split.same_share_evaporated = Constraint(
        time, range(1, len(effects)), rule=lambda _, t, k: _share_left(effects[k], t) == _share_left(effects[0], t)
    )
    mixer.del_component(mixer.energy_balance)

    @mixer.Constraint(time, doc="By the feeds, which are in the products' proportion and stay finite when those dry up")
    def energy_balance(b: Any, t: float) -> Any:
        states = [effect.states(t) for effect in effects]
        mixed = sum(at.feed.flow_mass * at.product.enth_mass for at in states)
        return feed.states[t].flow_mass * product.states[t].enth_mass == mixed

    if feed_boils:
        split.same_state[:, "temperature", :].deactivate()
        split.feed_boils = Constraint(
            time,
            range(len(effects)),
            rule=lambda _, t, k: effects[k].liquor_inlet_state[t].temperature == boiling_point(effects[k], t),
        )
        split.energy_balance = Constraint(
            time, rule=lambda _, t: enthalpy_flow(feed.states[t]) == enthalpy_flow(*(e.states(t).feed for e in effects))
        )
    return feed, product


def equal_areas(effects: Sequence[EffectData]) -> Any:
    return Constraint(range(1, len(effects)), rule=lambda _, i: effects[i].area == effects[i - 1].area)


def _share_left(effect: EffectData, t: float) -> Any:
    if effect.can_dry:
        return -effect.wall_film[t].dryness  # goes on past zero, so effects that run dry do so to the same extent
    at = effect.states(t)
    return at.product.flow_mass_comp[WATER] / at.feed.flow_mass
