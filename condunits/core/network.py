"""The one builder of plants: units, and where each takes its liquor and its steam from."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from pyomo.environ import Block, Constraint, TransformationFactory
from pyomo.network import Arc

from condunits.core.start.parts import Junction, is_flow, is_fluid, state_variables
from condunits.core.streams import enthalpy_flow


@dataclass(frozen=True, eq=False)
class End:
    """Where a stream starts or stops: a port, and the state block behind it. `name` goes into its pipes' names."""

    name: str
    port: Any
    states: Any

    @property
    def state(self) -> Any:
        """At the first time."""
        return self.states[self.states.index_set().first()]


@dataclass(frozen=True)
class Pipe:
    """`stream` is the part of the source's that goes to this inlet."""

    source: End
    inlet: End
    stream: End


def end(unit: Any, port: str) -> End:
    name = unit.local_name.replace("[", "_").replace("]", "")
    return End(name, unit.component(port), unit.port_states()[port])


def free_name(block: Any, name: str) -> str:
    """Two units may be joined by both their liquor and their vapour."""
    return free_name(block, f"{name}_too") if hasattr(block, name) else name


class Network:
    """Say with `take` where each inlet's stream comes from, and then `lay` the pipes on `block`.

    A stream that several inlets name is split among them, in shares that are left open: each effect draws the steam
    that it condenses, while a liquor's shares are the caller's to specify. An inlet that names several mixes them.
    """

    def __init__(self, block: Any, time: Any) -> None:
        self.block, self.time = block, time
        self._sources: list[tuple[End, Sequence[End], bool]] = []
        self._lines: list[str] = []
        self.pipes: list[Pipe] = []
        """Once they are laid."""

    def add(self, name: str, unit: Any) -> Any:
        self.block.add_component(name, unit)
        return unit

    def stream(self, name: str, package: Any, port_name: str = "", enters: bool = False) -> End:
        """A stream that belongs to no unit, such as one that `enters` the plant for several of them."""
        states = self.add(name, package.build_state_block(self.time, defined_state=enters))
        port, members = states.build_port()
        self.add(port_name or f"{name}_port", port)
        for member, member_name in members:
            self.add(f"_{member_name}_{name}_ref", member)
        return End(name, port, states)

    def take(self, inlet: End, *sources: End, throttled: bool = False) -> None:
        """Vapours that mix share one pressure. Liquors, and `throttled` streams, come to the first one's."""
        self._sources.append((inlet, sources, throttled))

    def lay(self) -> None:
        takers = Counter(id(source.port) for _, sources, _ in self._sources for source in sources)
        branches: dict[int, tuple[End, list[End]]] = {}
        for inlet, sources, throttled in self._sources:
            mixed = []
            for source in sources:
                stream = source
                if takers[id(source.port)] > 1:
                    name = free_name(self.block, f"{source.name}_for_{inlet.name}")
                    stream = inlet if len(sources) == 1 else self.stream(name, inlet.state.params)
                    branches.setdefault(id(source.port), (source, []))[1].append(stream)
                elif len(sources) == 1:
                    self.join(source, inlet)
                mixed.append(stream)
                self.pipes.append(Pipe(source, inlet, stream))
            if len(sources) > 1:
                self.mix(mixed, inlet, at_one_pressure=is_fluid(inlet.state) and not throttled)
        for source, destinations in branches.values():
            self.split(source, destinations)
        TransformationFactory("network.expand_arcs").apply_to(self.block)
        for line in self._lines:
            expanded = {number: arc.expanded_block for number, arc in getattr(self.block, line).items()}
            setattr(self.block, f"{line}_expanded", expanded)

    def name_line(self, name: str, arcs: Sequence[Any]) -> None:
        """Number `arcs` from 1, like one indexed Arc, which IDAES's drawing tools could not read."""
        setattr(self.block, name, dict(enumerate(arcs, 1)))
        self._lines.append(name)

    def join(self, source: End, inlet: End, suffix: str = "") -> Any:
        """By an Arc, which is returned."""
        name = free_name(self.block, f"{source.name}_to_{inlet.name}{suffix}")
        return self.add(name, Arc(source=source.port, destination=inlet.port))

    def split(self, source: End, destinations: Sequence[End]) -> Any:
        """The destinations have the source's state, and its flow between them. Returns the block of constraints."""
        whole, parts = source.states, [each.states for each in destinations]
        split = self.add(free_name(self.block, f"{source.name}_split"), Block(concrete=True))
        split.junction = Junction([whole], parts)
        split.material_balance = Constraint(
            self.time, rule=lambda _, t: whole[t].flow_mass == sum(part[t].flow_mass for part in parts)
        )
        names = ["pressure", "enth_mass" if is_fluid(source.state) else "temperature"]
        if len(source.state.params.component_list) > 1:
            names.append("concentration")
        split.same_state = Constraint(
            self.time,
            names,
            range(len(parts)),
            rule=lambda _, t, name, k: getattr(parts[k][t], name) == getattr(whole[t], name),
        )
        return split

    def mix(self, sources: Sequence[End], destination: End, at_one_pressure: bool = False) -> Any:
        """The mixture has the first source's pressure. Returns the block of constraints."""
        whole, parts = destination.states, [each.states for each in sources]
        mixer = self.add(free_name(self.block, f"{destination.name}_mixer"), Block(concrete=True))
        mixer.junction = Junction(parts, [whole])

        def flows(state: Any) -> list[Any]:
            return list(filter(is_flow, state_variables([state])))

        mixer.material_balance = Constraint(
            self.time,
            range(len(flows(destination.state))),
            rule=lambda _, t, j: flows(whole[t])[j] == sum(flows(part[t])[j] for part in parts),
        )
        mixer.energy_balance = Constraint(
            self.time, rule=lambda _, t: enthalpy_flow(whole[t]) == enthalpy_flow(*(part[t] for part in parts))
        )
        mixer.same_pressure = Constraint(
            self.time,
            range(len(parts) if at_one_pressure else 1),
            rule=lambda _, t, k: whole[t].pressure == parts[k][t].pressure,
        )
        return mixer
