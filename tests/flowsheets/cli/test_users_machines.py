"""A console with few symbols, a broken cache, and a project whose own folders have the names of our packages."""

import ast
import io
import json
import os
import subprocess
import sys
from pathlib import Path

import pytest

import condunits
from flowsheets.cli.console import spell_out_missing_symbols
from flowsheets.cli.main import main

ROOT = Path(condunits.__file__).parent.parent
PLANT = """
from pyomo.environ import ConcreteModel, Constraint, Var

from flowsheets import run_case
from flowsheets.mine import double
from property_packages.mine import OFFSET
{more}

def build():
    m = ConcreteModel()
    m.x, m.y = Var(initialize=1), Var(initialize=1)
    m.x.fix()
    m.law = Constraint(expr=m.y == double(m.x) + OFFSET)
    return m
"""


def console(monkeypatch, encoding):
    monkeypatch.setattr(sys, "stdout", stream := io.TextIOWrapper(io.BytesIO(), encoding, write_through=True))
    return lambda: stream.buffer.getvalue().decode(encoding)


def test_a_windows_console_gets_the_signs_of_limits_and_differences(monkeypatch):
    printed = console(monkeypatch, "cp1252")
    limits = ("--set", "optimize.objective=area", "--set", 'optimize.area=["10 m2", "100 m2"]')
    assert main(["optimize", "caustic_typed", "--units", "us", "--set", "optimize.equal_areas=false", *limits]) == 0
    assert "delta °F" in printed() and "ft²" in printed() and "?" not in printed()
    print("x ≤ 1, y ≥ 2, 4Γ/μ, Łódź, с")
    assert printed().endswith("x <= 1, y >= 2, 4Gamma/u, \\u0141ódz, \\u0441\n")


@pytest.mark.parametrize("encoding", ["cp1252", "cp437", "ascii"])
def test_every_message_can_be_spelt_out(monkeypatch, encoding):
    """Those in the source, but for docstrings, plots, and the readers' patterns for other languages."""
    printed = console(monkeypatch, encoding)
    spell_out_missing_symbols()
    for package in ("condunits", "property_packages", "flowsheets/models", "flowsheets/studies", "flowsheets/reports"):
        for path in (ROOT / package).rglob("*.py"):
            nodes = list(ast.walk(ast.parse(path.read_text(encoding="utf-8"))))
            docstrings = {node.value for node in nodes if isinstance(node, ast.Expr)}
            texts = (node.value for node in nodes if isinstance(node, ast.Constant) and node not in docstrings)
            print(*(letter for text in texts if isinstance(text, str) for letter in text if not letter.isascii()))
    assert "\\" not in printed() and "?" not in printed() and ("≥" if encoding == "cp437" else ">=") in printed()


def project(folder, packages, has_init):
    for package in packages:
        (folder / package).mkdir()
        (folder / package / "mine.py").write_text("OFFSET = 5\ndef double(x): return 2 * x\n")
        if has_init:
            (folder / package / "__init__.py").write_text("from .mine import OFFSET as OWN\n")


def python(folder, *words, path=()):
    environment = os.environ | {"PYTHONPATH": os.pathsep.join(map(str, [*path, ROOT]))}
    return subprocess.run([sys.executable, *words], cwd=folder, env=environment, capture_output=True, text=True)


@pytest.mark.parametrize("has_init", [True, False])
def test_the_command_and_its_workers_run_a_plant_that_imports_from_both(tmp_path, has_init):
    project(tmp_path, ("flowsheets", "property_packages"), has_init)
    (tmp_path / "plant.py").write_text(PLANT.format(more="from flowsheets import OWN" if has_init else ""))
    # As pip writes it; and with a thread, so that the workers are new interpreters.
    (tmp_path / "bin").mkdir()
    (tmp_path / "bin" / "condunits").write_text(
        "import threading, time\nthreading.Thread(target=time.sleep, args=[999], daemon=True).start()\n"
        "from condunits.__main__ import main\nmain()\n"
    )
    words = ("sweep", "plant.py", "--vary", "x=1:4:4", "--jobs", "2", "--out", "rows.csv", "--json")
    done = python(tmp_path, "bin/condunits", *words, path=[tmp_path])
    assert json.loads(done.stdout)["solved"] == 4 and "Error" not in done.stderr and "Warning" not in done.stderr
    assert [float(line.split(",")[3]) for line in (tmp_path / "rows.csv").read_text().split()[1:]] == [7, 9, 11, 13]


def test_coolprop_is_read_from_such_a_project(tmp_path, monkeypatch):
    from property_packages.fluid.fresh_process import CATALOGUE, read_coolprop

    project(tmp_path, ["property_packages"], has_init=True)
    monkeypatch.syspath_prepend(tmp_path)
    assert read_coolprop("")[CATALOGUE]["names"]["H2O"] == "Water"


@pytest.mark.parametrize(("package", "status"), [("flowsheets", 0), ("property_packages", 1)])
def test_an_import_says_which_folder_hides_ours(tmp_path, package, status):
    project(tmp_path, [package], has_init=True)
    done = python(tmp_path, "-c", "import condunits")
    assert done.returncode == status and str(tmp_path / package) in done.stderr and "Rename yours" in done.stderr
    done = python(tmp_path, "-m", "condunits", "example")
    assert "sugar_typed" in done.stdout and not done.stderr


def test_a_users_folder_with_no_init_is_not_hidden_by_ours(tmp_path):
    project(tmp_path, ("flowsheets", "property_packages"), has_init=False)
    script = "import condunits, flowsheets.mine, property_packages.mine, flowsheets.cli; print(flowsheets.mine.OFFSET)"
    done = python(tmp_path, "-c", script)
    assert (done.stdout, done.stderr) == ("5\n", "")


@pytest.mark.parametrize("fault", ["cut short", "no folder"])
def test_units_convert_with_a_broken_cache(tmp_path, monkeypatch, fault):
    monkeypatch.setenv("CONDUNITS_CACHE", str(cache := tmp_path / "cache"))
    script = (
        "from flowsheets.cli.lean_imports import import_libraries; import_libraries()\n"
        "from pyomo.core.base.units_container import units; print(round(units.convert_value(1, units.bar, units.Pa)))"
    )
    if fault == "no folder":
        cache.write_text("a file, in which nobody can make a folder")
    else:
        python(tmp_path, "-c", script)
        assert (kept := list(cache.rglob("*.pickle")))
        for path in kept:
            path.write_bytes(path.read_bytes()[:40])
    done = python(tmp_path, "-c", script)
    assert (done.stdout, done.stderr) == ("100000\n", "")


def test_a_plant_that_needs_a_missing_package_says_to_install_it(tmp_path, capsys):
    (tmp_path / "plant.py").write_text("import a_package_that_nobody_has")
    assert main(["run", str(tmp_path / "plant.py")]) != 0
    assert "'a_package_that_nobody_has'. Install the package" in capsys.readouterr().err
