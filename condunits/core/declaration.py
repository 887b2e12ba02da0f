"""All that a unit declares of itself, for a flowsheet's start, for advice, for its cost and for case files."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Literal, Protocol, TypeAlias

from idaes.core import UnitModelBlockData
from pyomo.environ import Var

from property_packages.algebra import Number
from property_packages.common.limits import Limit
from property_packages.common.quantities import AREA, KILOGRAM, METRE


@dataclass(frozen=True)
class PressureStep:
    """A typical fall in saturation temperature from one state of a unit to another."""

    high: Any
    low: Any
    kelvins: float
    exact_kelvins: float = 0.0
    """More of it, which is not shortened, such as from the boiling point of hot water down to its temperature."""
    is_firm: bool = False
    """Whether it takes no part of what is to spare, as a pipe does not."""


def steps_between(highs: Any, lows: Any, kelvins: float) -> list[PressureStep]:
    """At each time, for two state blocks."""
    return [PressureStep(high, lows[t], kelvins) for t, high in highs.items()]


class Shortcut(Protocol):
    """A unit's heat transfer with one constant coefficient, for while the flows around it are still being found."""

    hidden: Sequence[Any]
    """The variables of the detail. Every equation that holds one of them is left out."""
    stand_ins: Sequence[Any]
    """Expressions that are zero in their place."""
    coefficients: Sequence[Any]
    """Held, unless the specification needs them free."""

    def rough_evaporation(self) -> float:
        """What its surface would evaporate under a typical temperature difference; zero if it is to be sized."""

    def has_no_feed(self) -> bool:
        """Whether no liquor enters it, at the present values."""

    def sketch(self, share: float) -> None:
        """Start the outlets from the inlets and the pressures, evaporating about `share` of the feed."""

    def obstacle(self, states: Sequence[Any]) -> str | None:
        """What plainly rules the duty out, given the `states` of all that is solved with it. Those known are fixed."""

    def refine(self) -> float:
        """Set the coefficients for the present flows. Returns their largest relative change."""

    def finish(self) -> None:
        """Start the hidden variables."""


@dataclass(frozen=True)
class CostLaw:
    """Purchased cost = fixed + coefficient × size^exponent, in US dollars at `cost_index` (CEPCI)."""

    fixed: float
    coefficient: float
    exponent: float
    cost_index: float
    installation_factor: float
    smallest: float
    largest: float


@dataclass(frozen=True)
class PricedSurface:
    """One body or exchanger as the cost laws see it, in plain SI numbers."""

    area: Number
    evaporation: Number = 0.0
    salinity: Number | None = None
    """Of the liquor that leaves it, if that is a brine."""
    vapor_temperature: Number | None = None
    metal: Number | None = None
    """What its heated wall and rings are worth, in US dollars of 2023, if it has a known wall."""
    ring_length: Number = 0.0
    price_ratio: float = 1.0
    """What its kind of body costs, over a falling film of the same area and metal."""


@dataclass(frozen=True)
class Adjustment:
    """What to try in place of a fixed value, when a specification does not solve: `factors` on it, or `kelvins` more.

    Duties are tried first, and then sizes. Advice names only what has an adjustment.
    """

    factors: Sequence[float] = ()
    kelvins: Sequence[float] = ()
    role: Literal["duty", "size", "condition", "dimension"] = "condition"


DUTY = Adjustment(factors=(0.5, 2.0, 0.1), role="duty")
SIZE = Adjustment(factors=(0.3, 3.0, 0.03, 30.0), role="size")
LENGTH = Adjustment(factors=(0.3, 3.0), role="dimension")
TEMPERATURE = Adjustment(kelvins=(-10.0, 10.0))


@dataclass(frozen=True, eq=False)
class Size:
    """One measure of a unit's hardware. `now` is its variable.

    If it `follows_a_rule`, `now` is what that rule gives at the design point. `keep_sizes` then replaces the rule by a
    fixed variable of this `name`, so that nothing else has to give way.
    """

    name: str
    now: Any
    follows_a_rule: bool = False
    rounding: Literal["up", "down"] | None = None


Role: TypeAlias = Literal["own", "vacuum", "motive", "heating", "lift", "duty"]


@dataclass(frozen=True, eq=False)
class Target:
    """What a unit may have been sized for, and so may give way once it is built. `Role` has the order of choice."""

    quantity: Any
    role: Role = "own"


@dataclass(frozen=True)
class Usage:
    """What a unit takes to run, at one time. `steam` and `cooling_water` are the states in which they enter."""

    steam: Any = None
    cooling_water: Any = None
    power: Any = 0
    lifted: Number = 0
    """The liquor that is pumped to the top of a wall, in kg/s."""


_COUNTS = ("count", "pass_counts")


class DeclaredUnit(UnitModelBlockData):
    """`UnitData` adds what is done with these."""

    specification = ""
    """One or two sentences on what to fix, for the message about degrees of freedom."""
    adjustments: Mapping[str, Adjustment] = {}
    """By the names of its own variables."""
    inputs_by_time: Sequence[str] = ()
    """Those of its variables with a time index that are usually given."""
    hardware: Sequence[str] = (
        *_COUNTS,
        "length",
        "height",
        "width",
        "diameter",
        "apex_angle",
        "wall_thickness",
        "area",
    )
    """The names of its variables that are settled when it is built, with any that others imply last."""
    sized_for: Sequence[str] = ("heat_duty",)
    """Those of its variables that are given only to size it."""
    estimates_its_parts = False
    """Whether a flowsheet's start takes it as one, with the units inside it."""
    estimate_is_exact = False
    """Whether its estimate solves its own equations at all times at once, so that what that refuses is impossible."""
    cost_law: CostLaw | str | None = None
    """Its own, or the name of one that `PlantCosting` has."""
    cost_size_unit = "m²"
    symbol = ""
    """For a plant's diagram: an SVG path within a square of 20."""
    icon = ""
    """For IDAES's visualiser: the name of one of its icons, such as "flash" or "heat_exchanger"."""
    only_conveys = False
    """Whether what leaves it is what entered, so that bought steam is still bought steam behind it."""

    case_inlets: Mapping[str, str] = {}
    """Its ports, by the keys that name their sources: liquor, hot_liquor, steam, motive or condensate."""
    case_outlets: Mapping[str, str] = {}
    """Its ports, by what they give: liquor, hot, steam or condensate."""
    case_keys: Mapping[str, str] = {}
    """For each key, the name of what it fixes, such as "outlet.pressure". What `build` has fixed is a default."""
    case_results: Mapping[str, str] = {}
    """For each result, the name of a variable or an expression."""

    def limits(self) -> list[Limit]:
        """Fatal ones for what is unphysical, and others for where a correlation or good practice ends."""
        return []

    def usual_inputs(self) -> list[Any]:
        """Its own variables that are usually given, other than sizes. A start may guess one that is asked for."""
        sizes = [name for name, each in self.adjustments.items() if each.role in ("size", "dimension")]
        return [
            variable
            for component in self.component_objects(Var, descend_into=False)
            if component.local_name in self.inputs_by_time
            or not (component.is_indexed() or component.local_name in sizes)
            for variable in component.values()
        ]

    def built_sizes(self) -> list[Size]:
        found = ((name, self.component(name)) for name in self.hardware)
        return [
            Size(name, variable, rounding="up" if name in _COUNTS else None)
            for name, component in found
            if isinstance(component, Var)
            for variable in component.values()
        ]

    def keep_sizes(self) -> None:
        """Give each size that follows a rule a fixed variable in its place, at any value."""

    def targets(self) -> list[Target]:
        first, found = self.flowsheet().time.first(), map(self.component, ("area", *self.sized_for))
        return [Target(each[first] if each.is_indexed() else each) for each in found if isinstance(each, Var)]

    def usual_duties(self) -> list[Any]:
        """Variables whose declared values a start may hold, in place of a user's own equation."""
        return []

    def settled_at_inlets(self) -> list[Any]:
        """The variables of its inlets that it settles itself, as an effect does the flow of its steam."""
        return []

    def cost_sizes(self) -> list[Number]:
        """The size of each piece that is priced, as a plain number in `cost_size_unit`."""
        return [area / AREA for area in self.area.values()]

    def cost_surfaces(self) -> dict[str, PricedSurface]:
        """For a unit that is priced as an evaporator or an exchanger: each piece, by a name that no other has.

        One piece is priced by its metal too, if the unit has `mass` and `wall_price`.
        """
        areas = self.cost_sizes()
        if len(areas) > 1:
            return {f"{self.name} {number}": PricedSurface(area) for number, area in enumerate(areas)}
        mass, price, rings = (self.component(name) for name in ("mass", "wall_price", "ring_length"))
        metal = None if mass is None or price is None else mass / KILOGRAM * price
        return {self.name: PricedSurface(areas[0], metal=metal, ring_length=0.0 if rings is None else rings / METRE)}

    def quoted_sizes(self) -> list[Number]:
        """What a quotation is scaled by, for each piece."""
        return self.cost_sizes()

    def heat_added(self, t: float) -> Any:
        """From outside the flowsheet's streams, for a case's energy balance."""
        return 0

    def work_added(self, t: float) -> Any:
        """A case reports it and prices it as power."""
        return 0

    def usage(self, t: float) -> Usage:
        """What `WaterTAPCosting` charges it for."""
        return Usage(power=self.work_added(t))

    def shortcut(self) -> Shortcut | None:
        """A unit whose detail is not needed to find the flows around it may offer a simpler form of itself."""
        return None

    def pressure_steps(self) -> list[PressureStep]:
        """How its vapour's pressure typically falls, where no equation makes two of its pressures equal."""
        return []

    def likelier_root(self) -> list[Limit]:
        """Where an input is asked for, a solution within these is taken before any other."""
        return []

    def single_root(self) -> list[Limit]:
        """Outside these its equations may have several solutions, so only a cold start says which one is meant."""
        return []

    def has_several_roots(self) -> bool:
        """Whether, with what is now fixed, that may be so at any point."""
        return False

    def explain_failure(self) -> str | None:
        """The physical reason why the unit did not converge, if it knows one."""
        return None
