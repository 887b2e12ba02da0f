"""A flowsheet's ends and junctions, in the form that IDAES's visualiser and idaes-connectivity draw.

They know only units and the Arcs between them. Our plants split and mix streams by plain constraints, and their feeds
are bare states. So nodes and Arcs are added for these, which hold no variables or equations and are deactivated.
"""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from typing import Any

from idaes.core import UnitModelBlockData, declare_process_block_class
from idaes.core.util.tables import create_stream_table_dataframe
from pyomo.environ import TransformationFactory
from pyomo.network import Arc, Port

from condunits.core.network import free_name
from condunits.core.pipework import junctions_in, states_behind
from condunits.core.start.parts import is_inlet
from condunits.core.unit import show_as

DiagramNode: Any  # made by the decorator below


@declare_process_block_class("DiagramNode")
class DiagramNodeData(UnitModelBlockData):
    """Its ports are other views of streams that the flowsheet has."""

    def show(self, name: str, port: Any) -> Any:
        self.add_component(name, view := Port(extends=port))
        return view

    def initialize(self, *args: Any, **kwargs: Any) -> None:
        """It has nothing to start."""

    def _get_stream_table_contents(self, time_point: float = 0) -> Any:
        ports = {port.local_name: port for port in self.component_objects(Port)}
        return create_stream_table_dataframe(ports, time_point=time_point)


def add_diagram(flowsheet: Any, stream_names: Mapping[int, str]) -> None:
    """`stream_names` are for what enters and leaves, by the id of a state of each at any time."""
    _Diagram(flowsheet, stream_names).draw()


class _Diagram:
    """Its dictionaries are by the ids of state blocks."""

    def __init__(self, flowsheet: Any, stream_names: Mapping[int, str]) -> None:
        self.flowsheet, self._names = flowsheet, stream_names
        self._ends: set[int] = set()
        self._ports: dict[int, Any] = {}
        self._givers: dict[int, Any] = {}
        self._takers: dict[int, Any] = {}
        for port in flowsheet.component_objects(Port, descend_into=False):
            self._ports[id(states_behind(port))] = port
        for unit in flowsheet.block_data_objects(active=True):
            if isinstance(unit, UnitModelBlockData) and unit.parent_block() is flowsheet:
                if next(unit.component_objects(Port, descend_into=False), None) is None:  # as on a coil's loop
                    for inner in list(unit.component_objects(Port)):
                        unit.add_component(inner.local_name, Port(extends=inner))
                for port in unit.component_objects(Port, descend_into=False):
                    states = states_behind(port)
                    self._ports[id(states)] = port
                    (self._takers if is_inlet(next(iter(states.values()))) else self._givers)[id(states)] = port

    def draw(self) -> None:
        self._add_junctions()
        arcs = list(self.flowsheet.component_objects(Arc, descend_into=False))
        piped_from, piped_to = ({id(states_behind(arc.ports[end])) for arc in arcs} for end in (0, 1))
        entering = [each for each in self._ports if each not in self._givers and each not in piped_to]
        leaving = [each for each in self._ports if each not in self._takers and each not in piped_from]
        self._givers |= self._add_ends("inflow", "feed", "outlet", entering)
        self._takers |= self._add_ends("outflow", "product", "inlet", leaving)
        for arc in arcs:
            source, destination = (id(states_behind(port)) for port in arc.ports)
            arc.set_value({"source": self._givers[source], "destination": self._takers[destination]})
        joined = [each for each in self._ports if each in self._givers and each in self._takers]
        drawn = [self._add_arc(self._givers[each], self._takers[each]) for each in joined]
        # Pyomo's graph of a model wants every Arc expanded. Both ends of these are the same variables.
        TransformationFactory("network.expand_arcs").apply_to(self.flowsheet)
        for arc in drawn:
            arc.expanded_block.clear()

    def _add_junctions(self) -> None:
        found = [
            (block, each) for block, each in junctions_in(self.flowsheet) if block.parent_block() is self.flowsheet
        ]
        for kind, icon, is_split in (("split", "separator", True), ("mix", "mixer", False)):
            alike = [(block, each) for block, each in found if (len(each.sources) == 1) == is_split]
            names = [re.sub(r"_(split|mixer)(?=(_too)*$)", "", block.local_name) for block, _ in alike]
            for node, (_, junction) in zip(self._add_nodes(kind, icon, names), alike, strict=True):
                for number, states in enumerate(junction.sources, 1):
                    self._takers[id(states)] = node.show(f"inlet_{number}", self._ports[id(states)])
                for number, states in enumerate(junction.destinations, 1):
                    self._givers[id(states)] = node.show(f"outlet_{number}", self._ports[id(states)])

    def _add_ends(self, kind: str, icon: str, port_name: str, streams: Sequence[int]) -> dict[int, Any]:
        nodes = self._add_nodes(kind, icon, [self._name_of(stream) for stream in streams])
        self._ends.update(map(id, nodes))
        return {each: node.show(port_name, self._ports[each]) for each, node in zip(streams, nodes, strict=True)}

    def _name_of(self, stream: int) -> str:
        port = self._ports[stream]
        owner = port.parent_block()
        states = states_behind(port)
        own = states.local_name if owner is self.flowsheet else f"{_label(owner)} {port.local_name}"
        return next((self._names[id(state)] for state in states.values() if id(state) in self._names), own)

    def _add_nodes(self, kind: str, icon: str, names: Sequence[str]) -> list[Any]:
        if not names:
            return []
        distinct = [
            f"{name} {names[:place].count(name) + 1}" if names.count(name) > 1 else name
            for place, name in enumerate(names)
        ]
        self.flowsheet.add_component(free_name(self.flowsheet, kind), nodes := DiagramNode(distinct))  # noqa: F821
        show_as(nodes, icon)
        nodes.deactivate()
        return [nodes[name] for name in distinct]

    def _add_arc(self, source: Any, destination: Any) -> Any:
        """One at an end of the plant is named after its stream."""
        units = source.parent_block(), destination.parent_block()
        ends = [f"{unit.index()} stream" for unit in units if id(unit) in self._ends]
        name = re.sub(r"\W+", "_", ends[0] if ends else " to ".join(map(_label, units)))
        self.flowsheet.add_component(
            free_name(self.flowsheet, name), arc := Arc(source=source, destination=destination)
        )
        return arc


def _label(unit: Any) -> str:
    name, index = unit.parent_component().local_name, unit.index()
    return str(name) if index is None else f"{name} {index}"
