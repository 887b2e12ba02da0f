"""pounce works out each row on its own, so what several rows share is compiled as an earlier stage, and done once."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np
from pounce import NlExpr

from condunits.numerics.compiler import Compiler, SparseFunction, VectorFunction

_WORTH_SHARING = 6  # operations
_WORTH_A_STAGE = 500


class StagedFunction(SparseFunction):
    """`outer` takes the vector of `size`, followed by the values of `inner`."""

    def __init__(self, inner: SparseFunction, outer: SparseFunction, size: int) -> None:
        self._inner, self._outer, self.count = inner, outer, outer.count
        # The chain rule: each slope by a shared value pairs with each of that value's own. A direct one pairs with 1.
        direct, through = np.flatnonzero(outer.columns < size), np.flatnonzero(outer.columns >= size)
        own = [np.flatnonzero(inner.rows == row) for row in range(inner.count)]
        paired = [own[column - size] for column in outer.columns[through].tolist()]
        of_inner = np.concatenate([np.zeros(0, int), *paired])
        self._of_outer = np.concatenate([direct, np.repeat(through, list(map(len, paired)))])
        self._of_inner = np.concatenate([np.full(len(direct), len(inner.rows)), of_inner])
        columns = np.concatenate([outer.columns[direct], inner.columns[of_inner]])
        entries, self._entry = np.unique(outer.rows[self._of_outer] * size + columns, return_inverse=True)
        self.rows, self.columns = np.divmod(entries, size)

    def __call__(self, x: np.ndarray) -> np.ndarray:
        return self._outer(np.concatenate([x, self._inner(x)]))

    def slopes(self, x: np.ndarray) -> np.ndarray:
        outer, inner = self._outer.slopes(np.concatenate([x, self._inner(x)])), np.append(self._inner.slopes(x), 1.0)
        return np.bincount(self._entry, outer[self._of_outer] * inner[self._of_inner], len(self.rows))


def in_stages(expressions: Sequence[Any], places: dict[int, int], size: int, stages: int) -> SparseFunction:
    """In at most so many, as a function of a vector of `size`. `places` says by id where each variable stands."""
    shared = _shared_parts(expressions) if stages > 1 else []
    compiler = Compiler(lambda variable, _: NlExpr.var(places[id(variable)]))
    for place, part in enumerate(shared, size):
        compiler.let_stand_for(part, NlExpr.var(place))
    outer = VectorFunction([compiler.translate(each) for each in expressions], size + len(shared))
    return StagedFunction(in_stages(shared, places, size, stages - 1), outer, size) if shared else outer


def _shared_parts(expressions: Sequence[Any]) -> list[Any]:
    """The largest that more than one of them holds; none, if that would save little."""
    first_met: dict[int, tuple[int, int]] = {}  # the row, and the operations that were new there
    shared: dict[int, Any] = {}
    saved = 0

    def new_operations(node: Any, row: int) -> int:
        nonlocal saved
        if (met := first_met.get(id(node))) is None:
            operations = 1
            for part in node.args:
                if type(part) is not float and hasattr(part, "args"):
                    operations += new_operations(part, row)
            first_met[id(node)] = row, operations
            return operations
        if met[0] != row and met[1] >= _WORTH_SHARING and node.is_potentially_variable():
            shared[id(node)], saved = node, saved + met[1]
        return 0

    for row, expression in enumerate(expressions):
        new_operations(expression, row)
    return list(shared.values()) if saved >= _WORTH_A_STAGE else []
