"""Joins a stream in a property package of WaterTAP's or of IDAES's to one in ours."""

from __future__ import annotations

from typing import Any

from idaes.core import declare_process_block_class
from pyomo.environ import Expression, units, value

from condunits.auxiliaries.foreign_streams import WATER_NAMES, ForeignStream, HelmholtzStream, foreign_stream
from condunits.core.start.parts import estimate_state, state_variables
from condunits.core.streams import enthalpy_flow
from condunits.core.unit import UnitData, choice_option, package_option
from condunits.numerics.equations import EquationSystem
from condunits.numerics.newton import solve_square
from property_packages.algebra import positive_part
from property_packages.common.documented import documented
from property_packages.common.errors import SpecificationError
from property_packages.common.limits import SLIGHT, Limit
from property_packages.common.quantities import ENTHALPY, KELVIN, MASS_FLOW, WATT, si, start_at
from property_packages.fluid.package import FluidParameterData
from property_packages.solutions.package import WATER, SolutionParameterData

WaterTAPTranslator: Any  # made by the decorator below

_SALTS = {"TDS", "NaCl", "solute"}  # names that may stand for each other
_PHASE_WIDTH = 1e-6
_NOTABLE_GAP, _NOTABLE_STEP = 1.0, 2.0  # kJ/kg, and K
_GAP = (
    "The packages differ on this stream's enthalpy, so {value:+.3g} kJ/kg appears here from nowhere. It is "
    "`enthalpy_gap` in all. With keep='enthalpy' the energy balances, and the temperature gives way."
)
_STEP = "The packages differ on this stream's enthalpy, so its temperature changes here by {value:+.3g} K."


@documented
@declare_process_block_class("WaterTAPTranslator")
class WaterTAPTranslatorData(UnitData):
    """Joins a stream in another project's property package to one in ours, in either direction.

    A `SolutionParameterBlock` pairs with WaterTAP's seawater or NaCl package, or with a modular one of IDAES's. A
    `FluidParameterBlock` pairs with WaterTAP's water package, with a modular one, or with IDAES's Helmholtz water.

    The ports are `inlet` and `outlet`. The mass flows and the pressure are carried across, and what `keep` names. Two
    packages seldom agree on the other: `enthalpy_gap`, in W, and `temperature_difference` are the outlet's less the
    inlet's, and either warns if it is large. A modular package has its own zero of enthalpy, which is part of its gap.

    Fix the state on one side, or connect the inlet. Only your own code imports WaterTAP.

    >>> from condunits import WaterTAPTranslator
    >>> from idaes.core import FlowsheetBlock
    >>> from property_packages import SolutionParameterBlock
    >>> from pyomo.environ import ConcreteModel, value
    >>> from watertap.property_models.seawater_prop_pack import SeawaterParameterBlock
    >>> m = ConcreteModel()
    >>> m.fs = FlowsheetBlock(dynamic=False)
    >>> m.fs.ours, m.fs.theirs = SolutionParameterBlock(solution="seawater"), SeawaterParameterBlock()
    >>> m.fs.unit = unit = WaterTAPTranslator(inlet_property_package=m.fs.ours, outlet_property_package=m.fs.theirs)
    >>> unit.inlet.flow_mass_comp[0, "H2O"].fix(0.93)
    >>> unit.inlet.flow_mass_comp[0, "TDS"].fix(0.07)
    >>> unit.inlet.temperature.fix(313.15)
    >>> unit.inlet.pressure.fix(101325)
    >>> unit.initialize()
    >>> round(value(unit.outlet.flow_mass_phase_comp[0, "Liq", "TDS"]), 2)  # kg/s
    0.07
    """

    CONFIG = UnitData.CONFIG()
    CONFIG.declare("inlet_property_package", package_option("A package of WaterTAP's or IDAES's, or one of ours"))
    CONFIG.declare("outlet_property_package", package_option("The other kind of package"))
    CONFIG.declare("keep", choice_option(("temperature", "enthalpy"), "What is the same on both sides"))
    specification = "Fix the state on one side, or connect the inlet."
    only_conveys = True

    def build(self) -> None:
        super().build()
        packages = {side: self.config[f"{side}_property_package"] for side in ("inlet", "outlet")}
        for side, package in packages.items():
            if not hasattr(package, "build_state_block"):
                raise SpecificationError(f"{self.name} needs an {side}_property_package.")
        ours = [side for side, each in packages.items() if isinstance(each, SolutionParameterData | FluidParameterData)]
        if len(ours) != 1:
            raise SpecificationError(
                f"{self.name}: of inlet_property_package and outlet_property_package, one must be a "
                "SolutionParameterBlock or a FluidParameterBlock, and the other WaterTAP's or IDAES's."
            )
        self._enters_ours, self._is_liquor = ours == ["outlet"], isinstance(packages[ours[0]], SolutionParameterData)
        for side, package in packages.items():
            self.add_stream(side, package)
        time = self.flowsheet().time
        self._check(self._theirs(time.first()))

        @self.Constraint(time, list(self._pairs(time.first())))
        def equality(b: Any, t: float, name: str) -> Any:
            ours, theirs = b._pairs(t)[name]
            return ours == theirs

        self._add_results(time)

    def _ours(self, t: float) -> Any:
        return (self.outlet_state if self._enters_ours else self.inlet_state)[t]

    def _theirs(self, t: float) -> ForeignStream:
        return foreign_stream((self.inlet_state if self._enters_ours else self.outlet_state)[t])

    def _check(self, theirs: ForeignStream) -> None:
        start, names = f"{self.name} cannot use {theirs.package.name}", theirs.components
        if self._is_liquor:
            self._check_liquor(theirs, start)
        elif len(names) != 1:
            raise SpecificationError(f"{start}: beside a FluidParameterBlock, it must have one component.")
        elif (fluid := self._ours(self.flowsheet().time.first()).params.fluid).name != "Water":
            if theirs.shares_our_reference or names[0].lower() in WATER_NAMES:
                raise SpecificationError(f"{start} for {fluid.name}. Only a modular package may hold another fluid.")
        elif names[0].lower() not in WATER_NAMES:
            raise SpecificationError(f"{self.name} cannot turn {names[0]} into water. Name the component H2O.")
        if self.config.keep == "enthalpy" and not (theirs.shares_our_reference and theirs.enthalpy_flow() is not None):
            raise SpecificationError(f"{start} with keep='enthalpy': it has no enthalpy on our scale. Leave that out.")
        if not self._enters_ours:
            theirs.require_fit_for_an_outlet()

    def _check_liquor(self, theirs: ForeignStream, start: str) -> None:
        own = self._ours(self.flowsheet().time.first()).params.component_list
        solutes = [[name for name in names if name.lower() not in WATER_NAMES] for names in (theirs.components, own)]
        is_liquid = len(theirs.phases) == 1 and theirs.has_temperature and not theirs.is_vapor(theirs.phases[0])
        if not is_liquid or [len(theirs.components), *map(len, solutes)] != [2, 1, 1]:
            raise SpecificationError(
                f"{start}: both sides need a liquid of H2O and one solute. Use WaterTAP's SeawaterParameterBlock or "
                "NaClParameterBlock, and solution='seawater' or 'nacl'; or a FluidParameterBlock for pure water."
            )
        source, into = (each[0] for each in (solutes if self._enters_ours else reversed(solutes)))
        if source.lower() != into.lower() and not {source, into} <= _SALTS:
            raise SpecificationError(
                f"{self.name} cannot turn {source} into {into}. Use the same solute, such as solution='seawater'."
            )

    def _pairs(self, t: float) -> dict[str, tuple[Any, Any]]:
        """What is to be equal: each of ours with theirs."""
        ours, theirs = self._ours(t), self._theirs(t)
        if isinstance(theirs, HelmholtzStream):
            pairs = {"flow": (ours.flow_mass, theirs.total_flow()), "enthalpy": (ours.enth_mass, theirs.enthalpy())}
        else:
            pairs = self._liquor_flows(ours, theirs) if self._is_liquor else self._fluid_flows(ours, theirs)
            pairs[self.config.keep] = self._kept(ours, theirs)
        return pairs | {"pressure": (ours.pressure, theirs.pressure)}

    def _liquor_flows(self, ours: Any, theirs: ForeignStream) -> dict[str, tuple[Any, Any]]:
        water, solute = sorted(theirs.components, key=lambda name: name.lower() not in WATER_NAMES)
        own_solute = next(flow for name, flow in ours.flow_mass_comp.items() if name != WATER)
        return {
            "water": (ours.flow_mass_comp[WATER], theirs.flow(theirs.phases[0], water)),
            "solute": (own_solute, theirs.flow(theirs.phases[0], solute)),
        }

    def _fluid_flows(self, ours: Any, theirs: ForeignStream) -> dict[str, tuple[Any, Any]]:
        """Our enthalpy settles our own phases, so their split is carried only from our side."""
        pairs = {"flow": (ours.flow_mass, sum(_by_phase(theirs).values()))}
        if len(theirs.phases) > 1 and not self._enters_ours:
            pairs["vapor"] = (ours.flow_mass * _vapor_share(ours), _by_phase(theirs)["vapor"])
        return pairs

    def _kept(self, ours: Any, theirs: ForeignStream) -> tuple[Any, Any]:
        if self.config.keep == "enthalpy":
            return enthalpy_flow(ours), theirs.enthalpy_flow()
        if self._is_liquor or not self._enters_ours:
            return ours.temperature, theirs.temperature
        # A temperature does not settle a boiling stream, so each of their phases takes our enthalpy at it.
        fluid, temperature, saturation = ours.params.fluid, theirs.temperature / KELVIN, si(ours.temperature_sat)
        enthalpies = {
            "liquid": fluid.subcooled_enthalpy(temperature, si(ours.pressure)),
            "vapor": fluid.superheated_enthalpy(saturation, temperature - saturation),
        }
        carried = sum(flow * enthalpies[phase] * ENTHALPY for phase, flow in _by_phase(theirs).items())
        return enthalpy_flow(ours), carried

    def _add_results(self, time: Any) -> None:
        sign, theirs = 1 if self._enters_ours else -1, self._theirs(time.first())

        def gap(_: Any, t: float) -> Any:
            return sign * (enthalpy_flow(self._ours(t)) - self._theirs(t).enthalpy_flow())

        def step(_: Any, t: float) -> Any:
            return sign * (self._ours(t).temperature - self._theirs(t).temperature)

        if theirs.enthalpy_flow() is not None:
            self.enthalpy_gap = Expression(time, rule=gap, doc="The outlet's enthalpy flow less the inlet's")
        if theirs.has_temperature:
            self.temperature_difference = Expression(time, rule=step, doc="The outlet's temperature less the inlet's")

    def limits(self) -> list[Limit]:
        limits = []
        for t in self.flowsheet().time:
            if self.component("enthalpy_gap") is not None and self._theirs(t).shares_our_reference:
                gap = self.enthalpy_gap[t] / WATT / (1e3 * self._ours(t).flow_mass / MASS_FLOW + 1e-9)
                limits.append(Limit(gap, _GAP, -_NOTABLE_GAP, _NOTABLE_GAP, effect=SLIGHT))
            if self.component("temperature_difference") is not None:
                step = self.temperature_difference[t] / KELVIN
                limits.append(Limit(step, _STEP, -_NOTABLE_STEP, _NOTABLE_STEP, effect=SLIGHT))
        return limits

    def estimate(self) -> None:
        for t in self.flowsheet().time:
            known, other = self.inlet_state[t], self.outlet_state[t]
            if _fixed_count(other) > _fixed_count(known):
                known, other = other, known
            estimate_state(known)
            self._start_like(known, other, t)
            estimate_state(other)
        system = EquationSystem(self)
        if not system.degrees_of_freedom:
            solve_square(system)
            system.write()

    def _start_like(self, known: Any, other: Any, t: float) -> None:
        """Near enough for Newton's method, to which the flows are linear."""
        ours, theirs = self._ours(t), self._theirs(t)
        start_at(other.pressure, value(units.convert(known.pressure, other.pressure.get_units())))
        if not theirs.has_temperature:
            return
        if other is not ours:
            start_at(other.temperature, ours.temperature.value)
            if "vapor" in self._pairs(t):
                share = value(_vapor_share(ours))
                theirs.start_flows(ours.flow_mass.value * (1 - share), ours.flow_mass.value * share)
        elif self._is_liquor:
            start_at(ours.temperature, value(theirs.temperature))
        else:
            flows = {phase: value(flow) for phase, flow in _by_phase(theirs).items()}
            share, fluid = flows.get("vapor", 0.0) / (sum(flows.values()) or 1.0), ours.params.fluid
            temperature = min(value(theirs.temperature), fluid.saturation_temperature(ours.pressure.value))
            start_at(ours.enth_mass, fluid.liquid_enthalpy(temperature) + share * fluid.latent_heat(temperature))


def _by_phase(stream: ForeignStream) -> dict[str, Any]:
    """The flows of a pure fluid, as "liquid" and "vapor"."""
    (component,) = stream.components
    return {"vapor" if stream.is_vapor(phase) else "liquid": stream.flow(phase, component) for phase in stream.phases}


def _vapor_share(state: Any) -> Any:
    """Unlike the state's own `vapor_frac`, it never passes 0 or 1, as their bounds on each phase's flow demand."""
    return positive_part(state.quality, _PHASE_WIDTH) - positive_part(state.quality - 1, _PHASE_WIDTH)


def _fixed_count(state: Any) -> int:
    return sum(variable.fixed for variable in state_variables([state]))
