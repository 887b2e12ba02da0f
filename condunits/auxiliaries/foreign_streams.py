"""What a translator needs to know of a stream in another project's property package."""

from __future__ import annotations

from typing import Any

from pyomo.environ import units

from property_packages.common.errors import SpecificationError
from property_packages.common.quantities import ENTHALPY, KELVIN, MASS_FLOW, PASCAL, WATT, start_at

WATER_NAMES = ("h2o", "water")


class ForeignStream:
    """All is in SI units. This kind has a flow for each phase and component, and a temperature."""

    has_temperature = True
    """Whether that is one of its state variables."""
    shares_our_reference = False
    """Whether its enthalpy is zero for liquid water at the triple point, as ours is."""

    def __init__(self, state: Any) -> None:
        self.state, self.package = state, state.params
        self.phases, self.components = list(self.package.phase_list), list(self.package.component_list)

    @property
    def pressure(self) -> Any:
        return units.convert(self.state.pressure, PASCAL)

    @property
    def temperature(self) -> Any:
        return units.convert(self.state.temperature, KELVIN)

    def is_vapor(self, phase: str) -> bool:
        return bool(self.package.get_phase(phase).is_vapor_phase())

    def flow(self, phase: str, component: str) -> Any:
        return units.convert(self.state.flow_mass_phase_comp[phase, component], MASS_FLOW)

    def enthalpy_flow(self) -> Any | None:
        """None if its package has no enthalpy."""
        return None

    def start_flows(self, liquid: float, vapor: float) -> None:
        """Of a pure fluid, if its state variables are these flows in kg/s."""
        for (phase, _), flow in self.state.define_state_vars().get("flow_mass_phase_comp", {}).items():
            start_at(flow, vapor if self.is_vapor(phase) else liquid)

    def require_fit_for_an_outlet(self) -> None:
        """Raises SpecificationError if what is carried across would not settle its state."""


class WaterTAPStream(ForeignStream):
    """Of its packages for seawater, NaCl and water."""

    shares_our_reference = True

    def enthalpy_flow(self) -> Any | None:
        if not self.package.get_metadata().properties["enth_mass_phase"].supported:
            return None
        in_phase = {phase: sum(self.flow(phase, each) for each in self.components) for phase in self.phases}
        return sum(
            flow * units.convert(self.state.enth_mass_phase[phase], ENTHALPY) for phase, flow in in_phase.items()
        )


class ModularStream(ForeignStream):
    """Of IDAES's `GenericParameterBlock`, with any choice of state variables."""

    def flow(self, phase: str, component: str) -> Any:
        if (phase, component) not in self.state.phase_component_set:
            return 0 * MASS_FLOW
        molar_mass = self.package.get_component(component).mw
        return units.convert(self.state.flow_mol_phase_comp[phase, component] * molar_mass, MASS_FLOW)

    def enthalpy_flow(self) -> Any | None:
        for phase, name in self.state.phase_component_set:
            law = "enth_mol_ig_comp" if self.is_vapor(phase) else "enth_mol_liq_comp"
            if self.package.get_component(name).config[law] is None:
                return None
        return sum(units.convert(self.state.get_enthalpy_flow_terms(phase), WATT) for phase in self.phases)

    def require_fit_for_an_outlet(self) -> None:
        has_own_flows = "flow_mol_phase_comp" in self.state.define_state_vars()
        if len(self.phases) > 1 and (self.package.config.phases_in_equilibrium or not has_own_flows):
            raise SpecificationError(
                f"{self.package.name} cannot take the stream, whose vapour fraction it would settle itself. Give it "
                "one phase, or the state variables FpcTP and no phases_in_equilibrium."
            )


class HelmholtzStream(ForeignStream):
    """Of water, by its flow, pressure and enthalpy. Nothing here calls the package's compiled functions."""

    has_temperature, shares_our_reference = False, True

    def __init__(self, state: Any) -> None:
        super().__init__(state)
        self._variables = state.define_state_vars()

    def total_flow(self) -> Any:
        named = self._variables
        return units.convert(
            named["flow_mass"] if "flow_mass" in named else named["flow_mol"] * self.package.mw, MASS_FLOW
        )

    def enthalpy(self) -> Any:
        named = self._variables
        return units.convert(
            named["enth_mass"] if "enth_mass" in named else named["enth_mol"] / self.package.mw, ENTHALPY
        )

    def enthalpy_flow(self) -> Any:
        return self.total_flow() * self.enthalpy()


def foreign_stream(state: Any) -> ForeignStream:
    """By its state variables, since to ask for its class would import its package."""
    variables = set(state.define_state_vars())
    if "state_definition" in state.params.config:
        return ModularStream(state)
    if "flow_mass_phase_comp" in variables:
        return WaterTAPStream(state)
    if variables in ({"flow_mass", "enth_mass", "pressure"}, {"flow_mol", "enth_mol", "pressure"}):
        return HelmholtzStream(state)
    raise SpecificationError(
        f"{state.params.name} has the state variables {', '.join(sorted(variables))}, which cannot be translated. Use "
        "WaterTAP's seawater, NaCl or water package, a modular one, or a Helmholtz one with StateVars.PH."
    )
