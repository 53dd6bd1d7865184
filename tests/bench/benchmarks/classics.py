"""The 1996 paper's puzzles and all solutions of 12 queens, beside Gecode with the same models and branching."""

import json
import re
import shutil
import subprocess
import time
from dataclasses import dataclass
from statistics import geometric_mean, median

from bench import puzzles
from bench.checker import WrongAnswer
from bench.daemon import PATIENCE, Daemon, running_daemon
from bench.measure import Limits
from bench.problem import BenchError
from bench.report import Finding, print_table
from bench.settings import Settings
from bench.solvers.proviso import request_body

GECODE = "fzn-gecode"


@dataclass(frozen=True)
class Case:
    name: str
    puzzle: puzzles.Puzzle
    select: str
    count: int = 1  # of solutions: the first, or all of them


@dataclass(frozen=True)
class Search:
    solutions: list[list[int]]
    seconds: float  # as the solver counts them
    whole_seconds: float  # of the request, or the process
    failures: int


def _by_proviso(daemon: Daemon, case: Case, limits: Limits) -> Search:
    document = {**case.puzzle.document(case.select), "options": {"solutions": "all" if case.count > 1 else 1}}
    body = request_body(document, limits)
    began = time.perf_counter()
    answer = daemon.request("POST", "/v1/solve", body, limits.seconds, "application/x-ndjson")
    whole = time.perf_counter() - began
    events = [json.loads(line) for line in answer.splitlines() if line.strip()]
    found = [event["solution"]["values"] for event in events if event["type"] == "solution"]
    statistics = events[-1]["result"]["statistics"]
    solutions = [[values[name] for name in document["variables"]] for values in found]
    return Search(solutions, statistics["seconds"], whole, statistics["failures"])


def _by_gecode(case: Case, limits: Limits) -> Search:
    command = [GECODE, "-s", "-n", "0" if case.count > 1 else "1", "-time", str(round(1000 * limits.seconds)), "-"]
    model = case.puzzle.flatzinc(case.select)
    began = time.perf_counter()
    output = subprocess.check_output(command, input=model, text=True, timeout=limits.seconds + PATIENCE)
    whole = time.perf_counter() - began
    statistics = dict(re.findall(r"%%%mzn-stat: (\w+)=(\S+)", output))
    solutions = [json.loads(values) for values in re.findall(r"^x = .*(\[.*\])", output, re.MULTILINE)]
    return Search(solutions, float(statistics["solveTime"]), whole, int(statistics["failures"]))


def _checked(case: Case, solver: str, search: Search) -> Search:
    for values in search.solutions:
        case.puzzle.check(values, solver)
    if not len(search.solutions) == len({str(values) for values in search.solutions}) == case.count:
        raise WrongAnswer(f"{solver} gave {len(search.solutions)} solutions of {case.name}, not {case.count} different")
    return search


def _cells(searches: list[Search]) -> list[str]:
    seconds, whole = median(s.seconds for s in searches), median(s.whole_seconds for s in searches)
    return [f"{1000 * seconds:.2f}", f"{1000 * whole:.1f}", str(searches[0].failures)]


def _cases() -> list[Case]:
    return [
        Case("16 queens, naive", puzzles.queens(16), "input_order"),
        Case("30 queens, first fail", puzzles.queens(30), "first_fail"),
        Case("alpha, naive", puzzles.alpha(), "input_order"),
        Case("alpha, first fail", puzzles.alpha(), "first_fail"),
        Case("donald, naive", puzzles.donald(), "input_order"),
        Case("20 equations, naive", puzzles.twenty_equations(), "input_order"),
        Case("10 equations, naive", puzzles.ten_equations(), "input_order"),
        Case("All of 12 queens, first fail", puzzles.queens(12), "first_fail", 14200),
        Case("All of 12 queens, naive", puzzles.queens(12), "input_order", 14200),
    ]


def run(settings: Settings) -> list[Finding]:
    if not shutil.which(GECODE):
        raise BenchError(f"{GECODE} is not installed; Debian's package is flatzinc")
    rows, first, findings = [], [], []
    with running_daemon(settings.daemon) as daemon:
        for case in _cases():
            ours, theirs = [], []
            for limits in settings.rounds():
                ours.append(_checked(case, "Proviso", _by_proviso(daemon, case, limits)))
                theirs.append(_checked(case, "Gecode", _by_gecode(case, limits)))
            if case.select == "input_order" and ours[0].solutions != theirs[0].solutions:
                raise WrongAnswer(f"Proviso and Gecode took different branches on {case.name}")
            ratio = median(s.seconds for s in theirs) / median(s.seconds for s in ours)
            rows.append([case.name, *_cells(ours), *_cells(theirs), f"{ratio:.2f}"])
            if case.count == 1:
                first.append(ratio)
            else:
                findings.append(Finding(case.name, f"{ratio:.2f}× as fast as Gecode", "faster", ratio > 1))
    print_table(
        "Classic puzzles",
        "Median milliseconds: the solver's own count, then the whole request or process. Both write every solution. "
        "The ratio is of the own counts, of which only Proviso's includes posting the constraints.",
        ["Puzzle", "Proviso", "Request", "Failures", "Gecode", "Process", "Failures", "Ratio"],
        rows,
    )
    mean = geometric_mean(first)
    return [Finding("The 1996 paper's Table 1", f"{mean:.2f}× as fast as Gecode", "faster", mean > 1), *findings]
