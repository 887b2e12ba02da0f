"""IDAES's visualiser and idaes-connectivity. `tests.benchmarks.their_tools` draws every bundled case."""

import json
from urllib.request import urlopen

import pytest
from idaes.core.util.model_statistics import degrees_of_freedom
from idaes.models.unit_models import Feed
from idaes_connectivity.base import Connectivity
from idaes_ui.fv.flowsheet import FlowsheetSerializer
from pyomo.environ import Constraint, Var
from pyomo.network import SequentialDecomposition

import condunits
from flowsheets import build_case
from flowsheets.case.file import load_case
from flowsheets.case.run import build_problem
from tests.condunits.core.test_among_stock_units import flowsheet, join
from tests.flowsheets.tools.drawings import drawn, largest_imbalance, pipes_of

pytestmark = pytest.mark.filterwarnings("ignore::property_packages.common.errors.RangeWarning")


@pytest.mark.parametrize(
    ("case", "changes"),
    [
        ("caustic_typed", {}),
        ("sugar_typed", {"train.arrangement": "parallel"}),
        ("caustic_plant", {}),
        ("cleaning", {}),
        ("film_coolant", {}),
        ("coil_steam", {}),
    ],
)
def test_the_drawn_pipes_balance_at_every_unit(case, changes):
    m = build_case(case, changes)
    assert largest_imbalance(drawn(m.fs)) < 1e-4


def test_a_flowsheet_case_keeps_its_feeds_and_users():
    m = build_case("cane_station")
    content = drawn(m.fs)
    expected = {("inflow[juice]", "pre"), ("inflow[exhaust]", "split[exhaust]"), ("pre", "outflow[heaters]")}
    assert expected <= set(pipes_of(content))
    assert content["unit_models"]["pre"]["image"].endswith("flash.svg")
    assert largest_imbalance(content) < 1e-4


def test_the_diagram_adds_no_variable_and_no_equation():
    problem = build_problem(load_case("cane_station"))

    def size():
        names = [[each.name for each in problem.model.component_data_objects(kind)] for kind in (Var, Constraint)]
        return names, degrees_of_freedom(problem.model)

    before = size()
    problem.add_diagram()
    assert size() == before
    assert problem.fs.pre in SequentialDecomposition().create_graph(problem.model)


def test_a_train_in_a_users_flowsheet_is_drawn_by_both_tools():
    m = flowsheet("seawater")
    m.fs.feed = Feed(property_package=m.fs.liquor)
    m.fs.train = condunits.MultiEffectConicalEvaporator(
        liquor_package=m.fs.liquor, steam_package=m.fs.steam, segments=2
    )
    join(m, brine=(m.fs.feed.outlet, m.fs.train.liquor_inlet))
    assert ("feed", "train") in pipes_of(FlowsheetSerializer(m.fs, "own").as_dict()["model"])
    assert {"feed", "train", "train.effect[3]"} <= set(Connectivity(input_model=m.fs).units)


def test_visualize_serves_a_train(tmp_path):
    m = build_case("sugar_typed")
    shown = m.fs.visualize("train", browser=False, save_dir=tmp_path, quiet=True)
    try:
        with urlopen(f"http://127.0.0.1:{shown.port}/fs?id=train", timeout=30) as answer:
            served = json.load(answer)["model"]
    finally:
        shown.server.shutdown()
    assert pipes_of(served).count(("effect[1]", "effect[2]")) == 2  # the liquor and the vapour


def test_a_trains_pipes_keep_their_released_names():
    fs = build_case("sugar_typed").fs
    assert fs.liquor_line[2].source.pressure[0] is fs.effect[2].liquor_outlet.pressure[0]
    assert fs.liquor_line_expanded[2].pressure_equality[0].active
    fs = build_case("sugar_typed", {"train.arrangement": "parallel"}).fs
    assert fs.feed_manifold.pressure[0] is fs.shared_feed[0].pressure
