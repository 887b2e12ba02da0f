"""The vapour's way from an effect: a demister, and a duct."""

from __future__ import annotations

import math
from typing import Any

from idaes.core import declare_process_block_class
from pyomo.common.config import Bool, ConfigValue
from pyomo.environ import Constraint, Expression, Var

from condunits.core.declaration import Adjustment, PressureStep
from condunits.core.definitions import Reader, current
from condunits.core.ducts import LARGE_GAS_DROP, gas_speed_limits, vapor_sound_speed
from condunits.core.factors import Scatter, add_factor
from condunits.core.streams import start_water
from condunits.core.unit import UnitData, package_option
from condunits.correlations import vapor_way
from condunits.hardware.openings import separator_speed
from condunits.hardware.rules import at_least
from property_packages.algebra import Number, smooth_positive, sqrt
from property_packages.common import quantities as q
from property_packages.common.documented import documented
from property_packages.common.limits import SLIGHT, Limit
from property_packages.common.quantities import si

VaporLine: Any  # made by the decorator below
# Those with no default are left open.
_PARTS = {
    "duct": {
        "diameter": (None, q.METRE, "Of the duct"),
        "length": (10.0, q.METRE, "Of the duct"),
        "bends": (2.0, q.ONE, "In the duct"),
    },
    "demister": {
        "demister_diameter": (None, q.METRE, "Of the mesh pad"),
        "demister_thickness": (0.15, q.METRE, "Of the mesh pad"),
        "demister_density": (144.0, q.DENSITY, "Packed density of the mesh pad"),
        "demister_wire": (0.28e-3, q.METRE, "Diameter of the mesh's wire"),
    },
}
_PAD_RANGES = {
    "demister_thickness": (vapor_way.PAD_THICKNESSES, "0.1 to 0.2 m"),
    "demister_density": (vapor_way.PAD_DENSITIES, "80 to 208 kg/m³"),
    "demister_wire": (vapor_way.PAD_WIRES, "0.2 to 0.32 mm"),
}
_SCATTER = Scatter(0.3, "our estimate, for a duct's fittings and a pad's wetness")
_WIDER = Adjustment(factors=(2.0, 5.0), role="dimension")


@documented
@declare_process_block_class("VaporLine")
class VaporLineData(UnitData):
    """The vapour's way from one vessel to the next. It loses pressure, and keeps its enthalpy.

    The ports are `inlet` and `outlet`.

    Fix the inlet. `pressure_drop` is the sum of `given_pressure_drop`, which starts fixed at 0, and of what the options
    add. `temperature_loss` is the fall in saturation temperature that it costs::

        has_duct        fix diameter; length and bends start fixed at 10 m and 2
        has_demister    fix demister_diameter; demister_thickness, demister_density and demister_wire start fixed
                        at 0.15 m, 144 kg/m³ and 0.28 mm

    >>> from condunits import VaporLine
    >>> from idaes.core import FlowsheetBlock
    >>> from property_packages import FluidParameterBlock
    >>> from pyomo.environ import ConcreteModel, value
    >>> m = ConcreteModel()
    >>> m.fs = FlowsheetBlock(dynamic=False)
    >>> m.fs.steam = FluidParameterBlock(fluid="Water")
    >>> m.fs.unit = unit = VaporLine(property_package=m.fs.steam, has_duct=True)
    >>> unit.inlet.flow_mass.fix(1.475)
    >>> unit.inlet.pressure.fix(19.95e3)
    >>> unit.inlet.enth_mass.fix(m.fs.steam.htpx(p=19.95e3, x=1))
    >>> unit.diameter.fix(0.6)
    >>> unit.initialize()
    >>> round(value(unit.pressure_drop[0])), round(value(unit.temperature_loss[0]), 2)  # Pa, K
    (245, 0.27)
    """

    CONFIG = UnitData.CONFIG()
    CONFIG.declare("property_package", package_option("The FluidParameterBlock of the vapour"))
    CONFIG.declare("has_duct", ConfigValue(False, Bool, "Whether a duct's loss follows from its sizes"))
    CONFIG.declare("has_demister", ConfigValue(False, Bool, "Whether a mesh pad's loss follows from its sizes"))
    specification = "Fix the inlet, and the diameter of the duct and of the demister that it has."
    adjustments = {"diameter": _WIDER, "demister_diameter": _WIDER, "given_pressure_drop": Adjustment(factors=(0.1,))}
    only_conveys = True

    def build(self) -> None:
        super().build()
        time, package = self.flowsheet().time, self.package("property_package")
        self.fluid, self.parts = package.fluid, [name for name in _PARTS if self.config[f"has_{name}"]]
        inlet, outlet = self.add_stream("inlet", package), self.add_stream("outlet", package)
        variables = {"given_pressure_drop": (0.0, q.PASCAL, "Typed in, beside what the sizes give")}
        sizes = {name: each for part in self.parts for name, each in _PARTS[part].items()}
        for name, (default, unit, doc) in (variables | sizes).items():
            start = 1.0 if default is None else default
            self.add_component(name, Var(initialize=start, bounds=(0, None), units=unit, doc=doc))
            self.component(name).fixed = default is not None
        if self.parts:
            add_factor(self, "vapor_line", _SCATTER)
        self.pressure_drop = Expression(time, rule=lambda b, t: b._drop(t, si) * q.PASCAL)
        self.temperature_loss = Expression(time, rule=lambda _, t: inlet[t].temperature_sat - outlet[t].temperature_sat)
        self.material_balance = Constraint(time, rule=lambda _, t: outlet[t].flow_mass == inlet[t].flow_mass)
        self.energy_balance = Constraint(time, rule=lambda _, t: outlet[t].enth_mass == inlet[t].enth_mass)
        self.friction = Constraint(time, rule=lambda b, t: outlet[t].pressure == inlet[t].pressure - b.pressure_drop[t])
        for part, name, size in (
            ("duct", "velocity", "diameter"),
            ("demister", "demister_velocity", "demister_diameter"),
        ):
            if part in self.parts:
                self._add_velocity(name, size)

    def _add_velocity(self, name: str, size: str) -> None:
        speed = Expression(self.flowsheet().time, rule=lambda b, t: b._velocity(t, size, si) * q.VELOCITY)
        self.add_component(name, speed)

    def _density(self, t: float, read: Reader) -> Number:
        return self.fluid.vapor_density(read(self.inlet_state[t].temperature_sat))

    def _velocity(self, t: float, size: str, read: Reader) -> Number:
        """It stays positive while a solver takes the flow through zero."""
        section = math.pi / 4 * read(self.component(size)) ** 2
        return smooth_positive(read(self.inlet_state[t].flow_mass), 1e-8) / (self._density(t, read) * section)

    def _drop(self, t: float, read: Reader) -> Number:
        sized: list[Number] = []
        if self.config.has_duct:
            duct = map(read, (self.diameter, self.length, self.bends))
            sized.append(
                vapor_way.line_pressure_drop(self._velocity(t, "diameter", read), self._density(t, read), *duct)
            )
        if self.config.has_demister:
            pad = map(read, (self.demister_density, self.demister_wire, self.demister_thickness))
            sized.append(vapor_way.demister_pressure_drop(self._velocity(t, "demister_diameter", read), *pad))
        return read(self.given_pressure_drop) + (read(self.vapor_line_factor) * sum(sized) if sized else 0)

    def pressure_steps(self) -> list[PressureStep]:
        return [PressureStep(state, self.outlet_state[t], 0.3, is_firm=True) for t, state in self.inlet_state.items()]

    def estimate(self) -> None:
        """A sketched flow may be far too large, so the start loses a fifth of the pressure at most."""
        for t, inlet in self.inlet_state.items():
            outlet = self.outlet_state[t]
            inlet.estimate()
            if not inlet.pressure.fixed and outlet.pressure.fixed:
                start_water(inlet, inlet.flow_mass.value, inlet.enth_mass.value, outlet.pressure.value)
            drop = min(self._drop(t, current), 0.2 * inlet.pressure.value)
            start_water(outlet, inlet.flow_mass.value, inlet.enth_mass.value, inlet.pressure.value - drop)

    def limits(self) -> list[Limit]:
        found, name = [], self.local_name
        for t, inlet in self.inlet_state.items():
            choked = f"The vapour in {name} would lose more than half of its pressure, and choke. Widen its way."
            found.append(Limit(self.pressure_drop[t] / inlet.pressure, choked, upper=0.5, fatal=True))
            if self.config.has_duct:
                mach = self._velocity(t, "diameter", si) / vapor_sound_speed(self.fluid, si(inlet.temperature_sat))
                found += gas_speed_limits(f"The vapour in {name}", mach, "Use a wider duct.")
            if self.config.has_demister:
                found += self._demister_limits(t)
            if self.parts:
                large = f"The vapour in {name} loses {{percent:.0f}} % of its pressure, but is taken at one density."
                share = (self.pressure_drop[t] - self.given_pressure_drop) / inlet.pressure
                found.append(Limit(share, f"{large} Widen its way.", upper=LARGE_GAS_DROP, effect=abs))
        for size, ((low, high), extent) in _PAD_RANGES.items() if self.config.has_demister else ():
            beyond = f"The {size} of {name} is outside the range of its law, {extent}."
            found.append(Limit(si(self.component(size)), beyond, low * (1 - 1e-9), high * (1 + 1e-9), effect=SLIGHT))
        return found

    def _demister_limits(self, t: float) -> list[Limit]:
        inlet, speed, name = self.inlet_state[t], self._velocity(t, "demister_diameter", si), self.local_name
        liquid = self.fluid.liquid_density(si(inlet.temperature_sat))
        diameter, most = si(self.demister_diameter), separator_speed(si(inlet.pressure), liquid, self._density(t, si))
        small = f"The demister of {name} lets drops through: it has {{value:.2f}} of the diameter that it needs."
        beyond = f"The vapour meets the demister of {name} at {{value:.2g}} m/s, and its law holds from 0.98 to 7.5."
        return [
            at_least(diameter, diameter * sqrt(speed / most), small, "{} would do."),
            Limit(speed, beyond, *vapor_way.PAD_VELOCITIES, effect=SLIGHT),
        ]

    def _get_performance_contents(self, time_point: float = 0) -> dict[str, Any]:
        shown = {"Pressure drop": self.pressure_drop[time_point], "Temperature loss": self.temperature_loss[time_point]}
        return {"exprs": shown}
