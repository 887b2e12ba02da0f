"""Solving a compiled model again, for other inputs, from the nearest solutions so far."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from condunits.numerics.equations import EquationSystem, Linearization
from condunits.numerics.newton import STEP_TOLERANCE, continuation, moved, solved_nearby

_REMEMBERED = 256
_MOST_ON_A_LINE = 7
_FACTORISATIONS_KEPT = 6


class WarmStart:
    """`places` are those of the inputs in `system.x`, which must hold a solution."""

    def __init__(self, system: EquationSystem, places: Sequence[int]) -> None:
        self.system, self._places = system, np.array(places, dtype=int)
        self._inputs = np.zeros((_REMEMBERED, len(places)))
        self._solutions: dict[int, np.ndarray] = {}
        self._made_at: dict[Linearization, np.ndarray] = {}
        """Factorisations, the last used last, each with the inputs for which it was made."""
        self._count = 0
        self._lowest = self._highest = system.x[self._places]
        self.remember(system.x)

    def remember(self, x: np.ndarray) -> None:
        """Offer a solution as a start for later points."""
        slot, inputs = self._count % _REMEMBERED, x[self._places]
        self._inputs[slot], self._solutions[slot] = inputs, x
        self._lowest, self._highest = np.minimum(self._lowest, inputs), np.maximum(self._highest, inputs)
        self._count += 1
        if latest := self.system.latest:
            self._made_at[latest] = self._made_at.pop(latest, inputs)
            if len(self._made_at) > _FACTORISATIONS_KEPT:
                del self._made_at[next(iter(self._made_at))]

    def solve(self, inputs: np.ndarray) -> np.ndarray | None:
        """The solution for `inputs`; None if it is not found nearby."""
        spans = np.maximum(self._highest, inputs) - np.minimum(self._lowest, inputs) + 1e-300
        offsets = (self._inputs[: self._count] - inputs) / spans
        distances = np.sqrt(np.einsum("ij,ij->i", offsets, offsets))
        nearest = int(distances.argmin())
        if self._made_at:
            away = (np.array(list(self._made_at.values())) - inputs) / spans
            self.system.latest = list(self._made_at)[int(np.einsum("ij,ij->i", away, away).argmin())]
        guess = self.system.extended(self._predicted(nearest, offsets, distances))
        guess[self._places] = inputs
        if (x := solved_nearby(self.system, guess)) is not None:
            return x
        start = self.system.extended(self._solutions[nearest])
        x, arrived = continuation(self.system, start, self._places, inputs, 0.1)
        return x if arrived else None

    def _predicted(self, nearest: int, offsets: np.ndarray, distances: np.ndarray) -> np.ndarray:
        """Carried on along a line of solutions that leads here, as in a grid; or else the nearest one."""
        if not distances[nearest]:
            return self._solutions[nearest]
        line = _line_through((self._count - 1) % _REMEMBERED, offsets, distances)
        if len(line) < 2:  # at the start of a grid's row, the line is a column
            line = max((_line_through(slot, offsets, distances) for slot in distances.argsort()[:3]), key=len)
        if len(line) < 2 or distances[line[0]] > 3 * (distances[line[1]] - distances[line[0]]):
            return self._solutions[nearest]
        # Newton's divided differences, for as long as their terms shrink and matter.
        system, places, first = self.system, distances[line].tolist(), self._solutions[line[0]]
        differences, change, weight, last = [first[system.free]], np.zeros(len(system.free)), 1.0, np.inf
        for order in range(1, len(line)):
            earlier, differences = differences, [self._solutions[line[order]][system.free]]
            for back, difference in enumerate(earlier, 1):
                differences.append((differences[-1] - difference) / (places[order] - places[order - back]))
            weight *= -places[order - 1]
            term = weight * differences[-1] / system.sizes
            if not STEP_TOLERANCE < (size := np.abs(term).max()) < last:
                break
            change, last = change + term, size
        return moved(system, first, change)


def _line_through(slot: int, offsets: np.ndarray, distances: np.ndarray) -> list[int]:
    """The solutions that lie in the same direction as this one, the nearest first."""
    is_in_line = offsets @ offsets[slot] > (1 - 1e-10) * distances * distances[slot]
    slots = np.flatnonzero(is_in_line)
    by_distance = dict(zip(distances[slots].tolist(), slots.tolist(), strict=True))
    return [by_distance[distance] for distance in sorted(by_distance)[:_MOST_ON_A_LINE]]
