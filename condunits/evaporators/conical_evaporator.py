"""A falling-film effect on cones, tubes or plates, with its coefficient computed along the wall."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

from idaes.core import declare_process_block_class
from pyomo.common.config import Bool, ConfigValue, PositiveInt
from pyomo.environ import Expression, value

from condunits.core.declaration import Usage
from condunits.core.unit import choice_option
from condunits.core.user_laws import correlation_option
from condunits.evaporators import film_limits, film_passes, film_regime
from condunits.evaporators.film_effect import FilmEffectData
from condunits.evaporators.film_passes import lifted_between_passes
from condunits.evaporators.film_shortcut import FilmShortcut
from condunits.evaporators.shapes import SHAPES
from condunits.evaporators.wall import FILMS, STEAM_SIDES
from condunits.evaporators.wall_grid import WARMING_SEGMENTS
from condunits.hardware.materials import material_option
from condunits.numerics.compiler import evaluate
from property_packages.common.documented import documented
from property_packages.common.errors import SpecificationError
from property_packages.common.limits import Limit
from property_packages.common.quantities import MASS_FLOW, PASCAL

ConicalEvaporator: Any  # made by the decorator below
DEFAULT_SEGMENTS = 24
MOST_PASSES = 12


def _number_of_passes(given: Any) -> int:
    if given not in range(MOST_PASSES + 1):
        raise SpecificationError(f"listed_passes: {given!r} must be a whole number from 0 to {MOST_PASSES}.")
    return int(given)


def declare_film_options(config: Any) -> None:
    config.declare("shape", choice_option(tuple(SHAPES), "The heated elements"))
    config.declare("film", choice_option(FILMS, "The liquor film's model"))
    config.declare("steam_side", choice_option(STEAM_SIDES, "How the steam side's coefficient is found"))
    for name, side in (("film_correlation", "liquor film"), ("condensing_correlation", "steam side")):
        config.declare(name, correlation_option(name, f"Your own law for the {side}, a function of FilmConditions"))
    config.declare("tube_vapor", ConfigValue(True, Bool, "Whether a tube's vapour has shear and pressure drop"))
    config.declare("nucleate_boiling", ConfigValue(False, Bool, "Whether bubbles count, where the wall is hot enough"))
    config.declare("has_wetting_rate", ConfigValue(False, Bool, "Whether `minimum_wetting_rate` is typed in"))
    config.declare("listed_passes", ConfigValue(0, _number_of_passes, "How many passes have their own `pass_counts`"))
    config.declare("material", material_option())
    config.declare("has_gap", ConfigValue(False, Bool, "Whether cones are nested, `gap` apart"))
    config.declare("has_distributor_flow", ConfigValue(False, Bool, "Whether its holes were drilled for that flow"))
    config.declare("has_pitch", ConfigValue(False, Bool, "Whether the tubes' `pitch` is typed in, and not the least"))
    config.declare("has_separator_diameter", ConfigValue(False, Bool, "Whether that is typed in, and not sized"))
    config.declare("segments", ConfigValue(DEFAULT_SEGMENTS, PositiveInt, "Segments in the boiling part of the wall"))


@documented
@declare_process_block_class("ConicalEvaporator")
class ConicalEvaporatorData(FilmEffectData):
    """A falling-film effect on `count` cones, tubes or plates, whose coefficient is computed along the wall.

    The ports are `liquor_inlet`, `liquor_outlet`, `vapor_outlet`, `steam_inlet` and `condensate_outlet`.

    Fix the streams as for `Evaporator`. In place of its coefficient, fix `wall_thickness`, `wall_conductivity` and the
    sizes of the `shape`. `count` then takes the place of the area: fix it to rate, or leave it free to size::

        cone               apex_angle, diameter, length
        cylinder           diameter, length
        plate              width, length
        horizontal_tube    diameter, length, rows

    `fouling` and `recirculation` start fixed at 0. `profile()` gives the results along the wall.

    With `listed_passes`, fix each of `pass_counts` in place of `count`. `pass_results()` gives what each pass does.

    A `material` fixes `wall_conductivity`. Cones and cylinders have `rings`, which start fixed at 0, and report their
    `collapse_margin`. Every shape reports its `height` and `mass`, and warns of what could not be built.

    >>> from condunits import ConicalEvaporator
    >>> from idaes.core import FlowsheetBlock
    >>> from property_packages import FluidParameterBlock, SolutionParameterBlock
    >>> from pyomo.environ import ConcreteModel, value
    >>> m = ConcreteModel()
    >>> m.fs = FlowsheetBlock(dynamic=False)
    >>> m.fs.steam = FluidParameterBlock(fluid="Water")
    >>> m.fs.brine = SolutionParameterBlock(solution="nacl")
    >>> m.fs.unit = unit = ConicalEvaporator(liquor_package=m.fs.brine, steam_package=m.fs.steam, segments=6)
    >>> unit.liquor_inlet.flow_mass_comp[0, "H2O"].fix(4.75)
    >>> unit.liquor_inlet.flow_mass_comp[0, "NaCl"].fix(0.25)
    >>> unit.liquor_inlet.temperature.fix(363.15)
    >>> unit.liquor_inlet.pressure.fix(101325)
    >>> unit.steam_inlet.pressure.fix(200e3)
    >>> unit.steam_inlet.enth_mass.fix(m.fs.steam.htpx(p=200e3, x=1))
    >>> unit.vapor_outlet.pressure.fix(70e3)
    >>> unit.apex_angle.fix(0.5)  # radians
    >>> unit.diameter.fix(1.5)
    >>> unit.length.fix(2.0)
    >>> unit.count.fix(4)
    >>> unit.wall_thickness.fix(6e-3)
    >>> unit.wall_conductivity.fix(16)
    >>> unit.initialize()
    >>> round(value(unit.vapor_outlet.flow_mass[0]), 1)  # kg/s
    0.5
    """

    CONFIG = FilmEffectData.CONFIG()
    declare_film_options(CONFIG)
    cost_law = "falling_film"

    def build(self) -> None:
        super().build()
        self.nucleate_share = Expression(
            self.flowsheet().time,
            rule=lambda b, t: film_regime.nucleate_share(b.wall_film[t].laws),
            doc="Of the film's coefficient, what bubbles give, or would if they were counted",
        )
        if self.config.has_gap:
            self.construction.add_by_time(
                "vapor_pressure_drop",
                lambda t: film_limits.vapor_on_its_way_out(self, t, 0)[1],
                PASCAL,
                "In the gap, which the boiling point does not count",
            )

    def profile(self, time_point: float = 0) -> dict[str, list[float]]:
        """The solved film down the wall: a list for each quantity, in SI units, at the middle of each segment."""
        columns = self.wall_film[time_point].profile()
        return without_empty_segments({name: evaluate(column) for name, column in columns.items()})

    def pass_results(self, time_point: float = 0) -> list[dict[str, float]]:
        """The solved passes, in the liquor's order and in SI units. It is empty without `listed_passes`."""
        found = []
        for j in range(self.config.listed_passes):
            results, margins = (
                film_passes.pass_results(self, time_point, j),
                film_passes.pass_margins(self, time_point, j),
            )
            numbers = dict(zip(results, evaluate(list(results.values())), strict=True))
            found.append(numbers | {"wetting_margin": min(evaluate(margins))})
        return found

    def likelier_root(self) -> list[Limit]:
        """A surface that is too large evaporates all of a small feed of water, but that is not its capacity."""
        if self.solution.solute:
            return super().likelier_root()
        return [
            Limit(each, "The film dries out.", lower=1 - 1e-4, fatal=True) for each in self.wetted_fraction.values()
        ]

    def usage(self, t: float) -> Usage:
        recirculated = self.recirculation[t] * self.liquor_inlet_state[t].flow_mass / MASS_FLOW
        return replace(super().usage(t), lifted=recirculated + lifted_between_passes(self, t))

    def shortcut(self) -> FilmShortcut:
        return FilmShortcut(self)

    def limits(self) -> list[Limit]:
        by_time = (of(self, t) for t in self.flowsheet().time for of in (film_limits.limits, film_regime.limits))
        return super().limits() + [limit for each in by_time for limit in each]

    def _get_performance_contents(self, time_point: float = 0) -> dict[str, Any]:
        contents = super()._get_performance_contents(time_point)
        contents["vars"] |= {"Elements": self.count, "Wetted fraction": self.wetted_fraction[time_point]}
        margins = [self.wetting_margin[time_point, k] for k in self.wall_film[time_point].nodes]
        reported = {"Residence time": self.residence_time[time_point], "Wetting margin": min(margins, key=value)}
        return contents | {"exprs": reported}


def without_empty_segments(profile: dict[str, list[float]]) -> dict[str, list[float]]:
    """A feed at or above its boiling point leaves the warming segments with next to no area."""
    first = WARMING_SEGMENTS if sum(profile["area"][:WARMING_SEGMENTS]) < 1e-3 * sum(profile["area"]) else 0
    return {name: column[first:] for name, column in profile.items()}
