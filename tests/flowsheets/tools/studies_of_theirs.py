"""What `parameter_sweep` and parmest are given. It is a module, since their workers import it."""

from parameter_sweep import LinearSample, ParameterSweep
from pyomo.contrib.parmest import parmest
from pyomo.contrib.parmest.experiment import Experiment
from pyomo.environ import ComponentUID, Suffix

import condunits
from flowsheets import build_case, run_case

FEEDS = [4.0, 5.0, 6.0, 7.0]  # kg/s
TRUE_COEFFICIENT = 1700.0
RATING = {"product.concentration": None, "surface.area": "40 m^2", "steam.pressure": None}


def plant():
    return build_case("sugar_typed")


def feeds(m):
    return {"feed": LinearSample(m.fs.feed_flow, FEEDS[0], FEEDS[-1], len(FEEDS))}


def areas(m):
    return {"area": m.fs.effect[1].area}


def solve(m):
    return condunits.get_solver().solve(m)


def swept_areas(processes, back_end):
    sweep = ParameterSweep(optimize_function=solve, parallel_back_end=back_end, number_of_subprocesses=processes)
    table, _ = sweep.parameter_sweep(plant, feeds, build_outputs=areas, num_samples=len(FEEDS))
    return table[:, 1].tolist()


class Run(Experiment):
    """A synthetic reading of the steam's flow."""

    def __init__(self, celsius, error=0.0):
        self.changes = RATING | {"steam.temperature": f"{celsius} degC"}
        true = {"surface.heat_transfer_coefficient": f"{TRUE_COEFFICIENT} W/m^2/K"}
        self.steam_flow = run_case("caustic_typed", self.changes | true)["steam_flow"] * (1 + error)

    def get_labeled_model(self):
        m = build_case("caustic_typed", self.changes)
        effect = m.fs.effect[1]
        coefficient = effect.heat_transfer_coefficient[0]
        m.experiment_outputs, m.unknown_parameters = Suffix(direction=Suffix.LOCAL), Suffix(direction=Suffix.LOCAL)
        m.experiment_outputs[effect.steam_inlet.flow_mass[0]] = self.steam_flow
        m.unknown_parameters[coefficient] = ComponentUID(coefficient)
        return m


def estimator(runs):
    condunits.use_pounce_as_ipopt()
    return parmest.Estimator(runs, obj_function="SSE")
