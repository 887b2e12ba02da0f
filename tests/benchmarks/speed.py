"""Measures speed against the peers, and rewrites the table in docs/benchmark.md: `python -m tests.benchmarks.speed`

With `--only`, it prints those groups of rows and leaves the page as it is.
"""

import argparse
import datetime
import io
import os
import platform
import re
import shutil
import statistics
import subprocess
import sys
import tarfile
import tempfile
import time
from contextlib import ExitStack
from dataclasses import dataclass
from functools import cache
from importlib.metadata import version
from pathlib import Path

from platformdirs import user_cache_path

HERE = Path(__file__).parent
ROOT = HERE.parent.parent
PAGE = ROOT / "docs" / "benchmark.md"
PEERS = {"biosteam": "biosteam==2.55.*", "tespy": "tespy==0.11.*"}
GRID_SIDE = 25
ROUNDS = 3
CASES = ROOT / "tests" / "releases" / "1" / "cases"
EXAMPLES = ROOT / "flowsheets" / "examples"
RELEASE_2 = "5dc6382"
FLOOR = [sys.executable, "-c", "import idaes.core"]
ENVIRONMENT = {name: text for name, text in os.environ.items() if name != "PYTHONDONTWRITEBYTECODE"} | {
    "OMP_NUM_THREADS": "1",
    "OPENBLAS_NUM_THREADS": "1",
    "PYTHONPATH": str(ROOT),
}
CONDUNITS = [sys.executable, "-m", "flowsheets"]
WORK = [sys.executable, "-m", "tests.benchmarks.speed_work"]


@dataclass
class Row:
    work: str
    against: str
    ours: float
    theirs: float
    target: float
    megabytes: float | None = None

    def line(self):
        ratio = self.ours / self.theirs
        is_met = ratio <= self.target and (self.megabytes or 0) < 1000
        memory, limit = (f", {self.megabytes:.0f} MB", ", under 1 GB") if self.megabytes else ("", "")
        cells = [self.work, _duration(self.ours), self.against, _duration(self.theirs)]
        cells += [f"**{ratio:.3g}×**{memory}", f"≤ {self.target:g}×{limit}", "yes" if is_met else "**no**"]
        return f"| {' | '.join(cells)} |"


def _duration(seconds):
    return f"{seconds:.3g} s" if seconds >= 0.1 else f"{1e3 * seconds:.3g} ms"


def _pin_to_one_core():
    os.sched_setaffinity(0, {max(os.sched_getaffinity(0))})


def _start(command, on_one_core=True, **environment):
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "stderr": tempfile.TemporaryFile()}  # noqa: SIM115
    pin = _pin_to_one_core if on_one_core and hasattr(os, "sched_setaffinity") else None
    process = subprocess.Popen(command, env=ENVIRONMENT | environment, text=True, preexec_fn=pin, **pipes)
    process.errors = pipes["stderr"]
    return process


def _finish(process, expected_status=0):
    """The peak megabytes of a process, once it has ended."""
    process.stdin.close()
    process.stdout.read()
    _, status, usage = os.wait4(process.pid, 0)
    process.returncode = os.waitstatus_to_exitcode(status)
    if process.returncode != expected_status:
        process.errors.seek(0)
        sys.exit(f"{' '.join(map(str, process.args))} failed:\n{process.errors.read().decode()[-2000:]}")
    return usage.ru_maxrss / (1e6 if sys.platform == "darwin" else 1e6 / 1024)


def whole_process(command, expected_status=0, **environment):
    """Its wall seconds, and the peak megabytes of the largest of it and its workers."""
    start = time.perf_counter()
    with _start(command, **environment) as process:
        megabytes = _finish(process, expected_status)
    return time.perf_counter() - start, megabytes


def medians(measures):
    """Each of `measures` runs a whole process, in turns with the others. Gives its median seconds and megabytes."""
    rounds = [[measure() for measure in measures] for _ in range(ROUNDS)]
    return [tuple(map(statistics.median, zip(*runs, strict=True))) for runs in zip(*rounds, strict=True)]


def process(*words, **options):
    return lambda: whole_process(words, **options)


def command(name, case, *words, **options):
    return process(*CONDUNITS, name, CASES / f"{case}.toml", *words, **options)


def in_turns(commands, environments=None):
    """Each command times one round per line of input. They take turns, so that all meet the same noise.

    Gives each one's median, after a round that is not counted, and its peak megabytes.
    """
    with ExitStack() as stack:
        processes = [
            stack.enter_context(_start(command, **environment))
            for command, environment in zip(commands, environments or [{}] * len(commands), strict=True)
        ]
        rounds = [[_one_round(process) for process in processes] for _ in range(1 + ROUNDS)]
        return list(map(statistics.median, zip(*rounds[1:], strict=True))), [_finish(process) for process in processes]


def _one_round(process):
    print(file=process.stdin, flush=True)
    return float(process.stdout.readline() or _finish(process))


def find_python_3_12():
    pyenv = sorted(Path(os.environ.get("PYENV_ROOT", Path.home() / ".pyenv")).glob("versions/3.12*/bin/python"))
    for candidate in filter(None, [shutil.which("python3.12"), *pyenv]):
        if not subprocess.run([candidate, "--version"], capture_output=True).returncode:
            return candidate
    sys.exit("BioSTEAM needs Python 3.12, and none is found. Name one with --python-3-12.")


def peer_python(folder, name, interpreter):
    """The peer's own interpreter and its version, after installing it if need be."""
    python = folder / name / "bin" / "python"
    ask = [python, "-c", f"from importlib.metadata import version; print(version('{name}'))"]
    if not python.exists() or subprocess.run(ask, capture_output=True).returncode:
        print(f"Installing {PEERS[name]} in {folder / name}", file=sys.stderr)
        subprocess.run([interpreter, "-m", "venv", folder / name], check=True)
        subprocess.run([python, "-m", "pip", "install", "--quiet", PEERS[name]], check=True)
    return python, subprocess.run(ask, capture_output=True, text=True, check=True).stdout.strip()


def sweep_rows(peer):
    side = str(GRID_SIDE)
    ours = [[*WORK, "sweep_point", name, side] for name in ("sugar_typed", "sugar_cones", "film_coolant")]
    peers = [[peer("biosteam"), HERE / "peer_biosteam.py", side], [peer("tespy"), HERE / "peer_tespy.py", "10"]]
    (typed, cones, film, evaporator, condenser), _ = in_turns(ours + peers)
    return [
        Row("one sweep point, `sugar_typed`", "BioSTEAM simulating again", typed, evaporator, 0.3),
        Row("one sweep point, `sugar_cones`", "the same", cones, evaporator, 1),
        Row("one sweep point, `film_coolant`", "TESPy's `Condenser` solving again", film, condenser, 0.2),
    ]


def impossible_sweep(case, vary):
    def measure():
        with tempfile.TemporaryDirectory() as folder:
            out = Path(folder, "rows.csv")
            measured = whole_process(
                [*CONDUNITS, "sweep", CASES / f"{case}.toml", "--vary", vary, "--out", out, "--jobs=1"], 3
            )
            assert out.read_text(encoding="utf-8").count(",infeasible,") == 100
        return measured

    return measure


def command_rows(peer):
    works = [
        ("`optimize sugar_optimize`", command("optimize", "sugar_optimize", "--jobs=1"), 2.5),
        ("the same, on all cores", command("optimize", "sugar_optimize", on_one_core=False), 2.5),
        ("`optimize sugar_wetted`", command("optimize", "sugar_wetted", "--jobs=1"), 4),
        ("the same, on all cores", command("optimize", "sugar_wetted", on_one_core=False), 4),
        (
            "100 impossible points, `sugar_typed`",
            impossible_sweep("sugar_typed", "steam.temperature=30 degC:50 degC:100"),
            2,
        ),
        (
            "100 impossible points, `sugar_cones`",
            impossible_sweep("sugar_cones", "steam.pressure=10 kPa:19 kPa:100"),
            2,
        ),
    ]
    (floor, _), *timed = medians([process(*FLOOR), *(measure for _, measure, _ in works)])
    return [
        Row(name, "the floor", seconds, floor, target)
        for (name, _, target), (seconds, _) in zip(works, timed, strict=True)
    ]


def example_rows(peer):
    """Each once, after a run that fills the caches; then the slowest in turns with the floor."""
    runs = {path.stem: process(*CONDUNITS, "run", path.stem) for path in sorted(EXAMPLES.glob("*.toml"))}
    code = f"import flowsheets\nfor name in {list(runs)}: flowsheets.run_case(name)"
    whole_process([sys.executable, "-c", code])
    by_time = sorted(runs, key=lambda name: runs[name]()[0])
    shown = {"quickest": by_time[0], "median": by_time[len(runs) // 2], "slowest": by_time[-1]}
    (floor, _), *timed = medians([process(*FLOOR), *map(runs.get, shown.values())])
    return [
        Row(f"`run {name}`, the {rank} of all {len(runs)} examples", "the floor", seconds, floor, 2)
        for (rank, name), (seconds, _) in zip(shown.items(), timed, strict=True)
    ]


def release_rows(peer):
    """With release 2's laws on both sides, so that only the code differs."""
    archive = subprocess.run(["git", "archive", RELEASE_2], cwd=ROOT, capture_output=True, check=True).stdout
    rows = []
    with tempfile.TemporaryDirectory() as folder, tarfile.open(fileobj=io.BytesIO(archive)) as files:
        files.extractall(folder, filter="data")
        for name in ("sugar_typed", "sugar_cones", "film_coolant", "in_tube_coolant", "coil"):
            work = [sys.executable, HERE / "public_work.py", CASES / f"{name}.toml"]
            (today, then), _ = in_turns([[*work, "laws.release_2"], work], [{}, {"PYTHONPATH": folder}])
            rows.append(Row(f"build and solve `{name}`", "release 2", today, then, 1))
    return rows


def peer_process_rows(peer):
    theirs = process(peer("biosteam"), HERE / "peer_biosteam.py")
    (run, _), (simulation, _) = medians([command("run", "sugar_cones"), theirs])
    return [Row("`run sugar_cones`", "BioSTEAM's whole process, three effects", run, simulation, 0.2)]


def own_model_rows(peer):
    rows = []
    for name in ("sugar_typed", "sugar_cones", "film_coolant"):
        (model, case), _ = in_turns([[*WORK, "sweep_point", name, "25", form] for form in ("model", "case")])
        rows.append(Row(f"one sweep point, `{name}` as a user's model", "the same plant as a case", model, case, 1.5))
    return rows


def size_rows(peer):
    def optimizing(effects):
        return command(
            "optimize", "sugar_optimize", f"--set=optimize.effects={effects}", "--set=optimize.arrangement=forward"
        )

    (long, peak), (short, _) = medians([optimizing(25), optimizing(3)])
    (thirty, three), (megabytes, _) = in_turns([[*WORK, "train", effects] for effects in ("30", "3")])
    return [
        Row("`optimize sugar_optimize`, 25 effects", "3 effects", long, short, 15, peak),
        Row("build, initialise and solve 30 cone effects", "3 effects", thirty, three, 12, megabytes),
    ]


def fluid_rows(peer):
    def first_use():
        with tempfile.TemporaryDirectory() as empty:
            code = "from property_packages.fluid.properties import get_fluid; get_fluid('Water')"
            return whole_process([sys.executable, "-c", code], CONDUNITS_CACHE=empty)

    (fluid, _), (coolprop, _) = medians([first_use, process(sys.executable, "-c", "import CoolProp")])
    return [Row("first use of a fluid, nothing cached", "`import CoolProp`", fluid, coolprop, 1.5)]


# Sweep points come before BioSTEAM's whole process, because they fill its caches.
GROUPS = {
    "commands": command_rows,
    "examples": example_rows,
    "release": release_rows,
    "sweeps": sweep_rows,
    "models": own_model_rows,
    "peer": peer_process_rows,
    "sizes": size_rows,
    "fluid": fluid_rows,
}


def sweep_megabytes(points):
    with tempfile.TemporaryDirectory() as folder:
        vary = ["--vary", f"feed.flow=4 kg/s:8 kg/s:{points}", "--jobs", "1"]
        return command("sweep", "sugar_typed", *vary, "--out", Path(folder, "rows.csv"))()[1]


def processor():
    listing = Path("/proc/cpuinfo")
    named = re.search(r"model name\s*:\s*(.*)", listing.read_text()) if listing.exists() else None
    return named[1] if named else platform.processor() or platform.machine()


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--peers", type=Path, default=user_cache_path("condunits-peers"), help="their environments")
    parser.add_argument("--python-3-12", metavar="PATH", help="the interpreter for BioSTEAM, if it is not found")
    parser.add_argument("--only", nargs="+", choices=GROUPS, help="these groups of rows")
    options, versions = parser.parse_args(), {}

    @cache
    def peer(name):
        interpreter = (options.python_3_12 or find_python_3_12()) if name == "biosteam" else sys.executable
        python, versions[name] = peer_python(options.peers, name, interpreter)
        return python

    for case in ("sugar_optimize", "film_coolant"):  # so that the fits and the byte code are cached
        command("run", case)()
    lines = ["| work | time | against | its time | ratio | target | met |", "|---|---|---|---|---|---|---|"]
    print(*lines, sep="\n")
    for group in (group for group in GROUPS if group in (options.only or GROUPS)):
        rows = [row.line() for row in GROUPS[group](peer)]
        print(*rows, sep="\n", flush=True)
        lines += rows
    if options.only:
        return
    notes = [
        "",
        f"A whole `condunits sweep` of `sugar_typed`, with its plot, peaks at {sweep_megabytes(1000):.0f} MB for 1,000 "
        f"points and at {sweep_megabytes(10_000):.0f} MB for 10,000.",
        "",
        f"Measured on {datetime.date.today()}: {processor()}, {os.cpu_count()} cores, {platform.system()}, Python "
        f"{platform.python_version()}, IDAES {version('idaes-pse')}, CoolProp {version('CoolProp')}, BioSTEAM "
        f"{versions['biosteam']}, TESPy {versions['tespy']}.",
    ]
    print(*notes, sep="\n")
    table = "\n".join(lines + notes)
    before, start, _, end, after = re.split(r"(<!-- (?:end of )?speed table -->)", PAGE.read_text(encoding="utf-8"))
    PAGE.write_text(f"{before}{start}\n{table}\n{end}{after}", encoding="utf-8")


if __name__ == "__main__":
    main()
