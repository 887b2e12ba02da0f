"""The tools of IDAES and WaterTAP on every bundled case: `python -m tests.benchmarks.their_tools [NAME ...]`

Under `mpiexec -n 2 python -m tests.benchmarks.their_tools --mpi`, it runs `parameter_sweep` and parmest's bootstrap
instead. That needs `pip install mpi4py mpich`.
"""

import logging
import sys
import warnings

import numpy as np
from idaes.core.util.model_statistics import degrees_of_freedom
from idaes_connectivity.base import Mermaid

from condunits import RangeWarning
from flowsheets import build_case, flowsheet_interface, flowsheet_runner, run_case
from flowsheets.case.file import example_names
from tests.flowsheets.tools import studies_of_theirs as theirs
from tests.flowsheets.tools.drawings import drawn, largest_imbalance


def is_drawn(name):
    m = build_case(name)
    assert largest_imbalance(drawn(m.fs)) < 1e-3


def is_processed(name):
    interface = flowsheet_interface(name)
    interface.build(build_options=interface.fs_exp.build_options)
    before = interface.dict()
    interface.load(before)
    interface.solve()
    after = interface.dict()
    numbers = ([each["value"] for each in data["exports"].values()] for data in (before, after))
    np.testing.assert_allclose(*numbers, rtol=1e-5, atol=1e-5)
    assert after["dof"] == 0


def is_run(name):
    runner = flowsheet_runner(name)
    runner.run_steps(last="solve_initial")
    assert degrees_of_freedom(runner.model) == 0
    assert runner["case_results"]["status"] == "solved"


def on_every_case(names):
    Mermaid._start_image_server = lambda *_: False  # which the runner would leave running
    for check in (is_drawn, is_processed, is_run):
        passed = 0
        for name in names:
            try:
                check(name)
                passed += 1
            except Exception as error:
                print(f"{check.__name__}, {name}: {error!r}"[:600], flush=True)
        print(f"{check.__name__}: {passed} of {len(names)}", flush=True)


def under_mpi():
    from mpi4py import MPI

    areas = theirs.swept_areas(1, "MPI")
    runs = [theirs.Run(celsius, error) for celsius, error in ((100, 0.01), (105, -0.01), (110, 0.005), (115, -0.005))]
    drawn_again = theirs.estimator(runs).theta_est_bootstrap(6, seed=1).iloc[:, 0]
    if MPI.COMM_WORLD.rank == 0:
        one = run_case("sugar_typed", {"feed.flow": "1 kg/s"})["effects"][0]["area"]
        np.testing.assert_allclose(areas, np.multiply(theirs.FEEDS, one), rtol=1e-6)
        np.testing.assert_allclose(drawn_again, theirs.TRUE_COEFFICIENT, rtol=0.03)
        print(f"On {MPI.COMM_WORLD.size} processes the sweep agrees with runs, and {len(drawn_again)} resamples give")
        print(f"{drawn_again.min():.0f} to {drawn_again.max():.0f} W/(m² K) for {theirs.TRUE_COEFFICIENT:.0f}.")


if __name__ == "__main__":
    warnings.simplefilter("ignore", RangeWarning)
    logging.disable(logging.WARNING)
    under_mpi() if "--mpi" in sys.argv else on_every_case(sys.argv[1:] or example_names())
