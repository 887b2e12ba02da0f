"""How a flowsheet's streams are joined: by Arcs, and by junctions that have no unit."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from pyomo.network import Arc

from condunits.core.declaration import DeclaredUnit
from condunits.core.start.parts import Junction, is_inlet, states_in, unit_around


def states_behind(port: Any) -> Any:
    """The indexed state block whose variables a port holds."""
    return next(port.iter_vars()).parent_block().parent_component()


def junctions_in(block: Any) -> Iterator[tuple[Any, Junction]]:
    """Each with the block of its balances."""
    return ((each, each.junction) for each in block.block_data_objects(active=True) if "junction" in vars(each))


def sources_of(states: Any) -> list[Any]:
    """The state blocks whose streams run straight into this one."""
    model = states.model()
    arcs = (arc for arc in model.component_data_objects(Arc) if arc.directed and len(arc.source.vars))
    by_arcs = [states_behind(arc.source) for arc in arcs if states_behind(arc.destination) is states]
    junctions = (each for _, each in junctions_in(model) if any(into is states for into in each.destinations))
    return [each for each in by_arcs if each is not states] + [each for one in junctions for each in one.sources]


def maker_of(states: Any) -> DeclaredUnit | None:
    """A unit of ours, such as an effect, whose vapour or water is in this stream. None if it all comes from outside."""
    waiting, seen = [states], {id(states)}
    while waiting:
        stream = waiting.pop()
        state, sources = next(iter(stream.values())), sources_of(stream)
        if (unit := unit_around(state)) is not None and not is_inlet(state):
            if isinstance(unit, DeclaredUnit) and not unit.only_conveys:
                return unit
            inlets = [each for each in states_in(unit) if is_inlet(each)]
            sources += [each.parent_component() for each in [e for e in inlets if e.params is state.params] or inlets]
        waiting += [each for each in sources if id(each) not in seen]
        seen.update(map(id, sources))
    return None
