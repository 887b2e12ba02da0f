"""A case built as a Pyomo flowsheet: which variable holds each input, and which expression each result."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterator, Sequence
from contextlib import contextmanager, suppress
from typing import Any

from idaes.core import FlowsheetBlock
from pyomo.core.expr.visitor import identify_variables
from pyomo.environ import Block, ConcreteModel, Constraint, ConstraintList, Var

from condunits.core.limits import limits_of
from condunits.core.start.cold_start import ColdStart
from condunits.core.start.specified import KeyName
from condunits.numerics.compiler import evaluate
from condunits.numerics.equations import EquationSystem
from condunits.numerics.repeats import Patterns
from flowsheets.case.degrees_of_freedom import require_square_case
from flowsheets.case.keys import SOLVE, Specification, plain_unit, quantity_in
from flowsheets.case.result_names import chosen_results, result_named, scalars_of
from flowsheets.case.results import Computed, as_fraction, expressions_in, filled
from property_packages.common.errors import SpecificationError
from property_packages.common.limits import Limit
from property_packages.common.quantities import si

_ROUNDING = 1e-9  # by which a value that is solved for may pass its key's limit


class Problem:
    """What a model's `build` returns.

    A sweep changes the variables in `inputs` and solves again without building. So a key that goes through `fix`
    must reach the equations in no other way, unless it is `Model.built_in`; and whatever makes a point unphysical
    must be a fatal `Limit`.
    """

    advice_on_surplus = ""
    """Added to the message about too many specifications."""

    def __init__(self, specification: Specification, model: Any = None, **flowsheet_options: Any) -> None:
        """With no `model`, it starts from an empty flowsheet, `fs`."""
        self.specification = specification
        if model is None:
            model = ConcreteModel()
            self.fs = model.fs = FlowsheetBlock(**{"dynamic": False, **flowsheet_options})
        self.model = model
        self.built_in: Collection[str] = ()
        """As the `Model` declares them."""
        self.inputs: dict[str, list[Any]] = {}
        self.unknown: dict[str, Any] = {}
        """The variables that the case asks for by name."""
        self.asked: dict[str, list[Any]] = {}
        """For each key that says "solve", all that it would fix."""
        self.open_inputs: dict[str, list[Any]] = {}
        """For each key that is left out, the variables that it would help to settle."""
        self.results: dict[str, Any] = {}
        """Nested dictionaries and lists of Pyomo expressions, `Computed` values and constants, in SI units."""
        self.limits: list[Limit] = []
        self.requirements: list[Limit] = []
        """What an optimum must meet, beside the fatal limits. Each message is a name."""
        self.warnings: list[str] = []
        self.estimators: list[Callable[[], None]] = []
        """Called in order to give every free variable a start. With none, the flowsheet's general start is used."""
        self.sections: dict[int, str] = {}
        """By a unit's id, the section whose keys bear the names of its sizes."""
        self.priced: dict[str, Any] = {}
        """The units that have a price, by the names that a quotation takes."""
        self.rounded: list[tuple[Any, Any]] = []
        """Fixed variables that stand for counts, each with the free one of which it is the next whole number."""
        self.stream_names: dict[int, str] = {}
        """By the id of each state in the stream table."""
        self._units_limits: list[Limit] | None = None

    @property
    def design(self) -> Problem:
        """Itself, unless it holds one plant under several conditions."""
        return self

    @contextmanager
    def design_alone(self) -> Iterator[Problem]:
        """The design point, with no other in its model meanwhile."""
        yield self

    def values_by_name(self) -> dict[str, float]:
        return {each.name: each.value for each in self.model.component_data_objects(Var) if each.value is not None}

    def points(self) -> dict[str, Problem]:
        """The plant under its other conditions, by phrases such as "in scenario summer"."""
        return {}

    def yearly_mean(self, rate: Callable[[Problem], Any]) -> Any:
        """Of a rate that each point has, over the hours in which the plant is in use."""
        return rate(self)

    def offer(self, key: str, variable: Any) -> None:
        """Say which variable a key that is left out would fix."""
        if key not in self.specification.written:
            self.open_inputs[key] = [variable]

    def keep_sizes(self, section: str, unit: Any) -> None:
        """If the case gives the sizes that the unit would otherwise find by a rule, fix them. It needs them all."""
        self.sections[id(unit)] = section
        keys = {f"{section}.{size.name}": size.name for size in unit.built_sizes() if not size.now.is_variable_type()}
        if self.specification.given(*keys):
            self.specification.require(*keys, why="They go together. `run --out` writes them into as_built.toml.")
            unit.keep_sizes()
            for key, name in keys.items():
                self.fix(key, unit.component(name))

    def key_for_size(self, unit: Any, name: str) -> str:
        """For one that has no variable yet."""
        return f"{self.sections[id(unit)]}.{name}"

    def variables_of(self, key: str) -> list[Any]:
        """Those that are fixed."""
        return self.inputs.get(key, [])

    def stated_inputs(self) -> dict[str, list[Any]]:
        """The variables of each number that the case states, and that can change without another build."""
        given, stated = self.specification, dict[str, list[Any]]()
        for key in (key for key in given.written if key in self.inputs and key not in self.built_in):
            if isinstance(given.get(key), list):
                stated |= {f"{key}[{place}]": [each] for place, each in enumerate(self.inputs[key], 1)}
            else:
                stated[key] = self.inputs[key]
        return stated

    def key_of(self, variable: Any) -> str | None:
        """The key that fixes it, or would."""
        groups = (each for keys in (self.inputs, self.asked, self.open_inputs) for each in keys.items())
        return next((key for key, variables in groups if any(each is variable for each in variables)), None)

    def fix(self, key: str, *variables: Any) -> bool:
        """Fix `variables` at the key's value, or one each from its list. False, and nothing, if it is left out."""
        given = self.specification[key]
        if given is None:
            self.open_inputs.setdefault(key, []).extend(variables)
            return False
        numbers = given if isinstance(given, list) else [given] * len(variables)
        if len(numbers) != len(variables):
            raise SpecificationError(f"{key}: {len(numbers)} values are given. Give one, or {len(variables)}.")
        if SOLVE in numbers:
            self.asked[key] = list(variables)
        for variable, number in zip(variables, numbers, strict=True):
            if number != SOLVE:
                variable.set_value(float(number), skip_validation=True)
                variable.fix()
                self.inputs.setdefault(key, []).append(variable)
        return True

    def fix_result(self, key: str, name: str, unit: Any, numerator: Any, denominator: Any = 1) -> None:
        """As `fix`, for a quotient of expressions. `name` says what kind of quantity it is, such as "flow_mass"."""
        if self.specification[key] is None:
            self.open_inputs[key] = list(identify_variables(numerator))[:1]
            return
        block = self.add_for(key, Block(concrete=True))
        block.add_component(name, variable := Var(units=unit))
        self.fix(key, variable)
        block.definition = Constraint(expr=numerator == variable * denominator)

    def free_the_unknown_keys(self) -> None:
        """Those written "solve" were fixed at a start like any other. Each becomes a result, under its own name."""
        given = self.specification
        for key, places in given.unknown.items():
            if key not in self.inputs or key in self.built_in:
                raise SpecificationError(
                    f"{key}: here it shapes the model, so it cannot be solved for. Give it a value."
                )
            variables, quantity = self.inputs.pop(key), quantity_in(given.kind(key))
            self.asked[key] = variables
            freed = {f"{key}[{place + 1}]": variables[place] for place in places} if places else {key: variables[0]}
            for variable in freed.values() if places else variables:
                variable.unfix()
            if not places and len(variables) > 1:  # one value for all
                self.add_for(f"{key}.shared", same := ConstraintList())
                for variable in variables[1:]:
                    same.add(variable == variables[0])
            self.results |= freed
            assert quantity
            for name, variable in freed.items():
                self.unknown[name] = variable
                message = (
                    f"{name} would have to be {{value:.4g}} {plain_unit(quantity)}".strip() + ", which it cannot be."
                )
                self.limits.append(
                    Limit(si(variable), message, quantity.lower - _ROUNDING, quantity.upper + _ROUNDING, fatal=True)
                )

    def keys_by_variable(self) -> dict[int, KeyName]:
        """By id."""
        written = self.specification.written
        keys = {
            id(each): KeyName(key, key not in written) for key, variables in self.inputs.items() for each in variables
        }
        return keys | {id(variable): KeyName(name) for name, variable in self.unknown.items()}

    def add_for(self, key: str, component: Any) -> Any:
        """Add a component to the flowsheet, named after a key."""
        self.fs.add_component(key.replace(".", "_"), component)
        return component

    def warn(self, message: str) -> None:
        """Add a warning that holds whatever the solution."""
        if message not in self.warnings:
            self.warnings.append(message)

    def all_limits(self) -> list[Limit]:
        """Call it once the model is built."""
        if self._units_limits is None:
            self._units_limits = self.units_limits()
        return self.limits + self._units_limits

    def units_limits(self) -> list[Limit]:
        return limits_of(self.model)

    def foreign_bounds(self, variables: Sequence[Any]) -> list[Limit]:
        """Those of the variables in other projects' units, which declare no limits and have no solution beyond."""
        return []

    def cold_start(self, patterns: Patterns | None = None) -> ColdStart:
        """Compiled, and checked for the right number of specifications."""

        def estimate() -> None:
            for estimator in self.estimators:
                estimator()

        limits = self.all_limits()  # first, because a state may build a variable for them
        system = EquationSystem(self.model, patterns=patterns)
        self.require_square(system)
        return ColdStart(self.model, system, limits, estimate if self.estimators else None, self.keys_by_variable())

    def require_square(self, system: EquationSystem) -> None:
        written = {key: variables for key, variables in self.inputs.items() if key in self.specification.written}
        require_square_case(system, written, self.open_inputs, self.advice_on_surplus)

    def solve(self, start: ColdStart | None = None) -> None:
        """Raises InfeasibleError, with the reason, if no physical solution is found."""
        (start or self.cold_start()).solve(is_fresh=True)

    def find_results(self, name: str, where: str) -> dict[str, Any]:
        """The single numbers that `name` stands for, by their full names. A refusal starts with `where`.

        Ask before the model is compiled, since a state builds some of its variables only when they are named.
        """
        return chosen_results(self.results, name, where)

    def find_result(self, name: str) -> Any:
        """The one number of this name; None if there is none."""
        return result_named(self.results, name)

    def row_of_results(self, chosen: Sequence[str]) -> dict[str, Any]:
        """The scalar results, and those of the `chosen` that there are: a train of three has no fourth effect."""
        return scalars_of(self.results) | self._those_found(chosen)

    def _those_found(self, names: Sequence[str]) -> dict[str, Any]:
        found: dict[str, Any] = {}
        for name in names:
            with suppress(SpecificationError):
                found |= self.find_results(name, "")
        return found

    def limited_results(self, name: str, where: str) -> dict[str, dict[str, Any]]:
        """What a limit on this result holds for, by the phrases of `points`; that of the design point is empty."""
        return {"": self.find_results(name, where)}

    def finish(self, results: dict[str, Any]) -> dict[str, Any]:
        """The results of `run`, with what only their numbers can tell."""
        return results

    def report(self, name: str) -> None:
        """Make sure that `every_result` has this one, in this spelling."""

    def every_result(self) -> dict[str, Any]:
        """What `run` returns."""
        return self.results

    def add_stream(self, name: str, state: Any) -> None:
        """Add a row to the stream table, for a state of any of our property packages."""
        self.stream_names[id(state)] = name.partition(",")[0]  # without its time
        self.results.setdefault("streams", []).append({"name": name} | stream_row(state))

    def add_diagram(self) -> None:
        """For IDAES's drawing tools. It takes time, so only a model that goes to a user gets it."""
        from condunits.core.diagram import add_diagram

        add_diagram(self.fs, self.stream_names)

    def set_balance(self, entering: Sequence[Any], leaving: Sequence[Any], heat_added: Any, duty: Any) -> None:
        """Report how well the port streams close: mass against the inflow, and energy against `duty`."""
        mass_in, mass_out = (sum(state.flow_mass for state in side) for side in (entering, leaving))
        energy_in, energy_out = (sum(s.flow_mass * s.enth_mass for s in side) for side in (entering, leaving))
        self.results["balance_error"] = {
            "mass": Computed(_relative, mass_in - mass_out, mass_in),
            "energy": Computed(_relative, energy_in + heat_added - energy_out, duty),
        }


def value_now(result: Any) -> Any:
    """Of any result, or of a tree of them, at the variables' present values."""
    return filled(result, iter(evaluate(list(expressions_in(result)))))


def stream_row(state: Any) -> dict[str, Any]:
    row = {"flow": state.flow_mass, "pressure": state.pressure, "enthalpy": state.enth_mass}
    if hasattr(state.params, "fluid"):
        fluid = state.params.fluid
        row["temperature"] = Computed(fluid.temperature, state.enth_mass, state.pressure)
        row["vapor_fraction"] = as_fraction(Computed(fluid.quality, state.enth_mass, state.pressure))
    else:
        row["temperature"] = state.temperature
    if hasattr(state.params, "solution"):
        row["concentration"] = state.concentration
    if hasattr(state.params, "mixture"):
        row |= {"vapor_fraction": as_fraction(state.vapor_frac), "gas_fraction": as_fraction(state.gas_fraction)}
    return row


def _relative(error: float, size: float) -> float:
    return abs(error / size) if size else abs(error)
