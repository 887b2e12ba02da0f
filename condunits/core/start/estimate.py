"""Starting values for a whole square flowsheet.

The equations fall into groups, each of which needs only those before it. A unit that is alone in its group makes its
own estimate. Units that depend on each other are sketched one by one, on pressures spread along the vapour's path, and
then solved together, with a shortcut in place of each falling film.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

import numpy as np
from idaes.core import StateBlockData
from pyomo.environ import Var

from condunits.core.declaration import DeclaredUnit, PressureStep, Shortcut
from condunits.core.pipework import junctions_in
from condunits.core.start.levels import saturation_levels
from condunits.core.start.parts import (
    estimate_state,
    holding,
    is_flow,
    is_fluid,
    is_inlet,
    starter_around,
    starters_in,
    state_variables,
    states_in,
)
from condunits.core.start.stock_units import StockUnit
from condunits.numerics.equations import EquationSystem
from condunits.numerics.newton import solve_square
from condunits.numerics.structure import Ties, holdable, incidence, is_well_posed, matched_columns, stages
from property_packages.common.errors import InfeasibleError
from property_packages.common.quantities import start_at

_SKETCHES = 2
_UNKNOWN_STREAM = 0.15  # of the largest that is known
_COLLAPSED = 0.02  # of the flow that was guessed
_MOST_REFINEMENTS, _MOST_FAILURES = 12, 3
_SETTLED, _CALM_ROUNDS = 0.01, 2


@dataclass(frozen=True)
class Guess:
    """How units that depend on each other are sketched."""

    flows: float = 1.0
    """A multiple of the usual guess for a stream that is not known."""
    evaporated: float = 0.4
    """The share of the feed, in all effects."""
    stretch: float = 1.0
    """Of each unit's typical difference in temperature."""
    keeps_flows: bool = False
    """Whether a stream keeps its guess, where a unit would leave it next to nothing."""


# The first will do, but for stock units and an unknown feed. The others are for a start that insists.
_GUESSES = (Guess(), Guess(5.0, 0.8), Guess(200.0, 0.2), Guess(0.2, 0.6))
FURTHER_GUESSES = (
    Guess(keeps_flows=True),
    Guess(1.0, 0.8, stretch=2.0, keeps_flows=True),
    Guess(5.0, 0.6, stretch=4.0, keeps_flows=True),
    Guess(30.0, 0.15, stretch=0.4, keeps_flows=True),
)


class NotConvergedError(InfeasibleError):
    """The equations were not solved, and nothing is known yet of why."""

    def __init__(self) -> None:
        super().__init__("No solution was found.", is_proven=False)


def estimate_flowsheet(block: Any) -> None:
    """Give every free variable of a square block a starting value."""
    system = EquationSystem(block)
    if is_well_posed(system):
        FlowsheetEstimate(block, system).run()


def _is_specified(state: Any) -> bool:
    """Not a liquor on its way between units, whose concentration only repeats one further up."""
    return is_inlet(state) or is_fluid(state) or getattr(state.component("concentration"), "fixed", False)


class Member:
    """One unit, with its rows and columns in the flowsheet's system."""

    def __init__(self, unit: Any, rows: list[int], sheet: FlowsheetEstimate) -> None:
        self.rows, self.states = rows, states_in(unit)
        self.unit = (
            unit if isinstance(unit, DeclaredUnit) else StockUnit(unit, [sheet.system.constraints[row] for row in rows])
        )
        self.shortcut: Shortcut | None = unit.shortcut() if isinstance(unit, DeclaredUnit) else None
        self.matrix = sheet.matrix[rows]
        self.inlets = sheet.columns(self.unit.inlet_variables())
        outlets = [state for state in self.states if not is_inlet(state)]
        self.outlets = sheet.columns(state_variables(outlets))
        self.outlet_pressures = sheet.columns([state.pressure for state in outlets])
        self.columns = np.unique(self.matrix.indices).tolist()


class FlowsheetEstimate:
    """`run` may be called again after a fixed value has changed."""

    def __init__(self, block: Any, system: EquationSystem) -> None:
        self.system, self.matrix, self.ties = system, incidence(system), Ties(system)
        self._column_of = {id(system.variables[column]): column for column in system.free.tolist()}
        self._solves_for = matched_columns(self.matrix)
        self._states = states_in(block)
        self._junctions = [junction for _, junction in junctions_in(block)]
        self._homes = [constraint.parent_block() for constraint in system.constraints]
        rows_of, units = defaultdict(list), {id(home): starter_around(home, block) for home in self._homes}
        for row, home in enumerate(self._homes):
            rows_of[id(units[id(home)])].append(row)
        self._members = [Member(unit, rows_of[id(unit)], self) for unit in starters_in(block) if rows_of[id(unit)]]
        # Ties and the states' own equations carry values through a unit in either direction, so no unit owns them.
        self._owners = np.full(len(self._homes), -1)
        for number, member in enumerate(self._members):
            self._owners[[row for row in member.rows if not isinstance(self._homes[row], StateBlockData)]] = number
        self._owners[[*self.ties.rows, *self.ties.anchors]] = -1
        self._stages = list(stages(self.matrix, self._owners))
        self._parts: dict[tuple[int, ...], EquationSystem] = {}

    @property
    def sketches(self) -> bool:
        """Whether any units depend on each other, so that a `Guess` matters."""
        groups = (
            ([self._members[each] for each in np.unique(self._owners[rows]) if each >= 0], rows)
            for rows in self._stages
        )
        return any(len(members) > 1 or not self._stands_alone(members[0], rows) for members, rows in groups if members)

    def columns(self, variables: Sequence[Any]) -> list[int]:
        """Of those that are free."""
        return [self._column_of[id(variable)] for variable in variables if id(variable) in self._column_of]

    def _variables(self, columns: Sequence[int]) -> list[Any]:
        return [self.system.variables[column] for column in columns]

    def run(self, guess: Guess | None = None) -> None:
        """Raises InfeasibleError if a unit rules its duty out, or if a group is not solved."""
        self.system.read()
        self.ties.measure()
        self._known: set[int] = set()
        self._chosen = guess
        for state in self._states:
            estimate_state(state)
        loose: list[np.ndarray] = []
        for rows in self._stages:
            members = [self._members[number] for number in np.unique(self._owners[rows]) if number >= 0]
            if not members:
                loose.append(rows)
                continue
            self._settle(loose)
            loose = []
            if len(members) == 1 and self._stands_alone(members[0], rows):
                self._estimate_unit(members[0], writers={})
            else:
                self._solve_together(members, rows)
            self._known.update(self._solves_for[rows].tolist())
        self._settle(loose)

    def _stands_alone(self, member: Member, rows: np.ndarray) -> bool:
        return member.shortcut is None and np.isin(rows, [*member.rows, *self.ties.rows]).all().item()

    def _spread(self, column: int) -> None:
        """Pass a value to every unknown that is tied to it."""
        number = self.system.variables[column].value
        for other, offset in self.ties.tied_to(column).items() if number is not None else ():
            if other not in self._known:
                start_at(self.system.variables[other], number + offset)

    def _part(self, rows: Sequence[int], stand_ins: Sequence[Any] = ()) -> EquationSystem:
        if tuple(rows) not in self._parts:
            self._parts[tuple(rows)] = EquationSystem([self.system.constraints[row] for row in rows], stand_ins)
        return self._parts[tuple(rows)]

    def _settle(self, groups: Sequence[np.ndarray]) -> None:
        """Solve equations that belong to no unit."""
        if not groups:
            return
        rows, solved = np.concatenate(groups).tolist(), set(self._known)
        for row in rows:
            if isinstance(self._homes[row], StateBlockData):
                self._estimate_rest_of(self._homes[row], solved)
            for column in self.matrix.indices[self.matrix.indptr[row] : self.matrix.indptr[row + 1]].tolist():
                if column in self._known:
                    self._spread(column)
            self._known.add(int(self._solves_for[row]))
        part = self._part(rows)
        part.read(self._variables(self._solves_for[rows].tolist()))
        solve_square(part)  # the whole flowsheet's solve has the last word
        part.write()
        for column in self._solves_for[rows].tolist():
            self._spread(column)

    def _estimate_rest_of(self, state: Any, solved: set[int]) -> None:
        """A state's estimate starts from its pressure, and would undo a saturation temperature that was solved for."""
        columns = self.columns(list(state.component_data_objects(Var)))
        kept = [(each, each.value) for each in self._variables([column for column in columns if column in solved])]
        estimate_state(state)
        for variable, number in kept:
            variable.set_value(number, skip_validation=True)

    def _estimate_unit(self, member: Member, writers: dict[int, Member], frees_flows: bool = False) -> list[int]:
        """Hold the surest of its variables until it is square, and estimate the rest. Returns those at its ports."""
        at_ports = [*member.inlets, *member.outlet_pressures, *member.outlets]
        known = [column for column in (*at_ports, *member.columns) if column in self._known]
        from_others = [column for column in at_ports if writers.get(self.ties.leader(column), member) is not member]
        settings = [column for column in member.columns if not self._is_in_a_state(column)]
        guessed = [*member.inlets, *member.outlet_pressures, *settings, *member.columns]
        unsure = [*from_others, *guessed]
        if frees_flows:
            unsure.sort(key=lambda column: is_flow(self.system.variables[column]))
        held = holdable(member.matrix, [*known, *unsure])
        with holding(self._variables(held)):
            member.unit.estimate()
        return [column for column in at_ports if column not in held]

    def _is_in_a_state(self, column: int) -> bool:
        return isinstance(self.system.variables[column].parent_block(), StateBlockData)

    # Units that depend on each other

    def _solve_together(self, members: list[Member], rows: np.ndarray) -> None:
        has_stock_units = any(isinstance(member.unit, StockUnit) for member in members)
        before = [variable.value for variable in self.system.variables]
        errors: list[Exception] = []
        needs_more_guesses = has_stock_units or self._is_feed_unknown()
        for guess in [self._chosen] if self._chosen else _GUESSES if needs_more_guesses else _GUESSES[:1]:
            for variable, number in zip(self.system.variables, before, strict=True) if errors else ():
                variable.set_value(number, skip_validation=True)
            try:
                return self._solve_from_a_sketch(members, rows, guess)
            except InfeasibleError as error:
                errors.append(error)
        raise errors[0]

    def _has_known_flow(self, state: Any) -> bool:
        flows = filter(is_flow, state_variables([state]))
        return all(each.fixed or self._column_of.get(id(each)) in self._known for each in flows)

    def _is_feed_unknown(self) -> bool:
        liquors = [state for state in self._states if not is_fluid(state)]
        return bool(liquors) and not any(map(self._has_known_flow, liquors))

    def _solve_from_a_sketch(self, members: list[Member], rows: np.ndarray, guess: Guess) -> None:
        shortcuts = [member.shortcut for member in members if member.shortcut]
        self._start_flows(rows, shortcuts, guess.flows)
        self._sketch(members, guess.evaporated / max(len(shortcuts), 1), guess)
        hidden = self.columns([variable for shortcut in shortcuts for variable in shortcut.hidden])
        kept = rows[self.matrix[rows][:, hidden].getnnz(axis=1) == 0]
        stand_ins = [equation for shortcut in shortcuts for equation in shortcut.stand_ins]
        part = self._part(kept.tolist(), stand_ins)
        unknowns = self._variables(self._solves_for[rows].tolist())
        part.read(unknowns)
        places = {id(variable): place for place, variable in enumerate(part.variables)}
        coefficients = [places[id(each)] for shortcut in shortcuts for each in shortcut.coefficients]
        held = {id(part.variables[place]) for place in holdable(incidence(part), [*coefficients, *part.free[::-1]])}
        unknowns = [variable for variable in unknowns if id(variable) not in held]
        homes = {id(home): home for home in (variable.parent_block() for variable in part.variables)}
        states = [home for home in homes.values() if isinstance(home, StateBlockData) and _is_specified(home)]
        with holding(each for each in part.variables if self._column_of.get(id(each)) in self._known):
            obstacle = next(filter(None, (shortcut.obstacle(states) for shortcut in shortcuts)), None)
        self._solve_round_undefined_sizes(kept, stand_ins, unknowns)
        failures, calm_rounds = 0, [0] * len(shortcuts)
        for _ in range(_MOST_REFINEMENTS):
            part.read(unknowns)
            solved = not part.degrees_of_freedom and solve_square(part)
            part.write()
            failures += not solved
            # In a long train, one effect may take many rounds after the others have settled.
            resting = [each for each, rounds in zip(shortcuts, calm_rounds, strict=True) if rounds >= _CALM_ROUNDS]
            for place, shortcut in enumerate(shortcuts):
                if shortcut not in resting:
                    calm_rounds[place] = calm_rounds[place] + 1 if shortcut.refine() < _SETTLED else 0
            if all(calm_rounds) or failures == _MOST_FAILURES:
                break
        for shortcut in resting:
            shortcut.refine()
        # From too small a guess of the feed, Newton's method falls to the root at which nothing flows.
        if not solved or (self._is_feed_unknown() and any(shortcut.has_no_feed() for shortcut in shortcuts)):
            raise InfeasibleError(obstacle) if obstacle else NotConvergedError()
        for shortcut in shortcuts:
            shortcut.finish()

    def _solve_round_undefined_sizes(self, rows: np.ndarray, stand_ins: Sequence[Any], unknowns: list[Any]) -> None:
        """A heater's area has no value while its steam is sketched too cold. Nothing depends on it, so it can wait."""
        part = self._part(rows.tolist(), stand_ins)
        part.read(unknowns)
        undefined = rows[~np.isfinite(part.residuals(part.x))[: len(rows)]]
        waiting = undefined[self.matrix[rows][:, self._solves_for[undefined]].getnnz(axis=0) == 1]
        if len(waiting):
            sizes = {id(each) for each in self._variables(self._solves_for[waiting].tolist())}
            rest = self._part([row for row in rows.tolist() if row not in waiting], stand_ins)
            rest.read([each for each in unknowns if id(each) not in sizes])
            if not rest.degrees_of_freedom and solve_square(rest):
                rest.write()

    def _sketch(self, members: list[Member], share: float, guess: Guess) -> None:
        """Rough values that agree within each unit. `writers` says which unit last gave each tie a value."""
        writers: dict[int, Member] = {}
        streams = self._streams_guessed() if guess.keeps_flows else []
        for _ in range(_SKETCHES):
            self._start_pressures(members, writers, guess.stretch)
            waiting = list(members)
            while waiting:
                member = min(waiting, key=lambda each: self._blind_inlets(each, writers))
                waiting.remove(member)
                self._pass_junctions()
                if member.shortcut is None:
                    results = self._sketch_unit(member, writers)
                else:
                    with holding(self._variables([each for each in member.columns if each in self._known])):
                        member.shortcut.sketch(share)
                    results = [column for column in member.outlets if column not in member.outlet_pressures]
                self._revive(streams)
                for column in results:
                    self._spread(column)
                    writers[self.ties.leader(column)] = member

    def _streams_guessed(self) -> list[list[tuple[Any, float]]]:
        """Each stream's flows that are not known, with their values."""
        streams = (self.columns(list(filter(is_flow, state_variables([state])))) for state in self._states)
        unknown = (self._variables([column for column in each if column not in self._known]) for each in streams)
        return [[(variable, variable.value) for variable in each] for each in unknown]

    def _revive(self, streams: list[list[tuple[Any, float]]]) -> None:
        for stream in streams:
            if not sum(variable.value for variable, _ in stream) >= _COLLAPSED * sum(guess for _, guess in stream):
                for variable, guess in stream:
                    start_at(variable, guess)

    def _sketch_unit(self, member: Member, writers: dict[int, Member]) -> list[int]:
        """Its inlets are only guesses. If it refuses them, its own specification may be what settles the flow."""
        for frees_flows in (False, True):
            with suppress(InfeasibleError, ArithmeticError, ValueError):
                return self._estimate_unit(member, writers, frees_flows)
        return []

    def _pass_junctions(self) -> None:
        for variable, number in (pair for junction in self._junctions for pair in junction.rough_values()):
            for column in self.columns([variable]):
                if column not in self._known:
                    start_at(variable, number)
                    self._spread(column)

    def _blind_inlets(self, member: Member, writers: dict[int, Member]) -> int:
        return sum(each not in self._known and self.ties.leader(each) not in writers for each in member.inlets)

    def _start_flows(self, rows: np.ndarray, shortcuts: list[Shortcut], factor: float) -> None:
        """Until a unit says otherwise, a stream is a part of the largest that is known, or that surfaces suggest."""
        unknown = {id(variable) for variable in self._variables(self._solves_for[rows].tolist())}
        streams = [list(filter(is_flow, state_variables([state]))) for state in self._states]
        known = [
            (state, sum(each.value for each in stream))
            for state, stream in zip(self._states, streams, strict=True)
            if self._has_known_flow(state)
        ]
        largest = max((flow for _, flow in known), default=0.0)
        if all(is_fluid(state) for state, _ in known):  # no liquor's flow is known
            largest = max(largest, sum(each.rough_evaporation() for each in shortcuts) / _UNKNOWN_STREAM * 2)
        for stream in streams:
            total = sum(each.value or 0.0 for each in stream)
            for each in (each for each in stream if id(each) in unknown):
                share = each.value / total if total > 0 and each.value else 1 / len(stream)
                start_at(each, share * factor * _UNKNOWN_STREAM * (largest or 1.0))

    def _start_pressures(self, members: list[Member], writers: dict[int, Member], stretch: float) -> None:
        def level_of(state: Any) -> int:
            return next(map(self.ties.leader, self.columns([state.pressure])), id(state))

        states = [state for member in members for state in member.states if is_fluid(state)]
        known = {level_of(s) for s in states if s.pressure.fixed or self.columns([s.pressure])[0] in self._known}
        steps = [step for member in members for step in member.unit.pressure_steps()]
        firm = [*self._tied_saturations(states), *(step for step in steps if step.is_firm)]
        steps = [step for step in steps if not step.is_firm]
        for state, saturation in saturation_levels(steps, firm, level_of, known | set(writers), stretch):
            start_at(state.pressure, state.params.fluid.saturation_pressure(saturation))
            self._spread(self.columns([state.pressure])[0])

    def _tied_saturations(self, states: list[Any]) -> list[PressureStep]:
        """Where a line's loss ties two saturation temperatures."""
        built = [state for state in states if state.component("temperature_sat") is not None]
        state_at = {column: state for state in built for column in self.columns([state.temperature_sat])}
        return [
            PressureStep(state_at[other], state, offset)
            for column, state in state_at.items()
            for other, offset in self.ties.tied_to(column).items()
            if other in state_at and other > column
        ]
