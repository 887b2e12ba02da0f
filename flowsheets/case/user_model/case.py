"""A user's model as a case: its fixed variables, its parameters and its function's arguments are the keys."""

from __future__ import annotations

import hashlib
import re
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import cache
from typing import Any, Self, cast

import tomli_w
from pyomo.environ import Objective

from condunits.core.factors import factors_in, is_factor
from flowsheets.case.conditions.keys import IS_BUILT, is_a_condition, setting, with_condition_keys, without_conditions
from flowsheets.case.factors import FACTOR_KEYS
from flowsheets.case.keys import (
    SOLVE,
    Key,
    Quantity,
    Specification,
    WordOr,
    Written,
    flattened,
    is_solve,
    require_short,
)
from flowsheets.case.model import Case, Model, Results
from flowsheets.case.shown_units import AS_IT_IS
from flowsheets.case.user_model import kinds
from flowsheets.case.user_model.by_name import ByName, NamedResults
from flowsheets.case.user_model.names import OWN_PREFIX, RESERVED, is_input
from flowsheets.case.user_model.problem import UserProblem
from flowsheets.case.user_model.prototype import Prototype
from flowsheets.case.user_model.source import ModelSource, source_of
from property_packages.algebra import is_real
from property_packages.common.errors import SpecificationError, nearest_names

_UNIT_AT_THE_END = re.compile(r"(.+?)(?:\s*\((.*)\)|\s+\[(.*)\]|,\s*([^\[\]]+))?")
_FILE_HEADING = "# Values for a model in Python. Use them as in: condunits run plant.py --settings THIS_FILE\n"


@dataclass(frozen=True)
class UserModel(Model[Results]):
    source: ModelSource | None = None

    def component(self, name: str) -> Any:
        """In any model that has been built lately, since a study may have chosen other arguments."""
        assert self.source
        name = without_conditions(name)
        return next((each for built in self.source.built_lately() for each in built.names.group(name)), None)

    def quantity_of(self, result: str) -> Quantity:
        component = self.component(result)
        return super().quantity_of(result) if component is None else kinds.quantity_of(component)

    def finish(self, results: dict[str, Any]) -> dict[str, Any]:
        return NamedResults(results)

    def for_people(self, results: Results) -> Results:
        assert self.source
        entries = (each for prototype in self.source.built_lately() for each in prototype.entries)
        details = {each.name for each in entries if not each.is_main or each.is_of_a_port or is_input(each.component)}

        def main(tree: Mapping[str, Any]) -> dict[str, Any]:
            kept = ((name, each) for name, each in tree.items() if name not in details)
            return {name: main(each) if isinstance(each, dict) else each for name, each in kept}

        return cast(Results, main(results))


class _Values(Specification):
    """A key that is not written has the model's own value."""

    def _read(self, keys: Iterable[str]) -> None:
        for key in list(self.written if keys is self._keys else keys):
            if key in self.written:
                super()._read([key])
            else:
                self.pop(key, None)

    def __missing__(self, key: str) -> Any:
        kind = self.kind(key)
        return kind.read(key, kind.default) if is_a_condition(key) and kind.default is not None else kind.default


def _can_be_set(component: Any, frees_some: bool) -> bool:
    if component.is_expression_type() or not getattr(component.parent_component(), "mutable", True):
        return False
    return is_real(component.value) if is_input(component) else frees_some


def _definition(source: ModelSource, prototype: Prototype | None, frees_some: bool) -> UserModel:
    """With `frees_some`, a key is "solve", and any variable may be fixed in its place."""

    @cache
    def key_named(name: str) -> Key | None:
        group = prototype.names.group(name) if prototype else []
        if not group or not all(_can_be_set(each, frees_some) for each in group):
            return None
        quantity = kinds.key_of(group[0])
        return WordOr((SOLVE,), quantity, quantity.default)

    def unit_named(name: str) -> str | None:
        component = model.component(name)
        return AS_IT_IS if name in source.arguments else None if component is None else kinds.shown_unit(component)

    def check_keys(given: Specification) -> None:
        given.require(*source.required, why=f"{source.name}() has no default for it. Give it a value.")
        if prototype and prototype.fault and not frees_some:
            raise SpecificationError(prototype.fault)

    def build(given: Specification) -> UserProblem:
        assert prototype
        return UserProblem(prototype, given, source.arguments)

    def built_in(given: Specification) -> list[str]:
        in_bounds = prototype.parameters_in_bounds if prototype else None
        if not (prototype and in_bounds):
            return list(source.arguments)
        bounding = [key for key in given.written if in_bounds & set(map(id, prototype.names.group(key)))]
        return [*source.arguments, *bounding]

    listed: dict[str, Key] = {}
    objectives = {}
    if prototype:
        listed |= {each.name: key for each in prototype.inputs if (key := key_named(each.name))}
        for name, (first, *_) in factors_in(prototype.model).items():
            listed[f"factors.{name}"] = cast(Quantity, FACTOR_KEYS[f"factors.{name}"]).but(default=first.value)
        found = (each for each in prototype.entries if each.component.ctype is Objective and each.component.active)
        objectives = {each.name: int(each.component.sense) for each in found}
    model = UserModel(
        ByName(listed | source.arguments, key_named),
        check_keys,
        check_values=lambda given: None,
        build=build,
        figures=lambda case, results, units: {},
        shown_units=ByName({}, unit_named),
        built_in=built_in,
        objectives=objectives,
        source=source,
    )
    return model


@dataclass(frozen=True)
class UserCase(Case):
    source: ModelSource = field(kw_only=True)

    @property
    def prototype(self) -> Prototype | None:
        """None while an argument that has no default is not given."""
        if not set(self.source.required) <= self.written.keys():
            return None
        given = ((name, kind) for name, kind in self.source.arguments.items() if name in self.written)
        prototype = self.source.prototype({name: kind.read(name, self.written[name]) for name, kind in given})
        return prototype.as_built if setting(self.written, IS_BUILT) else prototype

    @property
    def definition(self) -> UserModel:
        prototype = self.prototype
        own = (each for key, each in self.written.items() if not (key in self.source.arguments or is_a_condition(key)))
        frees_some = any(map(is_solve, own))
        known = prototype.definitions if prototype else {}
        if frees_some not in known:
            known[frees_some] = _definition(self.source, prototype, frees_some)
        model = known[frees_some]
        return replace(model, keys=with_condition_keys(model.keys, self.written))

    @property
    def knows_its_keys(self) -> bool:
        return self.prototype is not None

    @property
    def edition(self) -> str:
        content = self.source.code + (prototype.digest if (prototype := self.prototype) else "")
        return f"+{hashlib.sha256(content.encode(errors='replace')).hexdigest()[:8]}"

    def specification(self, leaving_out: Collection[str] = ()) -> Specification:
        model = self.definition
        own = self._to_read(model.keys, leaving_out)
        for key in own:
            if key not in model.keys:
                raise SpecificationError(self.refusal_of(key))
        return _Values(own, model.keys, model.density)

    def lacks_since(self, earlier: Case) -> int:
        """Exactly, and whatever `earlier` was."""
        if (prototype := self.prototype) is None:
            return 0
        named = ((each, written) for key, written in self.written.items() for each in prototype.names.group(key))
        return prototype.degrees_of_freedom + sum(is_input(each) - (not is_solve(written)) for each, written in named)

    def is_an_input(self, name: str) -> bool:
        prototype = self.prototype
        if not (prototype and (group := prototype.names.group(name))):
            return name in self.definition.keys
        own = (
            value for key, value in self.written.items() if any(each is group[0] for each in prototype.names.group(key))
        )
        written = next(own, None)
        return is_input(group[0]) if written is None else not is_solve(written)

    def spelled(self, name: str) -> str:
        name = name.strip()
        return OWN_PREFIX + name if name in RESERVED and name not in self.source.arguments else name

    def split_heading(self, heading: str) -> tuple[str, str]:
        """Brackets straight after a component's name hold its index."""
        match = _UNIT_AT_THE_END.fullmatch(heading.strip()[:300])
        if match and self.definition.component(match[1]) is not None:
            unit = (match[2] or match[3] or match[4] or "").strip()
            return self.spelled(match[1]), "" if unit == "-" else unit
        return super().split_heading(heading)

    def refusal_of(self, key: str) -> str:
        require_short(key)
        if (prototype := self.prototype) is None:
            lacking = ", ".join(name for name in self.source.required if name not in self.written)
            return f"{key}: {self.source.name}() has no such argument, and cannot be called without {lacking}."
        group, found = prototype.names.group(key), prototype.names.find(key)
        if len(found) > 1 and not group:
            return f"{key}: it has {len(found)} members. Name one, such as {next(iter(found))}, or all with [*]."
        if not group:
            hint = nearest_names(key, [*self.definition.keys, *(each.name for each in prototype.entries)])
            return f"{key}: the model has no variable or parameter of this name. {hint}"
        component = next((each for each in group if not _can_be_set(each, frees_some=False)), group[0])
        if component.is_expression_type():
            return f"{key}: it is an expression, and so a result. A key is a fixed variable, or a mutable parameter."
        if not component.is_variable_type():
            return f"{key}: this parameter cannot change. Give it a number, and declare it with mutable=True."
        return (
            f"{key}: it is not fixed, so it is a result. To give it a value, fix it in the model, or set a key that is "
            'fixed to "solve".'
        )

    def with_overrides(self, overrides: Mapping[str, Written]) -> Self:
        """As in a case file, what is left out is solved for."""
        changes = dict(flattened(overrides, str))
        left_out = [key for key, new in changes.items() if new in (None, "") and key not in self.source.arguments]
        case = self.with_values({key: new for key, new in changes.items() if key not in left_out})
        return case.with_values({key: SOLVE if key in case.definition.keys else None for key in left_out})

    def with_own_values(self, keys: Iterable[str]) -> Self:
        lacking = (key for key in keys if key not in self.written and key not in FACTOR_KEYS)
        return self.with_values({key: self.definition.keys[key].default for key in lacking})

    def inputs(self) -> dict[str, Written]:
        prototype, keys = self.prototype, self.definition.keys
        written = {id(each) for key in self.written for each in prototype.names.group(key)} if prototype else set()
        own = (each for each in prototype.inputs if id(each.component) not in written) if prototype else ()
        shown = {each.name: each.component for each in own if each.is_main and not is_factor(each.component)}
        arguments = {name: keys[name].default for name in self.source.arguments}
        return arguments | {name: kinds.as_written(each) for name, each in shown.items()} | self.written

    def to_toml(self) -> str:
        """It names no file, so that no TOML file ever runs code."""
        return _FILE_HEADING + tomli_w.dumps(self.written)


def case_of(given: object) -> UserCase:
    source = source_of(given)
    case = UserCase("python", {}, source.name.removesuffix(".build"), source=source)
    return case.with_values(source.settings)
