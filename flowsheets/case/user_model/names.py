"""The names of a model's components: as Pyomo prints them, through ports, and without the only time."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from idaes.core import FlowsheetBlockData, PhysicalParameterBlock, StateBlockData, UnitModelBlockData
from idaes.core.base.costing_base import FlowsheetCostingBlockData, UnitModelCostingBlockData
from pyomo.core.base.block import BlockData
from pyomo.core.base.component import Component
from pyomo.dae import DerivativeVar
from pyomo.environ import Block, Expression, Objective, Param, Var
from pyomo.network.port import Port, PortData

OWN_PREFIX = "model."
EVERY = "*"
RESERVED = frozenset(
    {"status", "model", "format", "warnings", "streams", "reason", "point", "sweep_id", "message"}
    | {"objective", "starts", "decisions", "candidates", "trade_off", "confidence", "margin"}
)
"""What studies call their own findings. A component with such a name goes by `model.<name>`."""
_STEP = re.compile(r"""\s*(?:'([^']+)'|([^.\[\]']+?))\s*(?:\[([^\]]*)\])?\s*(?:\.|$)""")
_NUMBERS = (Var, DerivativeVar, Expression, Objective, Param)


@dataclass(frozen=True, eq=False)
class Entry:
    """One number of the model. A `main` one belongs to the flowsheet or to a unit, and not to their inner parts."""

    name: str
    component: Any
    is_main: bool
    is_of_a_port: bool = False


def is_input(component: Any) -> bool:
    """Whether it is a fixed variable, or a mutable parameter."""
    return component.is_parameter_type() or (component.is_variable_type() and component.fixed)


class Names:
    def __init__(self, model: Any) -> None:
        self.model = model
        flowsheets = (block for block in model.block_data_objects() if isinstance(block, FlowsheetBlockData))
        self._only_times = {each.time.first() for each in flowsheets if len(each.time) == 1}

    def _timeless(self, index: Any) -> tuple[Any, ...]:
        parts = () if index is None else index if isinstance(index, tuple) else (index,)
        is_time = bool(parts) and isinstance(parts[0], float) and parts[0] in self._only_times
        return parts[1:] if is_time else parts

    def _members(self, name: str, component: Any) -> Iterator[tuple[str, Any]]:
        for index, member in component.items() if component.is_indexed() else [(None, component)]:
            parts = self._timeless(index)
            yield f"{name}[{','.join(map(str, parts))}]" if parts else name, member

    def entries(self, block: Any = None, prefix: str = "", is_main: bool = True) -> Iterator[Entry]:
        """Every number in a block, but for the constants of its property packages."""
        block = self.model if block is None else block
        is_a_unit = isinstance(block, UnitModelBlockData)
        for component in block.component_objects(descend_into=False):
            word = component.getname(fully_qualified=False)
            if word.startswith("_") or isinstance(component, PhysicalParameterBlock):
                continue
            name = prefix + word if prefix or word not in RESERVED else OWN_PREFIX + word
            if component.ctype in _NUMBERS and getattr(component, "mutable", True):
                is_a_breakdown = isinstance(block, FlowsheetCostingBlockData) and not component.index_set().isfinite()
                is_short = not (is_a_unit or is_a_breakdown) or len(component) == 1
                yield from (Entry(*each, is_main and is_short) for each in self._members(name, component))
            elif component.ctype is Port:
                yield from (each for port in self._members(name, component) for each in self._of_port(*port, is_main))
            elif isinstance(component, Block):
                for title, part in self._members(name, component):
                    is_outer = isinstance(part, UnitModelBlockData | UnitModelCostingBlockData) or not is_a_unit
                    if part.active:
                        shown = is_main and is_outer and not isinstance(part, StateBlockData)
                        yield from self.entries(part, f"{title}.", shown)

    def _of_port(self, name: str, port: Any, is_main: bool) -> Iterator[Entry]:
        for word, member in port.vars.items():
            if hasattr(member, "parent_component"):
                yield from (Entry(*each, is_main, True) for each in self._members(f"{name}.{word}", member))

    def find(self, name: str, within: Any = None) -> dict[str, Any]:
        """What `name` stands for, by full names: all members where an index is left out, and none if it is unknown."""
        steps = list(_STEP.finditer(name))
        if "".join(step[0] for step in steps) != name or not steps:
            return {}
        if len(steps) > 1 and steps[0][2] in ("m", "model") and not _part_of(self.model, steps[0][2]):
            steps = steps[1:]
        found = {"": self.model if within is None else within}
        for step in steps:
            word, wanted = step[1] or step[2], None if step[3] is None else step[3].split(",")
            parts = ((f"{title}.{word}".lstrip("."), _part_of(owner, word)) for title, owner in found.items())
            found = {
                title: member
                for start, part in parts
                for component in part
                for title, member in self._chosen(start, component, wanted)
            }
        return found

    def _chosen(self, name: str, component: Any, wanted: Sequence[str] | None) -> Iterator[tuple[str, Any]]:
        indices = component.keys() if component.is_indexed() else [None]
        for index, (title, member) in zip(indices, self._members(name, component), strict=True):
            whole = index if isinstance(index, tuple) else (index,)
            if wanted is None or _is_index(wanted, whole) or _is_index(wanted, self._timeless(index)):
                yield title, member

    def numbers(self, name: str) -> dict[str, Any]:
        """As `find`, with the main results of a block or a port in its place. A single one keeps the name given."""
        numbers: dict[str, Any] = {}
        for title, found in self.find(name).items():
            if isinstance(found, BlockData):
                numbers |= {each.name: each.component for each in self.entries(found, f"{title}.") if each.is_main}
            elif isinstance(found, PortData):
                numbers |= {each.name: each.component for each in self._of_port(title, found, True)}
            elif getattr(found, "ctype", None) in _NUMBERS:
                numbers[title] = found
        return {name: numbers.popitem()[1]} if len(numbers) == 1 else numbers

    def number(self, name: str, within: Any = None) -> Any:
        """The one variable, parameter or expression of this name; None if there is none, or several."""
        return next(iter(self.group(name, within)), None) if EVERY not in name else None

    def group(self, key: str, within: Any = None) -> list[Any]:
        """The components that a key sets: one, or all that a `*` in place of an index stands for."""
        found = list(self.find(key, within).values())
        are_numbers = all(getattr(each, "ctype", None) in _NUMBERS for each in found)
        return found if are_numbers and (len(found) == 1 or EVERY in key) else []


def _part_of(owner: Any, word: str) -> list[Any]:
    """The component that is meant, as a list of one or of none. Letter case counts only where it must."""
    if isinstance(owner, PortData):
        parts = dict(owner.vars)
    elif isinstance(owner, BlockData):
        parts = {each.local_name: each for each in owner.component_objects(descend_into=False)}
    else:
        return []
    if word in parts:
        return [parts[word]]
    if len(alike := [part for name, part in parts.items() if name.lower() == word.lower()]) == 1:
        return alike
    try:
        built = getattr(owner, word.lstrip("_"))  # a state builds some of its properties when they are asked for
    except Exception:  # and has several kinds of error for those that it lacks
        return []
    return [built] if isinstance(built, Component) else []


def _is_index(wanted: Sequence[str], index: Sequence[Any]) -> bool:
    return len(wanted) == len(index) and all(map(_is_written_as, index, wanted))


def _is_written_as(part: Any, text: str) -> bool:
    text = text.strip().strip("'\"")
    try:
        return text in (str(part), EVERY) or (isinstance(part, int | float) and float(text) == part)
    except ValueError:
        return False
