"""The equations of the film down the wall, for its constraints and for its estimate.

Nodes stand at fixed shares of the warming and of the boiling, and the area between them is solved for. So every node
holds a real state, the onset of boiling and dry-out fall on nodes, and the liquor cannot get hotter than the steam.
Segment k lies between nodes k and k + 1. A hot feed flashes between the onset and the next node, on no area.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import TypeAlias

import numpy as np

from condunits.core.definitions import Definitions, Quotient, worked_out
from condunits.core.factors import multiplied
from condunits.correlations import condensate_film, dropwise, falling_film, film_nucleation
from condunits.correlations.annular_film import Saturated, friction_over_laminar
from condunits.correlations.exchanger import log_mean_from_logs
from condunits.correlations.viscous_film import Film, thinning_by_shear
from condunits.evaporators.shapes import HorizontalTubes
from condunits.evaporators.wall import FilmConditions, Wall
from condunits.evaporators.wall_grid import FIRST_BOILING_NODE, ONSET_NODE, WARMING_SEGMENTS, Grid
from property_packages.algebra import GRAVITY, Number, blend, smooth_positive, sqrt
from property_packages.fluid.properties import Fluid
from property_packages.solutions.base import Solution

_SUBCOOLING_WIDTH = 1e-4  # K, over which warming gives way to flashing
_TOP_CONDENSATE = 1e-5  # share of the condensate counted from the top edge, where its coefficient would be infinite
_MEGA = 1e6  # in J/kg, rounding alone would pass the absolute tolerance of IDAES's initializers
_STEEP_NEAR_THE_TOP = ("condensate_reynolds", "steam_coefficient", "overall_coefficient")

Index: TypeAlias = int | np.ndarray
"""One node or segment for a constraint, or an array of them for the estimate."""


def middle(nodes: np.ndarray, k: Index) -> Number:
    return 0.5 * (nodes[k] + nodes[k + 1])


@dataclass(frozen=True)
class Ends:
    """What the effect's streams impose on the film. `vapor` and `steam` are saturation temperatures."""

    feed: Number
    recirculation: Number
    feed_concentration: Number
    product_concentration: Number
    feed_enthalpy: Number
    product_enthalpy: Number
    evaporation: Number
    vapor: Number
    steam: Number
    steam_heat: Number
    retained: Number
    """The share of the heat through the wall that is not lost to the room."""

    def mixed(self, feed: Number, product: Number) -> Number:
        """A property of the feed and the recirculated product together."""
        return (feed + self.recirculation * product) / (1 + self.recirculation)


@dataclass(frozen=True)
class _BoilingWater:
    """What the laws of nucleation need of it. `vapor_heat` is the latent heat in a cubic metre of vapour."""

    pressure: Number
    vapor_heat: Number
    bubbling_group: Number

    @classmethod
    def at(cls, water: Fluid, saturation: Number) -> _BoilingWater:
        pure = (water.liquid_conductivity, water.liquid_heat_capacity, water.liquid_density, water.surface_tension)
        group = film_nucleation.bubbling_group(*(each(saturation) for each in (*pure, water.liquid_viscosity)))
        vapor_heat = water.vapor_density(saturation) * water.latent_heat(saturation)
        return cls(water.saturation_pressure(saturation), vapor_heat, group)


class FilmLaws:
    """The attributes are `WallFilm`'s variables in SI units: unitless expressions if `kind` is object, or floats."""

    entry_temperature: Number
    subcooling: Number
    flash_flow: Number
    vapor_heat_capacity: Number
    vapor_superheat: Number
    vapor_enthalpy: Number

    def __init__(self, wall: Wall, solution: Solution, ends: Ends, boiling_segments: int, kind: type) -> None:
        self.wall, self.solution, self.ends = wall, solution, ends
        self.entry_enthalpy = ends.mixed(ends.feed_enthalpy, ends.product_enthalpy)
        self.grid = grid = Grid(boiling_segments, len(wall.pass_shares))
        self.last, self.is_near_the_top = grid.last, grid.is_near_the_top
        self.segments = np.delete(np.arange(self.last), ONSET_NODE)
        self._boiled_in_pass: np.ndarray = grid.boiled_in_pass.astype(kind)
        self._boils: np.ndarray = (np.arange(self.last) >= FIRST_BOILING_NODE).astype(float).astype(kind)
        self.pass_share: np.ndarray = np.empty(len(grid.passes), kind)
        for j, share in enumerate(wall.pass_shares):
            self.pass_share[j] = share
        self.boiled_before: np.ndarray = np.linspace(0, 1, len(grid.passes) + 1).astype(kind)
        """By pass, the share of the boiling that the earlier ones do."""

        def columns(count: int) -> np.ndarray:
            return np.zeros((count, self.last + 1), kind)

        self.flow, self.concentration, self.temperature, self.enthalpy = columns(4)
        self.log_approach, self.heat_above, self.area_above = columns(3)
        self.viscosity, self.reynolds, self.film_coefficient, self.overall_coefficient = columns(4)
        self.steam_coefficient, self.condensate_drop, self.condensate_viscosity, self.condensate_reynolds = columns(4)
        self.shear, self.saturation, self.convective_coefficient, self.film_drop = columns(4)
        self.saturation.fill(ends.vapor)
        self.density, self.conductivity, self.heat_capacity = columns(3)  # these are no variables
        self.prandtl, self.difference = columns(2)
        self.reported: list[tuple[str, int]] = []

    # The liquor at a node

    def onset(self, k: Index) -> Definitions:
        ends = self.ends
        yield "flow", (1 + ends.recirculation) * ends.feed
        yield "concentration", ends.mixed(ends.feed_concentration, ends.product_concentration)
        yield from self._boiling_state(k)

    def entry(self, _: None = None) -> Definitions:
        yield "subcooling", smooth_positive(self.temperature[ONSET_NODE] - self.entry_temperature, _SUBCOOLING_WIDTH)
        yield "vapor_heat_capacity", self.wall.water.superheated_heat_capacity(self.ends.vapor, self.vapor_superheat)

    def warming(self, k: Index) -> Definitions:
        yield "flow", self.flow[ONSET_NODE]
        yield "concentration", self.concentration[ONSET_NODE]
        yield "temperature", self.temperature[ONSET_NODE] - (1 - k / WARMING_SEGMENTS) * self.subcooling
        yield "enthalpy", self.solution.enthalpy(self.temperature[k], self.concentration[k])

    def boiling(self, k: Index) -> Definitions:
        boiled = self.boiled_share(k) * (self.ends.evaporation - self.flash_flow)
        yield "flow", self.flow[0] - self.flash_flow - boiled
        solids = self.concentration[0] * self.flow[0]
        yield "concentration", 0.0 if self.solution.solute is None else Quotient(solids, self.flow[k])
        yield from self._boiling_state(k)

    def boiled_share(self, k: Index) -> Number:
        before, after = (self.boiled_before[self.grid.pass_below[k] + step] for step in (0, 1))
        return before + self._boiled_in_pass[k] * (after - before)

    def outlet(self, k: Index) -> Definitions:
        """The same as `boiling`, but still well posed when no liquor is left."""
        yield "flow", self.flow[0] - self.ends.evaporation
        yield "concentration", self.ends.product_concentration
        yield from self._boiling_state(k)

    def _boiling_state(self, k: Index) -> Definitions:
        saturation, concentration = self.saturation[k], self.concentration[k]
        yield "temperature", saturation + self.solution.boiling_point_elevation(saturation, concentration)
        yield "enthalpy", self.solution.enthalpy(self.temperature[k], concentration)

    # Heat

    def _vapor_enthalpy_at(self, temperature: Number) -> Number:
        return self.vapor_enthalpy + self.vapor_heat_capacity * (temperature - self.ends.vapor - self.vapor_superheat)

    def enthalpy_after_flash(self) -> Number:
        """The enthalpy flow of the liquor and its flashed vapour."""
        k = FIRST_BOILING_NODE
        return self.flow[k] * self.enthalpy[k] + self.flash_flow * self._vapor_enthalpy_at(self.temperature[k])

    def heat_taken(self, k: Index) -> Number:
        flow, enthalpy = self.flow, self.enthalpy
        boiling = (flow[k] - flow[k + 1]) * self._vapor_enthalpy_at(middle(self.temperature, k))
        return flow[k + 1] * enthalpy[k + 1] - flow[k] * enthalpy[k] + boiling

    def vapor_temperature_flow(self) -> Number:
        """Each part of the vapour times the temperature at which it leaves the film, summed."""
        boiling = range(FIRST_BOILING_NODE, self.last)
        boiled = sum((self.flow[k] - self.flow[k + 1]) * middle(self.temperature, k) for k in boiling)
        return self.flash_flow * self.temperature[FIRST_BOILING_NODE] + boiled

    # The coefficients of a segment

    def properties(self, k: Index) -> Definitions:
        """Also keeps those that need no variable, which are used several times."""
        solution, temperature, concentration = self.solution, middle(self.temperature, k), middle(self.concentration, k)
        yield "viscosity", solution.viscosity(temperature, concentration)
        self.density[k] = solution.density(temperature, concentration)
        self.conductivity[k] = solution.conductivity(temperature, concentration)
        self.heat_capacity[k] = solution.heat_capacity(temperature, concentration)
        prandtl = self.viscosity[k] * self.heat_capacity[k] / self.conductivity[k]
        if self.wall.law.repeats_prandtl:
            yield "prandtl", prandtl
        else:
            self.prandtl[k] = prandtl
        self.difference[k] = log_mean_from_logs(self.log_approach[k], self.log_approach[k + 1])

    def coefficients(self, k: Index) -> Definitions:
        wall, area_above, share = self.wall, middle(self.area_above, k), self._share_of_pass(k)
        wetted = wall.wetted_perimeter(area_above) * share
        yield "reynolds", Quotient(4 * middle(self.flow, k), self.viscosity[k] * wetted)
        reynolds = self.reynolds[k]
        thinning: Number = 1.0
        if wall.counts_vapor:
            thickness = self._thickness_under_gravity(k)
            yield "shear", self._shear(k, thickness)
            thinning = thinning_by_shear(self.shear[k], self.density[k] * GRAVITY * thickness)
        convective = wall.film_factor * self._still_film_coefficient(k) * thinning
        if wall.nucleates:
            yield "convective_coefficient", convective
            bubbles = self.bubbling_coefficient(k, self.convective_coefficient[k], self.film_drop[k])
            yield "film_coefficient", blend(self.convective_coefficient[k], self._boils[k] * bubbles, 2)
        else:
            yield "film_coefficient", convective
        behind = wall.resistance + 1 / self.film_coefficient[k]
        if wall.steam_side == "film":
            condensate = self._condensate(k, wall.perimeter(area_above) * share)
            yield from multiplied(condensate, "steam_coefficient", wall.condensation_factor)
        elif wall.steam_side == "dropwise":
            drops = dropwise.drop_conductance(wall.water.liquid_conductivity(self.ends.steam), wall.drop_radius)
            coefficient = dropwise.coverage_coefficient(wall.coverage, drops, 1 / behind)
            yield "steam_coefficient", wall.condensation_factor * coefficient
        else:
            yield "steam_coefficient", wall.steam_coefficient
        waves = condensate_film.wave_factor(reynolds) if wall.film == "wavy_overall" else 1.0
        yield "overall_coefficient", waves / (1 / self.steam_coefficient[k] + behind)
        if wall.steam_side == "film":
            yield "condensate_drop", Quotient(self.heat_flux(k), self.steam_coefficient[k])
        if wall.nucleates:
            yield "film_drop", Quotient(self.heat_flux(k), self.film_coefficient[k])

    def bubbling_coefficient(self, k: Index, convective: Number, superheat: Number) -> Number:
        """What bubbles alone would give, under a film with this coefficient."""
        water = _BoilingWater.at(self.wall.water, middle(self.saturation, k)) if self.wall.counts_vapor else self._water
        temperature, conductivity = middle(self.temperature, k), self.conductivity[k]
        tension = self.solution.surface_tension(temperature, middle(self.concentration, k))
        onset = film_nucleation.onset_superheat(convective, temperature, tension, conductivity, water.vapor_heat)
        of_water = film_nucleation.bubbling_coefficient(superheat, onset, water.pressure)
        liquor = film_nucleation.bubbling_group(
            conductivity, self.heat_capacity[k], self.density[k], tension, self.viscosity[k]
        )
        return self.wall.nucleation_factor * of_water * liquor / water.bubbling_group

    @cached_property
    def _water(self) -> _BoilingWater:
        """At the separator's pressure."""
        return _BoilingWater.at(self.wall.water, self.ends.vapor)

    @cached_property
    def _steam_density(self) -> Number:
        return self.wall.water.vapor_density(self.ends.steam)

    def coefficients_for_solvers(self, k: int) -> Definitions:
        """Near the top, later equations take the steam side's expressions, and its variables only report them.

        When a feed starts to flash, the condensate there thins a thousandfold. A step along the tangent would take
        those variables through zero, and an interior-point method would stall at their bounds.
        """
        for name, number in self.coefficients(k):
            yield name, number
            if name in _STEEP_NEAR_THE_TOP and self.is_near_the_top[k] and self.wall.steam_side == "film":
                self.reported.append((name, k))
                getattr(self, name)[k] = worked_out(number)

    def _share_of_pass(self, k: Index) -> Number:
        """Of all elements, those that this segment lies on."""
        return self.pass_share[self.grid.pass_below[k]]

    def _still_film_coefficient(self, k: Index) -> Number:
        wall, viscosity, density, conductivity = self.wall, self.viscosity[k], self.density[k], self.conductivity[k]
        length = condensate_film.viscous_length(viscosity, density, cos_tilt=wall.shape.cos_tilt)
        state = middle(self.temperature, k), middle(self.concentration, k)
        groups = self.reynolds[k], self.prandtl[k]
        if wall.film_correlation:
            return wall.film_correlation(FilmConditions(*groups, *state, viscosity, density, conductivity, length))

        def kapitza() -> Number:
            return GRAVITY * viscosity**4 / (density * self.solution.surface_tension(*state) ** 3)

        return wall.law.nusselt(Film(*groups, wall.shape.waves, kapitza)) * conductivity / length

    def _condensate(self, k: Index, perimeter: Number) -> Definitions:
        water, saturation, drop = self.wall.water, self.ends.steam, self.condensate_drop[k]
        yield "condensate_viscosity", condensate_film.integral_viscosity(water.liquid_viscosity, saturation, drop)
        viscosity, mean = self.condensate_viscosity[k], saturation - 0.5 * drop
        shape, heat_per_kilogram = self.wall.shape, self.ends.steam_heat * self.ends.retained / _MEGA
        if isinstance(shape, HorizontalTubes):  # every tube takes an equal share of the steam
            heat_flux = shape.steam_flux(self.heat_above[self.last])
            yield "condensate_reynolds", Quotient(heat_flux * shape.inside / (_MEGA * viscosity), heat_per_kilogram)
        else:
            least = _TOP_CONDENSATE * self.heat_above[self.last]
            heat = middle(self.heat_above, k) - self._heat_before[self.grid.pass_below[k]] + least
            if np.any(self.is_near_the_top[k]):  # a solver's step past the onset of flashing makes it negative
                heat = sqrt(heat**2 + (1e-4 * least) ** 2)
            yield "condensate_reynolds", Quotient(4 / _MEGA * heat / (perimeter * viscosity), heat_per_kilogram)
        conductivity, density = water.liquid_conductivity(mean), water.liquid_density(mean)
        prandtl = viscosity * water.liquid_heat_capacity(mean) / conductivity
        length = condensate_film.viscous_length(viscosity, density, self._steam_density, shape.cos_tilt)
        reynolds = self.condensate_reynolds[k]
        if correlation := self.wall.condensing_correlation:
            conditions = FilmConditions(reynolds, prandtl, mean, 0.0, viscosity, density, conductivity, length)
            yield "steam_coefficient", correlation(conditions)
        elif isinstance(shape, HorizontalTubes):
            mass_flux = reynolds * viscosity / shape.inside
            yield "steam_coefficient", shape.steam_coefficient(Saturated.of(water, saturation), mass_flux, drop)
        else:
            yield "steam_coefficient", condensate_film.local_nusselt(reynolds, prandtl) * conductivity / length

    @property
    def _heat_before(self) -> np.ndarray:
        """By pass: each has its own film of condensate."""
        before = self.heat_above[self.grid.tops]
        before[0] = 0.0
        return before

    def heat_flux(self, k: Index) -> Number:
        return self.overall_coefficient[k] * self.difference[k]

    def retained_flux(self, k: Index) -> Number:
        return self.heat_flux(k) * self.ends.retained

    def area_share(self, k: Index) -> Number:
        return self.area_above[k + 1] - self.area_above[k]

    def weighted_coefficient(self) -> Number:
        """The overall coefficient, averaged over the whole wall, of which a dry part counts as zero."""
        return sum(self.area_share(k) * self.overall_coefficient[k] for k in self.segments.tolist())

    # The vapour in a tube

    def _thickness_under_gravity(self, k: Index) -> Number:
        """Nusselt's, or Brauer's where the film is turbulent."""
        laminar = falling_film.film_thickness(self.reynolds[k], self.viscosity[k], self.density[k])
        return laminar * blend(1.0, (self.reynolds[k] / falling_film.TURBULENT_THICKNESS_FROM) ** 0.2, 8)

    def _vapor_fluxes(self, k: Index) -> list[Number]:
        """At both ends of a segment. Each pass starts with no vapour."""
        section = self.wall.shape.vapor_section * self._share_of_pass(k)
        return [(self.flow[self.grid.top_of[k]] - self.flow[node]) / section for node in (k, k + 1)]

    def leaving_flux(self, j: int) -> Number:
        """Of the vapour, at the bottom of a pass."""
        return self._vapor_fluxes(int(self.grid.bottoms[j]) - 1)[1]

    def _shear(self, k: Index, thickness: Number) -> Number:
        """Blasius's, with Wallis's factor 1 + 300 δ/D for the waves."""
        water, bore, flux = self.wall.water, self.wall.shape.bore, sum(self._vapor_fluxes(k)) / 2
        viscosity = water.vapor_viscosity(self.ends.vapor)
        laminar = 8 * viscosity * flux / (water.vapor_density(middle(self.saturation, k)) * bore)
        return laminar * friction_over_laminar(flux * bore / viscosity, 1 + 300 * thickness / bore)

    def pressure_lost(self, k: Index) -> Number:
        """To friction on the film, and to speeding the vapour up."""
        shape, density = self.wall.shape, self.wall.water.vapor_density
        ends = zip(self._vapor_fluxes(k), (k, k + 1), strict=True)
        above, below = (flux**2 / density(self.saturation[node]) for flux, node in ends)
        length = self.area_share(k) * shape.length / self._share_of_pass(k)
        return 4 * self.shear[k] * length / shape.bore + below - above
