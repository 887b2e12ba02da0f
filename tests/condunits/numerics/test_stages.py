"""Functions in stages, against Pyomo's own values and central differences."""

import numpy as np
import pytest
from pyomo.environ import ConcreteModel, Var, exp, value

from condunits.numerics.stages import StagedFunction, in_stages
from property_packages.algebra import polynomial


def nested_rows(x, rng):
    """Long parts that rows share, and that share parts in turn. One row is such a part itself."""
    inner = [polynomial(rng.uniform(-1, 1, 60).tolist(), x[k] * x[k + 1]) for k in range(3)]
    outer = [polynomial(rng.uniform(-1, 1, 60).tolist(), 0.1 * inner[k % 3] * x[4]) + inner[k % 2] for k in range(6)]
    rows = [x[rng.integers(5)] * outer[rng.integers(6)] + exp(0.1 * outer[rng.integers(6)]) for _ in range(12)]
    return [*rows, outer[0], x[0] - x[3]]


@pytest.mark.parametrize("stages", [1, 2, 3])
@pytest.mark.parametrize("seed", range(3))
def test_values_and_slopes_do_not_depend_on_the_stages(seed, stages):
    rng, m = np.random.default_rng(seed), ConcreteModel()
    point = rng.uniform(0.2, 0.8, 5)
    m.x = Var(range(5), initialize=dict(enumerate(point.tolist())))
    rows, variables = nested_rows(m.x, rng), list(m.x.values())
    function = in_stages(rows, {id(each): place for place, each in enumerate(variables)}, 5, stages)
    assert isinstance(function, StagedFunction) == (stages > 1)
    np.testing.assert_allclose(function(point), [value(row) for row in rows], rtol=1e-12)
    steps = 1e-6 * np.eye(5)
    central = np.array([(function(point + step) - function(point - step)) / 2e-6 for step in steps]).T
    np.testing.assert_allclose(function.jacobian(point).toarray(), central, rtol=1e-5, atol=1e-7)
