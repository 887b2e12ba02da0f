"""`parameter_sweep` and parmest. `tests.benchmarks.their_tools` runs both under MPI."""

import pytest

from flowsheets import run_case
from tests.flowsheets.tools import studies_of_theirs as theirs

pytestmark = pytest.mark.filterwarnings("ignore::property_packages.common.errors.RangeWarning")


@pytest.mark.parametrize(
    ("processes", "back_end"), [(1, "ConcurrentFutures"), (2, "ConcurrentFutures"), (2, "MultiProcessing")]
)
def test_parameter_sweep_gives_what_runs_give(processes, back_end):
    one = run_case("sugar_typed", {"feed.flow": "1 kg/s"})["effects"][0]["area"]
    assert theirs.swept_areas(processes, back_end) == pytest.approx([one * feed for feed in theirs.FEEDS], rel=1e-6)


def test_parmest_finds_the_coefficient_of_synthetic_runs():
    _, found = theirs.estimator([theirs.Run(105), theirs.Run(115)]).theta_est()
    assert list(found.values()) == pytest.approx([theirs.TRUE_COEFFICIENT], rel=1e-4)
