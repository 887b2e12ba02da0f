"""What all unit models share: estimate on floats, converge on the constraints, then check the limits."""

from __future__ import annotations

import warnings
from collections.abc import Sequence
from functools import partial
from typing import Any

from idaes.core import useDefault
from idaes.core.util.config import is_physical_parameter_block
from idaes.core.util.tables import create_stream_table_dataframe
from pyomo.common.config import ConfigValue

from condunits.core.declaration import DeclaredUnit
from condunits.core.pickling import let_models_reach_workers
from condunits.core.start.cold_start import quietly
from condunits.core.start.initializer import EstimateInitializer
from condunits.core.start.stock_units import StockUnit
from condunits.numerics.equations import EquationSystem, equalities_of
from condunits.numerics.structure import holdable, incidence
from property_packages.common.errors import SpecificationError, suggestion
from property_packages.common.scaling import MagnitudeScaler

let_models_reach_workers()


def package_option(description: str) -> ConfigValue:
    return ConfigValue(default=useDefault, domain=is_physical_parameter_block, description=description)


def choice_option(choices: Sequence[str], description: str, is_optional: bool = False) -> ConfigValue:
    """An option that takes one of `choices`. The default is the first, or None if it `is_optional`."""
    default = None if is_optional else choices[0]

    def check(word: Any) -> str:
        if word not in choices and word != default:
            raise SpecificationError(f"'{word}' is not a choice. {suggestion(str(word), choices)}")
        return word

    return ConfigValue(default=default, domain=check, description=f"{description}. One of {', '.join(choices)}")


def show_as(unit: Any, icon: str) -> None:
    """IDAES's visualiser picks an icon by the name of a unit's module, which it asks for with this call."""
    unit.parent_component().base_class_module = partial(str, icon)


class UnitData(DeclaredUnit):
    """The base of every unit model: ours, and your own.

    Decorate a subclass with IDAES's `declare_process_block_class`. Its `build` adds streams with `add_stream`,
    variables in SI units, and equalities. It then starts in `initialize_flowsheet`, and works in every study. All else
    is optional: `estimate`, `limits`, `adjustments`, `cost_law` and `symbol`; and for `register_unit`, `case_inlets`,
    `case_outlets`, `case_keys` and `case_results`.
    """

    default_initializer = EstimateInitializer
    default_scaler = MagnitudeScaler
    can_store = False
    """Whether it has any hold-up of mass or heat."""

    def build(self) -> None:
        super().build()
        self._port_states: dict[str, Any] = {}
        if self.icon:
            show_as(self, self.icon)

    def _setup_dynamics(self) -> None:
        if not self.can_store and (self.config.dynamic is True or self.config.has_holdup is True):
            warnings.warn(
                f"{self.name} stores no mass or heat, so dynamic=True and has_holdup=True give it no hold-up: it is "
                "steady at each time. Add a tank for the hold-up.",
                stacklevel=2,
            )
        super()._setup_dynamics()

    def package(self, option: str, holds: str = "fluid") -> Any:
        """The package that an option names, if it is ours of that kind: "fluid" or "solution"."""
        if not hasattr(self.config[option], holds):
            raise SpecificationError(f"{self.name}: {option} must be a {holds.capitalize()}ParameterBlock.")
        return self.config[option]

    def add_stream(self, name: str, package: Any) -> Any:
        """Add the state block `<name>_state` with its port `name`. An inlet's name ends in "inlet"."""
        state = package.build_state_block(self.flowsheet().time, defined_state=name.endswith("inlet"))
        self.add_component(f"{name}_state", state)
        self.expose(name, state)
        return state

    def expose(self, name: str, state: Any) -> None:
        """Give a state block the port `name`, and a column in the stream table."""
        self.add_port(name, state)
        self._port_states[name] = state

    def port_states(self) -> dict[str, Any]:
        """The state block behind each port."""
        return dict(self._port_states)

    def estimate(self) -> None:
        """Give every free variable a starting value, from the fixed ones. By default, outlets start like inlets."""
        StockUnit(self, equalities_of(self)).estimate()

    def inlet_variables(self) -> list[Any]:
        """The inlets' state variables, in the order in which to hold them. Put last what the unit tends to decide."""
        drawn = set(map(id, self.settled_at_inlets()))
        variables = [
            variable
            for name, block in self._port_states.items()
            if name.endswith("inlet")
            for state in block.values()
            for component in state.define_state_vars().values()
            for variable in component.values()
        ]
        return sorted(variables, key=lambda variable: id(variable) in drawn)

    def fix_initialization_states(self) -> None:
        """IDAES's general initializers call this, and they need the estimate as much as ours does."""
        if self.hold_open_inlets() == 0:
            with quietly():
                self.estimate()

    def hold_open_inlets(self) -> int:
        """Fix the inlet variables that the specification leaves open. Returns the degrees of freedom that remain."""
        system = EquationSystem(self)
        held = holdable(incidence(system), system.columns_of(self.inlet_variables()))
        for column in held:
            system.variables[column].fix()
        return system.degrees_of_freedom - len(held)

    @property
    def default_costing_method(self) -> Any:
        """What `WaterTAPCosting` asks a unit for."""
        from condunits.costing.under_watertap import cost_unit

        return cost_unit

    def initialize(self, *args: Any, **kwargs: Any) -> None:
        """The older IDAES call. Its solver and state arguments are not needed, and are ignored."""
        self.default_initializer().initialize(self)

    def _get_stream_table_contents(self, time_point: float = 0) -> Any:
        return create_stream_table_dataframe(self._port_states, time_point=time_point)
