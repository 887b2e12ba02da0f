"""Case files, plants, optimisation, sweeps, calibration, fitting, reports and the `condunits` command."""

import condunits  # noqa: F401  # which says so if a user's folder hides property_packages
from property_packages.common.exports import lazy_exports
from property_packages.common.namesakes import share_names

_HOMES = {
    "optimize_case": "flowsheets.studies.optimize.search",
    "build_case": "flowsheets.case.run",
    "run_case": "flowsheets.case.run",
    "run_with_confidence": "flowsheets.studies.confidence.study",
    "sweep_case": "flowsheets.studies.sweep.study",
    "calibrate_case": "flowsheets.studies.calibrate.study",
    "as_built_case": "flowsheets.case.run",
    "compare_cases": "flowsheets.studies.compare.study",
    "operating_envelope": "flowsheets.studies.envelope.study",
    "add_coil_loop": "flowsheets.models.coil_tank.loop",
    "fit_log": "flowsheets.studies.fit.study",
    "read_solution": "flowsheets.tables.laboratory",
    "flowsheet_interface": "flowsheets.tools.processor",
    "flowsheet_runner": "flowsheets.tools.runner",
}
__all__ = list(_HOMES)
__getattr__ = lazy_exports(__name__, _HOMES)
share_names()  # with a user's folder of this name, which ours hides if it has no __init__.py
